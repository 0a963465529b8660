//! Runs an encoder that is built like BERT (Devlin et al. 2019) on several sequences at once.
//!
//! The linear layers see all the sequences' rows together, and attention sees one sequence at a
//! time. A sequence's vectors do not depend on the others, and have the same bits on every
//! processor.

mod attention;
mod stored;

pub use stored::{Bert, Layer, Linear, Norm, Table};

use crate::functions::{gelu, normalise};
use crate::product::{self, Matrix, Weights};
use crate::simd::Instructions;

/// A piece's rows in the tables of pieces and of shapes.
pub type Piece = (u32, u32);

/// Space that one thread reuses from call to call.
#[derive(Default)]
pub struct Scratch {
    pub product: product::Scratch,
    attention: attention::Scratch,
    wide: Vec<f32>,
    attended: Vec<f32>,
    change: Vec<f32>,
}

/// A linear layer that is ready to run.
pub struct Dense {
    weights: Weights,
    biases: Vec<f32>,
}

impl Dense {
    pub fn new(stored: Linear, instructions: Instructions) -> Self {
        let weights = Weights::quantised(&stored.levels, &stored.scales, instructions);
        Self { weights, biases: stored.biases }
    }

    pub fn outputs(&self) -> usize {
        self.biases.len()
    }

    /// Whether it may use the threads of rayon's current pool.
    pub fn uses_pool(&self) -> bool {
        self.weights.uses_pool()
    }

    /// The results for these rows, at the start of `out`, which grows as needed.
    pub fn apply<'a>(
        &self,
        rows: &[f32],
        out: &'a mut Vec<f32>,
        scratch: &mut product::Scratch,
    ) -> &'a mut [f32] {
        let depth = self.weights.depth();
        let out = start_of(out, rows.len() / depth * self.outputs());
        self.weights.multiply(Matrix::new(rows, depth), &self.biases, out, scratch);
        out
    }
}

fn start_of(buffer: &mut Vec<f32>, length: usize) -> &mut [f32] {
    buffer.resize(buffer.len().max(length), 0.0);
    &mut buffer[..length]
}

pub struct Transformer {
    bert: Bert<Dense>,
    instructions: Instructions,
}

impl Transformer {
    /// The weights must be sound.
    pub fn new(stored: Bert, instructions: Instructions) -> Self {
        let Bert { pieces, shapes, positions, norm, layers } = stored;
        let ready = |Layer { heads, attend, mix, first_norm, widen, narrow, second_norm }| {
            let [attend, mix, widen, narrow] =
                [attend, mix, widen, narrow].map(|own| Dense::new(own, instructions));
            Layer { heads, attend, mix, first_norm, widen, narrow, second_norm }
        };
        let layers = layers.into_iter().map(ready).collect();
        Self { bert: Bert { pieces, shapes, positions, norm, layers }, instructions }
    }

    pub fn width(&self) -> usize {
        self.bert.width()
    }

    /// A vector for each piece of sequences with these lengths, which stand one after another.
    /// `None` if a table lacks a row for a piece, a shape or a position.
    pub fn run(
        &self,
        pieces: &[Piece],
        lengths: &[usize],
        scratch: &mut Scratch,
    ) -> Option<Vec<f32>> {
        let mut hidden = self.embedded(pieces, lengths)?;
        let Scratch { product, attention, wide, attended, change } = scratch;
        for layer in &self.bert.layers {
            let parts = layer.attend.apply(&hidden, wide, product);
            let attended = start_of(attended, parts.len() / 3);
            self.instructions.run(
                #[inline(always)]
                || attention::attend(parts, lengths, layer.heads, attended, attention),
            );
            self.add(&mut hidden, layer.mix.apply(attended, change, product), &layer.first_norm);
            let units = layer.widen.apply(&hidden, wide, product);
            self.instructions.run(
                #[inline(always)]
                || units.iter_mut().for_each(|unit| *unit = gelu(*unit)),
            );
            self.add(&mut hidden, layer.narrow.apply(units, change, product), &layer.second_norm);
        }
        Some(hidden)
    }

    fn embedded(&self, pieces: &[Piece], lengths: &[usize]) -> Option<Vec<f32>> {
        let Bert { norm, .. } = &self.bert;
        let tables = [&self.bert.pieces, &self.bert.shapes, &self.bert.positions];
        let mut hidden = vec![0.0; pieces.len() * self.width()];
        let positions = lengths.iter().flat_map(|&length| 0..length);
        let rows = hidden.chunks_mut(self.width()).zip(pieces).zip(positions);
        self.instructions.run(
            #[inline(always)]
            || {
                for ((row, &(piece, shape)), position) in rows {
                    for (table, at) in tables.iter().zip([piece as usize, shape as usize, position])
                    {
                        (at < table.rows()).then_some(())?;
                        table.add_row(at, row);
                    }
                    normalise(row, &norm.gain, &norm.shift, norm.epsilon);
                }
                Some(())
            },
        )?;
        Some(hidden)
    }

    /// Adds the changes to the rows, and normalises each.
    fn add(&self, hidden: &mut [f32], changes: &[f32], norm: &Norm) {
        let rows = hidden.chunks_mut(self.width()).zip(changes.chunks(self.width()));
        self.instructions.run(
            #[inline(always)]
            || {
                for (row, changes) in rows {
                    row.iter_mut().zip(changes).for_each(|(value, change)| *value += change);
                    normalise(row, &norm.gain, &norm.shift, norm.epsilon);
                }
            },
        );
    }
}
