//! CKY over any semiring, with empty rules and unary cycles.

use super::equations::{Closure, Term, newton, solve_by_groups};
use super::semiring::Semiring;
use crate::grammar::{Binarized, SymbolId};
use crate::memory::{Budget, SharedBudget};
use crate::{Result, interrupt};

/// For each word, the symbols that derive it in one step, with their log probabilities.
pub type Leaves = [Vec<(SymbolId, f64)>];

/// A symbol over the words from `start` to before `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    pub symbol: SymbolId,
    pub start: usize,
    pub end: usize,
}

/// For each symbol, its equation as the sum of its unary and binary rules.
pub fn rule_terms<S: Semiring>(grammar: &Binarized) -> Vec<Vec<Term<S>>> {
    let mut equations = vec![Vec::new(); grammar.labels.len()];
    let mut add = |parent: SymbolId, logprob, variables: [Option<SymbolId>; 2]| {
        let variables = variables.map(|symbol| symbol.map(SymbolId::index));
        equations[parent.index()].push(Term { weight: S::rule(logprob), variables });
    };
    grammar.empty.iter().for_each(|&(parent, logprob)| add(parent, logprob, [None, None]));
    for rule in &grammar.unary {
        add(rule.parent, rule.logprob, [Some(rule.child), None]);
    }
    for rule in &grammar.binary {
        add(rule.parent, rule.logprob, [Some(rule.left), Some(rule.right)]);
    }
    equations
}

/// A grammar's rules as values of one semiring. It serves any number of sentences.
pub struct Weights<S> {
    /// For each left child: the right child, the parent and the weight.
    by_left: Vec<Vec<(SymbolId, SymbolId, S)>>,
    /// Each symbol's value over no words.
    pub empty: Vec<S>,
    /// The steps that stay in one cell: unary rules, and binary ones with an empty child.
    pub within_cell: Closure<S>,
}

impl<S: Semiring> Weights<S> {
    pub fn new(grammar: &Binarized) -> Result<Self> {
        let size = grammar.labels.len();
        let empty = match grammar.empty.is_empty() {
            true => vec![S::ZERO; size],
            false => solve_by_groups(&rule_terms(grammar), newton)?,
        };
        let unary = grammar.unary.iter();
        let mut steps: Vec<_> = unary
            .map(|rule| (rule.parent.index(), rule.child.index(), S::rule(rule.logprob)))
            .collect();
        let mut by_left = vec![Vec::new(); size];
        for rule in &grammar.binary {
            let weight = S::rule(rule.logprob);
            for (kept, dropped) in [(rule.left, rule.right), (rule.right, rule.left)] {
                let dropped = &empty[dropped.index()];
                if !dropped.is_zero() {
                    steps.push((rule.parent.index(), kept.index(), weight.times(dropped)));
                }
            }
            by_left[rule.left.index()].push((rule.right, rule.parent, weight));
        }
        Ok(Self { by_left, empty, within_cell: Closure::new(size, steps)? })
    }

    /// Calls `visit` for each rule that joins an entry of `left` to one of `right`, with their
    /// places in the cells, the parent and the weight. `places` is scratch space, all `ABSENT`.
    #[inline]
    fn join(
        &self,
        (left, right): (&Cell<S>, &Cell<S>),
        places: &mut [u32],
        mut visit: impl FnMut(usize, usize, SymbolId, &S),
    ) {
        if left.is_empty() || right.is_empty() {
            return;
        }
        (0..).zip(right).for_each(|(place, (symbol, _))| places[symbol.index()] = place);
        for (first, (symbol, _)) in left.iter().enumerate() {
            for (sibling, parent, weight) in &self.by_left[symbol.index()] {
                let second = places[sibling.index()];
                if second != ABSENT {
                    visit(first, second as usize, *parent, weight);
                }
            }
        }
        right.iter().for_each(|(symbol, _)| places[symbol.index()] = ABSENT);
    }

