//! The integer product for AVX2.
//!
//! The usual kernel widens each 16-bit sum of two products to 32 bits, so half of its
//! multiplications only widen. This one first adds two such sums, which `levels.rs` makes safe.

use std::arch::x86_64::{__m256i, _MM_HINT_T1};
use std::array::from_fn;

use pulp::cast;
use pulp::x86::V3;

use super::Results;
use super::levels::{OCTET, Quad, Rows};

/// How many rows' sums stay in registers.
const TILE: usize = 3;

pub struct Panels {
    pub set: V3,
    pub quads: Vec<Quad>,
}

impl Panels {
    pub fn multiply(&self, rows: &Rows, results: &mut Results) {
        let (set, depth, tiles) = (self.set, rows.depth, rows.scales.len().div_ceil(TILE));
        set.vectorize(
            #[inline(always)]
            || {
                let panels = self.quads.chunks(depth / 4);
                let mut later = panels.clone().skip(1);
                for (column, panel) in panels.enumerate() {
                    // Weights come from slower memory, and a few rows soon use up a panel.
                    let mut ahead = later.next().unwrap_or(&[]).chunks(panel.len().div_ceil(tiles));
                    for (number, levels) in rows.levels.chunks(TILE * depth).enumerate() {
                        for quad in ahead.next().unwrap_or(&[]) {
                            set.sse._mm_prefetch::<_MM_HINT_T1>(quad.0.as_ptr().cast());
                        }
                        let place = (number * TILE, column);
                        match levels.len() / depth {
                            1 => tile::<1>(set, levels, panel, place, results),
                            2 => tile::<2>(set, levels, panel, place, results),
                            _ => tile::<TILE>(set, levels, panel, place, results),
                        }
                    }
                }
            },
        );
    }
}

#[inline(always)]
fn tile<const ROWS: usize>(
    set: V3,
    levels: &[u8],
    panel: &[Quad],
    (first, column): (usize, usize),
    results: &mut Results,
) {
    let (V3 { avx, avx2, .. }, (pairs, _)) = (set, panel.as_chunks::<2>());
    let octets = levels.as_chunks::<OCTET>().0;
    let rows: [_; ROWS] = from_fn(|row| &octets[row * pairs.len()..][..pairs.len()]);
    let ones = avx._mm256_set1_epi16(1);
    let mut sums = [[avx._mm256_setzero_si256(); 2]; ROWS];
    for (at, pair) in pairs.iter().enumerate() {
        let [first, second]: [[__m256i; 2]; 2] = [cast(pair[0].0), cast(pair[1].0)];
        for (row, sums) in rows.iter().zip(&mut sums) {
            let (quads, _) = row[at].as_chunks::<4>();
            let one = avx._mm256_set1_epi32(i32::from_le_bytes(quads[0]));
            let other = avx._mm256_set1_epi32(i32::from_le_bytes(quads[1]));
            for half in 0..2 {
                let narrow = avx2._mm256_add_epi16(
                    avx2._mm256_maddubs_epi16(one, first[half]),
                    avx2._mm256_maddubs_epi16(other, second[half]),
                );
                sums[half] =
                    avx2._mm256_add_epi32(sums[half], avx2._mm256_madd_epi16(narrow, ones));
            }
        }
    }
    for (row, sums) in sums.into_iter().enumerate() {
        results.put(first + row, column, cast(sums));
    }
}
