//! Gives an input's lines to the XML parser, and keeps the text and the place of what it takes.

use std::io::{self, BufRead, Read};

use crate::Error;
use crate::format::lines::{Line, Lines};

/// Where reading has got to. It lasts from one sentence to the next.
pub struct Place {
    current: Line,
    taken: usize,
    /// The text of the event that is being read, and its first line.
    pub event: String,
    pub line: usize,
    /// Why one of that event's lines cannot be trusted.
    pub fault: Option<Error>,
}

impl Place {
    pub fn new() -> Self {
        let current = Line::new(0, String::new());
        Self { current, taken: 0, event: String::new(), line: 0, fault: None }
    }

    /// Has the last event read again.
    pub fn put_back(&mut self) {
        self.current.whole.replace_range(..self.taken, &self.event);
        self.taken = 0;
    }
}

pub struct Feed<'a> {
    pub place: &'a mut Place,
    pub lines: &'a mut Lines,
}

impl BufRead for Feed<'_> {
    /// The input seems to end where a tag runs into the next one, so that a missing quote or `>`
    /// takes nothing else with it. So it does in an event that is larger than any record may be.
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let place = &mut *self.place;
        if place.taken == place.current.whole.len()
            && let Some(line) = self.lines.next()
        {
            (place.current, place.taken) = (line, 0);
        }
        let rest = &place.current.whole.as_bytes()[place.taken..];
        let in_tag = matches!(place.event.as_bytes(), [b'<', next, ..] if !b"!?".contains(next));
        if rest.first().is_none_or(|&first| in_tag && first == b'<')
            || place.event.len() > self.lines.max_bytes
        {
            return Ok(&[]);
        }
        Ok(&rest[..memchr::memchr(b'<', &rest[1..]).map_or(rest.len(), |at| at + 1)])
    }

    fn consume(&mut self, count: usize) {
        let place = &mut *self.place;
        let end = place.current.whole.ceil_char_boundary(place.taken + count);
        if place.event.is_empty() {
            place.line = place.current.number;
        }
        if end > place.taken && place.fault.is_none() {
            place.fault.clone_from(&place.current.fault);
        }
        place.event.push_str(&place.current.whole[place.taken..end]);
        place.taken = end;
    }
}

impl Read for Feed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
