//! Fills the chart. One vector holds the costs of one gate over all spans of one width.
//!
//! What limits this is memory, and not arithmetic. So the widths take turns in one table, which
//! stays in the cache, and only the few gates that later widths need go to the [`Archive`].

use super::archive::Archive;
use super::narrow::NarrowJoins;
use super::plan::{Plan, Slot};
use super::wide::WideJoins;
use crate::simd::{Instructions, keep_lanes};
use crate::{Result, interrupt};

/// A cost in the table.
pub trait Lane: Copy + Ord + Default + Into<u32> {
    /// The cost of what cannot be derived.
    const DEAD: Self;
    type Joins: SplitJoins<Self>;

    /// The cost, which is at most `DEAD`.
    fn of(cost: u32) -> Self;
    /// The sum, or anything from `DEAD` up if it is that large.
    fn plus(self, other: Self) -> Self;
}

/// The work that takes the cube of the length, which is done in another way for each kind of lane.
/// `rows` have `stride` lanes each, a whole number of vectors of `N`.
pub trait SplitJoins<L>: Default {
    /// The memory that it needs besides the archive.
    fn bytes(plan: &Plan) -> usize;

    /// Fills the rows of the plan's split joins. The archive has all narrower widths.
    fn join<const N: usize>(&mut self, at: Stage, archive: &Archive, rows: &mut [L]) -> Result<()>;

    /// Copies the kept gates' rows, from those of all slots.
    fn keep<const N: usize>(at: Stage, rows: &[L], archive: &mut Archive);
}

/// The width that is being filled.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub plan: &'a Plan,
    pub width: usize,
    pub stride: usize,
}

impl Lane for u16 {
    const DEAD: Self = Self::MAX;
    type Joins = NarrowJoins;

    #[inline(always)]
    fn of(cost: u32) -> Self {
        cost as Self
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.saturating_add(other)
    }
}

impl Lane for u32 {
    /// Few processors can add 32 bits with saturation, so two of these must fit.
    const DEAD: Self = Self::MAX / 2;
    type Joins = WideJoins;

