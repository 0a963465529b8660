//! The arcs of one sentence, while they are being built.

use super::{Constituent, DraftTree, Few};
use crate::Text;
use crate::learn::{Value, pair, value};
use crate::sentence::scheme::base_of;

/// Tokens are counted from 0 in tree order.
pub struct DraftArcs<'a> {
    pub phrases: DraftTree<'a>,
    pub heads: Vec<Option<usize>>,
    /// Empty until the word is labelled.
    pub relations: Vec<Text>,
    pub relation_values: Vec<Value>,
    pub confidences: Vec<f32>,
    /// Each token's dependents, without punctuation until that is attached.
    pub dependents: Vec<Few>,
    /// The highest unit that each token heads.
    pub tops: Vec<usize>,
    /// The tokens that have heads, those of lower phrases first, and without punctuation.
    pub order: Vec<usize>,
    /// Which treebank the sentence is from. It is 0 except in training.
    pub source: Value,
}

impl<'a> DraftArcs<'a> {
    pub fn new(phrases: DraftTree<'a>, source: Value) -> Self {
        let size = phrases.tokens.len();
        Self {
            heads: vec![None; size],
            relations: vec![Text::default(); size],
            relation_values: vec![0; size],
            confidences: vec![1.0; size],
            dependents: vec![Few::new(); size],
            tops: phrases.token_units.clone(),
            order: Vec::with_capacity(size),
            phrases,
            source,
        }
    }

    pub fn attach(&mut self, token: usize, head: usize) {
        self.heads[token] = Some(head);
        self.dependents[head].push(token);
    }

    /// Makes the child's head that of the phrase.
    pub fn promote(&mut self, phrase: usize, child: usize) {
        let units = &mut self.phrases.units;
        let Constituent { head, spine, label, .. } = units[child];
        let own = &mut units[phrase];
        own.head = head;
        own.spine = if label == own.label { spine } else { pair(own.label, spine) };
        self.tops[head] = phrase;
    }

    pub fn label(&mut self, token: usize, relation: &str) {
        (self.relations[token], self.relation_values[token]) = (relation.into(), value(relation));
    }

    pub fn top(&self, token: usize) -> &Constituent {
        &self.phrases.units[self.tops[token]]
    }

    pub fn base(&self, token: usize) -> &str {
        base_of(&self.relations[token])
    }

    /// At most this many of a word's dependents are features, so that a huge phrase stays cheap.
    pub fn some_dependents(&self, token: usize) -> impl Iterator<Item = usize> + Clone {
        self.dependents[token].iter().copied().take(10)
    }
}
