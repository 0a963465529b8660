//! What can be wrong with a grammar.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::chart::equations::{Term, components, newton, solve_by_groups};
use crate::chart::semiring::{Semiring, Total};
use crate::chart::table::rule_terms;
use crate::error::quoted;
use crate::grammar::{Binarized, Grammar, Item, Rule, SymbolId};
use crate::{Error, Result, interrupt};

/// How far from 1 a symbol's probabilities may sum. It is NLTK's tolerance.
const TOLERANCE: f64 = 0.01;
/// What adding up decimals may get wrong.
const ROUNDING: f64 = 1e-12;
/// How wrong a mass can be for a grammar on the edge of inconsistency.
const EDGE_ERROR: f64 = 1e-6;

impl Grammar {
    pub fn symbol_ids(&self) -> impl Iterator<Item = SymbolId> + use<> {
        (0..self.symbols.all().len() as u32).map(SymbolId)
    }

    /// For each symbol that has rules, the sum of their probabilities.
    fn sums(&self) -> Vec<Option<f64>> {
        let mut sums = vec![None; self.symbols.all().len()];
        for rule in &self.rules {
            *sums[rule.parent.index()].get_or_insert(0.0) += rule.probability;
        }
        sums
    }

    /// The symbols whose rules' probabilities do not sum to 1, with their sums.
    pub fn improper(&self) -> Vec<(SymbolId, f64)> {
        let sums = self.symbol_ids().zip(self.sums()).filter_map(|(id, sum)| Some((id, sum?)));
        sums.filter(|(_, sum)| self.probabilistic && !near_one(*sum)).collect()
    }

    /// The symbols that are used on a right side and have no rules.
    pub fn undefined(&self) -> Vec<SymbolId> {
        let sums = self.sums();
        let mut used = vec![false; sums.len()];
        self.rules.iter().flat_map(Rule::symbols).for_each(|child| used[child.index()] = true);
        self.symbol_ids().filter(|id| used[id.index()] && sums[id.index()].is_none()).collect()
    }

