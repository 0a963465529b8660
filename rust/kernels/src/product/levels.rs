//! Turns numbers into 8-bit levels.
//!
//! The AVX2 kernel adds four products in 16 bits before it widens them. So that no such sum can
//! overflow, the positive weights of each four add up to at most 128, and so do the negative ones.

use std::array::from_fn;
use std::hint::black_box;
use std::ops::Range;

use crate::functions::{ROUNDER, larger};

/// How many columns of weights are kept together.
pub const PANEL: usize = 16;
/// The depth is padded with zeros to a multiple of this.
pub const OCTET: usize = 8;
/// Of each eight weights down a column, those whose products share a 16-bit sum.
const FOURS: [[usize; 4]; 2] = [[0, 1, 4, 5], [2, 3, 6, 7]];
/// 255 times this fits in 16 bits.
const ROOM: f32 = 128.0;
/// Rounding four weights can add this much to their sum.
const ROUNDING: f32 = 2.0;

/// For each column of a panel, four successive weights, the first in the lowest byte.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Quad(pub [u32; PANEL]);

type Lanes = [f32; PANEL];

/// A borrowed matrix, stored row after row or column after column.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    values: &'a [f32],
    pub(super) rows: usize,
    pub(super) columns: usize,
    by_column: bool,
}

impl<'a> Matrix<'a> {
    /// Row after row.
    pub fn new(values: &'a [f32], columns: usize) -> Self {
        assert!(columns > 0 && values.len().is_multiple_of(columns));
        Self { values, rows: values.len() / columns, columns, by_column: false }
    }

    pub fn transposed(self) -> Self {
        Self { rows: self.columns, columns: self.rows, by_column: !self.by_column, ..self }
    }

    /// Copies a panel's columns, from `first` on, padded with zeros.
    #[inline(always)]
    fn panel(&self, first: usize, panel: &mut [Lanes]) {
        let count = PANEL.min(self.columns - first);
        if count < PANEL {
            panel.fill([0.0; PANEL]);
        }
        if self.by_column {
            for (lane, column) in self.values.chunks(self.rows).skip(first).take(count).enumerate()
            {
                panel.iter_mut().zip(column).for_each(|(row, value)| row[lane] = *value);
            }
        } else {
            for (lanes, row) in panel.iter_mut().zip(self.values.chunks(self.columns)) {
                match row[first..].first_chunk() {
                    Some(whole) => *lanes = *whole,
                    None => lanes[..count].copy_from_slice(&row[first..]),
                }
            }
        }
    }
}

/// The nearest integer's lowest byte. Unlike `as`, it compiles to one vector instruction.
#[inline(always)]
fn byte(value: f32) -> u32 {
    (value + ROUNDER).to_bits() & 0xff
}

#[inline(always)]
fn signed(level: u8) -> f32 {
    level.cast_signed().into()
}

/// For each column, the larger of the sums of these rows' positive and negative values.
#[inline(always)]
fn loads(octet: &[Lanes; OCTET], [a, b, c, d]: [usize; 4]) -> Lanes {
    let [a, b, c, d] = [&octet[a], &octet[b], &octet[c], &octet[d]];
    from_fn(|at| {
        let sizes = (a[at].abs() + b[at].abs()) + (c[at].abs() + d[at].abs());
        0.5 * (sizes + ((a[at] + b[at]) + (c[at] + d[at])).abs())
    })
}

/// The weights of a right matrix, panel after panel.
pub struct Levels {
    pub quads: Vec<Quad>,
    pub scales: Vec<f32>,
    pub totals: Vec<i32>,
}

impl Levels {
    fn empty(depth: usize, columns: usize) -> (Self, Vec<Lanes>) {
        let panel = vec![[0.0; PANEL]; depth.next_multiple_of(OCTET)];
        let quads = Vec::with_capacity(panel.len() / 4 * columns.div_ceil(PANEL));
        (Self { quads, scales: Vec::new(), totals: Vec::new() }, panel)
    }

    #[inline(always)]
    pub fn of(matrix: Matrix) -> Self {
        let (mut levels, mut panel) = Self::empty(matrix.rows, matrix.columns);
        for first in (0..matrix.columns).step_by(PANEL) {
            matrix.panel(first, &mut panel);
            let mut most = [f32::MIN_POSITIVE * ROOM; PANEL];
            for octet in panel.as_chunks().0 {
                let (one, other) = (loads(octet, FOURS[0]), loads(octet, FOURS[1]));
                most = from_fn(|at| larger(larger(one[at], other[at]), most[at]));
            }
            levels.push(&panel, most.map(|most| (ROOM - ROUNDING) / most));
            levels.scales.extend(most.map(|most| most / (ROOM - ROUNDING)));
        }
        levels
    }

