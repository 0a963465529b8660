//! Text with a sentence on each line, in which square brackets mark the phrases that are known:
//! `Click [NP Save and Close] to finish.`

use super::lines::{Block, Line, Lines};
use super::registry::{Format, Holds};
use super::running::named;
use crate::sentence::{Boundary, Bracket, Passage, Record, SourceMap};
use crate::{Error, Result};

pub static PARTIAL: Format = Format {
    name: "partial",
    holds: Holds::Text,
    open: |options| {
        let mut offset = 0;
        named(options, move |lines| next(&mut offset, lines))
    },
    ..Format::BLANK
};

fn next(offset: &mut usize, lines: &mut Lines) -> Option<Record> {
    while let Some(line) = lines.next_if(Line::is_blank) {
        *offset += line.whole.chars().count();
    }
    let (line, start) = (lines.next()?, *offset);
    *offset += line.whole.chars().count();
    let end = if lines.peek(0).is_some() { Boundary::Sentence } else { Boundary::Document };
    let read = |block: &[Line]| Ok(Passage { end, ..passage(&block[0].whole, start)? }.into());
    Some(Block::from(line).record(lines, read))
}

/// The line without its brackets. It starts so many code points into its document.
fn passage(line: &str, start: usize) -> Result<Passage> {
    let (mut text, mut map) = (String::new(), SourceMap::default());
    let (mut brackets, mut open) = (Vec::new(), Vec::new());
    let mut rest = line.chars().zip(start..).peekable();
    let fault = |place: usize, cause: &str, cure: &str| {
        let column = place - start + 1;
        Err(Error::format(format!(
            "the bracket in column {column} {cause}; {cure}, or put \\ before it"
        )))
    };
    while let Some((character, place)) = rest.next() {
        let escaped = rest.next_if(|next| character == '\\' && "[]".contains(next.0));
        match (character, escaped) {
            ('[', _) => {
                let label = std::iter::from_fn(|| {
                    rest.next_if(|c| !c.0.is_whitespace() && !"[]".contains(c.0))
                });
                let label: String = label.map(|(character, _)| character).collect();
                while rest.next_if(|next| next.0 == ' ' || next.0 == '\t').is_some() {}
                open.push((brackets.len(), place));
                let label = (!label.is_empty()).then(|| label.into());
                brackets.push(Bracket { words: text.len()..text.len(), label });
            }
            (']', _) => match open.pop() {
                None => return fault(place, "closes no phrase", "add its \"[\""),
                Some((own, place)) if text[brackets[own].words.start..].trim().is_empty() => {
                    return fault(place, "has no words", "write \"[LABEL words]\" or \"[ words]\"");
                }
                Some((own, _)) => brackets[own].words.end = text.len(),
            },
            _ => {
                let (character, place) = escaped.unwrap_or((character, place));
                text.push(character);
                map.push(1, place..place + 1);
            }
        }
    }
    if let Some((_, place)) = open.pop() {
        return fault(place, "is never closed", "add its \"]\"");
    }
    let (unbroken, source) = (text.len(), Some(map));
    Ok(Passage {
        text,
        start,
        source,
        unbroken,
        brackets,
        is_whole_file: true,
        ..Passage::default()
    })
}
