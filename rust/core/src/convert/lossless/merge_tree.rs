//! Brings a stored tree in line with arcs that were edited since.
//!
//! Phrases that the edit outdates or contradicts are removed, and those that it brings about are
//! added. Every question about a span is answered from running totals, so the work grows with the
//! sentence and not with the depth of its tree.

use rustc_hash::{FxHashMap, FxHashSet};

use super::extraposed;
use crate::lang::en::heads::collins;
use crate::sentence::{
    DependencyTree, Editor, NodeId, Position, Span, Tree, Word, WordNumber, label,
};
use crate::{Result, Text, interrupt};

/// A word's number, arc and tag when the tree was stored.
pub struct Stored {
    pub id: WordNumber,
    pub head: WordNumber,
    pub relation: Text,
    pub tag: Text,
}

type Bracket = (Span, Text);

/// The phrases, each after those inside it.
fn brackets(tree: &Tree) -> Vec<Bracket> {
    let phrases = tree.nodes().rev().filter(|&node| {
        !tree.is_leaf(node) && !tree.is_preterminal(node) && !label::is_frame(tree.text(node))
    });
    phrases.map(|node| (tree.span(node), label::category(tree.text(node)).into())).collect()
}

/// What was done to each word since the tree was stored.
struct Edits<'a> {
    words: &'a [Word],
    stored: &'a [Option<Stored>],
    /// Each word's old head in today's numbers, if both words are still there.
    old_heads: Vec<Option<WordNumber>>,
    moved: Vec<Position>,
    renamed: Vec<Position>,
    /// The words with any change, in order.
    changed: Vec<Position>,
}

/// The part of some sorted places that lies in a span.
fn within<'a>(places: &'a [Position], span: &Span) -> &'a [Position] {
    let [start, end] = [span.start, span.end].map(|edge| places.partition_point(|&at| at < edge));
    &places[start..end]
}

impl<'a> Edits<'a> {
    fn new(words: &'a [Word], stored: &'a [Option<Stored>]) -> Self {
        let present =
            WordNumber::enumerate(stored).filter_map(|(now, old)| Some((old.as_ref()?.id, now)));
        let numbers: FxHashMap<_, _> =
            present.chain([(WordNumber::ROOT, WordNumber::ROOT)]).collect();
        let old_heads: Vec<_> =
            stored.iter().map(|old| numbers.get(&old.as_ref()?.head).copied()).collect();
        let those = |test: &dyn Fn(Position) -> bool| {
            Position::all(words.len()).filter(|&at| test(at)).collect()
        };
        let is_moved = |at: Position| old_heads[at] != Some(words[at].head);
        let is_renamed = |at: Position| {
            stored[at].as_ref().is_some_and(|old| old.relation != words[at].relation)
        };
        let is_retagged =
            |at: Position| stored[at].as_ref().is_some_and(|old| old.tag != words[at].tag);
        let changed = those(&|at| is_moved(at) || is_renamed(at) || is_retagged(at));
        Self {
            moved: those(&is_moved),
            renamed: those(&is_renamed),
            changed,
            words,
            stored,
            old_heads,
        }
    }

    /// The arcs as they were, if all their words are still there.
    fn undone(&self, arcs: &DependencyTree) -> Option<DependencyTree> {
        let stored: Vec<_> = self.stored.iter().map(Option::as_ref).collect::<Option<_>>()?;
        let undo = |words: &mut [Word]| {
            for ((word, old), head) in words.iter_mut().zip(stored).zip(&self.old_heads) {
                if let Some(head) = *head {
                    (word.head, word.relation, word.tag) =
                        (head, old.relation.clone(), old.tag.clone());
                }
            }
        };
        arcs.edited(undo).ok()
    }

    fn hangs_inside(&self, span: &Span, at: Position) -> bool {
        span.holds(self.words[at].head)
    }

    /// Whether a moved word gives the span a second head, or hangs from a word deep inside it.
    fn contradict(&self, span: &Span, tops: usize) -> bool {
        let leaves = |&at: &Position| !self.hangs_inside(span, at);
        let enters = |&at: &Position| {
            !span.contains(&at)
                && self.hangs_inside(span, at)
                && span.holds(self.words[self.words[at].head].head)
        };
        (tops > 1 && within(&self.moved, span).iter().any(leaves)) || self.moved.iter().any(enters)
    }
}

/// For each node of a continuous tree, how many of its words have their heads outside it.
fn count_tops(tree: &Tree, words: &[Word]) -> Vec<usize> {
    // An arc is inside the lowest node that holds both its ends, which is open at the later one.
    let mut ending = vec![Vec::new(); words.len()];
    for (at, word) in Position::enumerate(words) {
        if let Some(head) = word.head.position() {
            ending[at.max(head)].push(at.min(head));
        }
    }
    let (mut inside, mut path) = (vec![0; tree.nodes().len()], Vec::<NodeId>::new());
    for node in tree.nodes() {
        while path.pop_if(|open| !tree.descendants(*open).contains(&node)).is_some() {}
        path.push(node);
        for &first in
            tree.span(node).filter(|_| tree.is_leaf(node)).take(1).flat_map(|at| &ending[at])
        {
            inside[path[path.partition_point(|&open| tree.span(open).start <= first) - 1]] += 1;
        }
    }
    for node in tree.nodes().skip(1).rev() {
        inside[tree.parent(node).unwrap_or(NodeId::TOP)] += inside[node];
    }
    tree.nodes().map(|node| tree.span(node).len() - inside[node]).collect()
}

