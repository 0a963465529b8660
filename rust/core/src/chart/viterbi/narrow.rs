//! The split joins of a chart of 16 bits. The sentence is short, so sums stay in registers.

use super::archive::Archive;
use super::kernel::{Lane, MIDDLING, NARROWEST, SplitJoins, Stage, add, load, min, store};
use super::plan::{Place, Plan};
use crate::Result;
use crate::simd::keep_lanes;

/// So many joins go over the split points together.
const GROUP: usize = 4;

#[derive(Default)]
pub struct NarrowJoins {
    /// For each split, where the two parts of the first span are within their triangles.
    splits: Vec<(usize, usize)>,
}

impl SplitJoins<u16> for NarrowJoins {
    fn bytes(_: &Plan) -> usize {
        0
    }

    #[inline(always)]
    fn join<const N: usize>(
        &mut self,
        Stage { plan, width, stride }: Stage,
        archive: &Archive,
        rows: &mut [u16],
    ) -> Result<()> {
        let parts = |split: usize| (archive.rows[split], archive.rows[width - split] + split);
        self.splits.clear();
        self.splits.extend((1..width).map(parts));
        let (groups, rest) = plan.split_joins.as_chunks::<GROUP>();
        let (group_rows, rest_rows) = rows.split_at_mut(groups.len() * GROUP * stride);
        for (group, rows) in groups.iter().zip(group_rows.chunks_exact_mut(GROUP * stride)) {
            if N == NARROWEST {
                // The compiler would build one long vector of four short ones, lane by lane.
                let mut longer = [0; GROUP * MIDDLING];
                self.group::<MIDDLING>(group, archive, &mut longer, MIDDLING);
                let longer = std::hint::black_box(&longer).chunks_exact(MIDDLING);
                for (row, longer) in rows.chunks_exact_mut(N).zip(longer) {
                    row.copy_from_slice(&longer[..N]);
                }
            } else {
                self.group::<N>(group, archive, rows, stride);
            }
        }
        for (&join, row) in rest.iter().zip(rest_rows.chunks_exact_mut(stride)) {
            self.together::<N, 1, true>(&[join], archive, row, stride);
        }
        Ok(())
    }

    #[inline(always)]
    fn keep<const N: usize>(at: Stage, rows: &[u16], archive: &mut Archive) {
        let (mut out, triangle) = (archive.row(0, at.width), archive.triangle);
        let cells = &mut archive.cells[..];
        for &slot in &at.plan.kept {
            let (vectors, _) = rows[slot as usize * at.stride..][..at.stride].as_chunks::<N>();
            for (vector, costs) in vectors.iter().enumerate() {
                keep_lanes();
                cells[out + vector * N..][..N].copy_from_slice(costs);
            }
            out += triangle;
        }
    }
}

impl NarrowJoins {
    #[inline(always)]
    fn group<const N: usize>(
        &self,
        joins: &[(Place, Place); GROUP],
        archive: &Archive,
        rows: &mut [u16],
        stride: usize,
    ) {
        if joins.iter().all(|join| join.0 == joins[0].0) {
            self.together::<N, GROUP, true>(joins, archive, rows, stride);
        } else {
            self.together::<N, GROUP, false>(joins, archive, rows, stride);
        }
    }

    /// With `SHARED`, the joins have the same left side, which is then read once.
    #[inline(always)]
    fn together<const N: usize, const JOINS: usize, const SHARED: bool>(
        &self,
        joins: &[(Place, Place); JOINS],
        archive: &Archive,
        rows: &mut [u16],
        stride: usize,
    ) {
        let cells = &archive.cells[..];
        for lane in (0..stride / N).map(|vector| vector * N) {
            let (mut lefts, mut rights) = ([cells; JOINS], [cells; JOINS]);
            for at in 0..JOINS {
                lefts[at] = &cells[joins[at].0 as usize * archive.triangle + lane..];
                rights[at] = &cells[joins[at].1 as usize * archive.triangle + lane..];
            }
            let mut best = [[u16::DEAD; N]; JOINS];
            for &(left, right) in &self.splits {
                for at in 0..JOINS {
                    let lefts = lefts[if SHARED { 0 } else { at }];
                    // SAFETY: each load starts at a real span in the triangle of one of the plan's
                    // places, and the archive ends with room for more than two vectors.
                    let sum = unsafe { add(load(lefts, left), load(rights[at], right)) };
                    best[at] = min(best[at], sum);
                }
            }
            for (at, best) in best.into_iter().enumerate() {
                store(rows, at * stride + lane, best);
            }
        }
    }
}
