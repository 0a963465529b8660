//! A basic tree, indexed for the questions that the passes ask. Words count from 1.

use crate::learn::{Features, Value, pair, value};
use crate::sentence::{DependencyTree, Word};
use crate::spelling::folded;

/// No pass looks at more of a word's dependents or arcs than this, which keeps their time linear.
pub const MOST: usize = 24;

pub struct Syntax<'a> {
    words: &'a [Word],
    bases: Vec<&'a str>,
    /// The words in the order of their heads, and where each head's dependents start.
    by_head: Vec<usize>,
    starts: Vec<usize>,
    /// Each word after its head and its earlier sisters.
    pub top_down: Vec<usize>,
    /// The first and last word below each word.
    pub extents: Vec<(usize, usize)>,
}

impl<'a> Syntax<'a> {
    pub fn new(arcs: &'a DependencyTree) -> Self {
        let (words, size) = (arcs.words(), arcs.words().len());
        let mut starts = vec![0; size + 2];
        words.iter().for_each(|word| starts[word.head] += 1);
        (1..size + 2).for_each(|head| starts[head] += starts[head - 1]);
        let mut by_head = vec![0; size];
        for (at, word) in words.iter().enumerate().rev() {
            starts[word.head] -= 1;
            by_head[starts[word.head]] = at + 1;
        }
        let mut top_down = Vec::with_capacity(size);
        top_down.push(by_head[0]);
        for at in 0..size {
            let word = top_down[at];
            top_down.extend_from_slice(&by_head[starts[word]..starts[word + 1]]);
        }
        let mut extents: Vec<_> = (0..=size).map(|word| (word, word)).collect();
        for &word in top_down.iter().rev() {
            let ((first, last), above) = (extents[word], &mut extents[words[word - 1].head]);
            *above = (above.0.min(first), above.1.max(last));
        }
        let bases = std::iter::once("").chain(words.iter().map(Word::base_relation)).collect();
        Self { words, bases, by_head, starts, top_down, extents }
    }

    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, word: usize) -> &'a Word {
        &self.words[word - 1]
    }

    pub fn head(&self, word: usize) -> usize {
        self.word(word).head
    }

    /// The word's relation without its subtype.
    pub fn base(&self, word: usize) -> &'a str {
        self.bases[word]
    }

    pub fn dependents(&self, word: usize) -> &[usize] {
        &self.by_head[self.starts[word]..self.starts[word + 1]]
    }

    /// The dependents that have one of these relations, subtypes aside.
    pub fn with(&self, word: usize, bases: &[&str]) -> impl Iterator<Item = usize> {
        let first = self.dependents(word).iter().take(MOST).copied();
        first.filter(|&dependent| bases.contains(&self.base(dependent)))
    }

    pub fn has(&self, word: usize, bases: &[&str]) -> bool {
        self.with(word, bases).next().is_some()
    }

    /// The word's head, that one's head, and so on for a while.
    pub fn ancestors(&self, word: usize) -> impl Iterator<Item = usize> {
        let above = |&word: &usize| Some(self.head(word)).filter(|&head| head != 0);
        std::iter::successors(above(&word), above).take(MOST)
    }

    /// Whether the word heads a clause of its own.
    pub fn is_predicate(&self, word: usize) -> bool {
        matches!(&*self.word(word).upos, "VERB" | "AUX")
            || self.has(word, &["nsubj", "csubj", "cop", "aux", "obj"])
    }

    pub fn is_passive(&self, word: usize) -> bool {
        let is_marked = |aux| self.word(aux).relation == "aux:pass";
        self.with(word, &["aux"]).any(is_marked) || self.word(word).features.contains("Voice=Pass")
    }

    pub fn form(&self, word: usize) -> Value {
        let known = self.words.get(word.wrapping_sub(1));
        known.map_or(0, |word| value(&folded(&word.form)))
    }

    pub fn lemma(&self, word: usize) -> Value {
        match &*self.word(word).lemma {
            "_" => self.form(word),
            lemma => value(lemma),
        }
    }

    pub fn tag(&self, word: usize) -> Value {
        self.words.get(word.wrapping_sub(1)).map_or(0, |word| value(&word.tag))
    }

    /// Adds what is known of the word itself.
    pub fn describe(&self, word: usize, features: &mut Features) {
        let Word { upos, relation, .. } = self.word(word);
        features.add([self.lemma(word), self.tag(word), value(upos), value(relation)]);
    }

    /// Adds the word, and its dependents by their side and relation, with its function words.
    pub fn describe_family(&self, word: usize, features: &mut Features) {
        self.describe(word, features);
        let arc = |&at: &usize| pair(value(&self.word(at).relation), Value::from(at < word));
        features.bag(self.dependents(word).iter().take(MOST).map(arc));
        features.bag(self.with(word, &["cc", "mark", "case", "aux"]).map(|at| self.form(at)));
    }
}

/// A distance in words, coarsely, with its direction.
pub fn distance(from: usize, to: usize) -> Value {
    Value::from(from.abs_diff(to).clamp(1, 32).pow(2).ilog2()) * 2 + Value::from(from < to)
}
