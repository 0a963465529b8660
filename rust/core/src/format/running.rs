//! Text that has no trees yet: running text, and tokenised lines.

use super::lines::{Block, Line, Lines};
use super::registry::{Format, Holds, reading};
use crate::segment::{Token, record_of};
use crate::sentence::{Boundary, Passage, Record};

pub static TEXT: Format = Format {
    name: "text",
    holds: Holds::Text,
    open: |options| {
        let name = options.id_prefix.clone();
        reading(Paragraphs::default(), move |paragraphs, lines| {
            let mut record = paragraphs.next(lines)?;
            // A passage's id starts those of its sentences.
            record.meta.id = name.as_ref().map(|name| match record.meta.line {
                Some(line) if record.failed() => format!("{name}:{line}").into(),
                _ => name.clone(),
            });
            Some(record)
        })
    },
    ..Format::BLANK
};

pub static TOKENIZED: Format = Format {
    name: "tokenized",
    holds: Holds::Words,
    open: |_| reading(0, next_tokenized),
    ..Format::BLANK
};

/// A longer paragraph is given in several passages.
const PASSAGE_BYTES: usize = 1 << 16;

/// Gives plain text a paragraph at a time, each with the blank lines after it.
#[derive(Default)]
pub(super) struct Paragraphs {
    /// How many code points have been read.
    offset: usize,
}

impl Paragraphs {
    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        while let Some(line) = lines.next_if(Line::is_blank) {
            self.offset += line.whole.chars().count();
        }
        let (number, start) = (lines.peek(0)?.number, self.offset);
        let (mut text, mut is_over) = (String::new(), false);
        // A passage never ends between a paragraph's last line and the blank one after it.
        while let Some(line) = lines.next_if(|line| match line.is_blank() {
            true => !is_over || text.len() < 2 * PASSAGE_BYTES,
            false => !is_over && text.len() < PASSAGE_BYTES && line.checked().is_ok(),
        }) {
            is_over |= line.is_blank();
            text.push_str(&line.whole);
        }
        if text.is_empty() {
            let line = lines.next()?;
            self.offset += line.whole.chars().count();
            return Some(Block::from(line).record(lines, |_| Ok(Record::default())));
        }
        self.offset += text.chars().count();
        let end = match lines.peek(0) {
            Some(line) if line.checked().is_ok() && is_over => Boundary::Paragraph,
            Some(line) if line.checked().is_ok() => Boundary::None,
            _ => Boundary::Document,
        };
        let mut record = Record::from(Passage { text, start, end, is_whole_file: true });
        (record.meta.line, record.raw) = (Some(number), lines.keep_raw.then(|| "".into()));
        Some(record)
    }
}

/// An empty line is an empty sentence and keeps its place, unless only such lines follow.
fn next_tokenized(offset: &mut usize, lines: &mut Lines) -> Option<Record> {
    const TRAILING: usize = 100;
    let blank = (0..=TRAILING).take_while(|&skip| lines.peek(skip).is_some_and(Line::is_blank));
    let blank = blank.count();
    if blank <= TRAILING && lines.peek(blank).is_none() {
        return None;
    }
    let line = lines.next()?;
    let start = *offset;
    *offset += line.whole.chars().count();
    Some(Block::from(line).record(lines, |block| {
        let whole = &block[0].whole;
        let words = block[0].text().split([' ', '\t']).filter(|word| !word.trim().is_empty());
        let place = |word: &str| word.as_ptr().addr() - whole.as_ptr().addr();
        let tokens: Vec<Token> =
            words.map(|word| (place(word)..place(word) + word.len()).into()).collect();
        let before = whole[..tokens.first().map_or(0, |token| token.bytes.start)].chars().count();
        Ok(record_of(whole, &tokens, start + before))
    }))
}