    #[inline(always)]
    fn of(cost: u32) -> Self {
        cost
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self.wrapping_add(other)
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Precision {
    /// Lanes of 16 bits.
    #[default]
    Narrow,
    /// Lanes of 32 bits.
    Wide,
}

/// The sizes of vector, in lanes.
pub const NARROWEST: usize = 8;
pub const MIDDLING: usize = 16;
const WIDEST: usize = 32;
const CACHE_LINE: usize = 64;
/// One for single words, and two that take turns whenever the rows get shorter.
const TABLES: usize = 3;

/// The lanes in a row for so many spans.
pub fn stride(spans: usize) -> usize {
    if spans <= WIDEST {
        spans.next_power_of_two().max(NARROWEST)
    } else {
        spans.next_multiple_of(WIDEST)
    }
}

/// Makes the list at least so long, with any contents.
pub fn make_room<T: Copy + Default>(list: &mut Vec<T>, size: usize) {
    if list.len() < size {
        // The old list goes first, so that the two are never held at once.
        *list = Vec::new();
        *list = vec![T::default(); size];
    }
}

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
pub struct Tables<L: Lane> {
    lanes: Vec<L>,
    words: Table,
    joins: L::Joins,
}

impl<L: Lane> Tables<L> {
    fn table_size(plan: &Plan) -> usize {
        // One more vector lets the last row be read past its end.
        (stride(plan.words) * plan.slots).next_multiple_of(WIDEST) + WIDEST
    }

    /// The memory that [`Self::fill`] needs, with the archive's.
    pub fn bytes(plan: &Plan) -> usize {
        let own = TABLES * Self::table_size(plan) * size_of::<L>() + L::Joins::bytes(plan);
        own.saturating_add(Archive::bytes(plan.kept.len(), plan.words))
    }

    /// A slot's cost for one word.
    #[inline]
    pub fn of_word(&self, slot: Slot, word: usize) -> u32 {
        self.lanes[self.words.row(slot) + word].into()
    }

    pub fn fill(&mut self, plan: &Plan, archive: &mut Archive, set: Instructions) -> Result<()> {
        archive.lay_out(plan.kept.len(), plan.words, size_of::<L>() > size_of::<u16>());
        let size = Self::table_size(plan);
        make_room(&mut self.lanes, TABLES * size + WIDEST);
        let skip = self.lanes.as_ptr().align_offset(CACHE_LINE).min(WIDEST);
        self.words = Table { start: skip, stride: stride(plan.words) };
        let first_choice = (plan.slots - plan.choices.len()) as Slot;
        self.lanes[skip..self.words.row(first_choice)].fill(L::DEAD);
        for &(slot, word, cost) in &plan.leaves {
            let lane = &mut self.lanes[self.words.row(slot) + word];
            *lane = L::of(cost).min(*lane);
        }
        let mut table = self.words;
        for width in 1..=plan.words {
            interrupt::check()?;
            let (narrower, stride) = (table, stride(plan.words + 1 - width));
            if width == 2 || stride != table.stride {
                let turn = if table.start == skip + size { 2 } else { 1 };
                table = Table { start: skip + turn * size, stride };
                self.lanes[table.start..table.row(plan.first_join as Slot)].fill(L::DEAD);
            }
            let pass = Pass { plan, width, words: self.words, narrower, table };
            set.run(
                #[inline(always)]
                || match stride {
                    NARROWEST => pass.run::<L, NARROWEST>(1, self, archive),
                    MIDDLING => pass.run::<L, MIDDLING>(1, self, archive),
                    WIDEST => pass.run::<L, WIDEST>(1, self, archive),
                    stride => pass.run::<L, WIDEST>(stride / WIDEST, self, archive),
                },
            )?;
        }
        Ok(())
    }
}

#[inline(always)]
pub fn add<L: Lane, const N: usize>(mut left: [L; N], right: [L; N]) -> [L; N] {
    for lane in 0..N {
        left[lane] = left[lane].plus(right[lane]);
    }
    left
}

#[inline(always)]
pub fn min<L: Lane, const N: usize>(mut left: [L; N], right: [L; N]) -> [L; N] {
    for lane in 0..N {
        left[lane] = left[lane].min(right[lane]);
    }
    left
}

/// # Safety
///
/// The list must have `N` lanes from `at` on.
#[inline(always)]
pub unsafe fn load<L: Copy, const N: usize>(lanes: &[L], at: usize) -> [L; N] {
    debug_assert!(at + N <= lanes.len(), "a load runs past the chart");
    // SAFETY: the caller's promise.
    unsafe { lanes.as_ptr().add(at).cast::<[L; N]>().read_unaligned() }
}

#[inline(always)]
pub fn store<L: Copy, const N: usize>(lanes: &mut [L], at: usize, costs: [L; N]) {
    lanes[at..at + N].copy_from_slice(&costs);
}

/// The work on one width. `narrower` is the table of the width before, and is usually `table`.
#[derive(Clone, Copy)]
struct Pass<'a> {
    plan: &'a Plan,
    width: usize,
    words: Table,
    narrower: Table,
    table: Table,
}

impl Pass<'_> {
    /// Fills each slot's row, which is so many vectors of `N` lanes.
    #[inline(always)]
    fn run<L: Lane, const N: usize>(
        mut self,
        vectors: usize,
        tables: &mut Tables<L>,
        archive: &mut Archive,
    ) -> Result<()> {
        // The same value again, but now one that the compiler knows.
        self.table.stride = vectors * N;
        let Self { plan, width, table, .. } = self;
        let stage = Stage { plan, width, stride: table.stride };
        if width > 1 {
            self.join_words::<L, N>(vectors, &mut tables.lanes);
            let first = table.row((plan.first_join + plan.word_joins.len()) as Slot);
            let rows = &mut tables.lanes[first..][..plan.split_joins.len() * table.stride];
            tables.joins.join::<N>(stage, archive, rows)?;
        }
        self.choose::<L, N>(vectors, &mut tables.lanes);
        L::Joins::keep::<N>(stage, &tables.lanes[table.start..], archive);
        Ok(())
    }

    /// These come first, and in an order in which each reads a row before it is overwritten.
    #[inline(always)]
    fn join_words<L: Lane, const N: usize>(self, vectors: usize, lanes: &mut [L]) {
        let mut out = self.table.row(self.plan.first_join as Slot);
        for join in &self.plan.word_joins {
            let (word, rest) = if join.word_is_first { (0, 1) } else { (self.width - 1, 0) };
            let (word, rest) =
                (self.words.row(join.word) + word, self.narrower.row(join.rest) + rest);
            for lane in (0..vectors).map(|vector| vector * N) {
                keep_lanes();
                // SAFETY: each load starts at a real span in the row of one of the plan's slots,
                // and each table is followed by room for one more vector.
                let sum = unsafe { add(load(lanes, word + lane), load(lanes, rest + lane)) };
                store(lanes, out + lane, min(sum, [L::DEAD; N]));
            }
            out += self.table.stride;
        }
    }

    #[inline(always)]
    fn choose<L: Lane, const N: usize>(self, vectors: usize, lanes: &mut [L]) {
        let terms = &self.plan.terms[..];
        for choice in &self.plan.choices {
            let count = if self.width > 2 { choice.wide_terms } else { choice.terms };
            let terms = &terms[choice.first_term as usize..][..count as usize];
            for lane in (0..vectors).map(|vector| vector * N) {
                let mut best = [L::DEAD; N];
                for &(slot, cost) in terms {
                    keep_lanes();
                    // SAFETY: this is a vector of the row of one of the plan's slots.
                    let costs = unsafe { load(lanes, self.table.row(slot) + lane) };
                    best = min(best, add(costs, [L::of(cost); N]));
                }
                store(lanes, self.table.row(choice.slot) + lane, best);
            }
        }
    }
}
