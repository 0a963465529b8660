//! Finds the best tree in full precision, from the top down, by branch and bound.
//!
//! The ways to build a phrase are tried in the order of their bounds, until no bound is below the
//! best exact cost so far. The bounds are nearly exact, so that is usually after the first.

use rustc_hash::FxHashMap;

use super::Viterbi;
use super::kernel::{BoundsChart, Lane};
use super::plan::Plan;
use crate::sentence::{Builder, Tree};
use crate::{Result, Text, interrupt};

/// Costs that differ by less are equal, so that the order of additions does not settle ties.
const TIE: f64 = 1e-9;

/// How many of the chart's units rounding usually hides: in a phrase, and for each of its words.
const ROUNDING: usize = 4;
const ROUNDING_PER_WORD: usize = 2;
/// Room for this many solved goals is kept from one sentence to the next.
const KEPT_GOALS: usize = 1024;

/// A symbol over the words from a start to an end.
type Goal = (u32, u32, u32);

/// How a goal is built. In a tie, the smaller wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Backpointer {
    Word,
    Binary { order: u32, split: u32, rule: u32 },
    Unary { rule: u32 },
    None,
}

#[derive(Clone, Copy)]
struct Candidate {
    bound: f64,
    backpointer: Backpointer,
}

/// A goal that is being solved. Its candidates are at the end of the shared list, the best last.
struct Frame {
    goal: Goal,
    first_candidate: usize,
    /// Candidates with a bound above this were not listed.
    horizon: f64,
    best: (f64, Backpointer),
}

#[derive(Default)]
pub struct Memory {
    solved: FxHashMap<Goal, (f64, Backpointer)>,
    frames: Vec<Frame>,
    candidates: Vec<Candidate>,
    lefts: Vec<(usize, f64)>,
}

pub struct BranchAndBound<'a, L> {
    grammar: &'a Viterbi,
    plan: &'a Plan,
    chart: &'a BoundsChart<L>,
    leaves: &'a [Vec<(usize, f64)>],
    memory: &'a mut Memory,
    /// Nats to a unit of the chart.
    unit: f64,
}

impl<'a, L: Lane> BranchAndBound<'a, L> {
    pub fn new(
        grammar: &'a Viterbi,
        plan: &'a Plan,
        chart: &'a BoundsChart<L>,
        leaves: &'a [Vec<(usize, f64)>],
        memory: &'a mut Memory,
    ) -> Self {
        memory.solved.clear();
        memory.solved.shrink_to(KEPT_GOALS);
        memory.frames.clear();
        memory.candidates.clear();
        Self { grammar, plan, chart, leaves, memory, unit: 1.0 / f64::from(plan.scale.max(1)) }
    }

    fn top(&self) -> Goal {
        (self.grammar.rules.start as u32, 0, self.leaves.len() as u32)
    }

    #[inline]
    fn bound(&self, symbol: usize, start: usize, end: usize) -> Option<f64> {
        let (slot, constant) = self.plan.bound(&self.grammar.circuit, symbol)?;
        Some(f64::from(self.chart.cost(slot, start, end)?.into()) * self.unit + constant)
    }

    /// The best tree's cost, unless the bounds are so loose that over `most_goals` must be solved.
    pub fn solve(&mut self, most_goals: usize) -> Result<Option<f64>> {
        self.open(self.top(), None);
        while let Some(&Frame { goal, first_candidate, horizon, best }) = self.memory.frames.last()
        {
            let Some(&candidate) = self.memory.candidates[first_candidate..].last() else {
                self.memory.frames.pop();
                if best.0 + TIE > horizon {
                    self.open(goal, Some(best.0 + TIE));
                } else {
                    self.memory.solved.insert(goal, best);
                }
                continue;
            };
            let beats = |cost: f64| {
                cost < best.0 - TIE || (cost <= best.0 + TIE && candidate.backpointer < best.1)
            };
            let (mut cost, children) = self.parts(goal, candidate.backpointer);
            let mut unsolved = None;
            for child @ (symbol, start, end) in children.into_iter().flatten() {
                cost += self.memory.solved.get(&child).map_or_else(
                    || {
                        unsolved = unsolved.or(Some(child));
                        self.bound(symbol as usize, start as usize, end as usize)
                            .unwrap_or(f64::INFINITY)
                    },
                    |solved| solved.0,
                );
            }
            match (beats(cost), unsolved, self.memory.frames.last_mut()) {
                (true, Some(_), _) if self.memory.solved.len() > most_goals => return Ok(None),
                (true, Some(child), _) => {
                    interrupt::check()?;
                    self.open(child, None);
                    continue;
                }
                (true, None, Some(frame)) => frame.best = (cost, candidate.backpointer),
                _ => {}
            }
            let hopeless = candidate.bound > best.0 + TIE;
            let left = if hopeless { first_candidate } else { self.memory.candidates.len() - 1 };
            self.memory.candidates.truncate(left);
        }
        Ok(Some(self.memory.solved[&self.top()].0))
    }

    /// A backpointer's own cost, and the goals below it.
    fn parts(
        &self,
        (symbol, start, end): Goal,
        backpointer: Backpointer,
    ) -> (f64, [Option<Goal>; 2]) {
        let (rules, symbol) = (&self.grammar.rules, symbol as usize);
        match backpointer {
            Backpointer::Word => {
                let own = self.leaves[start as usize].iter().filter(|leaf| leaf.0 == symbol);
                (own.map(|leaf| leaf.1).fold(f64::INFINITY, f64::min), [None; 2])
            }
            Backpointer::Binary { split, rule, .. } => {
                let rule = rules.binary[symbol][rule as usize];
                (
                    rule.cost,
                    [Some((rule.left as u32, start, split)), Some((rule.right as u32, split, end))],
                )
            }
            Backpointer::Unary { rule } => {
                let rule = rules.unary[symbol][rule as usize];
                (rule.cost, [Some((rule.child as u32, start, end)), None])
            }
            Backpointer::None => (f64::INFINITY, [None; 2]),
        }
    }

