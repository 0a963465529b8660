//! Arcs to phrases: each word projects its layers, from the leaves up.

use super::layers::{ContentArcs, Layer};
use super::phrases::{Child, FIXED, head_child, own_label};
use crate::Result;
use crate::sentence::{ByHead, DependencyTree, Position, Tree, WordNumber, label};

/// For each word, whether it is punctuation with no dependents. That is placed last, between phrases.
pub fn free_marks(arcs: &DependencyTree) -> Vec<bool> {
    let words = arcs.words();
    let mut is_mark: Vec<_> = words.iter().map(|word| word.base_relation() == "punct").collect();
    words.iter().filter_map(|word| word.head.position()).for_each(|head| is_mark[head] = false);
    is_mark
}

/// The heads after crossing arcs are lifted. Punctuation crosses nothing here, and keeps its head.
pub fn lifted_heads(arcs: &DependencyTree) -> Result<Vec<WordNumber>> {
    let is_mark = free_marks(arcs);
    let mut neighbour = Position::new(is_mark.iter().position(|is_mark| !is_mark).unwrap_or(0));
    let beside = arcs.edited(|words| {
        for (at, word) in Position::enumerate(words) {
            if is_mark[at] { word.head = neighbour.number() } else { neighbour = at }
        }
    })?;
    let lifted = beside.projective_heads().into_iter().zip(arcs.words()).zip(is_mark);
    Ok(lifted.map(|((head, word), is_mark)| if is_mark { word.head } else { head }).collect())
}

/// A word or phrase that has no parent yet.
#[derive(Clone, Copy)]
struct Part<'a> {
    node: usize,
    /// Its head word.
    word: Position,
    seen_as: Child<'a>,
}

struct Projection<'a> {
    content: &'a ContentArcs<'a>,
    discontinuous: bool,
    /// As [`Tree::from_parents`] takes them. A word's tag has the word's own number.
    nodes: Vec<(&'a str, Option<usize>, Option<usize>)>,
    /// Each word's highest part, once its layers are built.
    tops: Vec<Part<'a>>,
}

