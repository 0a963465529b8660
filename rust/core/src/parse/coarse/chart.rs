//! Inside probabilities in a dense chart, then a pass from the top that keeps the likely edges.
//!
//! For each span, the products of all pairs of children are summed over the split points first,
//! so each rule is applied once a span. Each cell is scaled by a power of two of its own.

use super::{Backbone, Backpointer, Edge, NOTHING, PrunedForest, magnitude, power_of_two};
use crate::memory::Budget;
use crate::parse::treebank::Role;
use crate::simd::vectorized;
use crate::{Result, interrupt};

const LANES: usize = 16;
type Lane = [f32; LANES];
/// Values this much smaller than their cell's largest become 0, before they become denormal.
const TINY: f32 = 1e-15;
/// At the first try, a left child is skipped if it is this much weaker than its span's strongest.
const WEAK: f32 = 1e-7;
/// At the second try it is so far below `TINY` that none is.
const WEAK_WHEN_WIDE: f32 = TINY * 1e-5;

#[derive(Clone, Copy)]
struct Indexed {
    rule: u32,
    parent: u16,
    left: u16,
    right: u16,
    probability: f32,
}

/// Symbols have places in a cell: first those that can span several words, then the tags.
pub struct DenseGrammar {
    places: Vec<usize>,
    symbols: Vec<u32>,
    start: usize,
    /// The size of a cell over several words, and of one over one word.
    phrases: usize,
    all: usize,
    /// The places that are some rule's left child, in order.
    lefts: Vec<usize>,
    by_left: Vec<Vec<Indexed>>,
    /// And within that by left child.
    by_parent: Vec<Vec<Vec<Indexed>>>,
    chains_by_child: Vec<Vec<Indexed>>,
    chains_by_parent: Vec<Vec<Indexed>>,
}

impl DenseGrammar {
    pub fn new(Backbone { pcfg, rules }: &Backbone) -> Self {
        let (mut places, mut symbols, mut phrases) = (vec![0; pcfg.symbols.len()], Vec::new(), 0);
        for tags in [false, true] {
            phrases = symbols.len();
            for (id, symbol) in pcfg.symbols.iter().enumerate() {
                if (symbol.role == Role::Tag) == tags {
                    places[id] = symbols.len();
                    symbols.push(id as u32);
                }
            }
            symbols.resize(symbols.len().next_multiple_of(LANES), 0);
        }
        let mut totals = vec![0.0; places.len()];
        rules.iter().for_each(|(rule, count)| totals[rule.parent as usize] += f64::from(*count));
        let [mut by_left, mut by_parent, mut chains_by_child, mut chains_by_parent] =
            std::array::from_fn(|_| vec![Vec::new(); symbols.len()]);
        for (id, (rule, count)) in (0..).zip(rules) {
            let [parent, left, right] = [rule.parent, rule.left.unwrap_or(0), rule.right]
                .map(|symbol| places[symbol as usize] as u16);
            let probability = (f64::from(*count) / totals[rule.parent as usize]) as f32;
            let indexed = Indexed { rule: id, parent, left, right, probability };
            if rule.left.is_some() {
                by_left[left as usize].push(indexed);
                by_parent[parent as usize].push(indexed);
            } else {
                chains_by_child[right as usize].push(indexed);
                chains_by_parent[parent as usize].push(indexed);
            }
        }
        // Neighbours then have different parents, so their sums do not wait for each other.
        by_left.iter_mut().for_each(|rules| rules.sort_by_key(|rule| rule.right));
        let by_parent = by_parent
            .iter()
            .map(|rules| rules.chunk_by(|a, b| a.left == b.left).map(Vec::from).collect())
            .collect();
        let (start, all) = (places[pcfg.start as usize], symbols.len());
        let lefts = (0..all).filter(|&place| !by_left[place].is_empty()).collect();
        Self {
            places,
            symbols,
            start,
            phrases,
            all,
            lefts,
            by_left,
            by_parent,
            chains_by_child,
            chains_by_parent,
        }
    }
}

/// One way to cut a span in two.
#[derive(Clone, Copy)]
struct Split {
    cells: [usize; 2],
    /// Where their values start.
    offsets: [usize; 2],
    scale: f32,
}

struct DenseChart<'a> {
    grammar: &'a DenseGrammar,
    words: usize,
    weak: f32,
    /// Each cell's values before unary chains, and after.
    bottom: Vec<f32>,
    top: &'a mut [f32],
    exponents: Vec<i32>,
    /// For one span, a row of right children for each left child, and the rows that are not 0.
    pairs: Vec<f32>,
    used: Vec<bool>,
    splits: Vec<Split>,
    /// For one left child, its value at each split, and where the right cell starts.
    terms: Vec<(f32, usize)>,
}

