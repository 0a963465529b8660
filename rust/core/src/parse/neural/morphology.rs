//! A word's universal tag, features and lemma, from the network's scores for them.
//!
//! The three are scored independently. So that they agree with the word's tag and spelling, only
//! the combinations that the treebanks have are considered.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::encoder::Vectors;
use super::network::Output;
use crate::Text;
use crate::lang::lemma;
use crate::learn::Value;
use crate::spelling::folded;

/// An edit that turns a new word into a known one wins if it is within so many nats of the best.
const KNOWN_LEMMA: f32 = 6.0;

/// All its lists are empty if the model learned no morphology.
#[derive(Default, Serialize, Deserialize)]
pub struct Morphology {
    /// The classes of the outputs of these names.
    pub upos: Vec<Text>,
    pub features: Vec<Text>,
    /// For each tag, the universal tags and features that were seen with it.
    pub by_tag: BTreeMap<Text, Vec<(u32, u32)>>,
    /// The classes of the output for lemmas, and after them the edits that only the lexicon has.
    pub edits: Vec<Text>,
    /// For each of those classes, the endings that it was seen to cut off.
    pub endings: Vec<Vec<Text>>,
    /// Each known word's [`lemma::key`] with its edits, sorted by key and then the commonest first.
    pub lexicon: Vec<(Value, u32)>,
}

/// A universal tag and features that a word may have, with their score.
pub struct Analysis<'a> {
    pub upos: &'a Text,
    pub features: &'a Text,
    pub score: f32,
}

impl Morphology {
    pub(super) fn is_sound(&self) -> bool {
        let is_known = |&(upos, features): &(u32, u32)| {
            (upos as usize) < self.upos.len() && (features as usize) < self.features.len()
        };
        self.by_tag.values().flatten().all(is_known)
            && self.endings.len() <= self.edits.len()
            && self.lexicon.iter().all(|&(_, edit)| (edit as usize) < self.edits.len())
    }

    /// What the word, counted from 1, may be if it has this tag. An unseen tag allows anything.
    pub fn analyses(&self, vectors: &Vectors, word: usize, tag: &str) -> Vec<Analysis<'_>> {
        let scores = [Output::Upos, Output::Features].map(|output| vectors[output].row(word));
        let analysis = |&(upos, features): &(u32, u32)| Analysis {
            upos: &self.upos[upos as usize],
            features: &self.features[features as usize],
            score: scores[0][upos as usize] + scores[1][features as usize],
        };
        match self.by_tag.get(tag) {
            Some(seen) => seen.iter().map(analysis).collect(),
            None => self.by_tag.values().flatten().map(analysis).collect(),
        }
    }

    /// The network chooses among a known word's lemmas, or else among the edits that fit its ending.
    pub fn lemma(&self, vectors: &Vectors, word: usize, form: &str, tag: &str) -> Option<Text> {
        let (scores, lower) = (vectors[Output::Lemma].row(word), folded(form));
        let score = |edit: usize| scores.get(edit).copied().unwrap_or(f32::MIN);
        let better = |best: usize, edit: usize| if score(edit) > score(best) { edit } else { best };
        let applied = |edit: usize| lemma::apply(&self.edits[edit], form, &lower);
        let listed = |form: &str| {
            let key = lemma::key(form, tag);
            let from = &self.lexicon[self.lexicon.partition_point(|entry| entry.0 < key)..];
            let own = from.iter().take_while(|entry| entry.0 == key);
            own.map(|entry| entry.1 as usize).reduce(better)
        };
        let guessed = || {
            let fits = |edit: usize| self.endings[edit].iter().any(|end| lower.ends_with(&**end));
            let step = |best: Option<usize>, edit: usize| {
                let is_better = best.is_none_or(|best| score(edit) > score(best));
                if is_better && fits(edit) { Some(edit) } else { best }
            };
            let guess = (0..self.endings.len()).fold(None, step)?;
            let is_lowered = self.edits[guess].starts_with('l') && lower != form;
            let gives_known = |&edit: &usize| {
                score(edit) > score(guess) - KNOWN_LEMMA && listed(&applied(edit)).is_some()
            };
            let known = || (0..self.endings.len()).filter(gives_known).fold(None, step);
            is_lowered.then(|| listed(&lower)).flatten().or_else(known).or(Some(guess))
        };
        let lemma = applied(listed(form).or_else(guessed)?);
        // Edits see plain quotes and dashes, but a typographic one is its own lemma.
        let is_mark = !form.contains(|c: char| c.is_ascii() || c.is_alphabetic());
        Some(if is_mark && lemma == lower { form.into() } else { lemma })
    }
}
