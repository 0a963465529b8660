//! A second opinion on a doubtful sentence break, from a model that reads the words around it.

use std::ops::Range;

/// A judge is shown at most so many words before a gap.
const BEHIND: usize = 28;
/// What it said of a gap stands if it saw so many words after that gap.
const ENOUGH: usize = 10;

pub trait Judge: Send + Sync {
    /// For each word of a stretch of running text, the log odds that it starts a sentence.
    fn break_odds(&self, words: &[&str]) -> Option<Vec<f32>>;
}

/// Asks a judge about the gaps of one paragraph, in order. A call costs as much as a parse, so one
/// answer serves all the gaps of a sentence that it covers.
pub struct Hearing<'a> {
    judge: &'a dyn Judge,
    text: &'a str,
    words: &'a [Range<usize>],
    /// The sentence's start and the words of the last call, and its answer.
    last: Option<(usize, Range<usize>, Vec<f32>)>,
}

impl<'a> Hearing<'a> {
    /// The most words after a gap that an answer depends on.
    pub const LOOKAHEAD: usize = 20;

    pub fn new(judge: &'a dyn Judge, text: &'a str, words: &'a [Range<usize>]) -> Self {
        Self { judge, text, words, last: None }
    }

    /// The log odds of a break before the word `at`, in the sentence from the word `start`.
    pub fn odds(&mut self, start: usize, at: usize) -> Option<f32> {
        let size = self.words.len();
        self.last.take_if(|(own, seen, _)| *own != start || seen.end < size.min(at + ENOUGH));
        if self.last.is_none() {
            let seen = start.max(at.saturating_sub(BEHIND))..size.min(at + Self::LOOKAHEAD);
            let words: Vec<_> =
                self.words[seen.clone()].iter().map(|word| &self.text[word.clone()]).collect();
            self.last = Some((start, seen, self.judge.break_odds(&words)?));
        }
        self.last.as_ref().and_then(|(_, seen, odds)| odds.get(at - seen.start).copied())
    }
}
