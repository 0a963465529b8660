//! The stage that turns a reader's passages into sentences.
//!
//! Unlike the later stages it runs in order, on the reader's thread: a sentence may go on in the
//! next passage, and its number depends on all that came before it.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Segmenter, Token, line_breaks, record_of};
use crate::error::Kind;
use crate::sentence::{Boundary, Bracket, Passage, Record, SourceMap};
use crate::{Error, Result};

/// Text is split about this much at a time, so that memory does not grow with a paragraph.
const PIECE: usize = 1 << 16;
/// No parser could take a sentence of this size, so text that runs on past it is refused in parts.
const MAX_SENTENCE_BYTES: usize = 1 << 18;

/// Records without a passage go through as they are, but for their numbers.
pub struct Segmenting<I> {
    pub input: I,
    pub segmenter: Arc<dyn Segmenter>,
    ready: VecDeque<Record>,
    /// The record whose passage is being taken in, that passage, and how much of it is taken.
    current: Option<(Record, Passage, usize)>,
    waiting: Waiting,
    /// The number of the last record that was given.
    number: Option<usize>,
    /// How many sentences the document has had, and whether it has had a paragraph before this one.
    in_document: usize,
    has_paragraphs: bool,
}

/// The end of a paragraph so far, which is not yet split.
#[derive(Default)]
struct Waiting {
    text: String,
    /// Where it starts: in the code points of the map's text, and in the document's lines.
    offset: usize,
    line: usize,
    map: SourceMap,
    /// No sentence ends in so many of its first bytes.
    unbroken: usize,
    /// The phrases that it is given, in bytes.
    brackets: Vec<Bracket>,
    /// Whether it is the paragraph's start.
    opens_paragraph: bool,
    /// Whether the paragraph goes on in the next passage.
    is_open: bool,
    /// Whether the next passage is of the same paragraph, and starts a sentence.
    is_broken: bool,
    /// Whether it is the rest of a sentence that was refused for its size.
    runs_on: bool,
}

impl Waiting {
    fn pass(&mut self, text: &str) {
        self.offset += text.chars().count();
        self.line += line_breaks(text);
    }
}

impl<I: Iterator<Item = Result<Record>>> Segmenting<I> {
    pub fn new(input: I, segmenter: Arc<dyn Segmenter>) -> Self {
        Self {
            input,
            segmenter,
            ready: VecDeque::new(),
            current: None,
            waiting: Waiting::default(),
            number: None,
            in_document: 0,
            has_paragraphs: false,
        }
    }

    fn begin(&mut self, mut record: Record) {
        self.number.get_or_insert(record.meta.number.saturating_sub(1));
        let Some(passage) = record.passage.take() else { return self.ready.push_back(record) };
        if !self.waiting.is_open {
            let (line, unbroken) = (record.meta.line.unwrap_or(1), passage.unbroken);
            let opens_paragraph = !self.waiting.is_broken;
            let brackets = passage.brackets.clone();
            self.waiting =
                Waiting { line, unbroken, brackets, opens_paragraph, ..Waiting::default() };
        }
        let (map, length) = (&mut self.waiting.map, passage.text.chars().count());
        map.forget_before(self.waiting.offset);
        match &passage.source {
            Some(source) => map.append(source),
            None => map.push(length, passage.start..passage.start + length),
        }
        self.current = Some((record, *passage, 0));
    }

    /// Takes in one more piece of the passage, and splits what is waiting.
    fn advance(&mut self, (origin, passage, taken): (Record, Passage, usize)) {
        let size = PIECE.max(self.waiting.text.len()).max(self.waiting.unbroken);
        let wanted = passage.text.ceil_char_boundary(taken + size);
        // A piece ends at a space if one is near, so that its last word is whole.
        let near = &passage.text[wanted..passage.text.ceil_char_boundary(wanted + PIECE)];
        let cut = wanted + near.find(char::is_whitespace).unwrap_or(near.len());
        self.waiting.text.push_str(&passage.text[taken..cut]);
        let is_last = cut == passage.text.len();
        let end = if is_last { passage.end } else { Boundary::None };
        self.has_paragraphs |= passage.has_paragraphs || passage.end == Boundary::Paragraph;
        self.split(&origin, passage.is_whole_file, end);
        (self.waiting.is_open, self.waiting.is_broken) =
            (end == Boundary::None, end == Boundary::Sentence);
        if end == Boundary::Document && !passage.is_whole_file {
            (self.in_document, self.has_paragraphs) = (0, false);
        }
        self.current = (!is_last).then_some((origin, passage, cut));
    }