impl<'a> Projection<'a> {
    fn phrase(&mut self, label: &'a str, head: Part<'a>, dependents: &[Part]) -> Part<'a> {
        let node = self.nodes.len();
        self.nodes.push((label, None, None));
        dependents.iter().chain([&head]).for_each(|part| self.nodes[part.node].1 = Some(node));
        let seen_as = if label == FIXED { head.seen_as } else { Child::Phrase(label) };
        Part { node, word: head.word, seen_as }
    }

    /// The phrase, with any further bracket that is needed to show its head.
    fn headed(&mut self, label: &'a str, mut head: Part<'a>, mut parts: Vec<Part<'a>>) -> Part<'a> {
        let is_head = |head: Part, others: &[Part]| {
            let mut all = [others, &[head]].concat();
            all.sort_unstable_by_key(|part| part.word);
            let children: Vec<_> = all.iter().map(|part| part.seen_as).collect();
            all[head_child(label, &children)].node == head.node
        };
        if label == "VP" && !is_head(head, &parts) {
            head = self.phrase(label, head, &[]);
        }
        for part in &mut parts {
            if matches!(part.seen_as, Child::Word(_)) && !is_head(head, &[*part]) {
                *part = self.phrase(own_label(&self.content.words[part.word], false), *part, &[]);
            }
        }
        self.phrase(label, head, &parts)
    }

    /// Whether the word needs no phrase of its own while it has no dependents.
    fn is_bare(&self, at: Position) -> bool {
        let word = &self.content.words[at];
        match word.base_relation() {
            _ if word.upos == "PUNCT" => false,
            "det" | "case" | "mark" | "aux" | "cop" | "fixed" | "flat" | "goeswith" | "clf" => true,
            "amod" => word.upos == "ADJ",
            "nummod" => word.upos == "NUM",
            "cc" => word.upos == "CCONJ",
            "compound" => {
                word.relation != "compound:prt"
                    && word
                        .head
                        .position()
                        .is_some_and(|head| at < head && !self.content.is_verb(head))
            }
            _ => false,
        }
    }

    /// The parts that the dependents of one layer bring: themselves, and their conjunctions.
    fn parts(&mut self, dependents: &[(Layer, Position)], label: &str) -> Vec<Part<'a>> {
        let mut parts = Vec::new();
        for &(_, at) in dependents {
            parts.extend(self.content.conjunction(at).map(|word| self.tops[word]));
            let part = self.tops[at];
            let is_clause = part.seen_as == Child::Phrase("VP") && label != "VP";
            parts.push(if is_clause { self.phrase("S", part, &[]) } else { part });
        }
        parts
    }

    fn project_word(&mut self, at: Position) {
        let content = self.content;
        let (is_predicate, placed) =
            (content.is_predicate(at), content.layers(at, self.discontinuous));
        let own = own_label(&content.words[at], is_predicate);
        let highest = placed.last().map_or(Layer::Fixed, |(layer, _)| *layer);
        // A conjunct that is only a verb phrase shares the rest of its clause.
        let is_clause = is_predicate && (content.base(at) != "conj" || highest >= Layer::Clause);
        let needed = [
            (Layer::Own, !self.is_bare(at) || highest > Layer::Fixed),
            (Layer::Predicate, is_predicate && own != "VP"),
            (Layer::Clause, is_clause),
            (Layer::Subordinate, is_clause && content.words[at].relation == "acl:relcl"),
        ];
        let mut layers: Vec<_> = placed.iter().map(|(layer, _)| *layer).collect();
        layers
            .extend(needed.into_iter().filter(|(_, is_needed)| *is_needed).map(|(layer, _)| layer));
        layers.sort_unstable();
        layers.dedup();
        let (mut top, mut label) = (self.tops[at], own);
        for layer in layers {
            let start = placed.partition_point(|(own, _)| *own < layer);
            let dependents = &placed[start..placed.partition_point(|(own, _)| *own <= layer)];
            label = match layer {
                Layer::Fixed => FIXED,
                Layer::Own => own,
                Layer::Adposition => "PP",
                Layer::Predicate => "VP",
                Layer::Clause => "S",
                Layer::Subordinate
                    if !dependents.is_empty()
                        && dependents.iter().all(|(_, at)| content.base(*at) == "case") =>
                {
                    "PP"
                }
                Layer::Subordinate => "SBAR",
                _ => label,
            };
            let parts = self.parts(dependents, label);
            top = self.headed(label, top, parts);
        }
        self.tops[at] = top;
    }

    /// Puts each mark in the lowest phrase that has the words on both sides of it, or else in `top`.
    fn place_marks(&mut self, is_mark: &[bool], top: usize) {
        // A parent is always made after its children, so the lower of two nodes has the lower number.
        let common =
            |nodes: &[(&str, Option<usize>, Option<usize>)], mut a: usize, mut b: usize| {
                while a != b {
                    let lower = if a < b { &mut a } else { &mut b };
                    *lower = nodes[*lower].1.unwrap_or(top);
                }
                a
            };
        let mut start = 0;
        for run in is_mark.chunk_by(|a, b| a == b) {
            let end = start + run.len();
            if run[0] {
                let is_inside = start > 0 && end < is_mark.len();
                let parent = if is_inside { common(&self.nodes, start - 1, end) } else { top };
                (start..end).for_each(|mark| self.nodes[mark].1 = Some(parent));
            }
            start = end;
        }
    }
}

/// The bare tree of arcs that are [`normalised`](super::relations::normalised). Where they cross,
/// phrases are discontinuous. If that is asked for, so is a verb phrase that its subject interrupts.
pub fn project(arcs: &DependencyTree, discontinuous: bool) -> Result<Tree> {
    let (words, is_mark) = (arcs.words(), free_marks(arcs));
    let mut below = ByHead::new(words.len(), Vec::new());
    for at in Position::all(words.len()).filter(|&at| !is_mark[at]) {
        below[words[at].head].push(at);
    }
    let mut order = std::mem::take(&mut below[WordNumber::ROOT]);
    let content = ContentArcs { words, below: below.without_root() };
    for next in 0.. {
        let Some(&at) = order.get(next) else { break };
        order.extend(&content.below[at]);
    }
    let part =
        |at: Position| Part { node: at.index(), word: at, seen_as: Child::Word(&words[at].upos) };
    let mut projection = Projection {
        content: &content,
        discontinuous,
        nodes: words.iter().map(|word| (word.upos.as_str(), None, None)).collect(),
        tops: Position::all(words.len()).map(part).collect(),
    };
    order.iter().rev().for_each(|&at| projection.project_word(at));
    let mut top = projection.tops[order[0]];
    if top.seen_as != Child::Phrase("S") && (is_mark[0] || is_mark[words.len() - 1]) {
        top = projection.phrase("FRAG", top, &[]);
    }
    projection.place_marks(&is_mark, top.node);
    projection.phrase(label::ROOT, top, &[]);
    let leaves =
        words.iter().enumerate().map(|(at, word)| (word.form.as_str(), Some(at), Some(at)));
    projection.nodes.extend(leaves);
    Tree::from_parents(&projection.nodes)
}