    /// Starts on a goal, listing the ways to build it whose bounds are within the horizon. At
    /// first that is the goal's own bound plus what rounding usually hides.
    fn open(&mut self, goal: Goal, horizon: Option<f64>) {
        let (symbol, start, end) = (goal.0 as usize, goal.1 as usize, goal.2 as usize);
        let (rules, circuit) = (&self.grammar.rules, &self.grammar.circuit);
        let usual = || {
            Some(
                self.bound(symbol, start, end)?
                    + (ROUNDING_PER_WORD * (end - start) + ROUNDING) as f64 * self.unit,
            )
        };
        let horizon = horizon.or_else(usual).unwrap_or(f64::INFINITY);
        let (mut candidates, mut lefts) =
            (std::mem::take(&mut self.memory.candidates), std::mem::take(&mut self.memory.lefts));
        let first_candidate = candidates.len();
        let mut list = |bound: f64, backpointer| {
            candidates.extend((bound <= horizon).then_some(Candidate { bound, backpointer }))
        };
        if end == start + 1 && rules.is_leaf[symbol] {
            list(self.parts(goal, Backpointer::Word).0, Backpointer::Word);
        }
        for (rule, unary) in (0..).zip(&rules.unary[symbol]) {
            if let Some(below) = self.bound(unary.child, start, end) {
                list(unary.cost + below, Backpointer::Unary { rule });
            }
        }
        let binary = if end > start + 1 { &rules.binary[symbol][..] } else { &[] };
        let mut next_rule = 0;
        for group in binary.chunk_by(|a, b| a.left == b.left) {
            let first_rule = next_rule;
            next_rule += group.len() as u32;
            let Some(term) = circuit.symbols[group[0].left] else { continue };
            let last_split =
                if circuit.widths[term.gate as usize].1 <= 1 { start + 1 } else { end - 1 };
            lefts.clear();
            lefts.extend((start + 1..=last_split).filter_map(|split| {
                Some((
                    split,
                    self.bound(group[0].left, start, split).filter(|&left| left <= horizon)?,
                ))
            }));
            for (rule, binary) in (first_rule..).zip(group).filter(|_| !lefts.is_empty()) {
                let Some((slot, constant)) = self.plan.bound(circuit, binary.right) else {
                    continue;
                };
                for &(split, left) in &lefts {
                    if let Some(right) = self.chart.cost(slot, split, end) {
                        let backpointer = Backpointer::Binary {
                            order: binary.order as u32,
                            split: split as u32,
                            rule,
                        };
                        list(
                            binary.cost + left + f64::from(right.into()) * self.unit + constant,
                            backpointer,
                        );
                    }
                }
            }
        }
        candidates[first_candidate..].sort_unstable_by(|a, b| {
            b.bound.total_cmp(&a.bound).then(b.backpointer.cmp(&a.backpointer))
        });
        (self.memory.candidates, self.memory.lefts) = (candidates, lefts);
        self.memory.frames.push(Frame {
            goal,
            first_candidate,
            horizon,
            best: (f64::INFINITY, Backpointer::None),
        });
    }

    /// The tree that `solve` found, with the steps that were compiled away put back.
    pub fn tree(&self, words: &[Text]) -> Result<Tree> {
        enum Task {
            Open(usize),
            Close(usize),
            Empty(usize),
            /// What stands inside the goal's brackets.
            Expand(Goal),
        }
        let rules = &self.grammar.rules;
        let phrase = |goal: Goal| {
            [Task::Close(goal.0 as usize), Task::Expand(goal), Task::Open(goal.0 as usize)]
        };
        let mut builder = Builder::with_capacity(4 * words.len());
        let mut tasks = Vec::from(phrase(self.top()));
        while let Some(task) = tasks.pop() {
            match task {
                Task::Open(symbol) => {
                    if let Some(label) = &rules.labels[symbol] {
                        builder.open(label.clone());
                    }
                }
                Task::Close(symbol) if rules.labels[symbol].is_some() => builder.close(),
                Task::Close(_) => {}
                Task::Empty(symbol) => rules.build_empty(symbol, &mut builder)?,
                Task::Expand(goal) => {
                    let backpointer = self.memory.solved[&goal].1;
                    let children = self.parts(goal, backpointer).1.into_iter().rev().flatten();
                    if let Backpointer::Unary { rule } = backpointer {
                        let path = rules.unary[goal.0 as usize][rule as usize].path;
                        let steps: Vec<_> = rules.steps(path).collect();
                        for &(_, child, after) in steps.iter().rev() {
                            tasks.extend(
                                after.map(Task::Empty).into_iter().chain([Task::Close(child)]),
                            );
                        }
                        tasks.extend(children.map(Task::Expand));
                        for &(before, child, _) in &steps {
                            tasks.extend(
                                [Task::Open(child)].into_iter().chain(before.map(Task::Empty)),
                            );
                        }
                    } else if backpointer == Backpointer::Word {
                        builder.leaf(words[goal.1 as usize].clone());
                    } else {
                        tasks.extend(children.flat_map(phrase));
                    }
                }
            }
        }
        builder.finish()
    }
}
