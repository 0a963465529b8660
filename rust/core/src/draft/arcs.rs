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
    /// The token that has no head, once all are attached.
    pub root: usize,
    /// The tokens whose head a rule has moved.
    pub settled: Few,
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
            root: 0,
            settled: Few::new(),
            phrases,
            source,
        }
    }

    pub fn attach(&mut self, token: usize, head: usize) {
        self.heads[token] = Some(head);
        self.dependents[head].push(token);
    }

    /// Gives an attached token another head, unless that lies below it. Call [`Self::reorder`] after
    /// the last such change.
    pub fn reattach(&mut self, token: usize, head: usize) -> bool {
        let (Some(old), false) = (self.heads[token], self.is_below(head, token)) else {
            return false;
        };
        self.dependents[old].retain(|other| *other != token);
        self.attach(token, head);
        true
    }

    /// Gives these words, which are all but the punctuation, heads that make another tree.
    pub fn replace_heads(&mut self, heads: &[Option<usize>], words: &[usize]) {
        self.dependents.iter_mut().for_each(Few::clear);
        self.order.clear();
        for &token in words {
            self.heads[token] = None;
            match heads[token] {
                Some(head) => {
                    self.attach(token, head);
                    self.order.push(token);
                }
                None => self.root = token,
            }
        }
        self.reorder();
    }

    /// Whether the token is the other one or depends on it, however indirectly.
    pub fn is_below(&self, token: usize, other: usize) -> bool {
        std::iter::successors(Some(token), |&at| self.heads[at]).any(|at| at == other)
    }

    /// Puts every token after its dependents in `order` again, and changes it no more than that.
    pub fn reorder(&mut self) {
        let mut awaited: Vec<_> = self.dependents.iter().map(|below| below.len()).collect();
        let mut is_due = vec![false; awaited.len()];
        for mut token in std::mem::take(&mut self.order) {
            is_due[token] = true;
            while is_due[token] && awaited[token] == 0 {
                self.order.push(token);
                is_due[token] = false;
                let Some(head) = self.heads[token] else { break };
                awaited[head] -= 1;
                token = head;
            }
        }
    }

    /// Whether the token stands before the other in the sentence, wherever the draft has put them.
    pub fn precedes(&self, token: usize, other: usize) -> bool {
        self.phrases.positions[token] < self.phrases.positions[other]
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

    #[inline]
    pub fn label(&mut self, token: usize, relation: &str) {
        (self.relations[token], self.relation_values[token]) = (relation.into(), value(relation));
    }

    #[inline]
    pub fn top(&self, token: usize) -> &Constituent {
        &self.phrases.units[self.tops[token]]
    }

    pub fn base(&self, token: usize) -> &str {
        base_of(&self.relations[token])
    }

    /// Whether one of [`Self::some_dependents`] has this relation.
    #[inline(always)]
    pub fn has_dependent(&self, token: usize, relation: &'static str) -> bool {
        let wanted = value(relation);
        self.some_dependents(token).any(|below| self.relation_values[below] == wanted)
    }

    /// At most this many of a word's dependents are features, so that a huge phrase stays cheap.
    #[inline]
    pub fn some_dependents(&self, token: usize) -> impl Iterator<Item = usize> + Clone {
        let all = &self.dependents[token];
        all[..all.len().min(10)].iter().copied()
    }
}
