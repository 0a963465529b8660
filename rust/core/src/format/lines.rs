//! Turns bytes into numbered lines, whatever their compression, encoding and line endings.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::sync::{Arc, LazyLock};

use encoding_rs::{UTF_8, WINDOWS_1252};
use regex::Regex;

use super::encoding::{self, Encoding, Input, unreadable};
use crate::error::Kind;
use crate::sentence::Record;
use crate::{Error, Result};

/// A terminal's colour codes, cursor movements and links.
pub static TERMINAL_CODE: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"\x1b(?:\[[0-?]*[@-~]|\][0-9]+;[^\x07\x1b\r\n]*(?:\x07|\x1b\\)|\(B)";
    Regex::new(pattern).expect("the pattern is valid")
});

pub struct Line {
    pub number: usize,
    /// With its line ending.
    pub whole: String,
    /// Why the line cannot be trusted.
    pub fault: Option<Error>,
}

/// Where lines are given in pieces, each has about this many bytes.
const PIECE_BYTES: usize = 1 << 16;
/// How many bytes may declare an encoding, and how many a guess at one rests on.
const DECLARING_BYTES: usize = 1 << 12;
const SHOWING_BYTES: u64 = 1 << 16;

impl Line {
    pub fn new(number: usize, whole: String) -> Self {
        Self { number, whole, fault: None }
    }

    /// Without its ending, and without the byte order mark that joining files leaves.
    pub fn text(&self) -> &str {
        self.whole.trim_end_matches(['\n', '\r']).trim_start_matches('\u{feff}')
    }

    pub fn checked(&self) -> Result<&str> {
        self.fault.clone().map_or(Ok(self.text()), Err)
    }

    /// Takes the codes out of a line that a terminal showed in colour.
    fn uncolour(&mut self) {
        if self.whole.starts_with('\x1b') {
            self.whole = TERMINAL_CODE.replace_all(&self.whole, "").into_owned();
        }
    }

    pub fn is_blank(&self) -> bool {
        self.fault.is_none() && self.text().trim_start().is_empty()
    }
}

pub struct Lines {
    input: BufReader<Input>,
    ahead: VecDeque<Line>,
    count: usize,
    ended: bool,
    /// Absent while all has been ASCII, and nothing has named one.
    pub encoding: Option<&'static Encoding>,
    /// The one that the user named.
    pub given_encoding: Option<&'static Encoding>,
    /// The first of those ASCII bytes, which may declare an encoding.
    start: Vec<u8>,
    /// The file's name, if the lines are a file's.
    pub file: Option<Arc<str>>,
    /// Whether the last line was too long, so that the rest of it is still to be read.
    is_cut: bool,
    /// Whether that rest is then given as further lines of the same number, and not skipped.
    in_pieces: bool,
    drops_colour: bool,
    /// Whether this is a caller's text. In a file, a NUL is a sign of damage.
    pub is_string: bool,
    pub max_bytes: usize,
    /// Whether records keep the text that they were read from.
    pub keep_raw: bool,
    /// Warnings that are not yet passed on.
    pub notes: Vec<String>,
    /// Why the input ended early.
    pub failure: Option<Error>,
}

pub fn too_large(size: usize, limit: usize) -> Error {
    let cause = format!(
        "this record has {size} bytes or more, and the limit is {limit}; raise it with \
         `max_record_bytes`"
    );
    Error::new(Kind::Limit, cause)
}

impl Lines {
    pub fn open(input: Input, max_bytes: usize, given: Option<&'static Encoding>) -> Result<Self> {
        let (input, encoding) = encoding::open(input, given)?;
        Ok(Self { encoding, given_encoding: given, ..Self::of_utf8(input, max_bytes) })
    }

    /// Takes a string as it is: a byte order mark or a NUL is then a character of the text.
    pub fn of_string(text: String, max_bytes: usize) -> Self {
        let own = Self::of_utf8(Box::new(Cursor::new(text)), max_bytes);
        Self { is_string: true, encoding: Some(UTF_8), ..own }
    }

    fn of_utf8(input: Input, max_bytes: usize) -> Self {
        Self {
            input: BufReader::with_capacity(1 << 16, input),
            ahead: VecDeque::new(),
            count: 0,
            ended: false,
            encoding: None,
            given_encoding: None,
            start: Vec::new(),
            file: None,
            is_cut: false,
            in_pieces: false,
            drops_colour: false,
            is_string: false,
            max_bytes,
            keep_raw: false,
            notes: Vec::new(),
            failure: None,
        }
    }

