//! The enhanced graph while it is built. Node 0 is the root, words follow, and then empty nodes.

use super::labels::Labels;
use super::syntax::{MOST, Syntax};
use crate::Text;
use crate::sentence::scheme::base_of;
use crate::sentence::{DependencyTree, Deps, EmptyNode, EnhancedArc, GraphId, Word};

#[derive(Clone)]
pub struct Edge {
    pub head: usize,
    pub dependent: usize,
    pub relation: Text,
    /// The word that stands for the dependent in the head's clause: itself, or a relative pronoun.
    pub place: usize,
}

impl Edge {
    pub fn new(head: usize, dependent: usize, relation: impl Into<Text>) -> Self {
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
    /// Each word's own arc, which starts as its basic one.
    own: Vec<Edge>,
    added: Vec<Edge>,
    /// For each node, the places in `added` of the arcs from it and of those to it.
    touching: Vec<Vec<usize>>,
    /// Each empty node, with the word that it follows.
    empty: Vec<(usize, Word)>,
}

impl Graph {
    pub fn new(syntax: &Syntax, labels: &Labels) -> Self {
        let edge = |word| {
            let label = labels.of(syntax, word, &syntax.word(word).relation);
            Edge::new(syntax.head(word), word, label)
        };
        let own = (1..=syntax.size()).map(edge).collect();
        let touching = vec![Vec::new(); syntax.size() + 1];
        Self { own, added: Vec::new(), touching, empty: Vec::new() }
    }

    pub fn own(&self, word: usize) -> &Edge {
        &self.own[word - 1]
    }

    /// Replaces the own arc of the edge's dependent.
    pub fn set(&mut self, edge: Edge) {
        let at = edge.dependent - 1;
        self.own[at] = edge;
    }

    pub fn add(&mut self, edge: Edge) {
        if edge.head != edge.dependent {
            self.touching[edge.head].push(self.added.len());
            self.touching[edge.dependent].push(self.added.len());
            self.added.push(edge);
        }
    }

    pub fn add_empty(&mut self, after: usize, word: Word) -> usize {
        self.empty.push((after, word));
        self.touching.push(Vec::new());
        self.touching.len() - 1
    }

    pub fn is_word(&self, node: usize) -> bool {
        (1..=self.own.len()).contains(&node)
    }

    fn added_at(&self, node: usize) -> impl Iterator<Item = &Edge> {
        self.touching[node].iter().take(4 * MOST).map(|&at| &self.added[at])
    }

    /// The arcs from a node to words.
    pub fn below(&self, syntax: &Syntax, node: usize) -> Vec<Edge> {
        let basic = if self.is_word(node) { syntax.dependents(node) } else { &[] };
        let own = basic.iter().take(MOST).map(|&word| self.own(word));
        let is_below = |edge: &&Edge| edge.head == node && self.is_word(edge.dependent);
        own.chain(self.added_at(node)).filter(is_below).take(2 * MOST).cloned().collect()
    }

    /// The arcs to a word.
    pub fn above(&self, word: usize) -> Vec<Edge> {
        let added = self.added_at(word).filter(|edge| edge.dependent == word);
        std::iter::once(self.own(word)).chain(added).take(MOST).cloned().collect()
    }

    /// Fills DEPS, sorted as CoNLL-U wants it.
    pub fn write(self, arcs: &mut DependencyTree) {
        let size = self.own.len();
        let mut order: Vec<_> = (0..self.empty.len()).collect();
        order.sort_by_key(|&at| self.empty[at].0);
        let mut ids = vec![GraphId::word(0); order.len()];
        for sisters in order.chunk_by(|&a, &b| self.empty[a].0 == self.empty[b].0) {
            for (empty, &at) in (1..).zip(sisters) {
                ids[at] = GraphId { word: self.empty[at].0, empty };
            }
        }
        let id =
            |node: usize| if node <= size { GraphId::word(node) } else { ids[node - size - 1] };
        let mut columns = vec![Vec::new(); size + ids.len()];
        for Edge { head, dependent, relation, .. } in self.own.into_iter().chain(self.added) {
            let column: &mut Vec<EnhancedArc> = &mut columns[dependent - 1];
            column.reserve_exact(1);
            column.push(EnhancedArc { head: id(head), relation });
        }
        let mut columns = columns.into_iter().map(|mut column| {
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
