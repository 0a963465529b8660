//! An encoder of any architecture, as an ONNX graph that the library rten runs.
//!
//! A graph quantises its activations with one scale for each call, so a call never holds two
//! sequences.

use rten::{Model, ModelOptions, NodeId, RunOptions, Value};
use serde::{Deserialize, Serialize};

use super::failure::{guarded, unusable};
use super::network::{Network, OUTPUTS, Output, Outputs, Sequence, own_pool};
use crate::Result;
use crate::store::Section;

const INPUTS: [&str; 4] = ["pieces", "shapes", "first", "last"];

#[derive(Serialize, Deserialize)]
pub struct Graph(#[serde(with = "serde_bytes")] pub Vec<u8>);

impl Section for Graph {
    const NAME: &'static str = "neural.graph";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        !self.0.is_empty()
    }
}

pub struct Interpreted {
    model: Model,
    inputs: Vec<NodeId>,
    /// The outputs that it has, with their places in `OUTPUTS`.
    outputs: (Vec<usize>, Vec<NodeId>),
}

impl Interpreted {
    pub fn new(graph: Graph) -> Result<Self> {
        let load = || ModelOptions::with_all_ops().prepack_weights(true).load(graph.0);
        // Loading also computes, and must not start the library's global pool before a fork.
        let model = guarded(|| own_pool().run(load))?;
        let ids = |names: &[&str]| {
            names.iter().map(|name| model.node_id(name).map_err(unusable)).collect::<Result<_>>()
        };
        let outputs = OUTPUTS.iter().enumerate();
        let outputs =
            outputs.filter_map(|(at, name)| Some((at, model.node_id(name).ok()?))).unzip();
        Ok(Self { inputs: ids(&INPUTS)?, outputs, model })
    }

    fn outputs(&self, sequence: &Sequence) -> Result<Outputs> {
        let (pieces, shapes): (Vec<_>, Vec<_>) =
            sequence.pieces.iter().map(|&(piece, shape)| (piece as i32, shape as i32)).unzip();
        let (first, last): (Vec<_>, Vec<_>) =
            sequence.words.iter().map(|&(first, last)| (first as i32, last as i32)).unzip();
        let (length, rows) = (pieces.len(), first.len());
        let values = [
            (vec![1, length], pieces),
            (vec![1, length], shapes),
            (vec![rows], first),
            (vec![rows], last),
        ];
        let values = values
            .into_iter()
            .map(|(shape, values)| Value::from_shape(&shape[..], values).map_err(unusable));
        let inputs = self
            .inputs
            .iter()
            .zip(values)
            .map(|(&id, value)| Ok((id, value?.into())))
            .collect::<Result<_>>()?;
        let options = RunOptions::default().with_thread_pool(Some(own_pool()));
        let outputs = guarded(|| self.model.run(inputs, &self.outputs.1, Some(options)))?;
        let mut all = Outputs::default();
        for (&at, value) in self.outputs.0.iter().zip(outputs) {
            all[at] = value.into_shape_vec::<f32, 2>().map_err(unusable)?.1;
        }
        Ok(all)
    }
}

impl Network for Interpreted {
    fn knows_breaks(&self) -> bool {
        self.outputs.0.contains(&(Output::Break as usize))
    }

    fn run(&self, sequences: &[Sequence]) -> Result<Vec<Outputs>> {
        sequences.iter().map(|sequence| self.outputs(sequence)).collect()
    }
}
