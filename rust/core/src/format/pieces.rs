//! Cuts JSON into records where line breaks mean nothing, as in an array.
//!
//! Each record then goes to a parser by itself, so a fault spoils no other, and memory does not grow
//! with the input even if that is one line.

use super::lines::{Line, Lines, too_large};

/// A value's brackets are followed no deeper than this.
const MAX_DEPTH: usize = 1024;

/// Ends a record after each item of the outermost array, and after each object outside one.
#[derive(Default)]
pub(super) struct Items {
    /// The item's brackets that are open.
    open: Vec<u8>,
    in_array: bool,
    in_string: bool,
    is_escaped: bool,
    /// The last byte outside a string that was not space.
    last: u8,
}

impl Items {
    /// How many of the bytes belong to the current record, and whether it ends with them.
    pub fn scan(&mut self, bytes: &[u8]) -> (usize, bool) {
        for (at, &byte) in bytes.iter().enumerate() {
            if self.in_string {
                // No string holds a line break, so a missing quote ends there.
                self.in_string = (self.is_escaped || byte != b'"') && byte != b'\n';
                self.is_escaped = !self.is_escaped && byte == b'\\';
                continue;
            }
            let is_over = match byte {
                _ if byte.is_ascii_whitespace() => continue,
                // Only a value can be an object, so the last item lacks its closing brace.
                b'{' if self.open.last() == Some(&b'{') && self.last != b':' => {
                    self.open.clear();
                    return (at, true);
                }
                b'[' if self.open.is_empty() && !self.in_array => {
                    self.in_array = true;
                    true
                }
                b'[' | b'{' => {
                    self.open.extend((self.open.len() < MAX_DEPTH).then_some(byte));
                    false
                }
                b']' | b'}' => {
                    self.in_array &= self.open.pop().is_some() || byte == b'}';
                    self.open.is_empty()
                }
                _ => byte == b',' && self.open.is_empty(),
            };
            (self.in_string, self.last) = (byte == b'"', byte);
            if is_over {
                return (at + 1, true);
            }
        }
        (bytes.len(), false)
    }
}

pub(super) struct Pieces {
    scanner: Items,
    /// The line or piece of a line that is being scanned, and how much of it is taken.
    current: Line,
    taken: usize,
}

impl Pieces {
    /// With `in_array`, the input is taken to be an array's items already.
    pub fn new(in_array: bool) -> Self {
        let scanner = Items { in_array, ..Items::default() };
        Self { scanner, current: Line::new(0, String::new()), taken: 0 }
    }

    /// The next record's text, numbered by the line where it starts.
    pub fn next(&mut self, lines: &mut Lines) -> Option<Line> {
        lines.give_pieces();
        let (mut record, mut size) = (Line::new(0, String::new()), 0);
        loop {
            let rest = &self.current.whole[self.taken..];
            let (count, is_over) = self.scanner.scan(rest.as_bytes());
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
