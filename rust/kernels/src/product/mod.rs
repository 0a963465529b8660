//! Matrix products in 8-bit integers.
//!
//! Each row of the left matrix and each column of the right has a scale of its own, and the integer
//! sums are exact. A row of the result therefore depends on no other row, and has the same bits on
//! every processor.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod levels;
mod library;
#[cfg(target_arch = "x86_64")]
mod vnni;

use std::array::from_fn;

pub use levels::Matrix;
use levels::{Levels, PANEL, Rows};

use crate::simd::Instructions;

/// How many rows are quantised and multiplied at a time, so that they stay in the cache.
const BLOCK: usize = 96;

enum Packed {
    #[cfg(target_arch = "x86_64")]
    Vnni(vnni::Panels),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Panels),
    Library(library::Panels),
}

/// The right matrix of a product, quantised and laid out for this processor.
pub struct Weights {
    instructions: Instructions,
    depth: usize,
    columns: usize,
    packed: Packed,
    /// For each column, the size of one level, and the sum of its levels.
    scales: Vec<f32>,
    totals: Vec<i32>,
}

/// Space that one thread reuses from product to product.
#[derive(Default)]
pub struct Scratch {
    rows: Rows,
    sums: Vec<i32>,
}

/// A right matrix as signed levels, row after row, and the size of one level in each column.
pub fn quantised(matrix: Matrix) -> (Vec<u8>, Vec<f32>) {
    let levels = Levels::of(matrix);
    (levels.unpacked(matrix.rows, matrix.columns), levels.scales[..matrix.columns].to_vec())
}

impl Weights {
    pub fn new(matrix: Matrix, instructions: Instructions) -> Self {
        let levels = instructions.run(
            #[inline(always)]
            || Levels::of(matrix),
        );
        Self::packed(levels, matrix.rows, matrix.columns, instructions)
    }

    /// From what [`quantised`] gives.
    pub fn quantised(levels: &[u8], scales: &[f32], instructions: Instructions) -> Self {
        let own = instructions.run(
            #[inline(always)]
            || Levels::given(levels, scales),
        );
        Self::packed(own, levels.len() / scales.len(), scales.len(), instructions)
    }

    fn packed(levels: Levels, depth: usize, columns: usize, instructions: Instructions) -> Self {
        let packed = match instructions {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512(wide) => match vnni::Vnni::try_new() {
                Some(set) => Packed::Vnni(vnni::Panels { set, quads: levels.quads }),
                None => Packed::Avx2(avx2::Panels { set: *wide, quads: levels.quads }),
            },
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2(set) => Packed::Avx2(avx2::Panels { set, quads: levels.quads }),
            _ => Packed::Library(library::Panels::new(&levels, depth)),
        };
        Self { instructions, depth, columns, packed, scales: levels.scales, totals: levels.totals }
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Whether a product may use the threads of rayon's current pool.
    pub fn uses_pool(&self) -> bool {
        matches!(self.packed, Packed::Library(_))
    }

    /// Writes `left` times these weights, plus `biases`, row after row.
    pub fn multiply(&self, left: Matrix, biases: &[f32], out: &mut [f32], scratch: &mut Scratch) {
        assert_eq!(
            (left.columns, biases.len(), out.len()),
            (self.depth, self.columns, left.rows * self.columns)
        );
        let Scratch { rows, sums } = scratch;
        for (block, out) in out.chunks_mut(BLOCK * self.columns).enumerate() {
            let count = out.len() / self.columns;
            self.instructions.run(
                #[inline(always)]
                || rows.take(left, block * BLOCK..block * BLOCK + count),
            );
            let (scales, totals) = (self.scales.as_chunks().0, self.totals.as_chunks().0);
            let mut results = Results { rows: &rows.scales, scales, totals, biases, out };
            match &self.packed {
                #[cfg(target_arch = "x86_64")]
                Packed::Vnni(panels) => panels.multiply(rows, &mut results),
                #[cfg(target_arch = "x86_64")]
                Packed::Avx2(panels) => panels.multiply(rows, &mut results),
                Packed::Library(panels) => panels.multiply(rows, sums, &mut results),
            }
        }
    }
}

/// Turns a kernel's integer sums into the product's numbers.
struct Results<'a> {
    rows: &'a [(f32, i32)],
    scales: &'a [[f32; PANEL]],
    totals: &'a [[i32; PANEL]],
    biases: &'a [f32],
    out: &'a mut [f32],
}

impl Results<'_> {
    #[inline(always)]
    fn put(&mut self, row: usize, panel: usize, sums: [i32; PANEL]) {
        let ((step, zero), columns) = (self.rows[row], self.biases.len());
        let (scales, totals) = (&self.scales[panel], &self.totals[panel]);
        let mut values = [0.0; PANEL];
        for at in 0..PANEL {
            let sum = sums[at].wrapping_sub(zero.wrapping_mul(totals[at]));
            values[at] = sum as f32 * (step * scales[at]);
        }
        let out = &mut self.out[row * columns..][panel * PANEL..columns];
        let biases = &self.biases[panel * PANEL..];
        match (out.first_chunk_mut::<PANEL>(), biases.first_chunk::<PANEL>()) {
            (Some(out), Some(biases)) => *out = from_fn(|at| values[at] + biases[at]),
            _ => (0..out.len()).for_each(|at| out[at] = values[at] + biases[at]),
        }
    }
}
