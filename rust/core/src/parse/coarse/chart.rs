//! Inside probabilities in a dense chart.
//!
//! A vector holds one value for several neighbouring spans of one width. Each row of the chart is a
//! triangle of its own, with a cell for each span. Each span is scaled by a power of two.

use super::grammar::{DenseGrammar, Left, Row, Sum};
use super::{NOTHING, exponent_of, power_of_two};
use crate::memory::SharedBudget;
use crate::simd::{keep_lanes, vectorized};
use crate::{Result, interrupt};

const LANES: usize = 8;
type Vector<T = f32> = [T; LANES];
const ZERO: Vector = [0.0; LANES];
/// So many hooks go over the splits together, and their sums do not wait for each other.
const GROUP: usize = 4;

/// Values this much smaller than their span's largest become 0, before they become denormal.
const TINY: f32 = 1e-15;
/// At the first try, a left child is skipped if it is this much weaker than its span's strongest.
const WEAK: f32 = 1e-7;
/// At the second try it is so far below `TINY` that none is.
const WEAK_WHEN_WIDE: f32 = TINY * 1e-5;

pub struct DenseChart<'a> {
    pub grammar: &'a DenseGrammar,
    pub words: usize,
    pub weak: f32,
    /// By cell.
    pub exponents: Vec<i32>,
    /// Where each row starts in `values`.
    starts: Vec<usize>,
    values: Vec<f32>,
    _budget: SharedBudget,
}

/// One way to cut a vector's spans in two, by the cells of its first lane.
#[derive(Clone, Copy)]
struct Split {
    left: usize,
    right: usize,
    scale: Vector,
}

/// The work on the spans of one vector.
struct Spans {
    /// By place, the values before unary chains and after.
    bottom: Vec<Vector>,
    top: Vec<Vector>,
    splits: Vec<Split>,
    /// For one left child, its scaled values at the splits where it is not too weak, each with
    /// the right cell.
    strong: Vec<(Vector, usize)>,
}

#[inline(always)]
fn each<T: Copy + Default>(value: impl Fn(usize) -> T) -> Vector<T> {
    let mut vector = [T::default(); LANES];
    for (lane, own) in vector.iter_mut().enumerate() {
        *own = value(lane);
    }
    vector
}

#[inline(always)]
fn load<T: Copy + Default>(values: &[T], at: usize) -> Vector<T> {
    let mut vector = [T::default(); LANES];
    vector.copy_from_slice(&values[at..at + LANES]);
    vector
}

#[inline(always)]
fn plus_product(sum: Vector, left: Vector, right: Vector) -> Vector {
    each(|lane| sum[lane] + left[lane] * right[lane])
}

#[inline(always)]
fn is_zero(values: Vector) -> bool {
    values.iter().fold(0, |any, value| any | value.to_bits()) == 0
}

/// A sum over the given values of the places. Tags count only if those are of single words.
#[inline(always)]
fn add_up(sum: &Sum, values: &[Vector], of_words: bool) -> Vector {
    let mut total = ZERO;
    for &(place, probability) in if of_words { &sum.terms } else { &sum.terms[..sum.phrases] } {
        keep_lanes();
        total = plus_product(total, [probability; LANES], values[usize::from(place)]);
    }
    total
}

impl<'a> DenseChart<'a> {
    /// `leaves` has each word's tags with P(word | tag). With `wide`, no child is too weak.
    pub fn new(grammar: &'a DenseGrammar, leaves: &[Vec<(u32, f64)>], wide: bool) -> Result<Self> {
        let words = leaves.len();
        // Whole vectors are written, so a row needs room for the last to run over.
        let [cells, word_cells] = [words * (words + 1) / 2, words].map(|cells| cells + LANES);
        let start = |row: usize| {
            let narrow = row.saturating_sub(grammar.wide_rows);
            (row - narrow).saturating_mul(cells).saturating_add(narrow * word_cells)
        };
        let (size, mut budget) = (start(grammar.rows), SharedBudget::for_chart());
        budget.spend(size.saturating_mul(size_of::<f32>()))?;
        budget.spend(cells * size_of::<Vec<u32>>())?;
        let mut chart = Self {
            grammar,
            words,
            weak: if wide { WEAK_WHEN_WIDE } else { WEAK },
            exponents: vec![NOTHING; cells],
            starts: (0..grammar.rows).map(start).collect(),
            values: vec![0.0; size],
            _budget: budget,
        };
        vectorized(
            #[inline(always)]
            || chart.fill(leaves),
        )?;
        Ok(chart)
    }

