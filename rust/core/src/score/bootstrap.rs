//! The paired bootstrap over sentences, with a percentile interval.

use crate::{Result, interrupt};

/// How far one system's score lies above another's, in percentage points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub difference: f64,
    /// The middle 95% of the resampled differences.
    pub low: f64,
    pub high: f64,
}

/// A row is a sentence's numerator and denominator for one system, then for the other. The same
/// rows always give the same interval.
pub fn paired_bootstrap(rows: &[[u64; 4]], samples: usize) -> Result<Interval> {
    let ratio = |part: u64, whole: u64| 100.0 * part as f64 / whole.max(1) as f64;
    let difference = |pick: &mut dyn FnMut(usize) -> usize| {
        let mut sum = [0; 4];
        for at in 0..rows.len() {
            sum.iter_mut().zip(rows[pick(at)]).for_each(|(total, count)| *total += count);
        }
        ratio(sum[0], sum[1]) - ratio(sum[2], sum[3])
    };
    let mut random = fastrand::Rng::with_seed(0);
    let mut found = Vec::with_capacity(samples);
    for _ in 0..samples.max(1) {
        interrupt::check()?;
        found.push(difference(&mut |_| random.u64(..rows.len() as u64) as usize));
    }
    found.sort_by(f64::total_cmp);
    // A 95% interval leaves out one sample in 40 at each end.
    const TAIL: usize = 40;
    let tail = found.len() / TAIL;
    let (low, high) = (found[tail], found[found.len() - 1 - tail]);
    Ok(Interval { difference: difference(&mut |at| at), low, high })
}