/// Sets each of `sums` to the sum of the terms' factors times the values that they point to.
#[inline(always)]
fn weigh(sums: &mut [Lane], terms: &[(f32, usize)], values: &[Lane]) {
    // Several sums at once do not wait for each other.
    #[inline(always)]
    fn several<const N: usize>(terms: &[(f32, usize)], values: &[Lane]) -> [Lane; N] {
        let mut sums = [[0.0; LANES]; N];
        for &(factor, at) in terms {
            let values = values[at..at + N].as_flattened();
            let sums = sums.as_flattened_mut();
            for lane in 0..N * LANES {
                sums[lane] += factor * values[lane];
            }
        }
        sums
    }
    let (groups, rest) = sums.as_chunks_mut::<4>();
    for (at, group) in groups.iter_mut().enumerate() {
        *group = several(terms, &values[4 * at..]);
    }
    for (at, sum) in rest.iter_mut().enumerate() {
        [*sum] = several(terms, &values[4 * groups.len() + at..]);
    }
}

impl DenseChart<'_> {
    /// Cells are numbered by width, and then from left to right.
    #[inline(always)]
    fn cell(&self, start: usize, end: usize) -> usize {
        let narrower = end - start - 1;
        narrower * (2 * self.words + 1 - narrower) / 2 + start
    }

    #[inline(always)]
    fn range(&self, cell: usize) -> std::ops::Range<usize> {
        let DenseGrammar { phrases, all, .. } = *self.grammar;
        let from = cell * phrases + cell.min(self.words) * (all - phrases);
        from..from + if cell < self.words { all } else { phrases }
    }

    #[inline(always)]
    fn exponent(&self, start: usize, split: usize, end: usize) -> i32 {
        self.exponents[self.cell(start, split)] + self.exponents[self.cell(split, end)]
    }

    /// The splits at which a rule can apply: a tag has one word.
    #[inline(always)]
    fn splits_of(&self, rule: &Indexed) -> std::ops::Range<usize> {
        let (count, is_tag) = (self.splits.len(), |place| place as usize >= self.grammar.phrases);
        (if is_tag(rule.right) { count - 1 } else { 0 })..if is_tag(rule.left) { 1 } else { count }
    }

    #[inline(always)]
    fn value(&self, rule: &Indexed, split: usize) -> f32 {
        let Split { offsets: [left, right], scale, .. } = self.splits[split];
        let (left, right) = (left + rule.left as usize, right + rule.right as usize);
        self.top[left] * scale * self.top[right] * rule.probability
    }

    /// Fills `splits` and `pairs` for a span, and gives their exponent.
    #[inline(always)]
    fn pair_up(&mut self, start: usize, end: usize) -> i32 {
        let DenseGrammar { phrases, all, ref lefts, .. } = *self.grammar;
        let exponents = (start + 1..end).map(|split| self.exponent(start, split, end));
        let exponent = exponents.fold(NOTHING, i32::max);
        self.splits.clear();
        for split in start + 1..end {
            let scale = power_of_two(self.exponent(start, split, end) - exponent);
            let cells = [self.cell(start, split), self.cell(split, end)];
            let offsets = [self.range(cells[0]).start, self.range(cells[1]).start];
            self.splits.push(Split { cells, offsets, scale });
        }
        let (top, last) = (self.top.as_chunks::<LANES>().0, self.splits[self.splits.len() - 1]);
        for &place in lefts {
            // Only the first split has one word on its left, and only the last on its right.
            let mut count = 0;
            for split in if place < phrases { &self.splits } else { &self.splits[..1] } {
                let factor = self.top[split.offsets[0] + place] * split.scale;
                self.terms[count] = (factor, split.offsets[1] / LANES);
                count += usize::from(factor > self.weak);
            }
            self.used[place] = count > 0;
            let Some(&(factor, right)) = self.terms[..count].last() else { continue };
            let row = self.pairs[place * all..][..all].as_chunks_mut::<LANES>().0;
            let (row, tags) = row.split_at_mut(phrases / LANES);
            weigh(row, &self.terms[..count], top);
            let terms = if right == last.offsets[1] / LANES { &[(factor, right)][..] } else { &[] };
            weigh(tags, terms, &top[row.len()..]);
        }
        exponent
    }

    /// Scales a cell whose bottom is filled, and applies the chains.
    #[inline(always)]
    fn close(&mut self, cell: usize, exponent: i32) {
        let range = self.range(cell);
        let (bottom, top) = (&mut self.bottom[range.clone()], &mut self.top[range]);
        let Some(shift) = magnitude(bottom) else { return };
        let scale = power_of_two(-shift);
        for value in bottom.iter_mut() {
            *value = if *value * scale < TINY { 0.0 } else { *value * scale };
        }
        self.exponents[cell] = (exponent + shift).max(NOTHING);
        top.copy_from_slice(bottom);
        for (value, chains) in bottom.iter().zip(&self.grammar.chains_by_child) {
            for chain in chains.iter().take_while(|_| *value > 0.0) {
                top[chain.parent as usize] += chain.probability * value;
            }
        }
    }

    #[inline(always)]
    fn fill(&mut self, leaves: &[Vec<(u32, f64)>]) -> Result<()> {
        let grammar = self.grammar;
        for (at, leaves) in leaves.iter().enumerate() {
            for &(symbol, probability) in leaves {
                self.bottom[at * grammar.all + grammar.places[symbol as usize]] =
                    probability as f32;
            }
            self.close(at, 0);
        }
        for width in 2..=self.words {
            interrupt::check()?;
            for start in 0..=self.words - width {
                let exponent = self.pair_up(start, start + width);
                let cell = self.cell(start, start + width);
                let range = self.range(cell);
                let bottom = &mut self.bottom[range];
                for &left in grammar.lefts.iter().filter(|&&left| self.used[left]) {
                    let row = &self.pairs[left * grammar.all..][..grammar.all];
                    for rule in &grammar.by_left[left] {
                        bottom[rule.parent as usize] += rule.probability * row[rule.right as usize];
                    }
                }
                self.close(cell, exponent);
            }
        }
        Ok(())
    }
}

