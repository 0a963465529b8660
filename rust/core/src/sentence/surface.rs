//! A sentence as it stands in its document, and the running text that is not yet sentences.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{MultiwordToken, Position, SourceMap};
use crate::Text;
use crate::spelling::is_space;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Surface {
    pub text: String,
    /// Where `text` starts in the document, in code points, if there is a document.
    pub start: Option<usize>,
    /// Each word's bytes in `text`. The words of a multiword token all have the token's. It is
    /// empty if the words could not be found in the text.
    pub words: Vec<Range<usize>>,
    /// Each word's code points in the document, where `text` is not the document's own spelling
    /// and so they cannot be counted in it.
    pub source: Option<Vec<(usize, usize)>>,
    /// What lies between this sentence and the next of its document, if that is known.
    pub gap_after: Option<Text>,
}

impl Surface {
    /// Finds the words in the text, where only space may lie between them.
    pub fn aligned<'a>(text: &str, words: impl Iterator<Item = &'a str>) -> Self {
        let mut end = 0;
        let found = words.map(|word| {
            let mut rest = &text[end..];
            // Space is skipped bit by bit, because a word may itself start with an unusual one.
            while !rest.starts_with(word) {
                rest = rest.strip_prefix(is_space)?;
            }
            let start = text.len() - rest.len();
            end = start + word.len();
            Some(start..end)
        });
        let words = found.collect::<Option<_>>().unwrap_or_default();
        Self { text: text.into(), words, ..Self::default() }
    }

    /// [`Self::aligned`], but where the words do not spell the text, their tokens may.
    pub fn of_tokens(text: &str, words: &[&str], tokens: &[MultiwordToken]) -> Self {
        let mut surface = Self::aligned(text, words.iter().copied());
        if !surface.words.is_empty() || tokens.is_empty() {
            return surface;
        }
        let (mut forms, mut tokens) = (Vec::new(), tokens.iter().peekable());
        let mut at = 0;
        while at < words.len() {
            let (form, count) = match tokens.next_if(|token| token.span().start.index() <= at) {
                Some(token) => {
                    (&*token.form, token.span().end.index().clamp(at + 1, words.len()) - at)
                }
                None => (words[at], 1),
            };
            forms.push((form, count));
            at += count;
        }
        let places = Self::aligned(text, forms.iter().map(|form| form.0)).words;
        let shared = places.into_iter().zip(forms);
        surface.words = shared.flat_map(|(place, form)| vec![place; form.1]).collect();
        surface
    }

    /// Takes these as the words' offsets in the document, if there is one for each and they are
    /// in order.
    pub fn locate(&mut self, offsets: Vec<(usize, usize)>) {
        let is_sound = offsets.len() == self.words.len()
            && offsets.iter().all(|&(start, end)| start < end && end < usize::MAX / 2)
            && offsets.is_sorted_by(|a, b| a.1 <= b.0 || a == b);
        if is_sound && let Some(&(first, _)) = offsets.first() {
            self.start = first.checked_sub(self.text[..self.words[0].start].chars().count());
            self.source = None;
            self.source = (self.offsets() != offsets).then_some(offsets);
        }
    }

    /// Moves the offsets from a text without markup into its source.
    pub fn map_to(&mut self, map: &SourceMap) {
        let offsets: Vec<_> = self.offsets().into_iter().map(|word| map.source_of(word)).collect();
        (self.start, self.source) = (offsets.first().map(|&(start, _)| start), None);
        self.source = (self.offsets() != offsets).then_some(offsets);
    }

    /// What lies between a word and the next, if that is known. Inside a token it is nothing.
    pub fn gap(&self, word: Position) -> Option<&str> {
        match self.words.get(word.next().index()) {
            Some(next) => Some(self.text.get(self.words[word].end..next.start).unwrap_or("")),
            None => self.gap_after.as_deref(),
        }
    }

    /// For each word, whether a space follows it; `true` for the last.
    pub fn spaces_after(&self) -> Vec<bool> {
        let between = self.words.windows(2).map(|pair| pair[0].end < pair[1].start);
        between.chain([true]).take(self.words.len()).collect()
    }

    /// Each word's code points, counted from the document's start, or else from the sentence's.
    pub fn offsets(&self) -> Vec<(usize, usize)> {
        if let Some(source) = &self.source {
            return source.clone();
        }
        let (mut byte, mut last) = (0, (0, self.start.unwrap_or(0)));
        let place = |word: &Range<usize>| {
            if let Some(gap) = self.text.get(byte..word.start) {
                let start = last.1 + gap.chars().count();
                (byte, last) = (word.end, (start, start + self.text[word.clone()].chars().count()));
            }
            last
        };
        self.words.iter().map(place).collect()
    }

    /// Where the sentence ends in the document.
    pub fn end(&self) -> Option<usize> {
        match self.source.as_ref().and_then(|source| source.last()) {
            Some(&(_, end)) => Some(end),
            None => Some(self.start? + self.text.chars().count()),
        }
    }
}

/// A stretch of a document's running text. Readers give these, and a segmenter makes sentences of
/// them.
#[derive(Clone, Debug, Default)]
pub struct Passage {
    pub text: String,
    /// Where it starts in the document, in code points.
    pub start: usize,
    /// Where its characters stand in the document, if markup was taken out. `start` is then unused.
    pub source: Option<SourceMap>,
    /// No sentence ends in so many of its first bytes. They are a list's number, or all of a line.
    pub unbroken: usize,
    /// The phrases that are given, as ranges of its bytes. It is then one sentence.
    pub brackets: Vec<super::Bracket>,
    pub end: Boundary,
    /// Whether its document has a later paragraph, where `end` does not show that.
    pub has_paragraphs: bool,
    /// Whether the text is the file's own lines. If not, it is a field of a record: its sentences
    /// then share that record's line, and are numbered within their document.
    pub is_whole_file: bool,
}

/// What follows a passage.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Boundary {
    /// The next passage goes on with the same paragraph, and perhaps with the same sentence.
    None,
    /// Another sentence of the same paragraph, as after a headline or an item of a list.
    Sentence,
    /// Another paragraph of the same document.
    Paragraph,
    #[default]
    Document,
}
