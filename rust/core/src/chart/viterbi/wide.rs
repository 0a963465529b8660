//! The split joins of a chart of 32 bits, whose archive is far larger than the cache.
//!
//! Widths are taken in blocks. When a block begins, each join does at once, for all of the block's
//! widths, the splits whose parts are both narrower than the block. So the archive is read and
//! unpacked once for a block, and only a few splits are left for each width.

use super::archive::Archive;
use super::kernel::{Lane, SplitJoins, Stage, add, load, make_room, min, store, stride};
use super::plan::{Place, Plan};
use crate::simd::keep_lanes;
use crate::{Result, interrupt};

/// The widths in a block, and the splits in a batch.
const BLOCK: usize = 8;

#[derive(Default)]
pub struct WideJoins {
    /// For each join and each width of the block, a row of the best costs so far.
    begun: Vec<u32>,
    /// The lanes in those rows.
    stride: usize,
    /// The left sides of a batch of splits, unpacked.
    lefts: Vec<u32>,
    /// Their right sides, and those of the batch before. Each serves every width of the block.
    rights: Vec<u32>,
}

impl SplitJoins<u32> for WideJoins {
    fn bytes(plan: &Plan) -> usize {
        plan.split_joins.len() * BLOCK * stride(plan.words) * size_of::<u32>()
    }

    #[inline(always)]
    fn join<const N: usize>(
        &mut self,
        Stage { plan, width, stride }: Stage,
        archive: &Archive,
        rows: &mut [u32],
    ) -> Result<()> {
        let (first, past_first) = (width - width % BLOCK, width % BLOCK);
        self.lefts.resize(BLOCK * stride, 0);
        self.rights.resize(2 * BLOCK * (stride + BLOCK), 0);
        if past_first == 0 {
            self.stride = stride;
            make_room(&mut self.begun, plan.split_joins.len() * BLOCK * stride);
        }
        let joins = plan.split_joins.iter().zip(rows.chunks_exact_mut(stride));
        for (at, (&(left, right), row)) in joins.enumerate() {
            if past_first == 0 {
                interrupt::check()?;
                self.begin::<N>(at, (left, right), first, archive);
            }
            if first == 0 {
                row.fill(u32::DEAD);
            } else {
                let begun = (at * BLOCK + past_first) * self.stride;
                row.copy_from_slice(&self.begun[begun..][..stride]);
            }
            let late = (1..width.min(past_first + 1)).chain(first.max(past_first + 1)..width);
            let late = late.filter(|&split| {
                archive.is_live(left, split) && archive.is_live(right, width - split)
            });
            archive.fetch(late.clone().map(|split| (left, split, 0)), stride);
            archive.fetch(late.clone().map(|split| (right, width - split, split)), stride);
            let (lefts, rights) = (&mut self.lefts[..stride], &mut self.rights[..stride]);
            for split in late {
                archive.unpack(left, split, 0, lefts);
                archive.unpack(right, width - split, split, rights);
                for ((best, left), right) in row.iter_mut().zip(&*lefts).zip(&*rights) {
                    *best = left.plus(*right).min(*best);
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn keep<const N: usize>(at: Stage, rows: &[u32], archive: &mut Archive) {
        let spans = at.plan.words + 1 - at.width;
        for (place, &slot) in (0..).zip(&at.plan.kept) {
            archive.pack(place, at.width, &rows[slot as usize * at.stride..][..spans]);
        }
    }
}

impl WideJoins {
    /// Does one join's early splits for the block that starts with the width `first`.
    #[inline(always)]
    fn begin<const N: usize>(
        &mut self,
        at: usize,
        (left, right): (Place, Place),
        first: usize,
        archive: &Archive,
    ) {
        let stride = self.stride;
        let begun = &mut self.begun[at * BLOCK * stride..][..BLOCK * stride];
        begun.fill(u32::DEAD);
        // A right side is read up to a block's worth of lanes on.
        let longer = stride + BLOCK;
        self.rights.fill(u32::DEAD);
        archive.fetch((1..first).map(|split| (left, split, 0)), stride);
        archive.fetch((1..first).rev().map(|split| (right, first - split, split)), stride);
        for batch in (0..first).step_by(BLOCK) {
            self.rights.copy_within(BLOCK * longer.., 0);
            for (at, split) in (batch..batch + BLOCK).enumerate() {
                archive.unpack(left, split, 0, &mut self.lefts[at * stride..][..stride]);
                let rights = &mut self.rights[(BLOCK + at) * longer..][..stride];
                archive.unpack(right, if split == 0 { 0 } else { first - split }, split, rights);
            }
            let mut splits = batch.saturating_sub(BLOCK) + 1..batch + BLOCK;
            if splits.any(|split| archive.is_live(right, first - split))
                && (batch..batch + BLOCK).any(|split| archive.is_live(left, split))
            {
                lower::<N>(begun, &self.lefts, &self.rights, stride);
            }
        }
    }
}

/// Does a batch of splits for every width of the block. The right side of a span that is `wider`
/// is that of an earlier split, so many lanes on.
#[inline(always)]
fn lower<const N: usize>(begun: &mut [u32], lefts: &[u32], rights: &[u32], stride: usize) {
    let longer = stride + BLOCK;
    assert!(lefts.len() >= BLOCK * stride && rights.len() >= 2 * BLOCK * longer);
    // If the compiler knew this, it would unroll the last loop and then gather lanes one by one.
    let splits = std::hint::black_box(BLOCK);
    for lane in (0..stride / N).map(|vector| vector * N) {
        for wider in 0..BLOCK {
            let mut best = [0; N];
            best.copy_from_slice(&begun[wider * stride + lane..][..N]);
            for at in 0..splits {
                keep_lanes();
                let right = (BLOCK + at - wider) * longer + lane + wider;
                // SAFETY: each is within one of the rows that the assertion has counted.
                let sum = unsafe { add(load(lefts, at * stride + lane), load(rights, right)) };
                best = min(best, sum);
            }
            store(begun, wider * stride + lane, best);
        }
    }
}
