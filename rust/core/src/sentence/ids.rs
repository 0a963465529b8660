//! The three ways to point into a sentence, each a type of its own, so that none can be taken for
//! another.
//!
//! A [`NodeId`] is a node of a phrase-structure tree. A [`Position`] is a word, counted from 0. A
//! [`WordNumber`] is a word counted from 1, as in CoNLL-U, or else the root, so it is what a head is.
//!
//! The first two index any list. A `WordNumber` indexes only a list of [`Word`]s and a [`ByHead`],
//! which know how it counts. Each is stored and printed as its plain number.

use std::fmt;
use std::ops::{Index, IndexMut, Range};

use serde::{Deserialize, Serialize};

use super::Word;

/// Consecutive ids. It is what a [`Range`] is for numbers: `end` is one past the last.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ids<T> {
    pub start: T,
    pub end: T,
}

/// Consecutive words.
pub type Span = Ids<Position>;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident, from $first:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(u32);

        impl $name {
            /// It is outside any sentence.
            pub const MAX: Self = Self(u32::MAX);

            /// A number that is too large gives [`Self::MAX`], so it never wraps into a valid id.
            #[inline]
            pub const fn new(number: usize) -> Self {
                if number < u32::MAX as usize { Self(number as u32) } else { Self::MAX }
            }

            /// The ids of so many nodes or words.
            #[inline]
            pub fn all(count: usize) -> Ids<Self> {
                Ids { start: Self($first), end: Self::new(count + $first) }
            }

            /// Each of a sentence's nodes or words after its id.
            pub fn enumerate<I: IntoIterator>(all: I) -> impl Iterator<Item = (Self, I::Item)> {
                ($first..).map(Self).zip(all)
            }
        }

        impl fmt::Display for $name {
            #[inline]
            fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(&self.0, out)
            }
        }

        impl Ids<$name> {
            #[inline]
            pub fn contains(&self, id: &$name) -> bool {
                self.start <= *id && *id < self.end
            }

            #[inline]
            pub fn is_empty(&self) -> bool {
                self.start >= self.end
            }
        }

        impl Iterator for Ids<$name> {
            type Item = $name;

            #[inline]
            fn next(&mut self) -> Option<$name> {
                (self.start < self.end).then(|| {
                    self.start.0 += 1;
                    $name(self.start.0 - 1)
                })
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.start.0..self.end.0).size_hint()
            }
        }

        impl DoubleEndedIterator for Ids<$name> {
            #[inline]
            fn next_back(&mut self) -> Option<$name> {
                (self.start < self.end).then(|| {
                    self.end.0 -= 1;
                    self.end
                })
            }
        }

        impl ExactSizeIterator for Ids<$name> {}
    };
}

/// Lets `$key` index the slices and vectors of `$item`, at the place that `$place` gives.
macro_rules! indexes {
    ($key:ty => $(<$any:ident>)? [$item:ty] -> $output:ty, $place:expr) => {
        indexes!(@list $key, $($any)?, [$item], $output, $place);
        indexes!(@list $key, $($any)?, Vec<$item>, $output, $place);
    };
    (@list $key:ty, $($any:ident)?, $list:ty, $output:ty, $place:expr) => {
        impl$(<$any>)? Index<$key> for $list {
            type Output = $output;

            #[inline]
            fn index(&self, key: $key) -> &$output {
                &self[$place(key)]
            }
        }

        impl$(<$any>)? IndexMut<$key> for $list {
            #[inline]
            fn index_mut(&mut self, key: $key) -> &mut $output {
                &mut self[$place(key)]
            }
        }
    };
}

/// What both ways of counting words have.
macro_rules! in_word_order {
    ($name:ident) => {
        impl $name {
            /// The word after this one. The sentence may have ended.
            #[inline]
            pub fn next(self) -> Self {
                Self(self.0.saturating_add(1))
            }

            #[inline]
            pub fn distance(self, other: Self) -> usize {
                self.0.abs_diff(other.0) as usize
            }

            /// The words from this one up to that one, without it.
            #[inline]
            pub fn until(self, end: Self) -> Ids<Self> {
                Ids { start: self, end }
            }

            /// The words from this one up to that one, with it.
            #[inline]
            pub fn through(self, last: Self) -> Ids<Self> {
                self.until(last.next())
            }

            /// The words between two others, which may come in either order.
            #[inline]
            pub fn between(self, other: Self) -> Ids<Self> {
                self.min(other).next().until(self.max(other))
            }
        }
    };
}