/// The places of a cell that some kept edge needs, each with its item.
type Wanted = Vec<(u16, u32)>;

struct Descent<'a> {
    chart: DenseChart<'a>,
    least: f32,
    forest: PrunedForest,
    /// Of each item: the sum of the posteriors of the kept edges that need it.
    posteriors: Vec<f32>,
    wanted: Vec<Wanted>,
}

impl Descent<'_> {
    fn want(&mut self, wanted: &mut Wanted, place: u16, posterior: f32) -> u32 {
        let known = wanted.iter().find(|entry| entry.0 == place).map(|entry| entry.1);
        let item = known.unwrap_or_else(|| {
            wanted.push((place, self.posteriors.len() as u32));
            self.forest.symbols.push(self.chart.grammar.symbols[place as usize]);
            self.posteriors.push(0.0);
            self.posteriors.len() as u32 - 1
        });
        self.posteriors[item as usize] += posterior;
        item
    }

    fn want_in(&mut self, cell: usize, place: u16, posterior: f32) -> u32 {
        let mut wanted = std::mem::take(&mut self.wanted[cell]);
        let item = self.want(&mut wanted, place, posterior);
        self.wanted[cell] = wanted;
        item
    }

    /// Adds the edges from a cell's top to its bottom, and gives the items there.
    fn chains(&mut self, cell: usize) -> Wanted {
        let (grammar, range) = (self.chart.grammar, self.chart.range(cell));
        let (mut bottoms, mut backpointers) = (Wanted::new(), Vec::new());
        for (place, parent) in std::mem::take(&mut self.wanted[cell]) {
            let chains = &grammar.chains_by_parent[place as usize];
            if chains.is_empty() && bottoms.iter().all(|entry| entry.0 != place) {
                bottoms.push((place, parent));
                continue;
            }
            let bottom = &self.chart.bottom[range.clone()];
            backpointers.clear();
            backpointers.push((bottom[place as usize], None, place));
            backpointers.extend(chains.iter().filter_map(|chain| {
                let value = chain.probability * bottom.get(chain.right as usize)?;
                Some((value, Some(chain.rule), chain.right))
            }));
            let share =
                self.posteriors[parent as usize] / self.chart.top[range.start + place as usize];
            let best = backpointers.iter().map(|backpointer| backpointer.0).fold(0.0, f32::max);
            for &(value, rule, child) in &backpointers {
                if value > 0.0 && (value == best || value * share >= self.least) {
                    let right = self.want(&mut bottoms, child, value * share);
                    let backpointer = rule.map_or(Backpointer::Same(right), |rule| {
                        Backpointer::Rule { rule, left: None, right }
                    });
                    self.forest.edges.push(Edge { parent, backpointer });
                }
            }
        }
        bottoms
    }

    fn join(&mut self, parent: u32, rule: &Indexed, split: Split, posterior: f32) {
        let left = Some(self.want_in(split.cells[0], rule.left, posterior));
        let right = self.want_in(split.cells[1], rule.right, posterior);
        self.forest
            .edges
            .push(Edge { parent, backpointer: Backpointer::Rule { rule: rule.rule, left, right } });
    }

    /// Adds the binary edges of an item whose inside value is `total`, at the scale of the chart's
    /// pairs, which must be those of its span.
    fn joins(&mut self, (place, parent): (u16, u32), total: f32) {
        let (grammar, before) = (self.chart.grammar, self.forest.edges.len());
        let share = self.posteriors[parent as usize] / total;
        let least = (self.least / share).max(f32::MIN_POSITIVE);
        let mut best: (f32, Option<&Indexed>) = (0.0, None);
        for rules in &grammar.by_parent[place as usize] {
            let left = rules[0].left as usize;
            for rule in if self.chart.used[left] { &rules[..] } else { &[] } {
                let value =
                    rule.probability * self.chart.pairs[left * grammar.all + rule.right as usize];
                if value > best.0 {
                    best = (value, Some(rule));
                }
                for at in if value >= least { self.chart.splits_of(rule) } else { 0..0 } {
                    let value = self.chart.value(rule, at);
                    if value >= least {
                        self.join(parent, rule, self.chart.splits[at], value * share);
                    }
                }
            }
        }
        if let Some(rule) = best.1.filter(|_| self.forest.edges.len() == before) {
            let values = self.chart.splits_of(rule).map(|at| (self.chart.value(rule, at), at));
            if let Some((value, at)) = values.max_by(|a, b| a.0.total_cmp(&b.0)) {
                self.join(parent, rule, self.chart.splits[at], value * share);
            }
        }
    }

    #[inline(always)]
    fn run(mut self, leaves: &[Vec<(u32, f64)>]) -> Result<Option<PrunedForest>> {
        let words = self.chart.words;
        self.want_in(self.chart.cell(0, words), self.chart.grammar.start as u16, 1.0);
        for width in (1..=words).rev() {
            interrupt::check()?;
            for (start, leaves) in leaves[..=words - width].iter().enumerate() {
                let cell = self.chart.cell(start, start + width);
                let bottoms = self.chains(cell);
                if width > 1 && !bottoms.is_empty() {
                    let exponent = self.chart.pair_up(start, start + width);
                    let scale = power_of_two(self.chart.exponents[cell] - exponent);
                    for item in bottoms {
                        let value =
                            self.chart.bottom[self.chart.range(cell).start + item.0 as usize];
                        self.joins(item, value * scale);
                    }
                    continue;
                }
                for (_, parent) in bottoms {
                    let symbol = self.forest.symbols[parent as usize];
                    let leaf = leaves.iter().find(|leaf| leaf.0 == symbol);
                    let backpointer = leaf.map(|leaf| Backpointer::Word {
                        at: start as u32,
                        probability: leaf.1 as f32,
                    });
                    self.forest
                        .edges
                        .extend(backpointer.map(|backpointer| Edge { parent, backpointer }));
                }
            }
        }
        // Only underflow can leave an item without an edge.
        let complete = self.forest.items().count() == self.forest.symbols.len();
        Ok(complete.then_some(self.forest))
    }
}

