//! An encoder that is built like BERT, as plain weights that our own kernels run.
//!
//! It computes what `WordEncoder` in `_train/neural/network.py` does, for many sequences in one call.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};
use treebridge_kernels::transformer::{Bert, Dense, Linear, Scratch, Transformer};

use super::failure::unusable;
use super::network::{Network, OUTPUTS, Output, Outputs, Sequence, own_pool};
use crate::Result;
use crate::simd::Instructions;
use crate::store::{self, Section};

/// Two outputs pass through a leaky ReLU with this slope.
const DEPENDENT: usize = Output::Dependent as usize;
const HEAD: usize = Output::Head as usize;
const LEAK: f32 = 0.1;

#[derive(Serialize, Deserialize)]
pub struct EncoderWeights {
    pub bert: Bert,
    /// From a word's vector to all outputs, which have these names and sizes.
    pub project: Linear,
    pub outputs: Vec<(String, u16)>,
    /// The last step of the output for heads.
    pub bilinear: Linear,
}

impl EncoderWeights {
    /// The size of each of `OUTPUTS`, if it lists some of them in their order.
    fn sizes(&self) -> Option<[usize; OUTPUTS.len()]> {
        let mut listed = self.outputs.iter().peekable();
        let sizes =
            OUTPUTS.map(|name| listed.next_if(|own| own.0 == name).map_or(0, |own| own.1.into()));
        listed.next().is_none().then_some(sizes)
    }
}

impl Section for EncoderWeights {
    const NAME: &'static str = "neural.layers";
    const VERSION: u32 = 2;

    fn is_sound(&self) -> bool {
        self.bert.is_sound()
            && self.project.takes(self.bert.width())
            && self.sizes().is_some_and(|sizes| {
                self.project.outputs() == sizes.iter().sum::<usize>()
                    && self.bilinear.takes(sizes[HEAD])
            })
    }

    /// Version 1 had the sizes of the first six outputs, without their names.
    fn migrate(version: u32, bytes: &[u8]) -> Option<Self> {
        let (bert, project, sizes, bilinear) = store::decode::<(_, _, [u16; 6], _)>(bytes)?;
        let outputs = OUTPUTS.into_iter().map(String::from).zip(sizes).collect();
        (version == 1).then_some(Self { bert, project, outputs, bilinear })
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
    pub fn new(layers: EncoderWeights) -> Self {
        let (instructions, sizes) = (Instructions::chosen(), layers.sizes().unwrap_or_default());
        Self {
            transformer: Transformer::new(layers.bert, instructions),
            project: Dense::new(layers.project, instructions),
            sizes,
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
        self.sizes[Output::Break as usize] == 1
    }

    fn run(&self, sequences: &[Sequence]) -> Result<Vec<Outputs>> {
        // While a pool's thread waits for another pool it may start other work, so the scratch
        // space is borrowed only where the work is done.
        let work = || SCRATCH.with_borrow_mut(|scratch| self.outputs(sequences, scratch));
        if self.project.uses_pool() { own_pool().run(work) } else { work() }
    }
}