    /// The line that `next` would give after skipping `skip` lines.
    pub fn peek(&mut self, skip: usize) -> Option<&Line> {
        while self.ahead.len() <= skip && !self.ended {
            match self.read() {
                Ok(Some(mut line)) => {
                    if self.drops_colour {
                        line.uncolour();
                    }
                    self.ahead.push_back(line);
                }
                Ok(None) => self.ended = true,
                Err(error) => {
                    (self.failure, self.ended) = (Some(error.at_line(self.count + 1)), true)
                }
            }
        }
        self.ahead.get(skip)
    }

    pub fn next(&mut self) -> Option<Line> {
        self.peek(0)?;
        self.ahead.pop_front()
    }

    pub fn next_if(&mut self, wanted: impl FnOnce(&Line) -> bool) -> Option<Line> {
        if wanted(self.peek(0)?) { self.next() } else { None }
    }

    /// From now on no line is too long, since a long one comes in pieces.
    pub fn give_pieces(&mut self) {
        if !std::mem::replace(&mut self.in_pieces, true) {
            self.ahead
                .iter_mut()
                .for_each(|line| drop(line.fault.take_if(|fault| fault.kind == Kind::Limit)));
        }
    }

    /// From now on, lines lose their colour. It is for formats whose offsets do not count the file.
    pub fn drop_colour(&mut self) {
        self.drops_colour = true;
        self.ahead.iter_mut().for_each(Line::uncolour);
    }

    /// Whether looking further ahead would skip the rest of a line that is too long.
    pub fn is_cut_after(&self, skip: usize) -> bool {
        self.is_cut && self.ahead.len() == skip + 1
    }

    pub fn note(&mut self, line: usize, note: &str) {
        self.notes.push(format!("{line}: {note}"));
    }

    /// The bytes up to a line's end, or up to the end of a character past the limit.
    fn read_bytes(&mut self, limit: usize) -> Result<Vec<u8>> {
        let (mut bytes, mut after_return) = (Vec::new(), false);
        self.is_cut = false;
        loop {
            let buffer = self.input.fill_buf().map_err(unreadable)?;
            let end = match buffer.first() {
                Some(&byte) if after_return => Some(usize::from(byte == b'\n')),
                Some(&byte) if bytes.len() > limit => {
                    let is_inside =
                        byte & 0xc0 == 0x80 && bytes.iter().rev().take(3).any(|&b| b >= 0xc0);
                    self.is_cut = !is_inside;
                    Some(usize::from(is_inside))
                }
                _ => memchr::memchr2(b'\n', b'\r', buffer).map(|at| at + 1),
            };
            let taken = &buffer[..end.unwrap_or(buffer.len())];
            let done = after_return || taken.last().is_none_or(|&byte| byte == b'\n');
            after_return = taken.last() == Some(&b'\r');
            bytes.extend_from_slice(taken);
            let count = taken.len();
            self.input.consume(count);
            if done {
                return Ok(bytes);
            }
        }
    }

    fn read(&mut self) -> Result<Option<Line>> {
        while self.is_cut && !self.in_pieces {
            self.read_bytes(PIECE_BYTES)?;
        }
        let goes_on = self.is_cut;
        let limit = if self.in_pieces { PIECE_BYTES } else { self.max_bytes };
        let mut bytes = self.read_bytes(limit)?;
        if self.encoding.is_none() && !bytes.is_ascii() {
            self.settle_encoding(bytes, self.count + usize::from(!goes_on))?;
            bytes = self.read_bytes(limit)?;
        } else if self.encoding.is_none() && self.start.len() < DECLARING_BYTES {
            self.start.extend(bytes.iter().take(DECLARING_BYTES));
        }
        let size = bytes.len();
        if size == 0 {
            return Ok(None);
        }
        self.count += usize::from(!goes_on);
        if self.count == 1 && !self.is_string && bytes.contains(&0) {
            return Err(binary().at_line(1));
        }
        let (whole, mut fault) = self.decode(bytes);
        if !self.is_string && memchr::memchr(0, whole.as_bytes()).is_some() {
            fault = Some(Error::format("this line has a NUL byte, so the file may be damaged"));
        } else if size > self.max_bytes && !self.in_pieces {
            fault = Some(too_large(size, self.max_bytes));
        }
        Ok(Some(Line { number: self.count, whole, fault: fault.map(|f| f.at_line(self.count)) }))
    }

