//! A network's elementwise functions, without branches or calls, so that loops over them vectorise.

use crate::simd::{dot, sum};

/// Adding this to a small number leaves its nearest integer in the lowest bits.
pub(crate) const ROUNDER: f32 = 12_582_912.0;

/// Unlike `f32::max` it is one instruction. It gives `second` if either is NaN.
#[inline(always)]
pub(crate) fn larger(first: f32, second: f32) -> f32 {
    if first > second { first } else { second }
}

#[inline(always)]
fn clamped(value: f32, lowest: f32, highest: f32) -> f32 {
    -larger(-larger(value, lowest), -highest)
}

#[inline(always)]
fn polynomial<const N: usize>(x: f32, highest_first: [f32; N]) -> f32 {
    highest_first[1..].iter().fold(highest_first[0], |sum, factor| sum * x + factor)
}

/// For `x` up to 0, with a relative error below 1e-5. Below -80 it stays at that of -80.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    let x = clamped(x, -80.0, 0.0);
    let rounded = x * std::f32::consts::LOG2_E + ROUNDER;
    let rest = x - (rounded - ROUNDER) * std::f32::consts::LN_2;
    let near = polynomial(rest, [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0]);
    f32::from_bits(near.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// `x` times the normal distribution function of `x`, to within 3e-4.
#[inline(always)]
pub fn gelu(x: f32) -> f32 {
    // A least-squares fit between -4 and 4, weighted to even out the error.
    const FACTORS: [f32; 7] = [
        2.275_440_8e-8,
        -1.597_204_1e-6,
        4.792_728_2e-5,
        -8.137_348e-4,
        8.770_972e-3,
        -6.456_979e-2,
        0.397_880_64,
    ];
    let near = clamped(x, -4.0, 4.0);
    x * clamped(0.5 + near * polynomial(near * near, FACTORS), 0.0, 1.0)
}

/// Layer normalisation (Ba et al. 2016).
#[inline(always)]
pub fn normalise(row: &mut [f32], gain: &[f32], shift: &[f32], epsilon: f32) {
    let width = row.len() as f32;
    let mean = sum(row) / width;
    let scale = 1.0 / ((dot(row, row) / width - mean * mean).max(0.0) + epsilon).sqrt();
    for ((value, gain), shift) in row.iter_mut().zip(gain).zip(shift) {
        *value = (*value - mean) * scale * gain + shift;
    }
}
