//! The enhanced graph while it is built. Its empty nodes are numbered as further words.

use super::labels::Labels;
use super::syntax::{MOST, Syntax};
use crate::Text;
use crate::sentence::scheme::base_of;
use crate::sentence::{
    ByHead, DependencyTree, Deps, EmptyNode, EnhancedArc, GraphId, Word, WordNumber,
};

#[derive(Clone)]
pub struct Edge {
    pub head: WordNumber,
    pub dependent: WordNumber,
    pub relation: Text,
    /// The word that stands for the dependent in the head's clause: itself, or a relative pronoun.
    pub place: WordNumber,
}

impl Edge {
    pub fn new(head: WordNumber, dependent: WordNumber, relation: impl Into<Text>) -> Self {
        Self { head, dependent, relation: relation.into(), place: dependent }
    }

    pub fn base(&self) -> &str {
        base_of(&self.relation)
    }

    pub fn is_subject(&self) -> bool {
        matches!(self.base(), "nsubj" | "csubj")
    }
}

pub struct Graph {
    /// Each word's own arc, which starts as its basic one. The root's means nothing.
    own: ByHead<Edge>,
    size: usize,
    added: Vec<Edge>,
    /// For each node, the places in `added` of the arcs from it and of those to it.
    touching: ByHead<Vec<usize>>,
    /// Each empty node, with the word that it follows.
    empty: Vec<(WordNumber, Word)>,
}

impl Graph {
    pub fn new(syntax: &Syntax, labels: &Labels) -> Self {
        let edge = |word: WordNumber| {
            if word.is_root() {
                return Edge::new(word, word, "");
            }
            let label = labels.of(syntax, word, &syntax.word(word).relation);
            Edge::new(syntax.head(word), word, label)
        };
        let size = syntax.size();
        let (own, touching) = (ByHead::from_fn(size, edge), ByHead::new(size, Vec::new()));
        Self { own, size, added: Vec::new(), touching, empty: Vec::new() }
    }

    pub fn own(&self, word: WordNumber) -> &Edge {
        &self.own[word]
    }

    /// Replaces the own arc of the edge's dependent.
    pub fn set(&mut self, edge: Edge) {
        let at = edge.dependent;
        self.own[at] = edge;
    }

    pub fn add(&mut self, edge: Edge) {
        if edge.head != edge.dependent {
            self.touching[edge.head].push(self.added.len());
            self.touching[edge.dependent].push(self.added.len());
            self.added.push(edge);
        }
    }

    pub fn add_empty(&mut self, after: WordNumber, word: Word) -> WordNumber {
        self.empty.push((after, word));
        self.touching.push(Vec::new())
    }

    pub fn is_word(&self, node: WordNumber) -> bool {
        WordNumber::all(self.size).contains(&node)
    }

    fn added_at(&self, node: WordNumber) -> impl Iterator<Item = &Edge> {
        self.touching[node].iter().take(4 * MOST).map(|&at| &self.added[at])
    }

    /// The arcs from a node to words.
    pub fn below(&self, syntax: &Syntax, node: WordNumber) -> Vec<Edge> {
        let basic = if self.is_word(node) { syntax.dependents(node) } else { &[] };
        let own = basic.iter().take(MOST).map(|&word| self.own(word));
        let is_below = |edge: &&Edge| edge.head == node && self.is_word(edge.dependent);
        own.chain(self.added_at(node)).filter(is_below).take(2 * MOST).cloned().collect()
    }

    /// The arcs to a word.
    pub fn above(&self, word: WordNumber) -> Vec<Edge> {
        let added = self.added_at(word).filter(|edge| edge.dependent == word);
        std::iter::once(self.own(word)).chain(added).take(MOST).cloned().collect()
    }

    /// Fills DEPS, sorted as CoNLL-U wants it.
    pub fn write(self, arcs: &mut DependencyTree) {
        let size = self.size;
        let mut order: Vec<_> = (0..self.empty.len()).collect();
        order.sort_by_key(|&at| self.empty[at].0);
        let mut ids = vec![GraphId::ROOT; order.len()];
        for sisters in order.chunk_by(|&a, &b| self.empty[a].0 == self.empty[b].0) {
            for (empty, &at) in (1..).zip(sisters) {
                ids[at] = GraphId { word: self.empty[at].0, empty };
            }
        }
        let id =
            |node: WordNumber| match node.position().and_then(|at| at.index().checked_sub(size)) {
                Some(empty) => ids[empty],
                None => GraphId::word(node),
            };
        let mut columns = ByHead::new(size + ids.len(), Vec::new());
        let own = self.own.without_root();
        for Edge { head, dependent, relation, .. } in own.into_iter().chain(self.added) {
            let column: &mut Vec<EnhancedArc> = &mut columns[dependent];
            column.reserve_exact(1);
            column.push(EnhancedArc { head: id(head), relation });
        }
        let mut columns = columns.without_root().into_iter().map(|mut column| {
            column.sort_unstable();
            column.dedup();
            Deps::Arcs(column)
        });
        for (word, column) in arcs.words_mut().iter_mut().zip(&mut columns) {
            if word.enhanced.is_projective_head() {
                word.misc = Word::UNKNOWN;
            }
            word.enhanced = column;
        }
        let nodes = self.empty.into_iter().zip(&ids).zip(columns);
        let node = |(((_, word), &id), enhanced)| EmptyNode { id, word: Word { enhanced, ..word } };
        arcs.empty_nodes = nodes.map(node).collect();
        arcs.empty_nodes.sort_by_key(|node| node.id);
    }
}
