//! Matches conditions against a tree.
//!
//! Whether a condition holds at a node is worked out once, so a pattern costs at most its size
//! times the square of the tree's. Only parts that refer back to a name need backtracking. Steps
//! are counted either way, and a search that takes too many is an error.

use std::ops::Range;

use super::Match;
use super::syntax::{Condition, Conditions, Id, Language};
use crate::error::Kind;
use crate::{Error, Result, Text, interrupt};

/// Steps for one tree. The first is reached only by trees of many thousand nodes.
const STEPS: u64 = 400_000_000;
const BACKTRACKING_STEPS: u64 = 5_000_000;
const STEPS_BETWEEN_CHECKS: u64 = 1 << 18;

pub type Visit<'a> = &'a mut dyn FnMut(usize) -> bool;

/// A tree, as a language sees it. Its nodes count from 0.
pub trait Graph<L: Language> {
    fn size(&self) -> usize;
    fn label(&self, node: usize) -> &str;
    fn fits(&self, description: &L::Description, node: usize) -> bool;
    /// Visits the nodes that `node` has the relation to, until a visit returns true.
    fn any(&self, relation: &L::Relation, node: usize, visit: Visit) -> bool;
    /// About how many nodes `any` may pass over without visiting them.
    fn overhead(&self, relation: &L::Relation) -> usize;
}

/// How a condition, with all its parts, uses names.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Naming {
    None,
    /// It gives names that nothing refers to, so any one way to meet it is as good as another.
    Gives,
    Shares,
}

pub struct Program<L: Language> {
    conditions: Conditions<L>,
    naming: Vec<Naming>,
}

impl<L: Language> Program<L> {
    pub fn new(conditions: Conditions<L>) -> Self {
        let mut uses = vec![0; conditions.names.len()];
        for condition in &conditions.list {
            if let Condition::Named(name) | Condition::Same(name) | Condition::Alike(name) =
                condition
            {
                uses[*name] += 1;
            }
        }
        let mut naming: Vec<Naming> = Vec::new();
        for condition in &conditions.list {
            naming.push(match condition {
                Condition::Described(_) => Naming::None,
                Condition::Named(name) if uses[*name] == 1 => Naming::Gives,
                Condition::Named(_) | Condition::Same(_) | Condition::Alike(_) => Naming::Shares,
                Condition::Related(_, id) | Condition::Not(id) | Condition::Optional(id) => {
                    naming[*id]
                }
                Condition::All(ids) | Condition::Any(ids) => {
                    ids.iter().map(|&id| naming[id]).max().unwrap_or(Naming::None)
                }
            });
        }
        Self { conditions, naming }
    }

    pub fn names(&self) -> &[Text] {
        &self.conditions.names
    }

    pub fn backtracks(&self) -> bool {
        self.naming.last() == Some(&Naming::Shares)
    }

    pub fn find(&self, graph: &impl Graph<L>, among: Range<usize>) -> Result<Vec<Match>> {
        let whole = self.naming.len() - 1;
        let limit = if self.backtracks() { BACKTRACKING_STEPS } else { STEPS };
        let (known, named) = (Vec::new(), Vec::new());
        let mut search =
            Search { program: self, graph, known, named, steps: 0, limit, fault: None };
        let mut matches = Vec::new();
        for node in among {
            if search.solve(whole, node, &mut |_| true) {
                let mut named = std::mem::take(&mut search.named);
                named.sort_unstable();
                matches.push(Match { node, named });
            }
            if let Some(fault) = search.fault {
                return Err(fault);
            }
        }
        Ok(matches)
    }
}

struct Search<'a, L: Language, G> {
    program: &'a Program<L>,
    graph: &'a G,
    /// For each condition and node, whether it holds, once that is known.
    known: Vec<Option<bool>>,
    /// The names given so far, with their nodes.
    named: Vec<(usize, usize)>,
    steps: u64,
    limit: u64,
    /// Once this is set every search returns at once, and its answer means nothing.
    fault: Option<Error>,
}

type Rest<'r, S> = &'r mut dyn FnMut(&mut S) -> bool;

