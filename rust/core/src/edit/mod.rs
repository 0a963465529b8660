//! Changes trees by rules, in the language of Tsurgeon (Levy and Andrew 2006).
//!
//! A rule is a Tregex pattern with operations on the nodes that it names. It is applied to the
//! pattern's first match, and the search then starts again, until nothing matches. A [`Script`] is
//! some rules, which take their turns. Every change goes through an [`Editor`], so nodes keep their
//! attributes.

mod indices;
mod operation;
mod read;
mod relabel;
mod script;
mod stage;
mod template;

pub use stage::Editing;

use self::operation::{Operation, Surgery};
use crate::error::Kind;
use crate::heads::HeadRules;
use crate::query::{Pattern, Wanted};
use crate::sentence::{Edit, Editor, NodeId, Tree};
use crate::{Error, Result, Text, interrupt};

/// Whether a rule stops cannot be decided. One is taken not to stop when it is past any of these,
/// each of which is a constant and a multiple of the size of the tree that it began with.
const ROUNDS: (usize, usize) = (1000, 20);
const GROWING_ROUNDS: (usize, usize) = (200, 2);
const WEIGHT: (usize, usize) = (100_000, 50);

struct Rule {
    pattern: Pattern,
    operations: Vec<Operation>,
    /// The pattern's names, and then those that the operations give to new nodes.
    names: Vec<Text>,
    /// What messages call it.
    title: String,
}

/// Immutable, and shared between threads.
pub struct Script(Vec<Rule>);

/// A tree between two rounds. A phrase that has lost all its children stays as a leaf, so that a
/// later rule can still find it.
struct Patient {
    tree: Tree,
    emptied: Vec<NodeId>,
}

/// The nodes and the bytes of their labels.
fn weight(tree: &Tree) -> usize {
    tree.nodes().map(|node| 1 + tree.text(node).len()).sum()
}

impl Rule {
    /// `place` says where the rule is written, if that is in a file.
    fn new(pattern: &str, place: Option<String>) -> Result<Self> {
        let compiled = Pattern::new(pattern)?;
        if compiled.is_for_dependencies() {
            return Err(Error::usage(
                "an edit changes phrases, and a pattern with braces finds words; write a Tregex \
                 pattern such as \"NP < PP=p\"",
            ));
        }
        let text = pattern.split_whitespace().collect::<Vec<_>>().join(" ");
        let place = place.map(|place| format!(" ({place})")).unwrap_or_default();
        let (names, title) = (compiled.names().to_vec(), format!("the rule \"{text}\"{place}"));
        Ok(Self { pattern: compiled, operations: Vec::new(), names, title })
    }

    fn add(&mut self, line: &str) -> Result<()> {
        let read = read::operations(line, &mut self.names, self.pattern.variables())?;
        self.operations.extend(read);
        Ok(())
    }

    fn endless(&self, sign: &str) -> Error {
        let cure = "change its pattern so that it no longer matches once the edit is made";
        Error::new(Kind::Limit, format!("{} would never stop: {sign}; {cure}", self.title))
    }

    fn blame(&self, error: Error) -> Error {
        Error { cause: format!("{}: {}", self.title, error.cause), ..error }
    }

    /// Applies the rule for as long as it matches. `None` is a tree of which nothing is left.
    fn run(&self, mut patient: Patient, heads: &HeadRules) -> Result<Option<Patient>> {
        let limit = |(base, factor): (usize, usize), size: usize| base + factor * size;
        let (size, mut last_weight) = (patient.tree.nodes().len(), weight(&patient.tree));
        let max_weight = limit(WEIGHT, last_weight);
        let (mut rounds, mut growing, mut earlier) = (0usize, 0, None);
        loop {
            interrupt::check()?;
            let found = self.pattern.find(&patient.tree, NodeId::TOP, heads, Wanted::First);
            let Some(found) = found.map_err(|error| self.blame(error))?.pop() else {
                return Ok(Some(patient));
            };
            let mut editor = Editor::new(&patient.tree);
            patient.emptied.iter().for_each(|&leaf| editor.make_phrase(leaf));
            let mut surgery = Surgery::new(editor, &self.names, found, max_weight);
            surgery.perform(&self.operations).map_err(|error| match error.kind {
                Kind::Limit => self.endless(&error.cause),
                _ => self.blame(error),
            })?;
            let Some(editor) = surgery.finish() else { return Ok(None) };
            let (tree, emptied) = editor.finish_keeping_empty().map_err(|e| self.blame(e))?;
            // Brent's way to find a cycle: keep the tree of every round that is a power of two.
            if tree == patient.tree {
                return Err(self.endless("it matches, and changes nothing"));
            } else if earlier.as_ref() == Some(&tree) {
                return Err(self.endless("it comes back to a tree that it made before"));
            }
            rounds += 1;
            if rounds.is_power_of_two() {
                earlier = Some(tree.clone());
            }
            let new_weight = weight(&tree);
            growing += usize::from(new_weight > last_weight);
            if growing > limit(GROWING_ROUNDS, size) || new_weight > max_weight {
                return Err(self.endless("it matches again and again, and the tree keeps growing"));
            } else if rounds > limit(ROUNDS, size) {
                return Err(self.endless(&format!("it still matches after {rounds} rounds")));
            }
            (patient, last_weight) = (Patient { tree, emptied }, new_weight);
        }
    }
}

impl Script {
    /// One rule. Each line of the operations is one, or several in square brackets.
    pub fn of_rule(pattern: &str, operations: &[impl AsRef<str>]) -> Result<Self> {
        let mut rule = Rule::new(pattern, None)?;
        let lines = operations.iter().flat_map(|text| text.as_ref().lines());
        lines.filter(|line| !line.trim().is_empty()).try_for_each(|line| rule.add(line))?;
        if rule.operations.is_empty() {
            return Err(Error::usage("there is no operation; give one, such as \"delete x\""));
        }
        Ok(Self(vec![rule]))
    }

    /// The edited tree, unless no word is left. A rule that would never stop is a `Limit` error.
    pub fn apply(&self, tree: &Tree, heads: &HeadRules) -> Result<Option<Tree>> {
        let mut patient = Patient { tree: tree.clone(), emptied: Vec::new() };
        for rule in &self.0 {
            let Some(next) = rule.run(patient, heads)? else { return Ok(None) };
            patient = next;
        }
        let Patient { tree, emptied } = patient;
        if emptied.is_empty() {
            return Ok(Some(tree));
        }
        let edit =
            |node| if emptied.binary_search(&node).is_ok() { Edit::Drop } else { Edit::Keep };
        // That fails only where no leaf is left.
        Ok(tree.edit(NodeId::TOP, edit).ok())
    }
}