    /// From stored levels. Only a damaged file has four that exceed `ROOM`, and those are shrunk.
    #[inline(always)]
    pub fn given(values: &[u8], scales: &[f32]) -> Self {
        let columns = scales.len();
        let (mut levels, mut panel) = Self::empty(values.len() / columns, columns);
        for first in (0..columns).step_by(PANEL) {
            for (lanes, row) in panel.iter_mut().zip(values.chunks(columns)) {
                *lanes = match row[first..].first_chunk::<PANEL>() {
                    Some(whole) => whole.map(signed),
                    None => from_fn(|at| row.get(first + at).map_or(0.0, |&own| signed(own))),
                };
            }
            for octet in panel.as_chunks_mut().0 {
                for four in FOURS {
                    let loads = loads(octet, four);
                    if loads.iter().fold(false, |any, load| any | (*load > ROOM)) {
                        for (at, load) in loads.iter().enumerate().filter(|own| *own.1 > ROOM) {
                            for row in four {
                                octet[row][at] = (octet[row][at] * ROOM / load).trunc();
                            }
                        }
                    }
                }
            }
            levels.push(&panel, [1.0; PANEL]);
        }
        levels.scales.extend(scales);
        levels.scales.resize(levels.totals.len(), 0.0);
        levels
    }

    /// The levels of the first so many rows and columns, row after row.
    pub fn unpacked(&self, rows: usize, columns: usize) -> Vec<u8> {
        let mut levels = vec![0; rows * columns];
        let panels = self.quads.chunks(self.quads.len() * PANEL / self.scales.len());
        for (first, panel) in (0..columns).step_by(PANEL).zip(panels) {
            for (row, levels) in levels.chunks_mut(columns).enumerate() {
                let own = panel[row / 4].0.map(|four| (four >> (8 * (row % 4))) as u8);
                levels[first..].iter_mut().zip(own).for_each(|(level, own)| *level = own);
            }
        }
        levels
    }

    #[inline(always)]
    fn push(&mut self, panel: &[Lanes], factors: Lanes) {
        let mut totals = [0; PANEL];
        for rows in panel.as_chunks::<4>().0 {
            let mut quad = [0; PANEL];
            for (place, row) in rows.iter().enumerate() {
                // Without the barrier the compiler makes its vectors across the rows.
                let levels: [u32; PANEL] = black_box(from_fn(|at| byte(row[at] * factors[at])));
                quad = from_fn(|at| quad[at] | levels[at] << (8 * place));
                totals = from_fn(|at| totals[at] + ((levels[at] << 24).cast_signed() >> 24));
            }
            self.quads.push(Quad(quad));
        }
        self.totals.extend(totals);
    }
}

/// Some rows of a left matrix, in levels from 0 to 255.
#[derive(Default)]
pub struct Rows {
    /// Each row is padded to `depth`.
    pub levels: Vec<u8>,
    pub depth: usize,
    /// For each row, the size of one level, and the level of 0.
    pub scales: Vec<(f32, i32)>,
    gathered: Vec<f32>,
}

impl Rows {
    #[inline(always)]
    pub fn take(&mut self, matrix: Matrix, rows: Range<usize>) {
        let columns = matrix.columns;
        self.depth = columns.next_multiple_of(OCTET);
        self.levels.resize(rows.len() * self.depth, 0);
        self.scales.clear();
        let values = if matrix.by_column {
            self.gather(matrix, rows);
            &self.gathered
        } else {
            &matrix.values[rows.start * columns..rows.end * columns]
        };
        for (row, levels) in values.chunks(columns).zip(self.levels.chunks_mut(self.depth)) {
            let (below, above) = reach(row);
            // Rounding both the value and the level of 0 can add one level.
            let factor = 254.0 / larger(below + above, f32::MIN_POSITIVE * 256.0);
            let zero = (below * factor).ceil();
            for (level, value) in levels.iter_mut().zip(row) {
                *level = byte(value * factor + zero) as u8;
            }
            self.scales.push((1.0 / factor, zero as i32));
        }
    }

    /// Puts these rows of a matrix that is stored by column one after another.
    #[inline(always)]
    fn gather(&mut self, matrix: Matrix, rows: Range<usize>) {
        let columns = matrix.columns;
        self.gathered.resize(rows.len() * columns, 0.0);
        for (strip, stored) in matrix.values.chunks(OCTET * matrix.rows).enumerate() {
            let gathered = self.gathered.chunks_mut(columns).map(|row| &mut row[OCTET * strip..]);
            if stored.len() == OCTET * matrix.rows {
                let own: [_; OCTET] = from_fn(|at| &stored[at * matrix.rows..][rows.clone()]);
                for (row, out) in gathered.take(rows.len()).enumerate() {
                    out[..OCTET].copy_from_slice(&own.map(|column| column[row]));
                }
            } else {
                for (row, out) in rows.clone().zip(gathered) {
                    let own = stored.iter().skip(row).step_by(matrix.rows);
                    out.iter_mut().zip(own).for_each(|(out, value)| *out = *value);
                }
            }
        }
    }
}

/// How far the values go below 0 and above it.
#[inline(always)]
fn reach(values: &[f32]) -> (f32, f32) {
    let (chunks, rest) = values.as_chunks::<PANEL>();
    let (mut below, mut above) = ([0.0; PANEL], [0.0; PANEL]);
    for chunk in chunks {
        below = from_fn(|at| larger(-chunk[at], below[at]));
        above = from_fn(|at| larger(chunk[at], above[at]));
    }
    // Without the barrier the compiler narrows the loop above to suit the folds below.
    let (below, above) = black_box((below, above));
    let below = below.into_iter().chain(rest.iter().map(|value| -value)).fold(0.0, larger);
    (below, above.into_iter().chain(rest.iter().copied()).fold(0.0, larger))
}
