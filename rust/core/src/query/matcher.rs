//! Matches conditions against a tree.
//!
//! Whether a condition holds at a node is worked out once, so a pattern costs at most its size
//! times the square of the tree's. Only parts that refer back to a name need backtracking. Steps
//! are counted either way, and a search that takes too many is an error.

use rustc_hash::FxHashSet;

use super::Match;
use super::syntax::{Condition, Conditions, Id, Language};
use crate::error::Kind;
use crate::{Error, Result, Text, interrupt};

/// Steps for one tree. The first is reached only by trees of many thousand nodes.
const STEPS: u64 = 400_000_000;
const BACKTRACKING_STEPS: u64 = 5_000_000;
const STEPS_FOR_A_BINDING: usize = 20;
const STEPS_BETWEEN_CHECKS: u64 = 1 << 18;

pub type Visit<'a, Node> = &'a mut dyn FnMut(Node) -> bool;

/// A tree, as a language sees it.
pub trait Graph<L: Language> {
    /// As numbers, they count from 0.
    type Node: Copy + Eq + Into<usize>;

    fn size(&self) -> usize;
    fn label(&self, node: Self::Node) -> &str;
    fn fits(&self, description: &L::Description, node: Self::Node) -> bool;
    /// Visits the nodes that `node` has the relation to, until a visit returns true.
    fn any(&self, relation: &L::Relation, node: Self::Node, visit: Visit<Self::Node>) -> bool;
    /// About how many nodes `any` may pass over without visiting them.
    fn overhead(&self, relation: &L::Relation) -> usize;

    /// The part of the node's label that a group of the description's regular expression takes.
    fn captured(&self, _description: &L::Description, _group: usize, _node: Self::Node) -> &str {
        ""
    }
}