    /// Chooses the encoding at the first line that is not ASCII, and has that line read again.
    fn settle_encoding(&mut self, mut bytes: Vec<u8>, line: usize) -> Result<()> {
        bytes.extend(self.input.buffer());
        let empty = BufReader::with_capacity(0, Box::new(std::io::empty()) as Input);
        let mut rest = std::mem::replace(&mut self.input, empty).into_inner();
        let encoding = if encoding::is_utf8(&bytes) {
            UTF_8
        } else {
            rest.by_ref().take(SHOWING_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
            if 100 * bytes.iter().filter(|&&byte| byte < 9).count() > bytes.len() {
                return Err(binary());
            }
            self.start.extend(bytes.iter().take(DECLARING_BYTES));
            encoding::declared(&self.start).unwrap_or_else(|| {
                let guess = encoding::guess(&bytes[..bytes.len().min(2 * SHOWING_BYTES as usize)]);
                let (name, cure) = (guess.name(), "if that is wrong, name one with `encoding`");
                self.note(line, &format!("this is not UTF-8, so it was read as {name}; {cure}"));
                guess
            })
        };
        let input: Input = Box::new(Cursor::new(bytes).chain(rest));
        let input = if encoding == UTF_8 { input } else { encoding::decoding(input, encoding) };
        (self.input, self.encoding) = (BufReader::with_capacity(1 << 16, input), Some(encoding));
        Ok(())
    }

    fn decode(&self, bytes: Vec<u8>) -> (String, Option<Error>) {
        let encoding = self.encoding.unwrap_or(UTF_8);
        let is_mixable = encoding == WINDOWS_1252 && self.given_encoding.is_none();
        let text = match String::from_utf8(bytes) {
            // Joining files may leave lines of UTF-8 among those of Windows-1252.
            Ok(text) if is_mixable && !text.contains('\u{fffd}') => {
                let source = encoding.encode(&text).0.into_owned();
                return (String::from_utf8(source).unwrap_or(text), None);
            }
            // A decoder puts U+FFFD for what it cannot read, and only Unicode has that character.
            Ok(text) if encoding.output_encoding() == UTF_8 || !text.contains('\u{fffd}') => {
                return (text, None);
            }
            Ok(text) => text,
            Err(error) => String::from_utf8_lossy(error.as_bytes()).into_owned(),
        };
        let cause = format!(
            "this file mixes {} with another encoding; save it as UTF-8, or name its encoding with \
             `encoding`",
            encoding.name()
        );
        (text, Some(Error::format(cause)))
    }
}

fn binary() -> Error {
    Error::format("this is a binary file, not text; give a text file")
}

/// The lines of one record. Past the size limit it counts them and keeps no more.
#[derive(Default)]
pub struct Block {
    pub lines: Vec<Line>,
    size: usize,
}

impl Block {
    pub fn push(&mut self, line: Line, source: &Lines) {
        let full = self.size > source.max_bytes;
        self.size += line.whole.len();
        if !full {
            self.lines.push(line);
        }
    }

    /// The record that `parse` makes of the lines, or a failed one in its place.
    pub fn record(&self, source: &Lines, parse: impl FnOnce(&[Line]) -> Result<Record>) -> Record {
        let mut record =
            self.check(source).and_then(|()| parse(&self.lines)).unwrap_or_else(Record::from);
        record.meta.line = record.meta.line.or(self.lines.first().map(|line| line.number));
        if source.keep_raw && record.raw.is_none() {
            let raw: String = self.lines.iter().map(|line| line.whole.as_str()).collect();
            record.raw = Some(raw.into());
        }
        record
    }

    fn check(&self, source: &Lines) -> Result<()> {
        if self.size > source.max_bytes {
            return Err(too_large(self.size, source.max_bytes));
        }
        self.lines.iter().try_for_each(|line| line.checked().map(drop))
    }
}

impl From<Line> for Block {
    fn from(line: Line) -> Self {
        Self { size: line.whole.len(), lines: vec![line] }
    }
}
