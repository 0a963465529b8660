//! Runs rules on a phrase-structure tree, as Tsurgeon does (Levy and Andrew 2006).
//!
//! A rule is applied to its pattern's first match, and the search then starts again, until nothing
//! matches. Every change goes through an [`Editor`], so nodes keep their attributes.

use super::operation::{Gone, Operation, Surgery};
use super::read;
use crate::error::Kind;
use crate::heads::HeadRules;
use crate::query::Pattern;
use crate::sentence::{Builder, Edit, Editor, Ids, NodeId, Step, Tree};
use crate::{Error, Result, Text, interrupt};

/// Whether a rule stops cannot be decided. One is taken not to stop when it is past any of these,
/// each of which is a constant and a multiple of the size of the tree that it began with.
const ROUNDS: (usize, usize) = (1000, 20);
const GROWING_ROUNDS: (usize, usize) = (200, 2);
const WEIGHT: (usize, usize) = (100_000, 50);
/// A tree of more nodes is edited in pieces, if the rule allows that.
const LARGE: usize = 300;

pub struct Rule {
    pattern: Pattern,
    operations: Vec<Operation>,
    /// The pattern's names, and then those that the operations give to new nodes.
    names: Vec<Text>,
    /// What messages call it.
    title: String,
}

/// What is known of a node besides its place in the tree.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// The node of the given tree that it is, or that it copies.
    pub origin: Option<NodeId>,
    /// A phrase that has lost all its children stays as a leaf, so that a later rule can find it.
    pub is_emptied: bool,
}

/// A tree between two rounds, with a mark for each node.
struct Marked {
    tree: Tree,
    marks: Vec<Mark>,
}

/// The nodes and the bytes of their labels.
fn weight(tree: &Tree) -> usize {
    tree.nodes().map(|node| 1 + tree.text(node).len()).sum()
}

/// Adds a copy of the node and all below it.
fn copy(from: &Marked, top: NodeId, builder: &mut Builder, marks: &mut Vec<Mark>) {
    for step in from.tree.walk(top) {
        match step {
            Step::Open(node) => builder.open(from.tree.text(node)),
            Step::Leaf(node) => builder.leaf(from.tree.text(node)),
            Step::Close(_) => builder.close(),
        }
        if let Step::Open(node) | Step::Leaf(node) = step {
            builder.inherit(&from.tree, node);
            marks.push(from.marks[node]);
        }
    }
}

impl Rule {
    pub fn new(pattern: Pattern, title: String) -> Self {
        Self { names: pattern.names().to_vec(), pattern, operations: Vec::new(), title }
    }