id! {
    /// A node's place in its tree's pre-order. The default is the top.
    NodeId, from 0
}

id! {
    /// A word's place in its sentence, from 0. Traces are not counted.
    Position, from 0
}

id! {
    /// A word's number in its sentence, from 1. The default is the root, which is 0.
    WordNumber, from 1
}

in_word_order!(Position);
in_word_order!(WordNumber);

indexes!(NodeId => <T> [T] -> T, NodeId::index);
indexes!(Position => <T> [T] -> T, Position::index);
indexes!(Span => <T> [T] -> [T], Span::fenceposts);
indexes!(WordNumber => [Word] -> Word, WordNumber::index_of_word);

impl NodeId {
    pub const TOP: Self = Self(0);

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// The node that comes so many later in pre-order.
    #[inline]
    pub(super) fn later(self, count: usize) -> Self {
        Self(self.0 + count as u32)
    }
}

impl Position {
    pub const FIRST: Self = Self(0);

    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn number(self) -> WordNumber {
        WordNumber(self.next().0)
    }
}

impl WordNumber {
    /// The head of the word that has no other.
    pub const ROOT: Self = Self(0);
    pub const FIRST: Self = Self(1);

    /// The number, unless it is too large to be held.
    pub fn exactly(number: usize) -> Option<Self> {
        u32::try_from(number).ok().map(Self)
    }

    /// The number as files and Python have it.
    #[inline]
    pub const fn get(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_root(self) -> bool {
        self == Self::ROOT
    }

    /// The number, unless it is the root's.
    #[inline]
    pub fn word(self) -> Option<Self> {
        (!self.is_root()).then_some(self)
    }

    /// The root has none.
    #[inline]
    pub fn position(self) -> Option<Position> {
        self.0.checked_sub(1).map(Position)
    }

    /// The word before this one. Before the first stands the root.
    #[inline]
    pub fn previous(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    /// The word in its sentence, unless this is the root or past the end.
    #[inline]
    pub fn among(self, words: &[Word]) -> Option<&Word> {
        words.get(self.index_of_word())
    }

    /// The root's is outside any list.
    #[inline]
    fn index_of_word(self) -> usize {
        self.get().wrapping_sub(1)
    }
}

impl From<NodeId> for usize {
    #[inline]
    fn from(node: NodeId) -> Self {
        node.index()
    }
}

impl From<Position> for usize {
    #[inline]
    fn from(position: Position) -> Self {
        position.index()
    }
}

impl Span {
    /// The words from the one number to the other, with both. Neither is the root.
    #[inline]
    pub fn numbered(first: WordNumber, last: WordNumber) -> Self {
        Self { start: Position(first.previous().0), end: Position(last.0) }
    }

    /// The numbers of the first word and of the last, in a span that is not empty.
    #[inline]
    pub fn numbers(&self) -> (WordNumber, WordNumber) {
        (self.start.number(), WordNumber(self.end.0))
    }

    /// Whether the head is one of these words.
    #[inline]
    pub fn holds(&self, head: WordNumber) -> bool {
        head.position().is_some_and(|at| self.contains(&at))
    }

    /// How many words stand before each of its edges, which is how a chart counts.
    #[inline]
    pub fn fenceposts(self) -> Range<usize> {
        self.start.index()..self.end.index()
    }
}

/// A value for each possible head: the root, and every word.
#[derive(Clone, Debug)]
pub struct ByHead<T>(Vec<T>);

impl<T> ByHead<T> {
    pub fn new(words: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self(vec![value; words + 1])
    }

    pub fn from_fn(words: usize, value: impl FnMut(WordNumber) -> T) -> Self {
        Self((0..=words).map(WordNumber::new).map(value).collect())
    }

    /// Adds the value of one more word, and gives that word's number.
    pub fn push(&mut self, value: T) -> WordNumber {
        self.0.push(value);
        WordNumber::new(self.0.len() - 1)
    }

    /// The words' values, for a [`Position`] to index.
    pub fn without_root(mut self) -> Vec<T> {
        self.0.remove(0);
        self.0
    }
}

impl<T> Index<WordNumber> for ByHead<T> {
    type Output = T;

    #[inline]
    fn index(&self, head: WordNumber) -> &T {
        &self.0[head.get()]
    }
}

impl<T> IndexMut<WordNumber> for ByHead<T> {
    #[inline]
    fn index_mut(&mut self, head: WordNumber) -> &mut T {
        &mut self.0[head.get()]
    }
}
