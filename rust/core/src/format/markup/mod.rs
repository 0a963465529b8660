//! Documents with markup. A parser finds the prose, and [`Prose`] gathers it into passages that
//! know where each character came from.

mod chat;
mod html;
mod markdown;
mod subtitles;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

pub(super) use chat::CHAT;
pub(super) use html::HTML;
pub(super) use markdown::MARKDOWN;
pub(super) use subtitles::SUBTITLES;

use super::ReadOptions;
use super::layout::marker;
use super::lines::{Lines, too_large};
use super::registry::{Format, Next};
use super::running::named;
use crate::sentence::{Boundary, Passage, Record, SourceMap};
use crate::spelling::is_space;
use crate::{Error, Text};

/// The markup that a text has, where it is a table's cell or a JSON string.
pub(super) fn format_of(text: &str) -> Option<&'static Format> {
    match markdown::is_marked(text) {
        true => Some(&MARKDOWN),
        false => html::is_marked(text).then_some(&HTML),
    }
}

/// Whether a quarter of the words have a programming language's symbols, or a line starts as a
/// shell's prompt does.
fn is_code(text: &str) -> bool {
    let is_symbolic = |word: &&str| {
        let inside = word.trim_matches(['(', ')', '[', ']', ';', '_', '.', ',']);
        inside.is_empty() && *word != "."
            || word.ends_with("()")
            || word.ends_with(");")
            || inside.contains(['=', '{', '}', '(', '[', '_', '<', '>', '\\', '/', '|', '$'])
    };
    let words = text.split_whitespace();
    4 * words.clone().filter(is_symbolic).count() >= words.count()
        || text.lines().any(|line| line.starts_with("$ ") || line.starts_with(">>> "))
}

type Fields = Option<Arc<[(Text, Text)]>>;

/// The prose of one source, as it is found. Places in the source are given in bytes, and in order.
struct Prose<'a> {
    source: &'a str,
    /// How far the source has been counted: in bytes, code points and lines.
    byte: usize,
    offset: usize,
    line: usize,
    /// The block that is being gathered, and its first line.
    text: String,
    map: SourceMap,
    first_line: usize,
    /// Whether a hard line break follows the text so far.
    is_broken: bool,
    /// Whether the markup is only guessed at. Whatever may be prose is then kept.
    is_guess: bool,
    /// Whether a blank line ends a paragraph, as it does in plain text.
    is_plain: bool,
    /// What is known of the block, such as who speaks it.
    fields: Fields,
    /// The finished passages, each with its lines.
    passages: Vec<(Passage, Range<usize>, Fields)>,
    notes: Vec<(usize, String)>,
}

