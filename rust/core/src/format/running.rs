//! Text that has no trees yet: running text, tokenised lines, and documents in JSON Lines.

use std::collections::VecDeque;
use std::io::Cursor;
use std::ops::Range;
use std::sync::Arc;

use super::json::{id_text, next_value};
use super::lines::{Block, Line, Lines, too_large};
use crate::Error;
use crate::error::quoted;
use crate::lang::en::segment as text;
use crate::sentence::{Record, Sentence, Surface};

/// Text is split into sentences once this much of it is waiting.
const PIECE: usize = 1 << 16;

/// The sentence that `words` are in `text`, whose first word is `start` code points into a document.
fn record(text: &str, words: &[Range<usize>], start: usize) -> Record {
    let mut record = Record::from(Sentence::of(words.iter().map(|word| &text[word.clone()])));
    if let (Some(first), Some(last)) = (words.first(), words.last()) {
        record.meta.surface = Some(Surface {
            text: text[first.start..last.end].into(),
            start: Some(start),
            words: words
                .iter()
                .map(|word| word.start - first.start..word.end - first.start)
                .collect(),
        });
    }
    record
}

/// The text as one sentence.
pub fn sentence_record(text: &str) -> Record {
    let words = text::words(text);
    record(text, &words, text[..words.first().map_or(0, |word| word.start)].chars().count())
}

#[derive(Default)]
pub(super) struct TextReader {
    ready: VecDeque<Record>,
    /// Text that is not yet split, with the code points and lines before it.
    waiting: String,
    offset: usize,
    lines_before: usize,
}

impl TextReader {
    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        while self.ready.is_empty() {
            let wanted = (2 * self.waiting.len()).max(PIECE);
            let mut ended = false;
            while !ended && self.waiting.len() < wanted {
                let Some(line) = lines.next_if(|line| line.checked().is_ok()) else {
                    ended = true;
                    break;
                };
                self.waiting.push_str(&line.whole);
                ended = line.is_blank();
            }
            if self.waiting.is_empty() {
                let line = lines.next()?;
                self.offset += line.whole.chars().count();
                self.lines_before += 1;
                return Some(Block::from(line).record(lines, |_| Ok(Record::default())));
            }
            self.split(ended, lines);
        }
        self.ready.pop_front()
    }

    /// Unless the paragraph has ended, its last sentences wait: more text may change their ends.
    fn split(&mut self, ended: bool, lines: &Lines) {
        let waiting = std::mem::take(&mut self.waiting);
        let mut sentences = text::sentences(&waiting);
        let mut cut = waiting.len();
        if !ended && waiting.len() <= lines.max_bytes {
            let mut ahead = 0;
            let settled = sentences.iter().rposition(|words| {
                ahead += words.len();
                ahead > text::LOOKAHEAD + 1
            });
            let held = sentences.split_off(settled.unwrap_or(0));
            cut = held.first().map_or(cut, |words| words[0].start);
        }
        let mut done = 0;
        for words in sentences {
            self.advance(&waiting[done..words[0].start]);
            done = words[0].start;
            let mut record = record(&waiting, &words, self.offset);
            let size = words[words.len() - 1].end - done;
            if lines.keep_raw {
                record.raw = Some(format!("{}\n\n", &waiting[done..done + size]).into());
            }
            if size > lines.max_bytes {
                record.fail(too_large(size, lines.max_bytes));
            }
            record.meta.line = Some(self.lines_before + 1);
            self.ready.push_back(record);
        }
        self.advance(&waiting[done..cut]);
        self.waiting = waiting[cut..].into();
    }

    fn advance(&mut self, text: &str) {
        self.offset += text.chars().count();
        let count = |mark| text.matches(mark).count();
        self.lines_before += count("\n") + count("\r") - count("\r\n");
    }
}

#[derive(Default)]
pub(super) struct TokenizedReader {
    offset: usize,
}

impl TokenizedReader {
    /// An empty line is an empty sentence and keeps its place, unless only such lines follow.
    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        const TRAILING: usize = 100;
        let blank = (0..=TRAILING).take_while(|&skip| lines.peek(skip).is_some_and(Line::is_blank));
        let blank = blank.count();
        if blank <= TRAILING && lines.peek(blank).is_none() {
            return None;
        }
        let line = lines.next()?;
        let start = self.offset;
        self.offset += line.whole.chars().count();
        Some(Block::from(line).record(lines, |block| {
            let whole = &block[0].whole;
            let tokens =
                block[0].text().split([' ', '\t']).filter(|token| !token.trim().is_empty());
            let place = |token: &str| token.as_ptr().addr() - whole.as_ptr().addr();
            let words: Vec<_> =
                tokens.map(|token| place(token)..place(token) + token.len()).collect();
            let before = whole[..words.first().map_or(0, |word| word.start)].chars().count();
            Ok(record(whole, &words, start + before))
        }))
    }
}

pub(super) struct DocumentReader {
    pub id_field: String,
    pub text_field: String,
    pub current: Option<Document>,
}

pub(super) struct Document {
    id: Arc<str>,
    line: Option<usize>,
    raw: Option<Arc<str>>,
    count: usize,
    lines: Lines,
    sentences: TextReader,
}

impl DocumentReader {
    pub fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        loop {
            if let Some(document) = &mut self.current
                && let Some(mut record) = document.sentences.next(&mut document.lines)
            {
                document.count += 1;
                record.meta.id = Some(format!("{}-{}", document.id, document.count).into());
                record.meta.document = Some(document.id.clone());
                (record.meta.line, record.raw) = (document.line, document.raw.clone());
                return Some(record);
            }
            let mut text = String::new();
            let found = next_value(lines, |object: serde_json::Map<String, serde_json::Value>| {
                let field = object.get(&self.text_field).and_then(|value| value.as_str());
                let mut record = field.map_or_else(|| self.no_text().into(), |_| Record::default());
                text = field.unwrap_or_default().into();
                record.meta.document =
                    object.get(&self.id_field).map(|id| id_text(id).as_str().into());
                Ok(record)
            })?;
            if found.failed() {
                return Some(found);
            }
            let line = found.meta.line;
            self.current = Some(Document {
                id: found.meta.document.unwrap_or_else(|| line.unwrap_or(0).to_string().into()),
                line,
                raw: found.raw,
                count: 0,
                lines: Lines::of_utf8(Box::new(Cursor::new(text)), lines.max_bytes),
                sentences: TextReader::default(),
            });
        }
    }

    fn no_text(&self) -> Error {
        let field = quoted(&self.text_field);
        Error::format(format!(
            "this object has no string {field}; name the field with --text-field"
        ))
    }
}
