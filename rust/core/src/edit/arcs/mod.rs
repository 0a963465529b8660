//! Changes dependency trees by rules, in the language of Ssurgeon (Bauer et al. 2023).
//!
//! A rule is a Semgrex pattern with operations on the words and arcs that it names. The matches are
//! tried in turn until one changes the sentence, and the search then starts again. Between two
//! operations the arcs may be any graph, but after the last they must be a tree again.

mod graph;
mod operation;
mod read;

pub use read::is_operation;

use self::graph::Graph;
use self::operation::Operation;
use crate::error::Kind;
use crate::query::{Pattern, Wanted};
use crate::sentence::{DependencyTree, Position};
use crate::{Error, Result, Text, interrupt};

/// A rule is taken not to stop after a constant and a multiple of the sentence's length in rounds.
const ROUNDS: (usize, usize) = (200, 10);

pub struct Rule {
    pattern: Pattern,
    operations: Vec<Operation>,
    /// The pattern's names, and then those that the operations give to new words.
    names: Vec<Text>,
    /// What messages call it.
    title: String,
}

pub struct Edited {
    pub tree: DependencyTree,
    /// Where each word stood before, unless it is new.
    pub sources: Vec<Option<Position>>,
}

impl Rule {
    pub fn new(pattern: Pattern, title: String) -> Self {
        Self { names: pattern.names().to_vec(), pattern, operations: Vec::new(), title }
    }

    pub fn add(&mut self, line: &str) -> Result<()> {
        self.operations.push(read::operation(line, &self.pattern, &mut self.names)?);
        Ok(())
    }

    /// The first match that changes anything, applied.
    fn step(&self, tree: &DependencyTree) -> Result<Option<Edited>> {
        for found in self.pattern.find_words(tree, Wanted::Bindings)? {
            let mut named = vec![None; self.names.len()];
            found.named.into_iter().for_each(|(name, word)| named[name] = Some(word));
            let mut graph = Graph::new(tree);
            for operation in &self.operations {
                operation.perform(&mut graph, &mut named)?;
            }
            let edited = graph.finish()?;
            if !is_same(tree, &edited.tree) {
                return Ok(Some(edited));
            }
        }
        Ok(None)
    }

    /// Applies the rule for as long as it changes the sentence. `None` means that it never did.
    pub fn apply(&self, tree: &DependencyTree) -> Result<Option<Edited>> {
        let blame = |e: Error| Error { cause: format!("{}: {}", self.title, e.cause), ..e };
        let (mut latest, mut earlier) = (None::<Edited>, None);
        for round in 1..=ROUNDS.0 + ROUNDS.1 * tree.words().len() {
            interrupt::check()?;
            let current = latest.as_ref().map_or(tree, |latest| &latest.tree);
            let Some(mut next) = self.step(current).map_err(blame)? else { return Ok(latest) };
            if let Some(latest) = latest {
                next.sources.iter_mut().for_each(|at| *at = at.and_then(|at| latest.sources[at]));
            }
            // Brent's way to find a cycle: keep the tree of every round that is a power of two.
            if earlier.as_ref().is_some_and(|earlier| is_same(earlier, &next.tree)) {
                break;
            } else if round > 2 && round.is_power_of_two() {
                earlier = Some(next.tree.clone());
            }
            latest = Some(next);
        }
        let cure = "change its pattern so that it no longer matches once the edit is made";
        let cause = format!("{} would never stop: it matches again and again; {cure}", self.title);
        Err(Error::new(Kind::Limit, cause))
    }
}

fn is_same(one: &DependencyTree, other: &DependencyTree) -> bool {
    one == other
        && one.tokens == other.tokens
        && one.words().iter().zip(other.words()).all(|(one, other)| one.misc == other.misc)
}
