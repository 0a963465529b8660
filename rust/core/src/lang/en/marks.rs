//! What a symbol records besides its label. Marks that name Penn labels do nothing elsewhere.

use rustc_hash::FxHashMap;

use super::is_penn_tag;
use crate::error::quoted;
use crate::sentence::{NodeId, Tree};
use crate::spelling::folded;
use crate::{Error, Result, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    /// A phrase or tag that is an only child.
    OnlyChild,
    /// A phrase that has one child.
    UnaryParent,
    /// A tag records its parent, and a preposition its grandparent too.
    TagParent,
    /// Auxiliaries and a few other words have tags of their own.
    WordClass,
    /// Subject and object noun phrases.
    Role,
    /// Every phrase records its head word's tag.
    HeadTag,
    /// A verb phrase or clause records its verb's form.
    VerbForm,
    /// A noun phrase of nothing but words.
    Base,
    Possessive,
    /// A phrase with a verb in it.
    Verbal,
    /// A clause without a subject.
    Gap,
    /// A phrase with a conjunction among its children.
    Coordination,
}

impl Mark {
    pub const ALL: [(&str, Self); 12] = [
        ("only-child", Self::OnlyChild),
        ("unary-parent", Self::UnaryParent),
        ("tag-parent", Self::TagParent),
        ("word-class", Self::WordClass),
        ("role", Self::Role),
        ("head-tag", Self::HeadTag),
        ("verb-form", Self::VerbForm),
        ("base", Self::Base),
        ("possessive", Self::Possessive),
        ("verbal", Self::Verbal),
        ("gap", Self::Gap),
        ("coordination", Self::Coordination),
    ];

    pub fn named(name: &str) -> Result<Self> {
        Self::ALL.iter().find(|mark| mark.0 == name).map(|mark| mark.1).ok_or_else(|| {
            let known = Self::ALL.map(|mark| mark.0).join(", ");
            Error::usage(format!("there is no mark {}; choose among {known}", quoted(name)))
        })
    }
}

/// A word has a tag of its own if it is this share of all words, and is seen often enough.
const CLASS_SHARE: f64 = 0.003;
const CLASS_COUNT: usize = 100;

pub struct Marker<'a> {
    marks: &'a [Mark],
    /// How many labels a phrase records, its own among them.
    vertical: usize,
    /// How often each word has each tag, where that is often enough for a tag of its own.
    frequent: FxHashMap<(Text, Text), usize>,
}

fn is_verb(tag: &str) -> bool {
    tag.starts_with("VB") || tag == "MD"
}

fn is_clause(label: &str) -> bool {
    matches!(label, "S" | "SQ" | "SINV")
}

impl<'a> Marker<'a> {
    pub fn new(marks: &'a [Mark], vertical: usize, trees: &[Tree]) -> Self {
        let (mut frequent, mut total) = (FxHashMap::default(), 0.0);
        for tree in trees.iter().filter(|_| marks.contains(&Mark::WordClass)) {
            for &leaf in tree.word_nodes() {
                let key = (tree.tag(leaf).unwrap_or_default().into(), folded(tree.text(leaf)));
                *frequent.entry(key).or_default() += 1;
                total += 1.0;
            }
        }
        frequent.retain(|_, count| *count >= CLASS_COUNT && *count as f64 >= CLASS_SHARE * total);
        Self { marks, vertical, frequent }
    }

    fn word_class(&self, tag: &str, word: &str) -> Option<Text> {
        let word = folded(word);
        let class = match (tag, word.as_str()) {
            (
                _,
                "be" | "is" | "are" | "am" | "was" | "were" | "been" | "being" | "'s" | "'re"
                | "'m",
            ) if is_verb(tag) => "be",
            (_, "have" | "has" | "had" | "having" | "'ve" | "'d") if tag.starts_with("VB") => {
                "have"
            }
            (_, "do" | "does" | "did") if is_verb(tag) => "do",
            ("CC", "but") => "but",
            ("RB", "not" | "n't") => "not",
            ("NN", "%") => "percent",
            (".", "?") => "question",
            (":", ";") => "semicolon",
            (":", ":") => "colon",
            ("PRP", "i" | "he" | "she" | "we" | "they") => "subject",
            ("PRP", "me" | "him" | "her" | "us" | "them") => "object",
            ("IN", "of" | "that" | "to" | "as" | "than") => word.as_str(),
            _ if is_penn_tag(tag) => return None,
            _ => return self.frequent.contains_key(&(tag.into(), word.clone())).then_some(word),
        };
        Some(class.into())
    }