    /// Cells are numbered by width, and then from left to right.
    #[inline(always)]
    pub fn cell(&self, start: usize, end: usize) -> usize {
        let narrower = end - start - 1;
        narrower * (2 * self.words + 1 - narrower) / 2 + start
    }

    /// A row that is not wide has only the cells of single words.
    #[inline(always)]
    pub fn get(&self, row: Row, cell: usize) -> f32 {
        self.values[self.starts[row as usize] + cell]
    }

    #[inline(always)]
    pub fn top(&self, place: u16, cell: usize) -> f32 {
        self.get(self.grammar.top(place), cell)
    }

    #[inline(always)]
    pub fn bottom(&self, place: u16, cell: usize) -> f32 {
        self.get(self.grammar.bottom(place), cell)
    }

    #[inline(always)]
    fn row(&self, row: Row) -> &[f32] {
        &self.values[self.starts[row as usize]..]
    }

    #[inline(always)]
    fn store(&mut self, row: Row, cell: usize, values: Vector) {
        self.values[self.starts[row as usize] + cell..][..LANES].copy_from_slice(&values);
    }

    #[inline(always)]
    fn fill(&mut self, leaves: &[Vec<(u32, f64)>]) -> Result<()> {
        let blank = vec![ZERO; self.grammar.symbols.len()];
        let strong = vec![(ZERO, 0); self.words];
        let mut spans = Spans { bottom: blank.clone(), top: blank, splits: Vec::new(), strong };
        for width in 1..=self.words {
            interrupt::check()?;
            for start in (0..=self.words - width).step_by(LANES) {
                spans.bottom.fill(ZERO);
                let mut exponents = [0; LANES];
                if width == 1 {
                    for (lane, leaves) in leaves[start..].iter().take(LANES).enumerate() {
                        for &(symbol, probability) in leaves {
                            let place = self.grammar.places[symbol as usize];
                            spans.bottom[place][lane] = probability as f32;
                        }
                    }
                } else {
                    exponents = self.split(start, width, &mut spans.splits);
                    self.join_tags(width, &mut spans);
                    for left in &self.grammar.phrase_lefts {
                        self.join_phrase(left, &mut spans);
                    }
                }
                self.close(self.cell(start, start + width), exponents, &mut spans);
            }
        }
        Ok(())
    }

    /// Lists the splits, and gives the exponents to which they are scaled. Lanes past the last span
    /// are scaled to 0.
    #[inline(always)]
    fn split(&self, start: usize, width: usize, splits: &mut Vec<Split>) -> Vector<i32> {
        let (end, mut highest) = (start + width, [NOTHING; LANES]);
        let exponents = |split: &Split| {
            let (left, right) =
                (load(&self.exponents, split.left), load(&self.exponents, split.right));
            each(|lane| left[lane] + right[lane])
        };
        splits.clear();
        for at in start + 1..end {
            let split =
                Split { left: self.cell(start, at), right: self.cell(at, end), scale: ZERO };
            let own = exponents(&split);
            highest = each(|lane| highest[lane].max(own[lane]));
            splits.push(split);
        }
        let real = each(|lane| f32::from(end + lane <= self.words));
        for split in splits {
            keep_lanes();
            let own = exponents(split);
            split.scale = each(|lane| real[lane] * power_of_two(own[lane] - highest[lane]));
        }
        highest
    }

    /// A left child's scaled values at a split, or 0 where they are too weak.
    #[inline(always)]
    fn factors(&self, values: &[f32], split: &Split) -> Vector {
        let values = load(values, split.left);
        let scaled = each(|lane| values[lane] * split.scale[lane]);
        each(|lane| if scaled[lane] > self.weak { scaled[lane] } else { 0.0 })
    }

    /// Applies the rules whose left child is a tag. They have only the first split.
    #[inline(always)]
    fn join_tags(&self, width: usize, Spans { bottom, top, splits, .. }: &mut Spans) {
        let (grammar, split) = (self.grammar, splits[0]);
        let places = if width == 2 { top.len() } else { grammar.phrases };
        for (place, right) in top[..places].iter_mut().enumerate() {
            keep_lanes();
            *right = load(self.row(grammar.top(place as u16)), split.right);
        }
        for left in &grammar.tag_lefts {
            let factors = self.factors(self.row(grammar.top(left.place)), &split);
            if is_zero(factors) {
                continue;
            }
            for sum in left.sums.iter().take_while(|sum| width == 2 || sum.phrases > 0) {
                let parent = &mut bottom[usize::from(sum.parent)];
                *parent = plus_product(*parent, factors, add_up(sum, top, width == 2));
            }
        }
    }

