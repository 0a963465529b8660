//! Fills the chart. One vector holds the costs of one gate over all spans of one width.

use super::plan::{Plan, Slot};
use crate::error::Kind;
use crate::simd::Instructions;
use crate::{Error, Result, interrupt};

/// The cost of what cannot be derived. Sums saturate to it.
pub const DEAD: u16 = u16::MAX;
/// The widest vector, in lanes.
const WIDEST: usize = 32;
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
pub struct Chart {
    lanes: Vec<u16>,
    /// By width, from 1.
    tables: Vec<Table>,
}

impl Chart {
    #[inline]
    pub fn cost(&self, slot: Slot, start: usize, end: usize) -> Option<u16> {
        Some(self.lanes[self.tables[end - start].row(slot) + start]).filter(|&cost| cost != DEAD)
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
                spans.next_power_of_two().max(8)
            } else {
                spans.next_multiple_of(WIDEST)
            };
            self.tables.push(Table { start: size, stride });
            size += (stride * plan.slots).next_multiple_of(WIDEST);
        }
        // One vector of slack aligns the start, and one lets the last row be read past its end.
        size += 2 * WIDEST;
        if self.lanes.len() < size {
            self.lanes.try_reserve_exact(size - self.lanes.len()).map_err(|_| {
                let needed = size >> 19;
                Error::new(Kind::Limit, format!("the chart needs {needed} MB; split the sentence"))
            })?;
            while self.lanes.len() < size {
                interrupt::check()?;
                self.lanes.resize(size.min(self.lanes.len() + KEPT_LANES), 0);
            }
        }
        let skip = self.lanes.as_ptr().align_offset(2 * WIDEST).min(WIDEST);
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
            self.lanes[table.start..table.row(unset as Slot)].fill(DEAD);
            for &(slot, word, cost) in plan.leaves.iter().filter(|_| width == 1) {
                let lane = &mut self.lanes[table.row(slot) + word];
                *lane = cost.min(*lane);
            }
            let pass =
                Pass { lanes: self.lanes.as_mut_ptr(), tables: &self.tables[..=width], plan };
            instructions.run(
                #[inline(always)]
                || match table.stride {
                    8 => pass.run::<8>(0),
                    16 => pass.run::<16>(0),
                    stride => {
                        for lane in (0..stride).step_by(WIDEST) {
                            pass.run::<WIDEST>(lane);
                        }
                    }
                },
            );
        }
        Ok(())
    }
}

/// The work on one width, which is that of the last table.
#[derive(Clone, Copy)]
struct Pass<'a> {
    lanes: *mut u16,
    tables: &'a [Table],
    plan: &'a Plan,
}

#[inline(always)]
fn add<const N: usize>(mut left: [u16; N], right: [u16; N]) -> [u16; N] {
    for lane in 0..N {
        left[lane] = left[lane].saturating_add(right[lane]);
    }
    left
}

#[inline(always)]
fn min<const N: usize>(mut left: [u16; N], right: [u16; N]) -> [u16; N] {
    for lane in 0..N {
        left[lane] = left[lane].min(right[lane]);
    }
    left
}

impl Pass<'_> {
    #[inline(always)]
    fn load<const N: usize>(self, at: usize) -> [u16; N] {
        // SAFETY: `at` is a lane of a real span, in the row of one of the plan's slots, so it is
        // inside a table; and `lay_out` leaves room for one more vector after the last table.
        unsafe { self.lanes.add(at).cast::<[u16; N]>().read_unaligned() }
    }

    #[inline(always)]
    fn store<const N: usize>(self, at: usize, costs: [u16; N]) {
        // SAFETY: as in `load`; and nothing else refers to the lanes during a pass.
        unsafe { self.lanes.add(at).cast::<[u16; N]>().write_unaligned(costs) }
    }

    /// Fills the spans that start at `lane` and at the next `N - 1` words.
    #[inline(always)]
    fn run<const N: usize>(self, lane: usize) {
        let (plan, width) = (self.plan, self.tables.len() - 1);
        let shifted = |width: usize, by: usize| Table {
            start: self.tables[width].start + by,
            ..self.tables[width]
        };
        let table = shifted(width, lane);
        let mut out = table.row(plan.first_join as Slot);
        if width > 1 {
            for (joins, split) in [(&plan.joins[0], 1), (&plan.joins[1], width - 1)] {
                let (lefts, rights) = (shifted(split, lane), shifted(width - split, lane + split));
                for &(left, right) in joins {
                    self.store::<N>(
                        out,
                        add(self.load(lefts.row(left)), self.load(rights.row(right))),
                    );
                    out += table.stride;
                }
            }
            let (groups, rest) = plan.joins[2].as_chunks::<4>();
            for group in groups {
                self.join::<N, 4>(group, lane, &mut out);
            }
            for &join in rest {
                self.join::<N, 1>(&[join], lane, &mut out);
            }
        }
        let mut out = table.row((plan.slots - plan.choices.len()) as Slot);
        let mut terms = &plan.terms[..];
        for choice in &plan.choices {
            let (own, later) = terms.split_at(choice.terms as usize);
            let mut best = [DEAD; N];
            for &(slot, cost) in if width > 2 { &own[..choice.wide_terms as usize] } else { own } {
                best = min(best, add(self.load(table.row(slot)), [cost; N]));
            }
            self.store(out, best);
            (out, terms) = (out + table.stride, later);
        }
    }

    /// Several joins go over the split points together, to share the look-up of the tables.
    #[inline(always)]
    fn join<const N: usize, const JOINS: usize>(
        self,
        joins: &[(Slot, Slot); JOINS],
        lane: usize,
        out: &mut usize,
    ) {
        let width = self.tables.len() - 1;
        let narrower = &self.tables[1..width];
        let mut best = [[DEAD; N]; JOINS];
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
        for best in best {
            self.store(*out, best);
            *out += self.tables[width].stride;
        }
    }
}
