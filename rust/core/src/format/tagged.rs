//! Tagged text: `Dogs/NNS ran/VBD`, one sentence a line. `Dogs_NNS` is read too.

use super::escape::{decode_label, decode_word, encode, encode_label};
use super::lines::{Block, Lines};
use super::registry::{Format, Holds};
use crate::error::quoted;
use crate::sentence::label;
use crate::sentence::{Record, Sentence};
use crate::{Error, Result};

pub static TAGGED: Format = Format {
    name: "tagged",
    suffixes: &[".tagged"],
    holds: Holds::Words,
    shows: |sample| sample.find(is_tagged),
    open: |_| Box::new(next),
    write: Some(|_, record, out| write(record, out)),
    ..Format::BLANK
};

/// The line of a record whose words are unknown.
const NO_WORDS: &str = "(())";

fn tokens(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split([' ', '\t']).filter(|token| !token.is_empty())
}

fn split(token: &str, mark: char) -> Option<(&str, &str)> {
    token.rsplit_once(mark).filter(|(word, tag)| !word.is_empty() && !tag.is_empty())
}

fn mark(text: &str) -> char {
    let fits = |mark| tokens(text).filter(|token| split(token, mark).is_some()).count();
    if fits('_') > fits('/') { '_' } else { '/' }
}

/// Whether most of the line's tokens end in a Penn or universal tag.
pub(super) fn is_tagged(text: &str) -> bool {
    let known = |tag| crate::lang::en::is_penn_tag(tag) || label::UNIVERSAL_TAGS.contains(&tag);
    let mark = mark(text);
    let tagged = tokens(text).filter(|token| split(token, mark).is_some_and(|(_, tag)| known(tag)));
    2 * tagged.count() > tokens(text).count()
}

fn next(lines: &mut Lines) -> Option<Record> {
    loop {
        let line = lines.next()?;
        let comment = line.text().starts_with("# ");
        if !line.is_blank() && !comment {
            return Some(Block::from(line).record(lines, |block| parse(block[0].text())));
        }
    }
}

fn parse(text: &str) -> Result<Record> {
    if text.trim() == NO_WORDS {
        return Err(Error::format("this is a failed record with no words; it keeps its place"));
    }
    let (mark, mut words, mut tags) = (mark(text), Vec::new(), Vec::new());
    for token in tokens(text) {
        let (word, tag) = split(token, mark).ok_or_else(|| {
            let (number, token) = (words.len() + 1, quoted(token));
            Error::format(format!("word {number}, {token}, has no tag; write it as word{mark}TAG"))
        })?;
        words.push(decode_word(word));
        tags.push(decode_label(tag));
    }
    let tags = Some(tags).filter(|tags| tags.iter().any(|tag| tag != "_"));
    Ok(Sentence::tagged(words, tags).into())
}

fn write(record: &Record, out: &mut String) {
    let words = record.words();
    for (index, (word, tag)) in words.iter().zip(record.tags()).enumerate() {
        out.push_str(if index == 0 { "" } else { " " });
        encode(word, out, |_, _| false);
        out.push('/');
        match tag {
            "" => out.push('_'),
            _ if tag.contains('/') => encode(tag, out, |character, _| character == '/'),
            _ => encode_label(tag, out),
        }
    }
    out.extend([if words.is_empty() { NO_WORDS } else { "" }, "\n"]);
}