    /// Applies the rules whose left child is one phrase.
    #[inline(always)]
    fn join_phrase(&self, left: &Left, Spans { bottom, splits, strong, .. }: &mut Spans) {
        let (values, mut count) = (self.row(self.grammar.top(left.place)), 0);
        for split in splits.iter() {
            keep_lanes();
            let factors = self.factors(values, split);
            strong[count] = (factors, split.right);
            count += usize::from(!is_zero(factors));
        }
        let Some(&(factors, right)) = strong[..count].last() else { return };
        let (wide, narrow) = left.sums.split_at(left.wide.len());
        let (groups, rest) = wide.as_chunks::<GROUP>();
        let mut row = left.wide.start;
        for group in groups {
            self.join_hooks(group, row, &strong[..count], bottom);
            row += GROUP as Row;
        }
        for (sum, row) in rest.iter().zip(row..) {
            self.join_hooks(std::array::from_ref(sum), row, &strong[..count], bottom);
        }
        // Only the last split has one word on its right.
        if right < self.words {
            for (sum, row) in narrow.iter().zip(left.narrow.clone()) {
                keep_lanes();
                let parent = &mut bottom[usize::from(sum.parent)];
                *parent = plus_product(*parent, factors, load(self.row(row), right));
            }
        }
    }

    /// The hooks have the rows from `first` on.
    #[inline(always)]
    fn join_hooks<const N: usize>(
        &self,
        hooks: &[Sum; N],
        first: Row,
        strong: &[(Vector, usize)],
        bottom: &mut [Vector],
    ) {
        let (mut rows, mut sums) = ([&[][..]; N], [ZERO; N]);
        for (row, number) in rows.iter_mut().zip(first..) {
            *row = &self.row(number)[..self.exponents.len()];
        }
        for &(factors, right) in strong {
            keep_lanes();
            for at in 0..N {
                sums[at] = plus_product(sums[at], factors, load(rows[at], right));
            }
        }
        for at in 0..N {
            let parent = &mut bottom[usize::from(hooks[at].parent)];
            *parent = each(|lane| parent[lane] + sums[at][lane]);
        }
    }

    /// Scales the spans whose bottom is filled, and stores them with their chains and hooks.
    #[inline(always)]
    fn close(
        &mut self,
        cell: usize,
        exponents: Vector<i32>,
        Spans { bottom, top, .. }: &mut Spans,
    ) {
        let (grammar, of_words) = (self.grammar, cell < self.words);
        let places = if of_words { bottom.len() } else { grammar.phrases };
        let mut largest = [0; LANES];
        for values in &bottom[..places] {
            keep_lanes();
            largest = each(|lane| values[lane].to_bits().max(largest[lane]));
        }
        let shifts = each(|lane| exponent_of(largest[lane]));
        let scale = each(|lane| power_of_two(-shifts[lane]));
        self.exponents[cell..][..LANES].copy_from_slice(&each(|lane| match largest[lane] {
            0 => NOTHING,
            _ => (exponents[lane] + shifts[lane]).max(NOTHING),
        }));
        for (place, (values, top)) in bottom[..places].iter_mut().zip(top.iter_mut()).enumerate() {
            keep_lanes();
            let scaled = each(|lane| values[lane] * scale[lane]);
            *values = each(|lane| if scaled[lane] < TINY { 0.0 } else { scaled[lane] });
            *top = *values;
            self.store(grammar.bottom(place as u16), cell, *values);
        }
        for chains in &grammar.chains {
            let (top, more) =
                (&mut top[usize::from(chains.parent)], add_up(chains, bottom, of_words));
            *top = each(|lane| top[lane] + more[lane]);
        }
        for (place, &values) in top[..grammar.phrases].iter().enumerate() {
            keep_lanes();
            self.store(place as Row, cell, values);
        }
        for left in &grammar.phrase_lefts {
            let (wide, narrow) = left.sums.split_at(left.wide.len());
            for (sum, row) in wide.iter().zip(left.wide.clone()) {
                self.store(row, cell, add_up(sum, top, of_words));
            }
            for (sum, row) in narrow.iter().zip(left.narrow.clone()).take_while(|_| of_words) {
                self.store(row, cell, add_up(sum, top, true));
            }
        }
    }
}
