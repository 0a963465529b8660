//! What a sentence in UD says, in three views: its predicates, its clauses and its triples.
//!
//! All three share one [`Reading`]. `frames` finds each predicate's subjects and auxiliaries, and
//! `stance` decides whether the writer vouches for it. `phrases` and `wording` turn words back into
//! text. What they know of particular words is data, in [`crate::lang::meanings`].

mod circumstances;
mod clauses;
mod conjuncts;
mod frames;
mod modifiers;
mod pairs;
mod phrases;
mod predicates;
mod ranking;
mod relatives;
mod sentence;
mod stance;
mod triples;
mod wording;

pub use self::clauses::Clause;
use self::frames::Frames;
pub use self::phrases::{Phrase, Phrases};
pub use self::predicates::{Argument, Predicate};
use self::sentence::Sentence;
use self::stance::Stance;
pub use self::triples::Triple;
use crate::sentence::{ByHead, Record, WordNumber};

/// One result of a view, with what all views have.
pub struct Row<T> {
    pub content: T,
    /// Whether the writer vouches for it as it stands.
    pub asserted: bool,
    /// Whom it is attributed to.
    pub source: Option<Phrase>,
    pub confidence: f32,
    /// The word that it is the row of.
    word: WordNumber,
}

pub struct Reading<'a> {
    frames: Frames<'a>,
    stances: ByHead<Stance>,
}

impl<'a> Reading<'a> {
    /// There is none for a record without arcs.
    pub fn of(record: &'a Record) -> Option<Self> {
        let frames = Frames::new(Sentence::of(record)?);
        Some(Self { stances: stance::stances(&frames), frames })
    }

    fn sentence(&self) -> &Sentence<'a> {
        &self.frames.sentence
    }

    fn row<T>(&self, word: WordNumber, content: T, confidence: f32) -> Row<T> {
        let Stance { asserted, setting, .. } = self.stances[word];
        let source = setting
            .source
            .map(|source| self.sentence().phrases.argument(source, word, "nmod:poss"));
        Row { content, asserted, source, confidence, word }
    }

    /// For each row, the place of the nearest one that it is embedded under.
    pub fn parents<T>(&self, rows: &[Row<T>]) -> Vec<Option<usize>> {
        let mut places = ByHead::new(self.sentence().size(), None);
        rows.iter().enumerate().rev().for_each(|(place, row)| places[row.word] = Some(place));
        let above = |word: &WordNumber| self.stances[*word].setting.parent;
        let parent = |row: &Row<T>| {
            std::iter::successors(above(&row.word), above)
                .take(sentence::REACH)
                .find_map(|word| places[word])
        };
        rows.iter().map(parent).collect()
    }
}