impl<L: Language, G: Graph<L>> Search<'_, L, G> {
    /// Counts work, and says whether to give up.
    #[inline]
    fn spend(&mut self, steps: usize) -> bool {
        let before = self.steps;
        self.steps += steps as u64;
        if before / STEPS_BETWEEN_CHECKS != self.steps / STEPS_BETWEEN_CHECKS {
            self.check();
        }
        self.fault.is_some()
    }

    #[cold]
    fn check(&mut self) {
        if let Err(interrupted) = interrupt::check() {
            self.fault = Some(interrupted);
        } else if self.steps > self.limit {
            let (limit, size) = (self.limit, self.graph.size());
            let cause = format!(
                "the pattern takes more than {limit} steps on this tree of {size} nodes; \
                 use narrower relations or labels, or refer back to fewer names"
            );
            self.fault = Some(Error::new(Kind::Limit, cause));
        }
    }

    /// For a condition that shares no name.
    fn holds(&mut self, id: Id, node: usize) -> bool {
        let (program, graph) = (self.program, self.graph);
        match &program.conditions.list[id] {
            Condition::Described(description) => graph.fits(description, node),
            Condition::All(ids) => ids.iter().all(|&id| self.holds(id, node)),
            Condition::Any(ids) => ids.iter().any(|&id| self.holds(id, node)),
            Condition::Not(id) => !self.holds(*id, node),
            Condition::Related(relation, target) => {
                self.spend(graph.overhead(relation))
                    || graph.any(relation, node, &mut |other| {
                        self.spend(1) || self.remembered(*target, other)
                    })
            }
            _ => true,
        }
    }

    fn remembered(&mut self, id: Id, node: usize) -> bool {
        let size = self.graph.size();
        if self.known.is_empty() {
            self.known = vec![None; self.program.naming.len() * size];
        }
        self.known[id * size + node].unwrap_or_else(|| {
            let holds = self.holds(id, node);
            self.known[id * size + node] = Some(holds);
            holds
        })
    }

    /// Whether the condition can be met in a way that lets `rest` succeed. The names given on
    /// the way stay only if so.
    fn solve(&mut self, id: Id, node: usize, rest: Rest<Self>) -> bool {
        let given = self.named.len();
        let solved = self.spend(1)
            || match self.program.naming[id] {
                Naming::None => self.holds(id, node) && rest(self),
                Naming::Gives => {
                    self.remembered(id, node) && self.branch(id, node, &mut |_| true) && rest(self)
                }
                Naming::Shares => self.branch(id, node, rest),
            };
        if !solved {
            self.named.truncate(given);
        }
        solved
    }

    fn branch(&mut self, id: Id, node: usize, rest: Rest<Self>) -> bool {
        let (program, graph) = (self.program, self.graph);
        match &program.conditions.list[id] {
            Condition::Described(_) => self.solve(id, node, rest),
            Condition::All(ids) => self.solve_all(ids, node, rest),
            Condition::Any(ids) => ids.iter().any(|&id| self.solve(id, node, rest)),
            Condition::Not(id) => !self.is_possible(*id, node) && rest(self),
            Condition::Optional(id) if self.is_possible(*id, node) => self.solve(*id, node, rest),
            Condition::Optional(_) => rest(self),
            Condition::Related(relation, target) => {
                self.spend(graph.overhead(relation))
                    || graph.any(relation, node, &mut |other| self.solve(*target, other, rest))
            }
            Condition::Named(name) if self.bearer(*name).is_none() => {
                self.named.push((*name, node));
                rest(self)
            }
            Condition::Named(name) | Condition::Same(name) => {
                self.bearer(*name) == Some(node) && rest(self)
            }
            Condition::Alike(name) => {
                self.bearer(*name).is_some_and(|other| graph.label(other) == graph.label(node))
                    && rest(self)
            }
        }
    }

    fn bearer(&self, name: usize) -> Option<usize> {
        self.named.iter().find(|(known, _)| *known == name).map(|&(_, node)| node)
    }

    fn is_possible(&mut self, id: Id, node: usize) -> bool {
        if self.program.naming[id] < Naming::Shares {
            return self.remembered(id, node);
        }
        let given = self.named.len();
        let possible = self.solve(id, node, &mut |_| true);
        self.named.truncate(given);
        possible
    }

    fn solve_all(&mut self, ids: &[Id], node: usize, rest: Rest<Self>) -> bool {
        match ids.split_first() {
            None => rest(self),
            Some((&id, others)) => {
                self.solve(id, node, &mut |this| this.solve_all(others, node, rest))
            }
        }
    }
}