    /// The rules that a derivation can use.
    pub fn possible_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter(|rule| rule.probability > 0.0)
    }

    /// For each symbol, the fewest words that it derives, if it derives any string (Knuth 1977).
    pub fn shortest(&self) -> Vec<Option<usize>> {
        let mut lengths = vec![None; self.symbols.all().len()];
        let mut uses = vec![Vec::new(); lengths.len()];
        let mut queue = BinaryHeap::new();
        // For each rule: its parent, its length so far, and how many symbols it still waits for.
        let mut waiting = Vec::new();
        for (at, rule) in self.possible_rules().enumerate() {
            let symbols = rule.symbols().inspect(|child| uses[child.index()].push(at)).count();
            let words = rule.children.len() - symbols;
            waiting.push((rule.parent, words, symbols));
            queue.extend((symbols == 0).then_some(Reverse((words, rule.parent))));
        }
        while let Some(Reverse((length, symbol))) = queue.pop() {
            if lengths[symbol.index()].is_none() {
                lengths[symbol.index()] = Some(length);
                for &at in &uses[symbol.index()] {
                    let (parent, sum, missing) = &mut waiting[at];
                    (*sum, *missing) = (sum.saturating_add(length), *missing - 1);
                    queue.extend((*missing == 0).then_some(Reverse((*sum, *parent))));
                }
            }
        }
        lengths
    }

    /// For each symbol, whether some derivation from the start symbol reaches it.
    pub fn reachable(&self) -> Vec<bool> {
        let mut children = vec![Vec::new(); self.symbols.all().len()];
        self.possible_rules().for_each(|rule| children[rule.parent.index()].extend(rule.symbols()));
        let mut reached = vec![false; children.len()];
        let mut pending = vec![self.start];
        while let Some(symbol) = pending.pop() {
            reached[symbol.index()] = true;
            pending.append(&mut children[symbol.index()]);
        }
        reached
    }

    /// The groups of symbols that derive one another and nothing else, and so can give a sentence
    /// infinitely many parses.
    pub fn cycles(&self) -> Vec<Vec<SymbolId>> {
        let shortest = self.shortest();
        let solid =
            |item: &&Item| !matches!(item, Item::Symbol(id) if shortest[id.index()] == Some(0));
        let mut successors = vec![Vec::new(); shortest.len()];
        for rule in self.possible_rules() {
            let mut solid = rule.children.iter().filter(solid);
            let next = &mut successors[rule.parent.index()];
            match (solid.next(), solid.next()) {
                (None, _) => next.extend(rule.symbols().map(SymbolId::index)),
                (Some(Item::Symbol(only)), None) => next.push(only.index()),
                _ => {}
            }
        }
        let mut groups = components(&successors);
        groups.retain(|group| group.len() > 1 || successors[group[0]].contains(&group[0]));
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_unstable();
        groups.iter().map(|group| group.iter().map(|&at| SymbolId(at as u32)).collect()).collect()
    }

    /// Whether each rule has two symbols or one word, but for an empty rule of a start symbol
    /// that is on no right side.
    pub fn is_cnf(&self) -> bool {
        let recursive = self.uses(self.start);
        self.rules.iter().all(|rule| match rule.children[..] {
            [Item::Word(_)] | [Item::Symbol(_), Item::Symbol(_)] => true,
            [] => rule.parent == self.start && !recursive,
            _ => false,
        })
    }

    /// Whether the symbol is on some right side.
    pub fn uses(&self, symbol: SymbolId) -> bool {
        self.rules.iter().any(|rule| rule.children.contains(&Item::Symbol(symbol)))
    }

    /// The grammar with each symbol's probabilities scaled to sum to 1. A grammar that has none
    /// gets equal ones.
    pub fn normalized(&self) -> Result<Self> {
        let sums = self.sums();
        let mut result = Self { probabilistic: true, ..self.clone() };
        for rule in &mut result.rules {
            rule.probability /=
                sums[rule.parent.index()].filter(|&sum| sum > 0.0).ok_or_else(|| {
                    let name = quoted(self.symbol_name(rule.parent));
                    Error::grammar(format!("every rule for {name} has probability 0; raise one"))
                })?;
        }
        Ok(result)
    }

    /// The probability that a derivation ends. Sums within the tolerance are taken for rounded 1s.
    pub fn mass(&self) -> Result<f64> {
        let (sums, mut exact) = (self.sums(), self.clone());
        for rule in &mut exact.rules {
            rule.probability /=
                sums[rule.parent.index()].filter(|&sum| near_one(sum)).unwrap_or(1.0);
        }
        let rules = Binarized::new(&exact);
        let mut equations = rule_terms(&rules);
        for &(symbol, logprob) in rules.lexicon.iter().flatten() {
            equations[symbol.index()].push(Term { weight: Total(logprob), variables: [None; 2] });
        }
        let masses = solve_by_groups(&equations, |group| {
            let mut masses = iterate(group)?.map_or_else(|| newton(group), Ok)?;
            // On the edge of inconsistency only half of the digits are right, and each group
            // above would halve them again.
            if masses.iter().all(|mass| mass.0.abs() < EDGE_ERROR) {
                masses.fill(Total::rule(0.0));
            }
            Ok(masses)
        })?;
        Ok(masses[self.start.index()].0.exp())
    }
}

fn near_one(sum: f64) -> bool {
    (sum - 1.0).abs() <= TOLERANCE + ROUNDING
}

/// Plain iteration, if it settles. For a treebank's thousands of symbols it does, and is much
/// faster than Newton's method.
fn iterate(equations: &[Vec<Term<Total>>]) -> Result<Option<Vec<Total>>> {
    // Up to this many equations Newton's method is cheap, and nothing is tried here.
    const SMALL: usize = 100;
    const MOST_ROUNDS: usize = 5000;
    // A value that grows by less than this share changes only in its last digit.
    const SETTLED: f64 = 1e-15;
    let weigh = |term: &Term<Total>| (term.weight.0.exp(), term.variables);
    let equations: Vec<Vec<_>> =
        equations.iter().map(|terms| terms.iter().map(weigh).collect()).collect();
    let mut values = vec![0.0; equations.len()];
    for _ in 0..if equations.len() > SMALL { MOST_ROUNDS } else { 0 } {
        interrupt::check()?;
        let mut settled = true;
        for (at, terms) in equations.iter().enumerate() {
            let factor = |variable: Option<usize>| variable.map_or(1.0, |at| values[at]);
            let sum: f64 =
                terms.iter().map(|&(weight, [a, b])| weight * factor(a) * factor(b)).sum();
            settled &= sum - values[at] <= sum * SETTLED;
            values[at] = sum;
        }
        if settled {
            return Ok(Some(values.iter().map(|value| Total(value.ln())).collect()));
        }
    }
    Ok(None)
}