/// Which matches a search gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wanted {
    /// The one that Tregex finds first, which decides what an edit does.
    First,
    /// Each node once, with the first way in which the pattern fits it.
    Nodes,
    /// Each node once for each way to give out the names and variables.
    Bindings,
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
        let mut captures = vec![0; conditions.variables.len()];
        for condition in &conditions.list {
            match condition {
                Condition::Named(name) | Condition::Same(name) | Condition::Alike(name) => {
                    uses[*name] += 1;
                }
                Condition::Captured { variable, .. } => captures[*variable] += 1,
                _ => {}
            }
        }
        let mut naming: Vec<Naming> = Vec::new();
        for condition in &conditions.list {
            naming.push(match condition {
                Condition::Described(_) => Naming::None,
                Condition::Named(name) if uses[*name] == 1 => Naming::Gives,
                Condition::Named(_) | Condition::Same(_) | Condition::Alike(_) => Naming::Shares,
                Condition::Captured { variable, .. } if captures[*variable] == 1 => Naming::Gives,
                Condition::Captured { .. } => Naming::Shares,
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

    pub fn conditions(&self) -> &[Condition<L>] {
        &self.conditions.list
    }

    pub fn arcs(&self) -> &[usize] {
        &self.conditions.arcs
    }

    pub fn variables(&self) -> &[Text] {
        &self.conditions.variables
    }

    pub fn backtracks(&self, wanted: Wanted) -> bool {
        let least = if wanted == Wanted::Bindings { Naming::Gives } else { Naming::Shares };
        self.naming.last() >= Some(&least)
    }

    /// What the first node must look like. Most nodes are ruled out by this alone.
    pub fn opening(&self) -> Option<&L::Description> {
        let mut condition = self.conditions.list.last()?;
        loop {
            match condition {
                Condition::Described(description) => return Some(description),
                Condition::All(parts) => condition = &self.conditions.list[*parts.first()?],
                _ => return None,
            }
        }
    }

    pub fn find<G: Graph<L>>(
        &self,
        graph: &G,
        among: impl Iterator<Item = G::Node>,
        wanted: Wanted,
    ) -> Result<Vec<Match>> {
        let whole = self.naming.len() - 1;
        let limit = if self.backtracks(wanted) { BACKTRACKING_STEPS } else { STEPS };
        let (known, named, values) = Default::default();
        let every_way = wanted == Wanted::Bindings;
        let mut search = Search {
            program: self,
            graph,
            every_way,
            known,
            named,
            values,
            steps: 0,
            limit,
            fault: None,
        };
        let (mut matches, mut seen) = (Vec::new(), FxHashSet::default());
        let opening = self.opening();
        for node in among.filter(|&node| opening.is_none_or(|first| graph.fits(first, node))) {
            search.solve(whole, node, &mut |search| {
                let found = search.matched(node);
                if !every_way || seen.insert(found.clone()) {
                    matches.push(found);
                }
                // A match is kept in memory, so it costs more than a step.
                !every_way || search.spend(STEPS_FOR_A_BINDING)
            });
            search.forget((0, 0));
            if let Some(fault) = search.fault {
                return Err(fault);
            } else if wanted == Wanted::First && !matches.is_empty() {
                break;
            }
        }
        super::check_answers().map(|()| matches)
    }
}

struct Search<'a, L: Language, G: Graph<L>> {
    program: &'a Program<L>,
    graph: &'a G,
    every_way: bool,
    /// For each condition and node, whether it holds, once that is known.
    known: Vec<Option<bool>>,
    /// The names given so far, with their nodes.
    named: Vec<(usize, G::Node)>,
    /// The same for variables, with their values.
    values: Vec<(usize, &'a str)>,
    steps: u64,
    limit: u64,
    /// Once this is set every search returns at once, and its answer means nothing.
    fault: Option<Error>,
}

type Rest<'r, S> = &'r mut dyn FnMut(&mut S) -> bool;

impl<L: Language, G: Graph<L>> Search<'_, L, G> {
    fn matched(&self, node: G::Node) -> Match {
        let values = self.values.iter().map(|&(variable, value)| (variable, value.into()));
        let named = self.named.iter().map(|&(name, node)| (name, node.into())).collect();
        let mut found = Match { node: node.into(), named, values: values.collect() };
        found.named.sort_unstable();
        found.values.sort_unstable();
        found
    }

    /// How many names and values have been given.
    fn given(&self) -> (usize, usize) {
        (self.named.len(), self.values.len())
    }

    /// Takes back those that were given since.
    fn forget(&mut self, (names, values): (usize, usize)) {
        self.named.truncate(names);
        self.values.truncate(values);
    }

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
                 use narrower relations or labels, or fewer names"
            );
            self.fault = Some(Error::new(Kind::Limit, cause));
        }
    }

    /// For a condition that shares no name.
    fn holds(&mut self, id: Id, node: G::Node) -> bool {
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

    fn remembered(&mut self, id: Id, node: G::Node) -> bool {
        let size = self.graph.size();
        if self.known.is_empty() {
            self.known = vec![None; self.program.naming.len() * size];
        }
        self.known[id * size + node.into()].unwrap_or_else(|| {
            let holds = self.holds(id, node);
            self.known[id * size + node.into()] = Some(holds);
            holds
        })
    }

    /// Whether the condition can be met in a way that lets `rest` succeed. The names given on
    /// the way stay only if so.
    fn solve(&mut self, id: Id, node: G::Node, rest: Rest<Self>) -> bool {
        let given = self.given();
        let solved = self.spend(1)
            || match self.program.naming[id] {
                Naming::None => self.holds(id, node) && rest(self),
                Naming::Gives if self.every_way => {
                    self.remembered(id, node) && self.branch(id, node, rest)
                }
                Naming::Gives => {
                    self.remembered(id, node) && self.branch(id, node, &mut |_| true) && rest(self)
                }
                Naming::Shares => self.branch(id, node, rest),
            };
        if !solved {
            self.forget(given);
        }
        solved
    }

    fn branch(&mut self, id: Id, node: G::Node, rest: Rest<Self>) -> bool {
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
            &Condition::Captured { described, group, variable } => {
                let value = match &program.conditions.list[described] {
                    Condition::Described(description) => graph.captured(description, group, node),
                    _ => "",
                };
                match self.values.iter().find(|(known, _)| *known == variable) {
                    Some(&(_, given)) => given == value && rest(self),
                    None => {
                        self.values.push((variable, value));
                        rest(self)
                    }
                }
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

    fn bearer(&self, name: usize) -> Option<G::Node> {
        self.named.iter().find(|(known, _)| *known == name).map(|&(_, node)| node)
    }

    fn is_possible(&mut self, id: Id, node: G::Node) -> bool {
        if self.program.naming[id] < Naming::Shares {
            return self.remembered(id, node);
        }
        let given = self.given();
        let possible = self.solve(id, node, &mut |_| true);
        self.forget(given);
        possible
    }

    fn solve_all(&mut self, ids: &[Id], node: G::Node, rest: Rest<Self>) -> bool {
        match ids.split_first() {
            None => rest(self),
            Some((&id, others)) => {
                self.solve(id, node, &mut |this| this.solve_all(others, node, rest))
            }
        }
    }
}
