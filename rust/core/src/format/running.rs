//! Text that has no trees yet: running text, and tokenised lines.

use std::collections::VecDeque;

use super::lines::{Block, Line, Lines, TERMINAL_CODE};
use super::registry::{Format, Holds, Next, reading};
use super::{ReadOptions, layout};
use crate::segment::{Token, record_of};
use crate::sentence::{Boundary, Passage, Record, SourceMap};

pub static TEXT: Format = Format {
    name: "text",
    holds: Holds::Text,
    open: |options| {
        let mut paragraphs = Paragraphs::default();
        named(options, move |lines| paragraphs.next(lines))
    },
    ..Format::BLANK
};

pub static LINES: Format = Format {
    name: "lines",
    holds: Holds::Text,
    open: |options| {
        let mut paragraphs = Paragraphs { are_sentences: true, ..Paragraphs::default() };
        named(options, move |lines| paragraphs.next(lines))
    },
    ..Format::BLANK
};

/// A reader of the passages of one document. A passage's id starts those of its sentences.
pub(super) fn named(
    options: &ReadOptions,
    mut next: impl FnMut(&mut Lines) -> Option<Record> + Send + 'static,
) -> Next {
    let name = options.id_prefix.clone();
    Box::new(move |lines| {
        let mut record = next(lines)?;
        record.meta.id = name.as_ref().map(|name| match record.meta.line {
            Some(line) if record.failed() => format!("{name}:{line}").into(),
            _ => name.clone(),
        });
        Some(record)
    })
}

pub static TOKENIZED: Format = Format {
    name: "tokenized",
    holds: Holds::Words,
    open: |_| reading(0, next_tokenized),
    ..Format::BLANK
};

/// A longer paragraph is given in several passages.
const PASSAGE_BYTES: usize = 1 << 16;

/// Gives plain text a paragraph at a time, each with the blank lines after it. A paragraph is
/// several passages where its layout shows that a sentence ends with a line.
#[derive(Default)]
pub(super) struct Paragraphs {
    /// Whether each line is one sentence, whatever it looks like.
    are_sentences: bool,
    /// How many code points have been read.
    offset: usize,
    /// Whether the last passage stopped inside a sentence.
    is_open: bool,
    ready: VecDeque<Record>,
}

impl Paragraphs {
    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        if let Some(record) = self.ready.pop_front() {
            return Some(record);
        }
        while let Some(line) = lines.next_if(Line::is_blank) {
            self.offset += line.whole.chars().count();
        }
        let (mut own, mut size, mut is_over) = (Vec::new(), 0, false);
        // A passage never ends between a paragraph's last line and the blank one after it.
        while let Some(line) = lines.next_if(|line| match line.is_blank() {
            true => !is_over || size < 2 * PASSAGE_BYTES,
            false => !is_over && size < PASSAGE_BYTES && line.checked().is_ok(),
        }) {
            (is_over, size) = (is_over || line.is_blank(), size + line.whole.len());
            own.push(line);
        }
        if own.is_empty() {
            let line = lines.next()?;
            self.offset += line.whole.chars().count();
            return Some(Block::from(line).record(lines, |_| Ok(Record::default())));
        }
        let keep_raw = lines.keep_raw;
        let following = lines.peek(0).filter(|line| line.checked().is_ok());
        let end = match following {
            Some(_) if is_over => Boundary::Paragraph,
            Some(_) => Boundary::None,
            None => Boundary::Document,
        };
        let filled =
            own.iter().filter(|line| !line.is_blank()).chain(following.filter(|_| !is_over));
        let plain: Vec<_> = filled.map(|line| TERMINAL_CODE.replace_all(line.text(), "")).collect();
        let breaks = match self.are_sentences {
            true => vec![true; plain.len() - 1],
            false => layout::breaks(&plain.iter().map(|line| &**line).collect::<Vec<_>>()),
        };
        let (mut text, mut number) = (String::new(), own[0].number);
        for (at, line) in own.iter().enumerate() {
            text.push_str(&line.whole);
            let is_broken = breaks.get(at) == Some(&true);
            if is_broken || at + 1 == own.len() {
                let mut passage = self.passage(std::mem::take(&mut text));
                passage.end = if is_broken { Boundary::Sentence } else { end };
                passage.has_paragraphs = end == Boundary::Paragraph;
                self.is_open = passage.end == Boundary::None;
                let mut record = Record::from(passage);
                (record.meta.line, record.raw) = (Some(number), keep_raw.then(|| "".into()));
                self.ready.push_back(record);
                number = line.number + 1;
            }
        }
        self.ready.pop_front()
    }

    /// The next stretch of the source, without terminal codes.
    fn passage(&mut self, mut text: String) -> Passage {
        let (start, mut source) = (self.offset, None);
        self.offset += text.chars().count();
        if text.contains('\x1b') {
            let (mut map, mut done, mut offset) = (SourceMap::default(), 0, start);
            let codes = TERMINAL_CODE.find_iter(&text).map(|code| code.range());
            for code in codes.chain(std::iter::once(text.len()..text.len())) {
                let length = text[done..code.start].chars().count();
                map.push(length, offset..offset + length);
                (done, offset) = (code.end, offset + length + text[code].chars().count());
            }
            (text, source) = (TERMINAL_CODE.replace_all(&text, "").into_owned(), Some(map));
        }
        let unbroken = match self.are_sentences {
            true => text.len(),
            false if self.is_open => 0,
            false => layout::marker(&text),
        };
        Passage { text, start, source, unbroken, is_whole_file: true, ..Passage::default() }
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
        // A no-break space joins the parts of a token, unless the line has no other space.
        let has_spaces = block[0].text().contains([' ', '\t']);
        let spaces: &[char] = if has_spaces { &[' ', '\t'] } else { &['\u{a0}'] };
        let words = block[0].text().split(spaces).filter(|word| !word.trim().is_empty());
        let place = |word: &str| word.as_ptr().addr() - whole.as_ptr().addr();
        let tokens: Vec<Token> =
            words.map(|word| (place(word)..place(word) + word.len()).into()).collect();
        let before = whole[..tokens.first().map_or(0, |token| token.bytes.start)].chars().count();
        Ok(record_of(whole, &tokens, start + before))
    }))
}
