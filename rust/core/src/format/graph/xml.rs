//! What the XML treebanks share: cutting a file into sentences, and walking one sentence's elements.
//!
//! Only XML's own five entities and character references are expanded. A DTD is never read.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};

use crate::error::quoted;
use crate::format::lines::{Block, Line};
use crate::format::pieces::{Pieces, Scanner};
use crate::format::registry::Next;
use crate::sentence::Record;
use crate::{Error, Result};

/// Ends a record after a sentence's end tag, or before the next one's start tag if that is missing.
struct Sentences {
    element: &'static str,
    is_open: bool,
    in_comment: bool,
}

impl Scanner for Sentences {
    fn scan(&mut self, bytes: &[u8], is_whole: bool) -> (usize, bool) {
        const LONGEST_TAG: usize = 16;
        let end = if is_whole { bytes.len() } else { bytes.len().saturating_sub(LONGEST_TAG) };
        let name = self.element.as_bytes();
        for at in memchr::memchr2_iter(b'<', b'-', &bytes[..end]) {
            let rest = &bytes[at..];
            if self.in_comment || rest.starts_with(b"<!--") {
                self.in_comment = !rest.starts_with(b"-->");
                continue;
            }
            let after =
                |opening: &[u8]| rest.strip_prefix(opening)?.strip_prefix(name)?.first().copied();
            if after(b"</") == Some(b'>') {
                self.is_open = false;
                return (at + name.len() + 3, true);
            } else if after(b"<").is_some_and(|next| next == b'>' || next.is_ascii_whitespace()) {
                self.is_open = !self.is_open;
                if !self.is_open {
                    return (at, true);
                }
            }
        }
        (end, false)
    }
}

/// An element's start tag, with its attributes decoded.
pub struct Element<'a> {
    pub name: &'a str,
    pub attributes: Vec<(&'a str, Cow<'a, str>)>,
}

impl<'a> Element<'a> {
    fn of(tag: &'a BytesStart) -> Result<Self> {
        let mut attributes = Vec::with_capacity(16);
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            let value = match memchr::memchr2(b'&', b'<', attribute.value.as_bytes()) {
                None => attribute.value,
                Some(_) if attribute.value.contains('<') => {
                    return Err(malformed("a value holds \"<\", or lacks its closing quote"));
                }
                Some(_) => attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0).map_err(
                    |error| {
                        Error::format(format!(
                            "the value {} cannot be decoded ({error}); only XML's own entities are \
                         expanded, so write the character itself, and & as &amp;",
                            quoted(&attribute.value)
                        ))
                    },
                )?,
            };
            attributes.push((attribute.key.0, value));
        }
        Ok(Self { name: tag.name().0, attributes })
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| *key == name).map(|(_, value)| &**value)
    }

    /// The first of these attributes that it has.
    pub fn any(&self, names: &[&str]) -> Option<&str> {
        names.iter().find_map(|name| self.get(name))
    }

    pub fn need(&self, name: &str) -> Result<&str> {
        let missing = || Error::format(format!("this <{}> has no {name}; add it", self.name));
        self.get(name).filter(|value| !value.is_empty()).ok_or_else(missing)
    }

    /// Refuses an element that we would skip, if it has a word.
    pub fn skip(&self) -> Result<()> {
        match self.get("word") {
            Some(word) => Err(Error::format(format!(
                "the word {} is in a <{}>, where no word belongs; correct the tags around it",
                quoted(word),
                self.name
            ))),
            None => Ok(()),
        }
    }
}

fn malformed(cause: impl std::fmt::Display) -> Error {
    Error::format(format!("this is not well-formed XML ({cause}); correct it"))
}

/// Builds one sentence from what is inside its element.
pub trait Sentence: Default {
    const ELEMENT: &'static str;
    fn start(&mut self, element: &Element) -> Result<()>;
    fn end(&mut self, name: &str);
    fn finish(self) -> Result<Record>;
}

pub fn open<S: Sentence>() -> Next {
    let mut pieces =
        Pieces::new(Sentences { element: S::ELEMENT, is_open: false, in_comment: false });
    Box::new(move |lines| {
        loop {
            let mut is_sentence = true;
            let record = Block::from(pieces.next(lines)?).record(lines, |block| {
                let found = walk::<S>(&block[0])?;
                is_sentence = found.is_some();
                Ok(found.unwrap_or_default())
            });
            if is_sentence {
                return Some(record);
            }
        }
    })
}

/// The piece's sentence. What stands around one is the corpus's header and frame.
fn walk<S: Sentence>(piece: &Line) -> Result<Option<Record>> {
    let mut reader = quick_xml::Reader::from_str(&piece.whole);
    reader.config_mut().allow_unmatched_ends = true;
    let line_at = |byte: u64| {
        let before = &piece.whole.as_bytes()[..(byte as usize).min(piece.whole.len())];
        let count = |mark| memchr::memchr_iter(mark, before).count();
        piece.number + count(b'\n').max(count(b'\r'))
    };
    // The sentence, and the byte where it starts.
    let mut open: Option<(S, u64)> = None;
    loop {
        let at = reader.buffer_position();
        let mut step = || -> Result<Option<bool>> {
            let event = reader.read_event().map_err(malformed)?;
            let ended = match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    let element = Element::of(tag)?;
                    if element.name == S::ELEMENT {
                        open.get_or_insert((S::default(), at));
                    }
                    match &mut open {
                        Some((sentence, _)) => sentence.start(&element)?,
                        None => element.skip()?,
                    }
                    matches!(event, Event::Empty(_)).then(|| tag.name().0)
                }
                Event::End(tag) => Some(tag.name().0),
                Event::Text(text) if text.trim_ascii().contains("word=") => {
                    return Err(malformed(format!("{} stands outside a tag", quoted(text.trim()))));
                }
                Event::Eof => return Ok(Some(false)),
                _ => None,
            };
            let Some((name, (sentence, _))) = ended.zip(open.as_mut()) else { return Ok(None) };
            sentence.end(name);
            Ok((name == S::ELEMENT).then_some(true))
        };
        match (step().map_err(|error| error.at_line(line_at(at)))?, open.take()) {
            (None, still) => open = still,
            (Some(_), None) => return Ok(None),
            (Some(true), Some((sentence, start))) => {
                let mut record =
                    sentence.finish().map_err(|error| error.at_line(line_at(start)))?;
                record.meta.line = Some(line_at(start));
                return Ok(Some(record));
            }
            (Some(false), Some((_, start))) => {
                let cause = format!("this <{0}> is never closed; end it with </{0}>", S::ELEMENT);
                return Err(Error::format(cause).at_line(line_at(start)));
            }
        }
    }
}

/// Appends ` name="value"`. XML cannot hold most control characters, so they become U+FFFD.
pub fn write_attribute(name: &str, value: &str, out: &mut String) {
    out.extend([" ", name, "=\""]);
    for character in quick_xml::escape::escape(value).chars() {
        match character {
            '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", character as u32)),
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.push('\u{fffd}'),
            _ => out.push(character),
        }
    }
    out.push('"');
}
