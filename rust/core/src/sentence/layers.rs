//! What CoNLL-U holds besides the basic tree: multiword tokens, empty nodes and enhanced arcs.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{DependencyTree, Span, Word, WordNumber};
use crate::Text;

/// A node of the enhanced graph, as CoNLL-U numbers it: `0` is the root, `5` a word, and `5.1` the
/// first empty node after that word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GraphId {
    pub word: WordNumber,
    /// 0 for the word itself.
    pub empty: usize,
}

impl GraphId {
    pub const ROOT: Self = Self::word(WordNumber::ROOT);

    pub const fn word(word: WordNumber) -> Self {
        Self { word, empty: 0 }
    }
}

impl fmt::Display for GraphId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.empty {
            0 => write!(out, "{}", self.word),
            empty => write!(out, "{}.{empty}", self.word),
        }
    }
}

impl FromStr for GraphId {
    type Err = ();

    /// Takes only what [`fmt::Display`] would write again.
    fn from_str(text: &str) -> Result<Self, ()> {
        let number = |digits: &str| match digits.as_bytes() {
            [b'0'] | [b'1'..=b'9', ..] => digits.parse::<usize>().map_err(drop),
            _ => Err(()),
        };
        let word_number = |digits| WordNumber::exactly(number(digits)?).ok_or(());
        match text.split_once('.') {
            Some((word, empty)) if empty != "0" => {
                Ok(Self { word: word_number(word)?, empty: number(empty)? })
            }
            _ => word_number(text).map(Self::word),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct EnhancedArc {
    pub head: GraphId,
    pub relation: Text,
}

/// A word's DEPS column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Deps {
    /// Its arcs in the enhanced graph. There are none if the sentence has no graph.
    Arcs(Vec<EnhancedArc>),
    /// What some files keep in that column instead, such as CoNLL-X's projective head.
    Other(Text),
}

impl Default for Deps {
    fn default() -> Self {
        Self::Arcs(Vec::new())
    }
}

impl Deps {
    pub fn from_column(column: &str) -> Self {
        let arc = |text: &str| {
            let (head, relation) = text.split_once(':')?;
            Some(EnhancedArc { head: head.parse().ok()?, relation: relation.into() })
        };
        match column {
            "_" => Self::default(),
            _ => match column.split('|').map(arc).collect() {
                Some(arcs) => Self::Arcs(arcs),
                None => Self::Other(column.into()),
            },
        }
    }

    pub fn arcs(&self) -> &[EnhancedArc] {
        match self {
            Self::Arcs(arcs) => arcs,
            Self::Other(_) => &[],
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Arcs(arcs) if arcs.is_empty())
    }

    /// Whether the column is CoNLL-X's PHEAD, which makes the next one PDEPREL and not MISC.
    pub fn is_projective_head(&self) -> bool {
        matches!(self, Self::Other(text) if text.bytes().all(|byte| byte.is_ascii_digit()))
    }
}

impl fmt::Display for Deps {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Other(text) => out.write_str(text),
            Self::Arcs(arcs) if arcs.is_empty() => out.write_str("_"),
            Self::Arcs(arcs) => arcs.iter().enumerate().try_for_each(|(at, arc)| {
                write!(out, "{}{}:{}", if at == 0 { "" } else { "|" }, arc.head, arc.relation)
            }),
        }
    }
}

/// One token of the text that is several words, as *zum* is *zu dem*.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MultiwordToken {
    /// Its first and last word.
    pub first: WordNumber,
    pub last: WordNumber,
    pub form: Text,
    pub features: Text,
    pub misc: Text,
}

impl MultiwordToken {
    pub fn span(&self) -> Span {
        Span::numbered(self.first, self.last)
    }
}

/// One token of a sentence as it is written: a multiword token, or a word that is in none.
pub struct WrittenToken<'a> {
    pub form: &'a Text,
    pub misc: &'a Text,
    /// There is at least one.
    pub words: &'a [Word],
}

impl WrittenToken<'_> {
    /// Whether a space follows it.
    pub fn is_spaced(&self) -> bool {
        let misc = self.misc.as_str();
        misc == "_" || (misc != JOINED && !misc.split('|').any(|item| item == JOINED))
    }
}

/// What MISC says of a token that no space follows.
pub const JOINED: &str = "SpaceAfter=No";

impl DependencyTree {
    /// The tokens of its text, in order. Each word is in exactly one.
    pub fn written_tokens(&self) -> impl Iterator<Item = WrittenToken<'_>> {
        let (words, mut tokens, mut done) = (self.words(), self.tokens.iter().peekable(), 0);
        std::iter::from_fn(move || {
            let (start, word) = (done, words.get(done)?);
            let (form, misc, end) = match tokens.next_if(|token| token.first.get() <= start + 1) {
                Some(token) => (&token.form, &token.misc, token.last.get()),
                None => (&word.form, &word.misc, start + 1),
            };
            done = end.clamp(start + 1, words.len());
            Some(WrittenToken { form, misc, words: &words[start..done] })
        })
    }
}

/// A word that is understood and not spoken, such as the second verb in *I ordered tea and she
/// coffee*. Only the enhanced graph has it, so its basic head and relation mean nothing.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EmptyNode {
    pub id: GraphId,
    pub word: Word,
}

/// What a CoNLL-U file says of a sentence apart from its analysis. It outlives a new parse.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Annotations {
    /// Whole lines, with their `#`.
    pub comments: Vec<String>,
    pub tokens: Vec<MultiwordToken>,
    /// Each word's MISC.
    pub misc: Vec<Text>,
}

impl Annotations {
    pub fn new(comments: Vec<String>, tokens: Vec<MultiwordToken>, words: &[Word]) -> Self {
        let misc = |word: &Word| {
            if word.enhanced.is_projective_head() { Word::UNKNOWN } else { word.misc.clone() }
        };
        Self { comments, tokens, misc: words.iter().map(misc).collect() }
    }
}
