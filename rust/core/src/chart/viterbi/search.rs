//! Finds the best tree in full precision, from the top down, by branch and bound.
//!
//! The ways to build a phrase are tried in the order of their bounds, until no bound is below the
//! best exact cost so far. The bounds are nearly exact, so that is usually after the first.

use rustc_hash::FxHashMap;

use super::acyclic::Binary;
use super::bounds::Bounds;
use crate::sentence::{Builder, Tree};
use crate::{Result, Text, interrupt};

/// Costs that differ by less are equal, so that the order of additions does not settle ties.
const TIE: f64 = 1e-9;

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
    /// Its children's bounds.
    children: [f64; 2],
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
}

pub struct BranchAndBound<'a> {
    bounds: &'a Bounds<'a>,
    leaves: &'a [Vec<(usize, f64)>],
    memory: &'a mut Memory,
}

impl<'a> BranchAndBound<'a> {
    pub fn new(
        bounds: &'a Bounds<'a>,
        leaves: &'a [Vec<(usize, f64)>],
        memory: &'a mut Memory,
    ) -> Self {
        memory.solved.clear();
        memory.solved.shrink_to(KEPT_GOALS);
        memory.frames.clear();
        memory.candidates.clear();
        Self { bounds, leaves, memory }
    }

    fn top(&self) -> Goal {
        (self.bounds.rules().start as u32, 0, self.leaves.len() as u32)
    }

    /// The best tree's cost, unless the bounds are so loose that over `most_goals` must be solved.
    pub fn solve(&mut self, most_goals: usize) -> Result<Option<f64>> {
        let words = self.leaves.len();
        let Some(bound) = self.bounds.whole() else { return Ok(None) };
        self.open(self.top(), bound + self.bounds.rounding(words));
        while let Some(&Frame { goal, first_candidate, horizon, best }) = self.memory.frames.last()
        {
            let Some(&candidate) = self.memory.candidates[first_candidate..].last() else {
                self.memory.frames.pop();
                if best.0 + TIE > horizon {
                    self.open(goal, best.0 + TIE);
                } else {
                    self.memory.solved.insert(goal, best);
                }
                continue;
            };
            let beats = |cost: f64| {
                cost < best.0 - TIE || (cost <= best.0 + TIE && candidate.backpointer < best.1)
            };
            if candidate.bound > best.0 + TIE {
                self.memory.candidates.truncate(first_candidate);
                continue;
            }
            let (mut cost, children) = self.parts(goal, candidate.backpointer);
            let mut unsolved = None;
            for (child, bound) in children.into_iter().flatten().zip(candidate.children) {
                cost += self.memory.solved.get(&child).map_or_else(
                    || {
                        unsolved = unsolved.or(Some((child, bound)));
                        bound
                    },
                    |solved| solved.0,
                );
            }
            match (beats(cost), unsolved, self.memory.frames.last_mut()) {
                (true, Some(_), _) if self.memory.solved.len() > most_goals => return Ok(None),
                (true, Some((child @ (_, start, end), bound)), _) => {
                    interrupt::check()?;
                    self.open(child, bound + self.bounds.rounding((end - start) as usize));
                    continue;
                }
                (true, None, Some(frame)) => frame.best = (cost, candidate.backpointer),
                _ => {}
            }
            self.memory.candidates.pop();
        }
        Ok(Some(self.memory.solved[&self.top()].0))
    }

    /// A backpointer's own cost, and the goals below it.
    fn parts(
        &self,
        (symbol, start, end): Goal,
        backpointer: Backpointer,
    ) -> (f64, [Option<Goal>; 2]) {
        let (rules, symbol) = (self.bounds.rules(), symbol as usize);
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
    fn open(&mut self, goal: Goal, horizon: f64) {
        let (symbol, start, end) = (goal.0 as usize, goal.1 as usize, goal.2 as usize);
        let rules = self.bounds.rules();
        let mut candidates = std::mem::take(&mut self.memory.candidates);
        let first_candidate = candidates.len();
        let mut list = |cost: f64, children: [f64; 2], backpointer| {
            let bound = cost + children[0] + children[1];
            candidates.extend((bound <= horizon).then_some(Candidate {
                bound,
                children,
                backpointer,
            }))
        };
        if end == start + 1 && rules.is_leaf[symbol] {
            list(self.parts(goal, Backpointer::Word).0, [0.0; 2], Backpointer::Word);
        }
        for (rule, unary) in (0..).zip(&rules.unary[symbol]) {
            if let Some(below) = self.bounds.of(unary.child, start, end) {
                list(unary.cost, [below, 0.0], Backpointer::Unary { rule });
            }
        }
        self.bounds.each_binary(symbol, start..end, horizon, |rule, split, children| {
            let Binary { order, cost, .. } = rules.binary[symbol][rule as usize];
            let (order, split) = (order as u32, split as u32);
            list(cost, children, Backpointer::Binary { order, split, rule });
        });
        candidates[first_candidate..].sort_unstable_by(|a, b| {
            b.bound.total_cmp(&a.bound).then(b.backpointer.cmp(&a.backpointer))
        });
        self.memory.candidates = candidates;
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
        let rules = self.bounds.rules();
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
