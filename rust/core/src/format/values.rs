//! Finds the JSON values of an input: one a line, the items of an array, or indented objects.

use serde_json::value::RawValue;

use super::detect::Sample;
use super::json::parsed;
use super::lines::{Block, Lines};
use super::pieces::{Pieces, Scanner};
use crate::Result;
use crate::sentence::Record;

/// A value's brackets are followed no deeper than this.
const MAX_DEPTH: usize = 1024;

fn is_remark(text: &str) -> bool {
    ["#", "//", "```"].iter().any(|mark| text.starts_with(mark))
}

/// The first value, if the input is an array or has indented objects.
pub(super) fn first_of_array(sample: &Sample) -> Option<String> {
    let head = &sample.head[sample.head.iter().position(|line| !is_remark(line))?..];
    let first = head.first().filter(|line| line.starts_with(['[', '{']))?;
    let text = head.join("\n");
    let opening: String = text.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    let is_list = opening.starts_with("[\"")
        && (first == "[" || first.ends_with("\"]") || sample.suffix == ".json");
    if !(opening.starts_with("[{") || is_list || (first == "{" && opening.starts_with("{\""))) {
        return None;
    }
    let item = text.strip_prefix('[').unwrap_or(&text);
    let (end, _) = Items::default().scan(item.as_bytes(), true);
    Some(if is_list { String::new() } else { item[..item.floor_char_boundary(end)].into() })
}

/// Ends a record after each item of the outermost array, and after each object outside one.
#[derive(Default)]
struct Items {
    /// The item's brackets that are open.
    open: Vec<u8>,
    in_array: bool,
    in_string: bool,
    is_escaped: bool,
    /// The last byte outside a string that was not space.
    last: u8,
}

impl Scanner for Items {
    fn scan(&mut self, bytes: &[u8], _: bool) -> (usize, bool) {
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

#[derive(Default)]
pub(super) struct Values {
    /// Absent where each line is a value.
    items: Option<Pieces<Items>>,
    count: usize,
}

impl Values {
    /// The number of the last value, if values are not lines.
    pub fn item(&self) -> Option<usize> {
        self.items.as_ref().map(|_| self.count)
    }

    /// The record that `convert` makes of the next value.
    pub fn next(
        &mut self,
        lines: &mut Lines,
        convert: impl FnOnce(&RawValue) -> Result<Record>,
    ) -> Option<Record> {
        if self.items.is_none() {
            while lines.next_if(|line| line.is_blank() || is_remark(line.text())).is_some() {}
            let first = lines.peek(0)?.text().trim();
            let lists = first.strip_prefix('[').is_some_and(|rest| {
                rest.trim_start().chars().next().is_none_or(|next| "{\"]".contains(next))
            });
            if self.count == 0 && (lists || first == "{") {
                self.items = Some(Pieces::new(Items::default()));
            }
        }
        let line = match &mut self.items {
            None => lines.next()?,
            Some(items) => loop {
                let mut item = items.next(lines)?;
                let bare = item.whole.trim_end().trim_end_matches([',', ']']);
                if bare != "[" && !bare.lines().all(is_remark) {
                    item.whole = format!("{bare}\n");
                    break item;
                }
            },
        };
        self.count += 1;
        Some(
            Block::from(line)
                .record(lines, |block| convert(&parsed::<Box<RawValue>>(block[0].text())?)),
        )
    }
}