    /// The value of every symbol over every span.
    pub fn inside(&self, leaves: &Leaves) -> Result<Table<S>> {
        let mut table = Table { words: leaves.len(), cells: Vec::new() };
        let mut values = self.empty.clone();
        let mut places = vec![ABSENT; values.len()];
        let mut budget = SharedBudget::for_chart();
        budget.spend((place(0, leaves.len()) + 1).saturating_mul(size_of::<Vec<S>>()))?;
        table.cells.reserve_exact(place(0, leaves.len()) + 1);
        table.cells.push(take_cell(&mut values));
        for end in 1..=leaves.len() {
            table.cells.resize(place(0, end) + 1, Vec::new());
            for &(symbol, logprob) in leaves[end - 1].iter().filter(|leaf| leaf.1.is_finite()) {
                values[symbol.index()].add(&S::rule(logprob));
            }
            for start in (0..end).rev() {
                interrupt::check()?;
                for split in start + 1..end {
                    let (left, right) = (table.cell(start, split), table.cell(split, end));
                    self.join((left, right), &mut places, |first, second, parent, weight| {
                        values[parent.index()]
                            .add(&weight.times(&left[first].1).times(&right[second].1));
                    });
                }
                self.within_cell.solve(&mut values);
                table.cells[place(start, end)] = take_cell(&mut values);
                budget.spend(bytes_of(table.cell(start, end)))?;
            }
        }
        Ok(table)
    }

    /// For each entry of `inside` that has words, the value of all that `top` derives around it.
    pub fn outside(&self, inside: &Table<S>, top: SymbolId) -> Result<Table<S>> {
        Budget::for_chart().spend(inside.cells.iter().map(|cell| bytes_of(cell)).sum())?;
        let blank = |cell: &Vec<_>| cell.iter().map(|&(symbol, _)| (symbol, S::ZERO)).collect();
        let mut cells: Vec<Vec<_>> = inside.cells.iter().map(blank).collect();
        let mut values = vec![S::ZERO; self.empty.len()];
        let mut places = vec![ABSENT; values.len()];
        values[top.index()] = S::rule(0.0);
        for end in (1..=inside.words).rev() {
            for start in 0..end {
                interrupt::check()?;
                let cell = &mut cells[place(start, end)];
                cell.iter().for_each(|(symbol, value)| values[symbol.index()].add(value));
                self.within_cell.solve_transposed(&mut values);
                cell.iter_mut().for_each(|(symbol, value)| *value = values[symbol.index()].clone());
                for split in start + 1..end {
                    let (left, right) = (inside.cell(start, split), inside.cell(split, end));
                    self.join((left, right), &mut places, |first, second, parent, weight| {
                        let around = values[parent.index()].times(weight);
                        cells[place(start, split)][first].1.add(&around.times(&right[second].1));
                        cells[place(split, end)][second].1.add(&around.times(&left[first].1));
                    });
                }
                values.fill(S::ZERO);
            }
        }
        Ok(Table { words: inside.words, cells })
    }
}

const ABSENT: u32 = u32::MAX;

/// The symbols that have a value, in order.
type Cell<S> = [(SymbolId, S)];

fn take_cell<S: Semiring>(values: &mut [S]) -> Vec<(SymbolId, S)> {
    let found = (0..).zip(values).filter(|(_, value)| !value.is_zero());
    found.map(|(id, value)| (SymbolId(id), std::mem::replace(value, S::ZERO))).collect()
}

fn bytes_of<S: Semiring>(cell: &Cell<S>) -> usize {
    size_of_val(cell) + cell.iter().map(|(_, value)| value.heap_bytes()).sum::<usize>()
}

/// All empty spans share the first cell.
fn place(start: usize, end: usize) -> usize {
    if start == end { 0 } else { end * (end - 1) / 2 + end - start }
}

/// One sentence's triangle of cells.
pub struct Table<S> {
    pub words: usize,
    cells: Vec<Vec<(SymbolId, S)>>,
}

impl<S: Semiring> Table<S> {
    pub fn cell(&self, start: usize, end: usize) -> &Cell<S> {
        &self.cells[place(start, end)]
    }

    pub fn get(&self, entry: Entry) -> S {
        let cell = self.cell(entry.start, entry.end);
        let found = cell.binary_search_by_key(&entry.symbol, |&(symbol, _)| symbol);
        found.map_or(S::ZERO, |at| cell[at].1.clone())
    }

    /// The symbol over all the words.
    pub fn whole(&self, symbol: SymbolId) -> Entry {
        Entry { symbol, start: 0, end: self.words }
    }

    /// The entries that have words, the narrowest first and then from left to right.
    pub fn entries(&self) -> impl Iterator<Item = Entry> + '_ {
        let spans = (1..=self.words)
            .flat_map(|width| (width..=self.words).map(move |end| (end - width, end)));
        spans.flat_map(|(start, end)| {
            self.cell(start, end).iter().map(move |&(symbol, _)| Entry { symbol, start, end })
        })
    }
}

/// The sentence's value: whether it parses, how many parses it has, or its probability.
pub fn value<S: Semiring>(grammar: &Binarized, leaves: &Leaves) -> Result<S> {
    let table = Weights::<S>::new(grammar)?.inside(leaves)?;
    Ok(table.get(table.whole(grammar.start)))
}
