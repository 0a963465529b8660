//! A word as the converter's classifiers see it.

use super::TagSet;
use crate::Text;
use crate::learn::{Value, pair, value};
use crate::sentence::{Position, Word, label};
use crate::spelling::{self, Shape};

/// Added to the shape of a hyphenated word. It is more than any [`Shape`].
const HYPHENATED: Value = 8;

/// What a word's tag says of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// A function word, whose identity says more than its tag.
    pub is_closed: bool,
    pub is_verb: bool,
    pub is_noun: bool,
    pub is_conjunction: bool,
    /// A word after which subject and verb may be inverted, such as a wh-word.
    pub inverts: bool,
    /// A stop, comma or quote, which treebanks put now inside a phrase and now outside.
    pub is_separator: bool,
}

#[derive(Clone, Debug)]
pub struct Token {
    /// In lower case and plain spelling.
    pub folded: Text,
    /// The hash of that.
    pub spelled: Value,
    /// Numbers of one length are one word.
    pub word: Value,
    pub suffix: Value,
    pub shape: Value,
    /// The word's class in its language, or 0.
    pub class: Value,
    pub tag_name: Text,
    pub tag: Value,
    pub is_punctuation: bool,
    pub traits: Traits,
}

impl Token {
    pub fn new(form: &str, tag: &str, tag_set: &dyn TagSet) -> Self {
        let form = tag_set.usual_word(form, tag);
        let (folded, shape) = (spelling::folded(form), spelling::shape(form));
        let spelled = value(&folded);
        let word = match shape {
            Shape::Number => {
                pair(folded.len().min(6) as Value, folded.parse::<u64>().is_ok().into())
            }
            _ => spelled,
        };
        let is_hyphenated = (folded.len() > 2) & spelling::has_byte(&folded, b'-');
        let mut token = Self {
            spelled,
            word,
            suffix: value(spelling::suffix(&folded, 3)),
            shape: shape as Value + if is_hyphenated { HYPHENATED } else { 0 },
            class: tag_set.word_class(word),
            folded,
            tag_name: Text::default(),
            tag: 0,
            is_punctuation: false,
            traits: Traits::default(),
        };
        token.set_tag(tag, tag_set);
        token
    }

    pub fn set_tag(&mut self, tag: &str, tag_set: &dyn TagSet) {
        let tag = tag_set.usual_tag(tag);
        (self.tag_name, self.tag) = (tag.into(), value(tag));
        self.is_punctuation = tag != "_" && tag_set.is_punctuation(tag);
        self.traits = tag_set.traits(tag, self.class);
        self.traits.is_closed |= self.is_punctuation;
    }

    /// The word if it is a function word, or else its tag.
    #[inline]
    pub fn word_or_tag(&self) -> Value {
        std::hint::select_unpredictable(self.traits.is_closed, self.word, self.tag)
    }
}

/// A size or distance, coarser as it grows.
#[inline]
pub fn bucket(count: usize) -> Value {
    count.min(3 + (count | 1).ilog2().min(6) as usize) as Value
}

/// What is known about a word besides its form. Any of it may be missing.
#[derive(Clone, Default)]
pub struct Hints<'a> {
    pub upos: Option<&'a str>,
    pub features: Option<&'a str>,
    /// The label of the phrase above it: with whether the word ends it, and with the next label up.
    pub phrase: Option<[Value; 2]>,
    pub relation: Option<&'a str>,
    /// Its head and its dependents, as tokens.
    pub head: Option<usize>,
    pub dependents: Vec<usize>,
}

impl<'a> Hints<'a> {
    pub fn of_arcs(words: &'a [Word]) -> Vec<Self> {
        let hints = words.iter().map(|word| Self {
            upos: Some(&*word.upos).filter(|tag| label::UNIVERSAL_TAGS.contains(tag)),
            features: Some(&*word.features).filter(|features| *features != "_"),
            relation: Some(if word.head.is_root() { "root" } else { &word.relation }),
            head: word.head.position().map(Position::index),
            ..Self::default()
        });
        let mut hints: Vec<_> = hints.collect();
        for (index, word) in words.iter().enumerate() {
            if let Some(head) = word.head.position() {
                hints[head].dependents.push(index);
            }
        }
        hints
    }
}
