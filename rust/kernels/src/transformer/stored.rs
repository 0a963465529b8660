//! An encoder's weights as a model file holds them. The fields, in order, are a file format.

use serde::{Deserialize, Serialize};

use crate::product::{Matrix, quantised};

/// Rows of signed 8-bit levels, with the size of one level in each row.
#[derive(Serialize, Deserialize)]
pub struct Table {
    #[serde(with = "serde_bytes")]
    levels: Vec<u8>,
    scales: Vec<f32>,
}

impl Table {
    /// Each row's largest value gets the level `most`. With fewer levels the file is smaller.
    pub fn of(values: &[f32], width: usize, most: i8) -> Self {
        let (mut levels, mut scales) = (Vec::new(), Vec::new());
        for row in values.chunks(width) {
            let largest = row.iter().fold(1e-20, |largest, value| value.abs().max(largest));
            let scale = largest / f32::from(most);
            levels.extend(row.iter().map(|value| ((value / scale).round() as i8).cast_unsigned()));
            scales.push(scale);
        }
        Self { levels, scales }
    }

    pub(super) fn rows(&self) -> usize {
        self.scales.len()
    }

    fn fits(&self, width: usize) -> bool {
        self.rows() > 0 && Some(self.levels.len()) == self.rows().checked_mul(width)
    }

    #[inline(always)]
    pub(super) fn add_row(&self, row: usize, sum: &mut [f32]) {
        let (levels, scale) = (&self.levels[row * sum.len()..], self.scales[row]);
        for (sum, level) in sum.iter_mut().zip(levels) {
            *sum += scale * f32::from(level.cast_signed());
        }
    }
}

/// A linear layer. Its levels have a row for each input, and its scales one for each output.
#[derive(Serialize, Deserialize)]
pub struct Linear {
    #[serde(with = "serde_bytes")]
    pub(super) levels: Vec<u8>,
    pub(super) scales: Vec<f32>,
    pub(super) biases: Vec<f32>,
}

impl Linear {
    /// `weights` has a row for each input.
    pub fn of(weights: Matrix, biases: Vec<f32>) -> Self {
        let (levels, scales) = quantised(weights);
        Self { levels, scales, biases }
    }

    pub fn outputs(&self) -> usize {
        self.biases.len()
    }

    /// Whether it is whole, and takes so many inputs.
    pub fn takes(&self, inputs: usize) -> bool {
        self.scales.len() == self.outputs()
            && !self.levels.is_empty()
            && Some(self.levels.len()) == inputs.checked_mul(self.outputs())
    }
}

/// A layer normalisation.
#[derive(Serialize, Deserialize)]
pub struct Norm {
    pub gain: Vec<f32>,
    pub shift: Vec<f32>,
    pub epsilon: f32,
}

impl Norm {
    fn fits(&self, width: usize) -> bool {
        (self.gain.len(), self.shift.len()) == (width, width)
    }
}

/// Self-attention and then a feed-forward block, each added to its input and normalised.
#[derive(Serialize, Deserialize)]
pub struct Layer<L = Linear> {
    pub heads: usize,
    /// Gives all heads' queries, then their keys, then their values.
    pub attend: L,
    pub mix: L,
    pub first_norm: Norm,
    pub widen: L,
    pub narrow: L,
    pub second_norm: Norm,
}

impl Layer {
    fn fits(&self, width: usize) -> bool {
        let inner = self.attend.outputs() / 3;
        self.attend.takes(width)
            && self.attend.outputs() == 3 * inner
            && inner.is_multiple_of(self.heads)
            && self.mix.takes(inner)
            && self.widen.takes(width)
            && self.narrow.takes(self.widen.outputs())
            && [self.mix.outputs(), self.narrow.outputs()] == [width; 2]
            && self.first_norm.fits(width)
            && self.second_norm.fits(width)
    }
}

/// An encoder that is built like BERT. A piece's first vector is the sum of a row of each table.
#[derive(Serialize, Deserialize)]
pub struct Bert<L = Linear> {
    pub pieces: Table,
    pub shapes: Table,
    pub positions: Table,
    pub norm: Norm,
    pub layers: Vec<Layer<L>>,
}

impl<L> Bert<L> {
    pub fn width(&self) -> usize {
        self.norm.gain.len()
    }
}

impl Bert {
    /// Whether all its sizes fit one another.
    pub fn is_sound(&self) -> bool {
        let width = self.width();
        width > 0
            && self.norm.fits(width)
            && [&self.pieces, &self.shapes, &self.positions].iter().all(|table| table.fits(width))
            && self.layers.iter().all(|layer| layer.fits(width))
    }
}
