//! Relations as function tags: `NP-NSUBJ-PASS` is `nsubj:pass`.
//!
//! Every phrase that is a dependent has one. A word has one only where it would otherwise be read
//! wrongly. Marks and conjunctions stand between phrases, so a last tag may say which is their head.

use super::projection::free_marks;
use super::reading::Reading;
use super::relations::current;
use crate::sentence::{DependencyTree, Edit, NodeId, Position, Tree, label};
use crate::{Result, Text};

/// Where the head of a mark or a conjunction is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pointer {
    /// It is the head of the phrase above, of the sister before, or of the sister after.
    Up,
    Previous,
    Next,
    /// It is so many words to the left or right.
    Left(usize),
    Right(usize),
}

impl Pointer {
    fn of(tag: &str) -> Option<Self> {
        match (tag, tag.split_at_checked(1)?) {
            ("UP", _) => Some(Self::Up),
            ("PREV", _) => Some(Self::Previous),
            ("NEXT", _) => Some(Self::Next),
            (_, ("L", count)) => count.parse().ok().map(Self::Left),
            (_, ("R", count)) => count.parse().ok().map(Self::Right),
            _ => None,
        }
    }

    fn tag(self) -> String {
        match self {
            Self::Up => "UP".into(),
            Self::Previous => "PREV".into(),
            Self::Next => "NEXT".into(),
            Self::Left(count) => format!("L{count}"),
            Self::Right(count) => format!("R{count}"),
        }
    }
}

/// What a node's function tags say.
#[derive(Clone, Default)]
pub struct Stated {
    pub relation: Option<Text>,
    pub pointer: Option<Pointer>,
}

impl Stated {
    /// Tags that name no relation of UD say nothing, except Penn's `-SBJ`.
    pub fn of(label: &str) -> Self {
        let mut tags: Vec<_> = label::function_tags(label).collect();
        let pointer = tags.last().and_then(|last| Pointer::of(last));
        tags.truncate(tags.len() - usize::from(pointer.is_some()));
        let relation = match tags.first() {
            None => None,
            Some(&"SBJ") => Some("nsubj".into()),
            Some(_) => current(&tags.join(":")).filter(|relation| !relation.starts_with("root")),
        };
        Self { relation, pointer }
    }

    fn label(&self, category: &str) -> Text {
        let relation = self.relation.iter().flat_map(|relation| relation.split(':'));
        let spelled = relation.map(|part| part.replace(|c: char| !c.is_ascii_alphanumeric(), ""));
        let tags = spelled.chain(self.pointer.map(Pointer::tag)).filter(|tag| !tag.is_empty());
        tags.fold(category.into(), |label: Text, tag| label + "-" + &tag.to_ascii_uppercase())
    }
}

/// For each node, its highest word. Punctuation counts only if there is nothing else.
fn highest_words(tree: &Tree, arcs: &DependencyTree) -> Vec<Option<Position>> {
    let (depths, is_mark) = (arcs.depths(), free_marks(arcs));
    let height = |&word: &Position| (is_mark[word], depths[word]);
    let mut words = vec![None; tree.nodes().len()];
    for node in tree.nodes().rev() {
        let below = tree.children(node).filter_map(|child| words[child]);
        words[node] = below.min_by_key(height).or_else(|| tree.span(node).next());
    }
    words
}

/// A word's relation can change how its sisters are read, so they are checked again, this often. After
/// that every dependent gets its tag.
const ROUNDS: usize = 4;

/// The tree with the function tags that make it read as these arcs, which agree with its brackets.
pub fn with_relations(tree: &Tree, arcs: &DependencyTree) -> Result<Tree> {
    let (words, highest) = (arcs.words(), highest_words(tree, arcs));
    let as_dependent = |node: NodeId| {
        let word = highest[node].filter(|_| !tree.is_leaf(node))?;
        (highest[tree.parent(node)?] != Some(word)).then_some((node, word))
    };
    let dependents: Vec<_> = tree.nodes().filter_map(as_dependent).collect();
    let mut stated = vec![Stated::default(); tree.nodes().len()];
    for &(node, word) in dependents.iter().filter(|(node, _)| !tree.is_preterminal(*node)) {
        stated[node].relation = Some(words[word].relation.clone());
    }
    let mut reading = Reading::new(tree, &stated);
    for round in 1..=ROUNDS {
        let is_wrong = |&(node, at): &(NodeId, Position)| {
            let is_taken_for_head = tree.parent(node).is_some_and(|up| reading.heads[up] == at);
            is_taken_for_head || reading.words[at].relation != words[at].relation
        };
        if !dependents.iter().any(is_wrong) {
            break;
        }
        for &(node, at) in dependents.iter().filter(|own| round == ROUNDS || is_wrong(own)) {
            stated[node].relation = Some(words[at].relation.clone());
        }
        reading = Reading::new(tree, &stated);
    }
    // The marks' usual heads depend on those of the conjunctions, and on no other pointer.
    for base in ["cc", "punct"] {
        let mut is_changed = false;
        for &(node, at) in dependents.iter().filter(|(_, at)| words[*at].base_relation() == base) {
            if reading.words[at].head != words[at].head
                && let Some(head) = words[at].head.position()
            {
                stated[node].pointer = Some(reading.pointer(node, at, head));
                is_changed = true;
            }
        }
        if is_changed && base == "cc" {
            reading = Reading::new(tree, &stated);
        }
    }
    tree.edit(NodeId::TOP, |node| match &stated[node] {
        Stated { relation: None, pointer: None } => Edit::Keep,
        stated => Edit::Rename(stated.label(tree.text(node))),
    })
}