    /// Unless the paragraph has ended, its last sentences wait: more text may change their ends.
    fn split(&mut self, origin: &Record, is_whole_file: bool, end: Boundary) {
        let text = std::mem::take(&mut self.waiting.text);
        let mut sentences = self.sentences(&text);
        let mut cut = text.len();
        if end == Boundary::None {
            let mut ahead = 0;
            let settled = sentences.iter().rposition(|tokens| {
                ahead += tokens.len();
                ahead > self.segmenter.lookahead() + 1
            });
            let mut held = settled.unwrap_or(0);
            held += usize::from(sentences.get(held).is_some_and(|tokens| is_too_long(tokens)));
            cut = sentences.get(held).map_or(cut, |tokens| tokens[0].bytes.start);
            sentences.truncate(held);
        }
        let mut done = 0;
        for (at, tokens) in sentences.iter().enumerate() {
            let bytes = tokens[0].bytes.start..tokens[tokens.len() - 1].bytes.end;
            self.waiting.pass(&text[done..bytes.start]);
            done = bytes.start;
            let mut record = self.sentence(origin, is_whole_file, &text, tokens);
            let next = sentences.get(at + 1).map(|next| next[0].bytes.start);
            let next = next.or((end != Boundary::Document).then_some(cut));
            if let Some(surface) = &mut record.meta.surface {
                surface.gap_after = next.map(|next| text[bytes.end..next].into());
            }
            if std::mem::take(&mut self.waiting.runs_on) || is_too_long(tokens) {
                self.waiting.runs_on = end == Boundary::None && next == Some(text.len());
                record.fail(runs_on());
            }
            self.ready.push_back(record);
        }
        self.waiting.pass(&text[done..cut]);
        self.waiting.text = text[cut..].into();
    }

    fn sentences(&mut self, text: &str) -> Vec<Vec<Token>> {
        let unbroken = std::mem::take(&mut self.waiting.unbroken);
        if unbroken >= text.len() {
            return Some(cut_at(self.segmenter.tokens(text), &self.waiting.brackets))
                .into_iter()
                .filter(|all| !all.is_empty())
                .collect();
        }
        let mut sentences = self.segmenter.sentences(text);
        while sentences.get(1).is_some_and(|second| second[0].bytes.start <= unbroken) {
            let second = sentences.remove(1);
            sentences[0].extend(second);
        }
        sentences
    }

    fn sentence(&mut self, origin: &Record, whole: bool, text: &str, tokens: &[Token]) -> Record {
        let mut record = record_of(text, tokens, self.waiting.offset);
        if let Some(sentence) = &mut record.sentence {
            let words_before = |byte: usize| -> usize {
                let before = tokens.iter().take_while(|token| token.bytes.start < byte);
                before.map(|token| token.words.len().max(1)).sum()
            };
            let in_words = |Bracket { words, label }| Bracket {
                words: words_before(words.start)..words_before(words.end),
                label,
            };
            sentence.constraints.brackets = self.waiting.brackets.drain(..).map(in_words).collect();
        }
        self.in_document += 1;
        let meta = &mut record.meta;
        meta.surface.iter_mut().for_each(|surface| surface.map_to(&self.waiting.map));
        (meta.file, meta.document) = (origin.meta.file.clone(), origin.meta.document.clone());
        meta.fields.clone_from(&origin.meta.fields);
        meta.opens_document = self.in_document == 1 && meta.document.is_some();
        meta.opens_paragraph =
            std::mem::take(&mut self.waiting.opens_paragraph) && self.has_paragraphs;
        if self.in_document == 1 {
            meta.notes.clone_from(&origin.meta.notes);
        }
        meta.id = origin.meta.id.as_ref().map(|id| format!("{id}-{}", self.in_document).into());
        (meta.line, record.raw) = match (whole, &meta.surface) {
            (true, Some(surface)) => {
                let own = origin.raw.as_ref().map(|_| format!("{}\n\n", surface.text).into());
                (Some(self.waiting.line), own)
            }
            _ => (origin.meta.line, origin.raw.clone()),
        };
        record
    }
}

/// Splits each token that has the edge of a given phrase inside it.
fn cut_at(mut tokens: Vec<Token>, brackets: &[Bracket]) -> Vec<Token> {
    for edge in brackets.iter().flat_map(|bracket| [bracket.words.start, bracket.words.end]) {
        let at = tokens.partition_point(|token| token.bytes.end <= edge);
        if let Some(bytes) =
            tokens.get(at).map(|token| token.bytes.clone()).filter(|own| own.start < edge)
        {
            tokens.splice(at..=at, [(bytes.start..edge).into(), (edge..bytes.end).into()]);
        }
    }
    tokens
}

fn is_too_long(tokens: &[Token]) -> bool {
    tokens[tokens.len() - 1].bytes.end - tokens[0].bytes.start > MAX_SENTENCE_BYTES
}

fn runs_on() -> Error {
    let cause = format!(
        "this text runs on for over {MAX_SENTENCE_BYTES} bytes, the limit for a sentence; end its \
         sentences with punctuation or with blank lines"
    );
    Error::new(Kind::Limit, cause)
}

impl<I: Iterator<Item = Result<Record>>> Iterator for Segmenting<I> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(mut record) = self.ready.pop_front() {
                record.meta.number = *self.number.insert(self.number.unwrap_or(0) + 1);
                return Some(Ok(record));
            }
            match self.current.take() {
                Some(current) => self.advance(current),
                None => match self.input.next()? {
                    Ok(record) => self.begin(record),
                    Err(error) => return Some(Err(error)),
                },
            }
        }
    }
}
