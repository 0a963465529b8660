//! Fills the chart. One vector holds the costs of one gate over all spans of one width.

use super::plan::{Plan, Slot};
use crate::memory::Budget;
use crate::simd::Instructions;
use crate::{Result, interrupt};

/// A cost in the chart.
pub trait Lane: Copy + Ord + Default + Into<u32> {
    /// The cost of what cannot be derived. Sums saturate to it.
    const DEAD: Self;

    /// The cost, which is at most `DEAD`.
    fn of(cost: u32) -> Self;
    fn plus(self, other: Self) -> Self;
}

macro_rules! lane {
    ($($number:ty),*) => {$(
        impl Lane for $number {
            const DEAD: Self = Self::MAX;

            #[inline(always)]
            fn of(cost: u32) -> Self {
                cost as Self
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}

lane!(u16, u32);

/// The sizes of vector, in lanes.
const NARROWEST: usize = 8;
const MIDDLING: usize = 16;
const WIDEST: usize = 32;
const CACHE_LINE: usize = 64;
/// So many joins go over the split points together, and their sums still fit in registers.
const GROUP: usize = 4;
/// A chart with more lanes than this is freed after its sentence.
const KEPT_LANES: usize = 32 << 20;

/// The spans of one width: a row for each slot, with a lane for each start.
#[derive(Clone, Copy, Default)]
struct Table {
    start: usize,
    stride: usize,
}

impl Table {
    #[inline(always)]
    fn row(self, slot: Slot) -> usize {
        self.start + slot as usize * self.stride
    }
}

/// Lanes past a row's last span hold garbage, which only ever flows into other such lanes.
#[derive(Default)]
pub struct BoundsChart<L> {
    lanes: Vec<L>,
    /// By width, from 1.
    tables: Vec<Table>,
}

impl<L: Lane> BoundsChart<L> {
    #[inline]
    pub fn cost(&self, slot: Slot, start: usize, end: usize) -> Option<L> {
        Some(self.lanes[self.tables[end - start].row(slot) + start]).filter(|&cost| cost != L::DEAD)
    }

    pub fn release_if_large(&mut self) {
        if self.lanes.len() > KEPT_LANES {
            self.lanes = Vec::new();
        }
    }

    fn lay_out(&mut self, plan: &Plan) -> Result<()> {
        self.tables.clear();
        self.tables.push(Table::default());
        let mut size = 0;
        for spans in (1..=plan.words).rev() {
            let stride = if spans <= WIDEST {
                spans.next_power_of_two().max(NARROWEST)
            } else {
                spans.next_multiple_of(WIDEST)
            };
            self.tables.push(Table { start: size, stride });
            size += (stride * plan.slots).next_multiple_of(WIDEST);
        }
        // One vector of slack aligns the start, and one lets the last row be read past its end.
        size += 2 * WIDEST;
        if self.lanes.len() < size {
            // The old lanes go first, so that the two are never held at once.
            self.lanes = Vec::new();
            Budget::for_chart().spend(size.saturating_mul(size_of::<L>()))?;
            self.lanes.reserve_exact(size);
            while self.lanes.len() < size {
                interrupt::check()?;
                self.lanes.resize(size.min(self.lanes.len() + KEPT_LANES), L::DEAD);
            }
        }
        let skip = self.lanes.as_ptr().align_offset(CACHE_LINE).min(WIDEST);
        self.tables.iter_mut().for_each(|table| table.start += skip);
        Ok(())
    }

    pub fn fill(&mut self, plan: &Plan, instructions: Instructions) -> Result<()> {
        self.lay_out(plan)?;
        let first_choice = plan.slots - plan.choices.len();
        for width in 1..=plan.words {
            interrupt::check()?;
            let table = self.tables[width];
            let unset = if width == 1 { first_choice } else { plan.first_join };
            self.lanes[table.start..table.row(unset as Slot)].fill(L::DEAD);
            for &(slot, word, cost) in plan.leaves.iter().filter(|_| width == 1) {
                let lane = &mut self.lanes[table.row(slot) + word];
                *lane = L::of(cost).min(*lane);
            }
            let pass = Pass {
                lanes: self.lanes.as_mut_ptr(),
                size: self.lanes.len(),
                tables: &self.tables[..=width],
                plan,
            };
            instructions.run(
                #[inline(always)]
                || match table.stride {
                    NARROWEST => pass.run::<NARROWEST>(1),
                    MIDDLING => pass.run::<MIDDLING>(1),
                    WIDEST => pass.run::<WIDEST>(1),
                    stride => pass.run::<WIDEST>(stride / WIDEST),
                },
            );
        }
        Ok(())
    }
}

/// The work on one width, which is that of the last table.
#[derive(Clone, Copy)]
struct Pass<'a, L> {
    lanes: *mut L,
    /// How many lanes there are.
    size: usize,
    tables: &'a [Table],
    plan: &'a Plan,
}

#[inline(always)]
fn add<L: Lane, const N: usize>(mut left: [L; N], right: [L; N]) -> [L; N] {
    for lane in 0..N {
        left[lane] = left[lane].plus(right[lane]);
    }
    left
}

#[inline(always)]
fn min<L: Lane, const N: usize>(mut left: [L; N], right: [L; N]) -> [L; N] {
    for lane in 0..N {
        left[lane] = left[lane].min(right[lane]);
    }
    left
}

/// Stops the compiler from vectorising a loop across its rounds, which gathers lanes one by one.
#[inline(always)]
fn keep_lanes() {
    std::hint::black_box(());
}

impl<L: Lane> Pass<'_, L> {
    #[inline(always)]
    fn load<const N: usize>(self, at: usize) -> [L; N] {
        debug_assert!(at + N <= self.size, "a load runs past the chart");
        // SAFETY: `at` is a lane of a real span, in the row of one of the plan's slots, so it is
        // inside a table; and `lay_out` leaves room for one more vector after the last table.
        unsafe { self.lanes.add(at).cast::<[L; N]>().read_unaligned() }
    }

    #[inline(always)]
    fn store<const N: usize>(self, at: usize, costs: [L; N]) {
        debug_assert!(at + N <= self.size, "a store runs past the chart");
        // SAFETY: as in `load`; and nothing else refers to the lanes during a pass.
        unsafe { self.lanes.add(at).cast::<[L; N]>().write_unaligned(costs) }
    }

    /// Fills each slot's row, which is so many vectors of `N` lanes. A row is done in one go,
    /// because a long sentence's chart is far larger than the cache.
    #[inline(always)]
    fn run<const N: usize>(self, vectors: usize) {
        let (plan, width) = (self.plan, self.tables.len() - 1);
        let (table, lanes) = (self.tables[width], (0..vectors).map(|vector| vector * N));
        let mut out = table.row(plan.first_join as Slot);
        if width > 1 {
            for (joins, split) in [(&plan.joins[0], 1), (&plan.joins[1], width - 1)] {
                let (lefts, rights) = (self.tables[split], self.tables[width - split]);
                for &(left, right) in joins {
                    keep_lanes();
                    for lane in lanes.clone() {
                        let (left, right) =
                            (lefts.row(left) + lane, rights.row(right) + lane + split);
                        self.store::<N>(out + lane, add(self.load(left), self.load(right)));
                    }
                    out += table.stride;
                }
            }
            let (groups, rest) = plan.joins[2].as_chunks::<GROUP>();
            for group in groups {
                for lane in lanes.clone() {
                    self.join::<N, GROUP>(group, lane, out);
                }
                out += group.len() * table.stride;
            }
            for &join in rest {
                for lane in lanes.clone() {
                    self.join::<N, 1>(&[join], lane, out);
                }
                out += table.stride;
            }
        }
        let mut out = table.row((plan.slots - plan.choices.len()) as Slot);
        let mut terms = &plan.terms[..];
        for choice in &plan.choices {
            let (own, later) = terms.split_at(choice.terms as usize);
            let own = if width > 2 { &own[..choice.wide_terms as usize] } else { own };
            for lane in lanes.clone() {
                let mut best = [L::DEAD; N];
                for &(slot, cost) in own {
                    keep_lanes();
                    best = min(best, add(self.load(table.row(slot) + lane), [L::of(cost); N]));
                }
                self.store(out + lane, best);
            }
            (out, terms) = (out + table.stride, later);
        }
    }

    /// Several joins go over the split points together, to share the look-up of the tables.
    #[inline(always)]
    fn join<const N: usize, const JOINS: usize>(
        self,
        joins: &[(Slot, Slot); JOINS],
        lane: usize,
        out: usize,
    ) {
        let width = self.tables.len() - 1;
        let narrower = &self.tables[1..width];
        let mut best = [[L::DEAD; N]; JOINS];
        for (split, (lefts, rights)) in (1..).zip(narrower.iter().zip(narrower.iter().rev())) {
            for at in 0..JOINS {
                let (left, right) = joins[at];
                let costs = add(
                    self.load(lefts.row(left) + lane),
                    self.load(rights.row(right) + lane + split),
                );
                best[at] = min(best[at], costs);
            }
        }
        for (at, best) in best.into_iter().enumerate() {
            self.store(out + at * self.tables[width].stride + lane, best);
        }
    }
}
