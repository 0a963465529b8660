//! A basic tree, indexed for the questions that the passes ask.

use crate::learn::{Features, Value, pair, value};
use crate::sentence::{ByHead, DependencyTree, Word, WordNumber};
use crate::spelling::folded;

/// No pass looks at more of a word's dependents or arcs than this, which keeps their time linear.
pub const MOST: usize = 24;

pub struct Syntax<'a> {
    words: &'a [Word],
    bases: ByHead<&'a str>,
    /// The words in the order of their heads, and where each head's dependents start.
    by_head: Vec<WordNumber>,
    starts: ByHead<usize>,
    /// Each word after its head and its earlier sisters.
    pub top_down: Vec<WordNumber>,
    /// The first and last word below each word.
    pub extents: ByHead<(WordNumber, WordNumber)>,
}

impl<'a> Syntax<'a> {
    pub fn new(arcs: &'a DependencyTree) -> Self {
        let (words, size) = (arcs.words(), arcs.words().len());
        // One more start is the end of the last word's dependents.
        let mut starts = ByHead::new(size + 1, 0);
        words.iter().for_each(|word| starts[word.head] += 1);
        WordNumber::all(size + 1).for_each(|head| starts[head] += starts[head.previous()]);
        let mut by_head = vec![WordNumber::ROOT; size];
        for (at, word) in WordNumber::all(size).zip(words).rev() {
            starts[word.head] -= 1;
            by_head[starts[word.head]] = at;
        }
        let mut top_down = Vec::with_capacity(size);
        top_down.push(by_head[0]);
        for at in 0..size {
            let word = top_down[at];
            top_down.extend_from_slice(&by_head[starts[word]..starts[word.next()]]);
        }
        let mut extents = ByHead::from_fn(size, |word| (word, word));
        for &word in top_down.iter().rev() {
            let ((first, last), above) = (extents[word], &mut extents[words[word].head]);
            *above = (above.0.min(first), above.1.max(last));
        }
        let bases = ByHead::from_fn(size, |word| word.among(words).map_or("", Word::base_relation));
        Self { words, bases, by_head, starts, top_down, extents }
    }

    pub fn size(&self) -> usize {
        self.words.len()
    }

    pub fn word(&self, word: WordNumber) -> &'a Word {
        &self.words[word]
    }

    pub fn head(&self, word: WordNumber) -> WordNumber {
        self.word(word).head
    }

    /// The word's relation without its subtype.
    pub fn base(&self, word: WordNumber) -> &'a str {
        self.bases[word]
    }

    pub fn dependents(&self, word: WordNumber) -> &[WordNumber] {
        &self.by_head[self.starts[word]..self.starts[word.next()]]
    }

    /// The dependents that have one of these relations, subtypes aside.
    pub fn with(&self, word: WordNumber, bases: &[&str]) -> impl Iterator<Item = WordNumber> {
        let first = self.dependents(word).iter().take(MOST).copied();
        first.filter(|&dependent| bases.contains(&self.base(dependent)))
    }

    pub fn has(&self, word: WordNumber, bases: &[&str]) -> bool {
        self.with(word, bases).next().is_some()
    }

    /// The word's head, that one's head, and so on for a while.
    pub fn ancestors(&self, word: WordNumber) -> impl Iterator<Item = WordNumber> {
        let above = |&word: &WordNumber| self.head(word).word();
        std::iter::successors(above(&word), above).take(MOST)
    }

    /// Whether the word heads a clause of its own.
    pub fn is_predicate(&self, word: WordNumber) -> bool {
        matches!(&*self.word(word).upos, "VERB" | "AUX")
            || self.has(word, &["nsubj", "csubj", "cop", "aux", "obj"])
    }

    pub fn is_passive(&self, word: WordNumber) -> bool {
        let is_marked = |aux| self.word(aux).relation == "aux:pass";
        self.with(word, &["aux"]).any(is_marked) || self.word(word).features.contains("Voice=Pass")
    }

    pub fn form(&self, word: WordNumber) -> Value {
        word.among(self.words).map_or(0, |word| value(&folded(&word.form)))
    }

    pub fn lemma(&self, word: WordNumber) -> Value {
        match &*self.word(word).lemma {
            "_" => self.form(word),
            lemma => value(lemma),
        }
    }

    pub fn tag(&self, word: WordNumber) -> Value {
        word.among(self.words).map_or(0, |word| value(&word.tag))
    }

    /// Adds what is known of the word itself.
    pub fn describe(&self, word: WordNumber, features: &mut Features) {
        let Word { upos, relation, .. } = self.word(word);
        features.add([self.lemma(word), self.tag(word), value(upos), value(relation)]);
    }

    /// Adds the word, and its dependents by their side and relation, with its function words.
    pub fn describe_family(&self, word: WordNumber, features: &mut Features) {
        self.describe(word, features);
        let arc = |&at: &WordNumber| pair(value(&self.word(at).relation), Value::from(at < word));
        features.bag(self.dependents(word).iter().take(MOST).map(arc));
        features.bag(self.with(word, &["cc", "mark", "case", "aux"]).map(|at| self.form(at)));
    }
}

/// A distance in words, coarsely, with its direction.
pub fn distance(from: WordNumber, to: WordNumber) -> Value {
    Value::from(from.distance(to).clamp(1, 32).pow(2).ilog2()) * 2 + Value::from(from < to)
}
