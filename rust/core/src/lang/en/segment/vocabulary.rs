//! What the training text says of each common word: its usual tag, and how often it has a capital.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::learn::{Value, value};

/// Stored models hold these positions. Any other tag, or none, is 0.
const TAGS: [&str; 28] = [
    "", "VBD", "VBZ", "VBP", "MD", "VB", "VBN", "VBG", "NN", "NNS", "NNP", "JJ", "RB", "IN", "DT",
    "PRP", "PRP$", "CC", "TO", "CD", "UH", "WDT", "WP", "WRB", "EX", "POS", "RP", "FW",
];
const MOST_WORDS: usize = 20_000;

/// A tag in the low five bits, and above them the use of capitals inside a sentence: from 1,
/// hardly ever, to 5, nearly always. An unknown word is 0.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Habits(u8);

impl Habits {
    pub fn tag(self) -> u8 {
        self.0 & 31
    }

    pub fn capitals(self) -> u8 {
        self.0 >> 5
    }

    pub fn is_pronoun(self) -> bool {
        TAGS.get(usize::from(self.tag())) == Some(&"PRP")
    }

    pub fn is_modal(self) -> bool {
        TAGS.get(usize::from(self.tag())) == Some(&"MD")
    }

    pub fn is_finite_verb(self) -> bool {
        (1..=4).contains(&self.tag())
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Vocabulary {
    /// The words' hashes in rising order, each as its distance from the one before.
    key_steps: Vec<u32>,
    habits: Vec<Habits>,
    #[serde(skip)]
    table: OnceLock<FxHashMap<u32, Habits>>,
}

fn key(folded: Value) -> u32 {
    (folded ^ folded >> 32) as u32
}

impl Vocabulary {
    /// `folded` is the hash of the word in lower case.
    pub fn habits(&self, folded: Value) -> Habits {
        let table = self.table.get_or_init(|| {
            let keys = self.key_steps.iter().scan(0u32, |key, step| {
                *key = key.wrapping_add(*step);
                Some(*key)
            });
            keys.zip(self.habits.iter().copied()).collect()
        });
        table.get(&key(folded)).copied().unwrap_or_default()
    }
}

#[derive(Default)]
struct Count {
    tags: [f32; TAGS.len()],
    /// Uses inside a sentence, without and with a capital.
    cases: [f32; 2],
    documents: f32,
    last_document: usize,
}

#[derive(Default)]
pub struct Counts(FxHashMap<u32, Count>);

impl Counts {
    /// Documents are numbered from 1.
    pub fn add(&mut self, word: &str, tag: &str, inside: bool, document: usize, weight: f32) {
        let count = self.0.entry(key(value(&crate::spelling::folded(word)))).or_default();
        let find = |tag: &str| TAGS.iter().position(|known| *known == tag);
        let tag = find(tag).or_else(|| find(tag.get(..tag.len().checked_sub(1)?)?));
        count.tags[tag.unwrap_or(0)] += weight;
        if inside {
            count.cases[usize::from(word.starts_with(char::is_uppercase))] += weight;
        }
        if std::mem::replace(&mut count.last_document, document) != document {
            count.documents += weight;
        }
    }

    /// Words of one document stay unknown, so that training meets unknown words as new text will.
    pub fn vocabulary(self) -> Vocabulary {
        let mut counts: Vec<_> = self.0.into_iter().filter(|(_, c)| c.documents > 1.0).collect();
        counts.sort_by(|a, b| b.1.documents.total_cmp(&a.1.documents).then(a.0.cmp(&b.0)));
        counts.truncate(MOST_WORDS);
        counts.sort_by_key(|(key, _)| *key);
        let (mut vocabulary, mut last) = (Vocabulary::default(), 0);
        for (key, Count { tags, cases: [lower, upper], .. }) in counts {
            let share = (upper + 0.1) / (lower + upper + 0.5);
            let capitals = 1 + [0.02, 0.1, 0.35, 0.75].iter().filter(|&&bar| share > bar).count();
            vocabulary.habits.push(Habits((capitals << 5 | crate::learn::argmax(&tags)) as u8));
            vocabulary.key_steps.push(key - std::mem::replace(&mut last, key));
        }
        vocabulary
    }
}
