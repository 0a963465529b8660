//! Sentence breaks that punctuation does not settle, from a model that reads the words around them.

use std::ops::Range;
use std::sync::Arc;

use super::{Segmenter, Token};

/// A judge is shown at most so many words before a gap.
const BEHIND: usize = 28;
/// What it said of a gap stands if it saw so many words after that gap.
const ENOUGH: usize = 18;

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
    pub const LOOKAHEAD: usize = 26;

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

/// Text is taken for a transcript if so many words from a sentence's start have no punctuation,
/// or if all its words have none, and they are at least so many and in lower case.
const UNPUNCTUATED: usize = 40;
const SHORTEST_TRANSCRIPT: usize = 16;
/// The log odds that a break needs in a transcript, where few are sure, and in other text.
const SPOKEN_ODDS: f32 = -0.8;
const WRITTEN_ODDS: f32 = 0.5;

/// Splits the sentences of another segmenter further, where a judge finds starts that no mark shows.
pub struct Judged {
    pub first: Arc<dyn Segmenter>,
    pub judge: Arc<dyn Judge>,
    /// Whether it also looks for a start at each capital. That costs a call for most sentences.
    pub finds_headings: bool,
}

impl Judged {
    fn split(&self, text: &str, tokens: &[Token], sentences: &mut Vec<Vec<Token>>) {
        // The judge has learned from words, so it is shown those of a multiword token.
        let (mut spelled, mut words, mut firsts) = (String::new(), Vec::new(), Vec::new());
        for token in tokens {
            firsts.push(words.len());
            let whole = token.words.is_empty().then(|| &text[token.bytes.clone()]);
            for word in token.words.iter().map(|word| word.as_str()).chain(whole) {
                words.push(spelled.len()..spelled.len() + word.len());
                spelled.push_str(word);
            }
        }
        let (mut hearing, mut start) = (Hearing::new(&*self.judge, &spelled, &words), 0);
        let mut is_spoken = is_transcript(text, tokens);
        for (at, [last, next]) in (1..).zip(tokens.array_windows()) {
            let may_start = last.bytes.end < next.bytes.start
                && (is_spoken
                    || self.finds_headings
                        && !text[next.bytes.clone()].starts_with(char::is_lowercase));
            let needed = if is_spoken { SPOKEN_ODDS } else { WRITTEN_ODDS };
            if may_start
                && hearing.odds(firsts[start], firsts[at]).is_some_and(|odds| odds > needed)
            {
                sentences.push(tokens[start..at].to_vec());
                (start, is_spoken) = (at, is_transcript(text, &tokens[at..]));
            }
        }
        sentences.push(tokens[start..].to_vec());
    }
}

fn is_transcript(text: &str, tokens: &[Token]) -> bool {
    let mut forms = tokens.iter().take(UNPUNCTUATED).map(|token| &text[token.bytes.clone()]);
    let is_mark = |form: &str| form.chars().all(|c| ".,;:?!".contains(c));
    let is_name = |form: &str| form != "I" && form.starts_with(char::is_uppercase);
    tokens.len() >= SHORTEST_TRANSCRIPT
        && forms.all(|form| !is_mark(form) && (tokens.len() >= UNPUNCTUATED || !is_name(form)))
}

impl Segmenter for Judged {
    fn tokens(&self, text: &str) -> Vec<Token> {
        self.first.tokens(text)
    }

    fn sentences(&self, text: &str) -> Vec<Vec<Token>> {
        let mut sentences = Vec::new();
        for tokens in self.first.sentences(text) {
            match self.finds_headings || is_transcript(text, &tokens) {
                true => self.split(text, &tokens, &mut sentences),
                false => sentences.push(tokens),
            }
        }
        sentences
    }

    fn lookahead(&self) -> usize {
        self.first.lookahead().max(UNPUNCTUATED)
    }
}