/// `leaves` has each word's tags with P(word | tag). Each item keeps its best edge, so with `wide`
/// there is a forest whenever the grammar has a tree.
pub fn forest(
    grammar: &DenseGrammar,
    leaves: &[Vec<(u32, f64)>],
    least: f32,
    wide: bool,
) -> Result<Option<PrunedForest>> {
    let words = leaves.len();
    if words == 0 {
        return Ok(None);
    }
    let cells = words * (words + 1) / 2;
    let size = cells * grammar.phrases + words * (grammar.all - grammar.phrases);
    Budget::for_chart().spend(2 * size * size_of::<f32>() + cells * size_of::<Vec<u32>>())?;
    // Each lane is then one cache line.
    let mut top = vec![0.0; size + LANES];
    let skipped = top.as_ptr().align_offset(size_of::<Lane>()).min(LANES);
    let mut chart = DenseChart {
        weak: if wide { WEAK_WHEN_WIDE } else { WEAK },
        grammar,
        words,
        bottom: vec![0.0; size],
        top: &mut top[skipped..],
        exponents: vec![NOTHING; cells],
        pairs: vec![0.0; grammar.all * grammar.all],
        used: vec![false; grammar.all],
        splits: Vec::new(),
        terms: vec![(0.0, 0); words],
    };
    vectorized(
        #[inline(always)]
        move || {
            chart.fill(leaves)?;
            if chart.top[chart.range(cells - 1)][grammar.start] <= 0.0 {
                return Ok(None);
            }
            let (forest, posteriors, wanted) =
                (PrunedForest::default(), vec![], vec![vec![]; cells]);
            Descent { chart, least, forest, posteriors, wanted }.run(leaves)
        },
    )
}