pub fn merge(
    stored_tree: &Tree,
    arcs: &DependencyTree,
    stored: &[Option<Stored>],
    convert: &dyn Fn(&DependencyTree) -> Result<Tree>,
) -> Result<Tree> {
    let mut tree = collins().continuous(stored_tree)?.0;
    let edits = Edits::new(arcs.words(), stored);
    if let Some(old) = edits.undone(arcs) {
        tree = extraposed::untie(tree, &old, &edits.moved)?;
    }
    // The brackets are merged with arcs in which the edited ones cross nothing.
    let heads = arcs.projective_heads();
    let mut crossing = edits.moved.clone();
    crossing.retain(|&at| heads[at] != edits.words[at].head);
    let lifted = arcs.edited(|words| {
        for &at in &crossing {
            words[at].head = heads[at];
            if let Some(old) =
                stored[at].as_ref().filter(|_| edits.old_heads[at] == Some(heads[at]))
            {
                words[at].relation.clone_from(&old.relation);
            }
        }
    })?;
    let merged = merge_brackets(tree, &lifted, stored, convert)?;
    extraposed::tie(merged, (arcs, &lifted), &crossing)
}

fn merge_brackets(
    tree: Tree,
    arcs: &DependencyTree,
    stored: &[Option<Stored>],
    convert: &dyn Fn(&DependencyTree) -> Result<Tree>,
) -> Result<Tree> {
    let edits = Edits::new(arcs.words(), stored);
    let old = edits.undone(arcs).map(|arcs| convert(&arcs)).transpose()?;
    let old: FxHashSet<_> = old.iter().flat_map(brackets).collect();
    let new = brackets(&convert(arcs)?);
    let in_new: FxHashSet<_> = new.iter().collect();
    let mut merged = Merged::new(&tree);
    merged.prune(&tree, &edits, |bracket| old.contains(bracket) && !in_new.contains(bracket))?;
    for bracket in new.iter().filter(|&bracket| !old.contains(bracket)) {
        interrupt::check()?;
        merged.insert(&tree, bracket);
    }
    merged.editor.finish()
}

/// The stored tree while it is brought in line.
struct Merged {
    editor: Editor,
    /// Each node's words.
    spans: Vec<Span>,
    /// The phrases that it has.
    present: FxHashSet<Bracket>,
}

impl Merged {
    fn new(tree: &Tree) -> Self {
        let spans = tree.nodes().map(|node| tree.span(node)).collect();
        Self { editor: Editor::new(tree), spans, present: FxHashSet::default() }
    }

    /// Removes the phrases that no longer hold, and corrects the labels of the rest.
    fn prune(
        &mut self,
        tree: &Tree,
        edits: &Edits,
        is_outdated: impl Fn(&Bracket) -> bool,
    ) -> Result<()> {
        let tops = count_tops(tree, edits.words);
        for node in tree.nodes().filter(|&node| !tree.is_leaf(node) && !tree.span(node).is_empty())
        {
            interrupt::check()?;
            let (span, category) = (tree.span(node), label::category(tree.text(node)));
            let mut bracket = (span.clone(), category.into());
            if tree.is_preterminal(node) {
                let (tag, old) = (&edits.words[span.start].tag, &edits.stored[span.start]);
                if old.as_ref().is_some_and(|old| old.tag != tag) {
                    self.editor.rename(node, tag.clone());
                    bracket.1 = tag.clone();
                }
            } else if let Some(parent) = tree.parent(node) {
                let is_edited = !within(&edits.changed, &span).is_empty();
                let is_stale =
                    (is_edited && is_outdated(&bracket)) || edits.contradict(&span, tops[node]);
                if is_stale && !label::is_frame(category) {
                    self.editor.splice(node);
                    continue;
                }
                // A function tag names the role that the edit has changed.
                let joins_parent = |&at: &Position| {
                    !edits.hangs_inside(&span, at) && edits.hangs_inside(&tree.span(parent), at)
                };
                if within(&edits.renamed, &span).iter().any(joins_parent) {
                    let index = label::index(tree.text(node)).map(|index| format!("-{index}"));
                    self.editor.rename(node, format!("{category}{}", index.unwrap_or_default()));
                }
            }
            self.present.insert(bracket);
        }
        Ok(())
    }

    /// Adds a phrase above all that lies inside its span, unless it is there or would cross one.
    fn insert(&mut self, tree: &Tree, bracket: &Bracket) {
        let (editor, spans, (span, name)) = (&mut self.editor, &self.spans, bracket);
        if self.present.contains(bracket) {
            return;
        }
        let is_within =
            |node: NodeId| span.start <= spans[node].start && spans[node].end <= span.end;
        let is_part = |&node: &NodeId| {
            node != NodeId::TOP && is_within(node) && !label::is_frame(editor.text(node))
        };
        let mut first = tree.word_nodes()[span.start];
        while let Some(parent) = editor.parent(first).filter(is_part) {
            first = parent;
        }
        let Some((parent, start)) = editor.place(first) else { return };
        // A trace belongs to the new phrase only if it lies between its words.
        let mut parts =
            editor.children(parent)[start..].iter().take_while(|&&node| is_within(node));
        if let Some(last) = parts.position(|&node| spans[node].end == span.end) {
            editor.wrap(parent, start..start + last + 1, name.clone());
            self.spans.push(span.clone());
            self.present.insert(bracket.clone());
        }
    }
}
