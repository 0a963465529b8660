//! Cuts an input into records where line breaks mean nothing, as in XML and in a JSON array.
//!
//! Each record then goes to a parser by itself, so a fault spoils no other, and memory does not grow
//! with the input even if that is one line.

use super::lines::{Line, Lines, too_large};

/// Finds where records end.
pub(super) trait Scanner {
    /// How many of the bytes belong to the current record, and whether it ends with them. Unless
    /// `is_whole`, the bytes may stop inside a tag, and a few may be left for the next call.
    fn scan(&mut self, bytes: &[u8], is_whole: bool) -> (usize, bool);
}

pub(super) struct Pieces<S> {
    scanner: S,
    /// The line or piece of a line that is being scanned, and how much of it is taken.
    current: Line,
    taken: usize,
}

impl<S: Scanner> Pieces<S> {
    pub fn new(scanner: S) -> Self {
        Self { scanner, current: Line::new(0, String::new()), taken: 0 }
    }

    /// The next record's text, numbered by the line where it starts.
    pub fn next(&mut self, lines: &mut Lines) -> Option<Line> {
        lines.give_pieces();
        let (mut record, mut size) = (Line::new(0, String::new()), 0);
        loop {
            let rest = &self.current.whole[self.taken..];
            let is_whole = rest.ends_with(['\n', '\r']) || lines.peek(0).is_none();
            let (count, is_over) = self.scanner.scan(rest.as_bytes(), is_whole);
            let count = rest.floor_char_boundary(count);
            let part = match size {
                0 => rest[..count].trim_start_matches(crate::spelling::is_space),
                _ => &rest[..count],
            };
            if !part.is_empty() {
                record.number = if size == 0 { self.current.number } else { record.number };
                record.fault = record.fault.or_else(|| self.current.fault.clone());
                size += part.len();
                record.whole.push_str(if size <= lines.max_bytes { part } else { "" });
            }
            self.taken += count;
            match is_over {
                true if size > 0 => break,
                true => continue,
                false => {}
            }
            let Some(mut next) = lines.next() else { break };
            next.whole.insert_str(0, &self.current.whole[self.taken..]);
            (self.current, self.taken) = (next, 0);
        }
        if size > lines.max_bytes {
            record.fault = Some(too_large(size, lines.max_bytes));
        }
        (size > 0).then_some(record)
    }
}
