//! An encoder that is built like BERT, as plain weights that our own kernels run.
//!
//! It computes what `WordEncoder` in `_neural/network.py` does, for many sequences in one call.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use treebridge_kernels::transformer::{Bert, Dense, Linear, Scratch, Transformer};

use super::failure::unusable;
use super::network::{Network, OUTPUTS, Outputs, Sequence, own_pool};
use crate::Result;
use crate::simd::Instructions;
use crate::store::Section;

/// The places of two outputs in `OUTPUTS`, which pass through a leaky ReLU with this slope.
const DEPENDENT: usize = 1;
const HEAD: usize = 2;
const LEAK: f32 = 0.1;

#[derive(Serialize, Deserialize)]
pub struct Layers {
    pub bert: Bert,
    /// From a word's vector to all outputs, which have these sizes.
    pub project: Linear,
    pub sizes: [u16; OUTPUTS.len()],
    /// The last step of the output for heads.
    pub bilinear: Linear,
}

impl Section for Layers {
    const NAME: &'static str = "neural.layers";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.bert.is_sound()
            && self.project.takes(self.bert.width())
            && self.project.outputs() == self.sizes.map(usize::from).iter().sum::<usize>()
            && self.bilinear.takes(self.sizes[HEAD].into())
    }
}

pub struct Fused {
    transformer: Transformer,
    project: Dense,
    sizes: [usize; OUTPUTS.len()],
    bilinear: Dense,
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl Fused {
    pub fn new(layers: Layers) -> Self {
        let instructions = Instructions::chosen();
        Self {
            transformer: Transformer::new(layers.bert, instructions),
            project: Dense::new(layers.project, instructions),
            sizes: layers.sizes.map(usize::from),
            bilinear: Dense::new(layers.bilinear, instructions),
        }
    }

    fn outputs(&self, sequences: &[Sequence], scratch: &mut Scratch) -> Result<Vec<Outputs>> {
        let pieces: Vec<_> = sequences.iter().flat_map(|own| &own.pieces).copied().collect();
        let lengths: Vec<_> = sequences.iter().map(|own| own.pieces.len()).collect();
        let hidden = (self.transformer.run(&pieces, &lengths, scratch))
            .ok_or_else(|| unusable("its embeddings do not fit the tokenizer"))?;
        let (width, mut words, mut start) = (self.transformer.width(), Vec::new(), 0);
        for sequence in sequences {
            let row = |piece: usize| &hidden[(start + piece) * width..][..width];
            for &(first, last) in &sequence.words {
                words.extend(row(first).iter().zip(row(last)).map(|(a, b)| (a + b) * 0.5));
            }
            start += sequence.pieces.len();
        }
        let mut projected = Vec::new();
        self.project.apply(&words, &mut projected, &mut scratch.product);
        let mut rows = projected.chunks(self.project.outputs());
        let split = |sequence: &Sequence| {
            let mut outputs =
                self.sizes.map(|size| Vec::with_capacity(size * sequence.words.len()));
            for mut row in rows.by_ref().take(sequence.words.len()) {
                for (output, size) in outputs.iter_mut().zip(self.sizes) {
                    output.extend_from_slice(&row[..size]);
                    row = &row[size..];
                }
            }
            for output in [DEPENDENT, HEAD] {
                outputs[output].iter_mut().for_each(|value| *value = value.max(LEAK * *value));
            }
            let heads = std::mem::take(&mut outputs[HEAD]);
            self.bilinear.apply(&heads, &mut outputs[HEAD], &mut scratch.product);
            outputs
        };
        Ok(sequences.iter().map(split).collect())
    }
}

impl Network for Fused {
    fn knows_breaks(&self) -> bool {
        self.sizes.last() == Some(&1)
    }

    fn run(&self, sequences: &[Sequence]) -> Result<Vec<Outputs>> {
        // While a pool's thread waits for another pool it may start other work, so the scratch
        // space is borrowed only where the work is done.
        let work = || SCRATCH.with_borrow_mut(|scratch| self.outputs(sequences, scratch));
        if self.project.uses_pool() { own_pool().run(work) } else { work() }
    }
}
