//! A word as the converter's classifiers see it.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Text;
use crate::learn::{Value, pair, value};
use crate::sentence::label;
use crate::spelling::{self, Shape};

static CLASSES: LazyLock<FxHashMap<Value, Value>> = LazyLock::new(|| {
    let lines = include_str!("word_classes.txt").lines().filter(|line| !line.starts_with('#'));
    let classes = lines.filter_map(|line| line.split_once(": "));
    classes
        .flat_map(|(name, words)| words.split(' ').map(|word| (value(word), value(name))))
        .collect()
});

#[derive(Clone, Debug)]
pub struct Token {
    /// In lower case and plain spelling.
    pub folded: Text,
    /// Numbers of one length are one word.
    pub word: Value,
    pub suffix: Value,
    pub shape: Value,
    /// The word's class in `word_classes.txt`, or 0.
    pub class: Value,
    pub tag_name: Text,
    pub tag: Value,
    pub is_punctuation: bool,
    /// Whether the tag is of a function word, whose identity says more than its tag.
    pub is_closed: bool,
}

impl Token {
    pub fn new(form: &str, tag: &str) -> Self {
        let folded = spelling::folded(form);
        let shape = spelling::shape(form);
        let word = match shape {
            Shape::Number => {
                pair(folded.len().min(6) as Value, folded.parse::<u64>().is_ok().into())
            }
            _ => value(&folded),
        };
        let mut token = Self {
            word,
            suffix: value(spelling::suffix(&folded, 3)),
            shape: shape as Value + if folded.len() > 2 && folded.contains('-') { 8 } else { 0 },
            class: CLASSES.get(&word).copied().unwrap_or(0),
            folded,
            tag_name: Text::default(),
            tag: 0,
            is_punctuation: false,
            is_closed: false,
        };
        token.set_tag(tag);
        token
    }

    pub fn set_tag(&mut self, tag: &str) {
        let tag = match tag {
            "(" | "-LSB-" | "-LCB-" => "-LRB-",
            ")" | "-RSB-" | "-RCB-" => "-RRB-",
            _ => tag,
        };
        (self.tag_name, self.tag) = (tag.into(), value(tag));
        self.is_punctuation = tag != "_" && label::is_punctuation(tag);
        self.is_closed = self.is_punctuation
            || matches!(
                tag,
                "IN" | "TO" | "CC" | "DT" | "MD" | "POS" | "RP" | "EX" | "PDT" | "SYM"
            )
            || tag.starts_with('W')
            || [value("be"), value("have"), value("do"), value("get"), value("not")]
                .contains(&self.class);
    }

    /// The word if it is a function word, or else its tag.
    pub fn gist(&self) -> Value {
        if self.is_closed { self.word } else { self.tag }
    }
}

/// A size or distance, coarser as it grows.
pub fn bucket(count: usize) -> Value {
    (if count < 5 { count } else { 3 + count.ilog2().min(6) as usize }) as Value
}
