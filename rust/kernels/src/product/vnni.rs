//! The integer product for AVX-512 with VNNI, where one instruction adds four products to each sum.

use std::arch::x86_64::{__m512i, _MM_HINT_T1, _mm512_dpbusd_epi32};
use std::array::from_fn;

use pulp::cast;

use super::Results;
use super::levels::{Quad, Rows};

pulp::simd_type! {
    pub struct Vnni {
        sse: "sse",
        avx512f: "avx512f",
        avx512bw: "avx512bw",
        avx512dq: "avx512dq",
        avx512vl: "avx512vl",
        avx512vnni: "avx512vnni",
    }
}

/// The sums of so many rows and so many panels stay in registers.
const TILE: usize = 6;
const STRIP: usize = 4;

pub struct Panels {
    pub set: Vnni,
    pub quads: Vec<Quad>,
}

impl Panels {
    pub fn multiply(&self, rows: &Rows, results: &mut Results) {
        let (set, size) = (self.set, rows.depth / 4);
        let tiles = rows.scales.len().div_ceil(TILE);
        set.vectorize(
            #[inline(always)]
            || {
                let strips = self.quads.chunks(STRIP * size);
                let mut later = strips.clone().skip(1);
                for (across, strip) in strips.enumerate() {
                    // Weights come from slower memory, so the next strip is fetched meanwhile.
                    let mut ahead = later.next().unwrap_or(&[]).chunks(strip.len().div_ceil(tiles));
                    for (down, levels) in rows.levels.chunks(TILE * rows.depth).enumerate() {
                        let ahead = ahead.next().unwrap_or(&[]);
                        let sums = tile(set, levels.as_chunks().0, strip, size, ahead);
                        for (row, sums) in sums[..levels.len() / rows.depth].iter().enumerate() {
                            for (panel, sums) in sums[..strip.len() / size].iter().enumerate() {
                                results.put(down * TILE + row, across * STRIP + panel, cast(*sums));
                            }
                        }
                    }
                }
            },
        );
    }
}

/// The first `N` runs of `size` items. If there are fewer, the last is repeated.
#[inline(always)]
fn runs<T, const N: usize>(items: &[T], size: usize) -> [&[T]; N] {
    let mut runs = [&items[..size]; N];
    for (at, run) in runs.iter_mut().enumerate() {
        *run = &items[(at * size).min(items.len() - size)..][..size];
    }
    runs
}

#[inline(always)]
fn tile(
    set: Vnni,
    levels: &[[u8; 4]],
    strip: &[Quad],
    size: usize,
    ahead: &[Quad],
) -> [[__m512i; STRIP]; TILE] {
    let (rows, panels) = (runs::<_, TILE>(levels, size), runs::<_, STRIP>(strip, size));
    let mut sums = [[set.avx512f._mm512_setzero_si512(); STRIP]; TILE];
    for at in 0..size {
        if let Some(quad) = ahead.get(at) {
            set.sse._mm_prefetch::<_MM_HINT_T1>(quad.0.as_ptr().cast());
        }
        let weights: [__m512i; STRIP] = from_fn(|panel| cast(panels[panel][at].0));
        for (row, sums) in rows.iter().zip(&mut sums) {
            let four = set.avx512f._mm512_set1_epi32(i32::from_le_bytes(row[at]));
            for (sum, weights) in sums.iter_mut().zip(weights) {
                // SAFETY: a `Vnni` exists only on a processor that has this instruction.
                *sum = unsafe { _mm512_dpbusd_epi32(*sum, four, weights) };
            }
        }
    }
    sums
}