    pub fn add(&mut self, line: &str) -> Result<()> {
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

    /// Applies the rule for as long as it matches, at the node `first` or a later one.
    fn run(
        &self,
        mut own: Marked,
        first: usize,
        heads: &HeadRules,
    ) -> Result<Result<Marked, Gone>> {
        let limit = |(base, factor): (usize, usize), size: usize| base + factor * size;
        let (size, mut last_weight) = (own.tree.nodes().len(), weight(&own.tree));
        let max_weight = limit(WEIGHT, last_weight);
        let (mut rounds, mut growing, mut earlier) = (0usize, 0, None);
        loop {
            interrupt::check()?;
            let among = Ids { start: NodeId::new(first), ..own.tree.nodes() };
            let found = self.pattern.first_among(&own.tree, among, heads);
            let Some(found) = found.map_err(|error| self.blame(error))? else { return Ok(Ok(own)) };
            let mut editor = Editor::new(&own.tree);
            own.tree
                .nodes()
                .filter(|&it| own.marks[it].is_emptied)
                .for_each(|it| editor.make_phrase(it));
            let mut surgery = Surgery::new(editor, own.marks, &self.names, found, max_weight);
            surgery.perform(&self.operations).map_err(|error| match error.kind {
                Kind::Limit => self.endless(&error.cause),
                _ => self.blame(error),
            })?;
            let (editor, mut marks) = match surgery.finish() {
                Ok(finished) => finished,
                Err(gone) => return Ok(Err(gone)),
            };
            let (tree, emptied) = editor.finish_keeping_empty().map_err(|e| self.blame(e))?;
            emptied.into_iter().for_each(|node| marks[node].is_emptied = true);
            // Brent's way to find a cycle: keep the tree of every round that is a power of two.
            if tree == own.tree {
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
            (own, last_weight) = (Marked { tree, marks }, new_weight);
        }
    }

    /// Each round takes time for the whole tree. But if a pattern looks only downward, no edit
    /// inside one of the highest nodes that may match can matter to another, so each is edited alone.
    fn run_in_pieces(
        &self,
        own: &Marked,
        starts: &[bool],
        heads: &HeadRules,
    ) -> Result<Option<Marked>> {
        let (tree, mut resume, mut is_pruned) = (&own.tree, NodeId::TOP, false);
        let (mut builder, mut marks, mut open) = (Builder::default(), Vec::new(), Vec::new());
        for step in tree.walk(NodeId::TOP) {
            match step {
                Step::Open(node) | Step::Leaf(node) if node < resume => {}
                Step::Open(node) | Step::Leaf(node) if starts[node] => {
                    resume = tree.descendants(node).end;
                    let (mut piece, mut piece_marks) = (Builder::default(), vec![Mark::default()]);
                    piece.open("");
                    copy(own, node, &mut piece, &mut piece_marks);
                    piece.close();
                    match self.run(
                        Marked { tree: piece.finish()?, marks: piece_marks },
                        1,
                        heads,
                    )? {
                        Ok(done) => {
                            let tops = done.tree.children(NodeId::TOP);
                            tops.for_each(|top| copy(&done, top, &mut builder, &mut marks));
                        }
                        Err(gone) => is_pruned = gone == Gone::Deleted,
                    }
                }
                Step::Leaf(node) => copy(own, node, &mut builder, &mut marks),
                Step::Open(node) => {
                    builder.open(tree.text(node));
                    builder.inherit(tree, node);
                    marks.push(own.marks[node]);
                    open.push(node);
                }
                Step::Close(node) if open.pop_if(|last| *last == node).is_some() => {
                    let is_emptied = builder.childless().is_some();
                    builder.close();
                    marks.pop_if(|_| is_emptied);
                    if is_emptied && !is_pruned {
                        builder.leaf(tree.text(node));
                        marks.push(Mark { is_emptied, ..own.marks[node] });
                    }
                    is_pruned &= is_emptied;
                }
                Step::Close(_) => {}
            }
        }
        Ok(builder.finish().ok().map(|tree| Marked { tree, marks }))
    }

    fn apply(&self, own: Marked, heads: &HeadRules) -> Result<Option<Marked>> {
        let is_divisible = own.tree.nodes().len() > LARGE
            && own.tree.is_continuous()
            && self.operations.iter().all(Operation::is_local);
        match is_divisible.then(|| self.pattern.downward_starts(&own.tree, heads)).flatten() {
            Some(starts) if !starts[NodeId::TOP] => self.run_in_pieces(&own, &starts, heads),
            _ => Ok(self.run(own, 0, heads)?.ok()),
        }
    }
}

/// The edited tree with each node's origin, unless no word is left. A rule that would never stop is
/// a `Limit` error.
pub fn apply(
    rules: &[Rule],
    tree: &Tree,
    heads: &HeadRules,
) -> Result<Option<(Tree, Vec<Option<NodeId>>)>> {
    let marks = tree.nodes().map(|node| Mark { origin: Some(node), is_emptied: false }).collect();
    let mut own = Marked { tree: tree.clone(), marks };
    for rule in rules {
        let Some(next) = rule.apply(own, heads)? else { return Ok(None) };
        own = next;
    }
    let Marked { tree, marks } = own;
    let mut is_kept = vec![false; marks.len()];
    for node in tree.nodes().rev() {
        is_kept[node] |= tree.is_leaf(node) && !marks[node].is_emptied;
        tree.parent(node).into_iter().for_each(|parent| is_kept[parent] |= is_kept[node]);
    }
    let origins: Vec<_> =
        tree.nodes().filter(|&it| is_kept[it]).map(|it| marks[it].origin).collect();
    if origins.len() == marks.len() {
        return Ok(Some((tree, origins)));
    }
    // That fails only where no leaf is left.
    let tree = tree.edit(NodeId::TOP, |node| if is_kept[node] { Edit::Keep } else { Edit::Drop });
    Ok(tree.ok().map(|tree| (tree, origins)))
}