    /// Each node's annotated label. The top keeps its own, so that all trees share it.
    pub fn names(&self, tree: &Tree, heads: &[Option<NodeId>]) -> Vec<String> {
        let mut head_tags: Vec<_> = tree.nodes().collect();
        let mut verbal = vec![false; head_tags.len()];
        for node in tree.nodes().rev().filter(|&node| !tree.is_leaf(node)) {
            if tree.is_preterminal(node) {
                verbal[node] = is_verb(tree.text(node));
            } else {
                head_tags[node] = heads[node].map_or(node, |head| head_tags[head]);
                verbal[node] = tree.children(node).any(|child| verbal[child]);
            }
        }
        let name = |node| {
            let mut name = String::from(tree.text(node));
            let fixed =
                tree.is_leaf(node) || node == NodeId::TOP || tree.is_trace(tree.first_child(node));
            if !fixed && tree.is_preterminal(node) {
                self.mark_tag(tree, node, &mut name);
            } else if !fixed {
                self.mark_phrase(tree, node, tree.text(head_tags[node]), verbal[node], &mut name);
            }
            name
        };
        tree.nodes().map(name).collect()
    }

    fn has(&self, mark: Mark) -> bool {
        self.marks.contains(&mark)
    }

    fn mark_tag(&self, tree: &Tree, node: NodeId, name: &mut String) {
        let tag = tree.text(node);
        if self.has(Mark::TagParent) {
            add_ancestors(tree, node, if matches!(tag, "IN" | "TO") { 2 } else { 1 }, name);
        }
        let class = self.has(Mark::WordClass).then(|| self.word_class(tag, tree.word_under(node)));
        if let Some(class) = class.flatten() {
            add(name, &class);
        }
        if self.has(Mark::OnlyChild) && matches!(tag, "DT" | "RB") && is_only_child(tree, node) {
            add(name, "only");
        }
    }

    fn mark_phrase(&self, tree: &Tree, node: NodeId, head: &str, verbal: bool, name: &mut String) {
        add_ancestors(tree, node, self.vertical.saturating_sub(1), name);
        let label = tree.text(node);
        let above = tree.parent(node).map_or("", |parent| tree.text(parent));
        let below = || tree.children(node).map(|child| tree.text(child));
        for (_, mark) in Mark::ALL.into_iter().filter(|&(_, mark)| self.has(mark)) {
            let text = match mark {
                Mark::OnlyChild if is_only_child(tree, node) => "only",
                Mark::UnaryParent if is_only_child(tree, tree.first_child(node)) => "unary",
                Mark::Role if label == "NP" && is_clause(above) => match next_phrase(tree, node) {
                    Some("NP") => continue,
                    _ => "subject",
                },
                Mark::Role if label == "NP" && above == "VP" => "object",
                Mark::HeadTag => head,
                Mark::VerbForm if matches!(label, "VP" | "S") => match head {
                    "VBZ" | "VBP" | "VBD" | "MD" => "finite",
                    "VB" | "VBG" | "VBN" | "TO" => head,
                    _ => continue,
                },
                Mark::Base
                    if label == "NP" && tree.children(node).all(|at| tree.is_preterminal(at)) =>
                {
                    "base"
                }
                Mark::Possessive if label == "NP" && below().last() == Some("POS") => "possessive",
                Mark::Verbal if verbal && label != "VP" => "verbal",
                Mark::Gap
                    if label == "S"
                        && below().find(|&at| at == "NP" || at == "VP") == Some("VP") =>
                {
                    "gap"
                }
                Mark::Coordination if below().skip(1).any(|at| at == "CC" || at == "CONJP") => {
                    "and"
                }
                _ => continue,
            };
            add(name, text);
        }
    }
}

fn add(name: &mut String, mark: &str) {
    name.push('/');
    name.push_str(mark);
}

fn add_ancestors(tree: &Tree, node: NodeId, count: usize, name: &mut String) {
    for ancestor in std::iter::successors(tree.parent(node), |&at| tree.parent(at)).take(count) {
        name.push('^');
        name.push_str(tree.text(ancestor));
    }
}

fn is_only_child(tree: &Tree, node: NodeId) -> bool {
    tree.parent(node).is_some_and(|parent| tree.children(parent).nth(1).is_none())
}

/// The label of the next noun phrase or verb phrase among the node's siblings.
fn next_phrase(tree: &Tree, node: NodeId) -> Option<&str> {
    let end = tree.descendants(tree.parent(node)?).end;
    let after = |at: &NodeId| Some(tree.descendants(*at).end).filter(|&next| next < end);
    let labels = std::iter::successors(after(&node), after).map(|at| tree.text(at));
    // Looking further would cost a huge flat phrase the square of its size.
    const REACH: usize = 8;
    labels.take(REACH).find(|&label| label == "NP" || label == "VP")
}
