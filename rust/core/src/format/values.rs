//! Finds the JSON values of an input: one a line, the items of an array, or indented objects.

use serde_json::value::RawValue;

use super::detect::Sample;
use super::json::parsed;
use super::lines::{Block, Lines};
use super::pieces::{Items, Pieces};
use crate::Result;
use crate::sentence::Record;

pub(super) fn is_remark(text: &str) -> bool {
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
    let (end, _) = Items::default().scan(item.as_bytes());
    Some(if is_list { String::new() } else { item[..item.floor_char_boundary(end)].into() })
}

#[derive(Default)]
pub(super) struct Values {
    /// Absent where each line is a value.
    items: Option<Pieces>,
    count: usize,
}

impl Values {
    /// Values that may each take any number of lines. With `is_whole` an array is one value.
    pub fn of_any_layout(is_whole: bool) -> Self {
        Self { items: Some(Pieces::new(is_whole)), count: 0 }
    }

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
        if self.items.is_none() || self.count == 0 {
            while lines.next_if(|line| line.is_blank() || is_remark(line.text())).is_some() {}
        }
        if self.items.is_none() {
            let first = lines.peek(0)?.text().trim();
            let lists = first.strip_prefix('[').is_some_and(|rest| {
                rest.trim_start().chars().next().is_none_or(|next| "{\"]".contains(next))
            });
            if self.count == 0 && (lists || first == "{") {
                self.items = Some(Pieces::new(false));
            }
        }
        let line = match &mut self.items {
            None => lines.next()?,
            Some(items) => loop {
                let mut item = items.next(lines)?;
                // An item that is a list ends with a bracket of its own.
                let ends: &[char] = if item.whole.starts_with('[') { &[] } else { &[',', ']'] };
                let bare = item.whole.trim_end().trim_end_matches(ends);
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