impl<'a> Prose<'a> {
    /// The source's lines without their endings, each with its first byte.
    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        let (source, mut next) = (self.source, 0);
        let ending = if source.contains('\n') { '\n' } else { '\r' };
        source.split_inclusive(ending).map(move |line| {
            next += line.len();
            (next - line.len(), line.trim_end_matches(['\n', '\r']))
        })
    }

    fn seek(&mut self, byte: usize) -> usize {
        let byte = self.source.floor_char_boundary(byte).max(self.byte);
        for (at, character) in self.source[self.byte..byte].char_indices() {
            let is_lone = || !self.source[self.byte + at + 1..].starts_with('\n');
            self.line += usize::from(character == '\n' || (character == '\r' && is_lone()));
            self.offset += 1;
        }
        self.byte = byte;
        self.offset
    }

    /// Adds text, which these bytes of the source spell or stand for.
    fn push(&mut self, text: &str, bytes: Range<usize>) {
        let start = self.seek(bytes.start);
        let bare = text.trim_start_matches(is_space);
        if !bare.is_empty() && std::mem::take(&mut self.is_broken) {
            let goes_on =
                bare.starts_with(char::is_lowercase) || self.text.trim_end().ends_with(',');
            if !goes_on {
                self.end(Boundary::Sentence);
            }
        }
        let spaces = &self.text[self.text.trim_end().len()..];
        // A blank line would end the sentence, and inside a block it does not.
        let is_blank_line = text.contains(['\n', '\r']) && spaces.contains(['\n', '\r']);
        if bare.is_empty() && is_blank_line && self.is_plain {
            return self.end(Boundary::Paragraph);
        }
        if bare.is_empty() && (self.text.is_empty() || is_blank_line || spaces.len() > 200) {
            return;
        }
        if self.text.is_empty() {
            self.first_line = self.line;
        }
        let end = self.seek(bytes.end).max(start + 1);
        self.text.push_str(text);
        self.map.push(text.chars().count(), start..end);
    }

    /// A `<br>`. It ends the sentence, unless that plainly goes on.
    fn break_line(&mut self, bytes: Range<usize>) {
        if self.is_broken {
            return self.end(Boundary::Paragraph);
        }
        self.push("\n", bytes);
        self.is_broken = true;
    }

    fn end(&mut self, end: Boundary) {
        self.is_broken = false;
        let (mut text, map) = (std::mem::take(&mut self.text), std::mem::take(&mut self.map));
        if !text.is_empty() {
            text.truncate(text.trim_end().len());
            text.push_str(if end == Boundary::Sentence { "\n" } else { "\n\n" });
            let (unbroken, source) = (marker(&text), Some(map));
            let passage =
                Passage { text, end, source, unbroken, is_whole_file: true, ..Passage::default() };
            self.passages.push((passage, self.first_line..self.line + 1, self.fields.clone()));
        }
    }

    fn note(&mut self, byte: usize, note: String) {
        self.seek(byte);
        self.notes.push((self.line, note));
    }
}

/// A reader of one document, which is held whole: markup at its end can change its start.
fn open(options: &ReadOptions, find: fn(&mut Prose)) -> Next {
    let mut records: Option<VecDeque<Record>> = None;
    let is_guess = options.is_guess;
    named(options, move |lines| {
        records.get_or_insert_with(|| read(lines, find, is_guess)).pop_front()
    })
}

fn read(lines: &mut Lines, find: fn(&mut Prose), is_guess: bool) -> VecDeque<Record> {
    let (mut source, mut faults) = (String::new(), VecDeque::new());
    while let Some(line) = lines.next() {
        source.push_str(&line.whole);
        faults.extend(line.fault.map(|fault| (line.number, fault)));
        if source.len() > lines.max_bytes {
            return [too_large(source.len(), lines.max_bytes).at_line(1).into()].into();
        }
    }
    let mut prose = Prose {
        source: &source,
        byte: 0,
        offset: 0,
        line: 1,
        text: String::new(),
        map: SourceMap::default(),
        first_line: 1,
        is_broken: false,
        is_guess,
        is_plain: false,
        fields: None,
        passages: Vec::new(),
        notes: Vec::new(),
    };
    find(&mut prose);
    prose.end(Boundary::Document);
    prose.notes.iter().for_each(|(line, note)| lines.note(*line, note));
    match prose.passages.last_mut() {
        Some((last, ..)) => last.end = Boundary::Document,
        None if lines.is_string || source.trim().is_empty() => {}
        None => {
            let cause = "this document has no prose, only markup, code or comments; to parse those \
                         as they are, give `format=\"text\"`";
            lines.failure.get_or_insert(Error::format(cause));
        }
    }
    let record = |(passage, own, fields): (Passage, Range<usize>, Fields)| {
        while faults.pop_front_if(|(line, _)| *line < own.start).is_some() {}
        let mut record = match faults.front().filter(|(line, _)| own.contains(line)) {
            Some((_, fault)) => Record::from(fault.clone()),
            None => Record::from(passage),
        };
        record.meta.line.get_or_insert(own.start);
        record.meta.fields = fields;
        let spoiled = || source.split_inclusive('\n').take(own.end - 1).skip(own.start - 1);
        let raw = || if record.failed() { spoiled().collect() } else { String::new() };
        record.raw = lines.keep_raw.then(|| raw().into());
        record
    };
    prose.passages.into_iter().map(record).collect()
}
