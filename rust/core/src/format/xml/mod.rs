//! What the XML treebanks share. `quick-xml` streams the input, and each format's [`Sentence`]
//! builds a record from the elements inside one sentence's element.
//!
//! A fault spoils only its sentence, since a new parser takes over after it. Only XML's own five
//! entities and character references are expanded, and a DTD is never read.

mod element;
mod feed;
mod parts;

use quick_xml::events::Event;

use element::malformed;
pub use element::{Element, write_attribute};
use feed::{Feed, Place};

use super::lines::{Lines, too_large};
use super::registry::Next;
use crate::error::quoted;
use crate::sentence::Record;
use crate::{Error, Result};

/// Builds one sentence from what is inside its element.
pub trait Sentence: Default {
    const ELEMENT: &'static str;
    fn start(&mut self, element: &Element) -> Result<()>;
    fn end(&mut self, name: &str);
    fn finish(self) -> Result<Record>;
}

/// What comes next in an input.
#[expect(clippy::large_enum_variant, reason = "nearly all are records")]
enum Found {
    Record(Record),
    /// The reference to a file whose sentences belong here, and its line.
    Part(String, usize),
}

pub fn open<S: Sentence>() -> Next {
    let (mut place, mut seen) = (Place::new(), Vec::new());
    // The included files that are being read, from the outermost.
    let mut included: Vec<(Place, Lines)> = Vec::new();
    Box::new(move |main| {
        loop {
            let (place, lines) = match included.last_mut() {
                Some((place, lines)) => (place, lines),
                None => (&mut place, &mut *main),
            };
            let file = lines.file.clone();
            let mut record = match next::<S>(Feed { place, lines }) {
                Some(Found::Record(record)) => record,
                Some(Found::Part(reference, line)) => {
                    match parts::open(&reference, lines, &mut seen) {
                        Ok(part) => {
                            included.push((Place::new(), part));
                            continue;
                        }
                        Err(error) => error.at_line(line).into(),
                    }
                }
                None => match included.pop()?.1.failure {
                    Some(error) => error.into(),
                    None => continue,
                },
            };
            record.meta.file = file;
            return Some(record);
        }
    })
}

/// The sentence that is being read.
#[derive(Default)]
struct Reading<S> {
    /// With its first line.
    sentence: Option<(S, usize)>,
    fault: Option<Error>,
    /// The text since the last sentence, which for the first one holds the corpus's header.
    raw: String,
    size: usize,
}

impl<S: Sentence> Reading<S> {
    /// Gives the reference, if the event includes another file.
    fn take(&mut self, event: &Event) -> Result<Option<String>> {
        match (event, &mut self.sentence) {
            (Event::Start(tag) | Event::Empty(tag), Some((sentence, _))) => {
                sentence.start(&Element::of(tag)?)?;
                if matches!(event, Event::Empty(_)) {
                    sentence.end(tag.name().0);
                }
            }
            (Event::Start(tag) | Event::Empty(tag), None) => {
                let element = Element::of(tag)?;
                element.skip()?;
                let part = element.get("external").filter(|_| element.name == "subcorpus");
                return Ok(part.map(Into::into));
            }
            (Event::End(tag), Some((sentence, _))) => sentence.end(tag.name().0),
            (Event::Text(text), _) if is_broken_tag(text.trim_ascii()) => {
                return Err(malformed(format!("{} stands outside a tag", quoted(text.trim()))));
            }
            _ => {}
        }
        Ok(None)
    }

    fn record(self, is_closed: bool, keep_raw: bool) -> Option<Found> {
        let result = match (self.fault, self.sentence) {
            (None, None) => return None,
            (Some(fault), _) => Err(fault),
            (None, Some((sentence, line))) if is_closed => {
                let mut found = sentence.finish().map_err(|error| error.at_line(line));
                found.iter_mut().for_each(|record| _ = record.meta.line.get_or_insert(line));
                found
            }
            (None, Some((_, line))) => {
                let cause = format!("this <{0}> is never closed; end it with </{0}>", S::ELEMENT);
                Err(Error::format(cause).at_line(line))
            }
        };
        let mut record = result.unwrap_or_else(Record::from);
        record.raw = keep_raw.then(|| self.raw.trim_start().into());
        Some(Found::Record(record))
    }
}

fn is_broken_tag(text: &str) -> bool {
    !text.is_empty() && ["word=", "wd=", "form="].iter().any(|key| text.contains(key))
}

fn parser(feed: Feed) -> quick_xml::Reader<Feed> {
    let mut parser = quick_xml::Reader::from_reader(feed);
    let config = parser.config_mut();
    (config.allow_unmatched_ends, config.allow_dangling_amp) = (true, true);
    parser
}

fn next<S: Sentence>(feed: Feed) -> Option<Found> {
    feed.lines.give_pieces();
    let (keep_raw, limit) = (feed.lines.keep_raw, feed.lines.max_bytes);
    let (mut xml, mut buffer, mut own) = (parser(feed), Vec::new(), Reading::<S>::default());
    loop {
        buffer.clear();
        xml.get_mut().place.event.clear();
        let event = xml.read_event_into(&mut buffer);
        let place = &mut *xml.get_mut().place;
        // A start tag that is damaged still opens its sentence.
        let name = place.event.strip_prefix('<').and_then(|tag| tag.strip_prefix(S::ELEMENT));
        let opens = name.is_some_and(|rest| rest.starts_with([' ', '\t', '\r', '\n', '>', '/']));
        if opens && (own.sentence.is_some() || own.fault.is_some()) {
            place.put_back();
            return own.record(false, keep_raw);
        } else if place.event.is_empty() && matches!(event, Ok(Event::Eof) | Err(_)) {
            return own.record(false, keep_raw);
        } else if opens {
            own.sentence = Some((S::default(), place.line));
        }
        own.size += place.event.len();
        if own.size > limit {
            let line = own.sentence.as_ref().map_or(place.line, |(_, line)| *line);
            own.fault.get_or_insert_with(|| too_large(own.size, limit).at_line(line));
        } else if keep_raw {
            own.raw.push_str(&place.event);
        }
        own.fault = own.fault.or(place.fault.take());
        if own.fault.is_none() {
            match event.as_ref().map_err(malformed).and_then(|event| own.take(event)) {
                Ok(Some(reference)) => return Some(Found::Part(reference, place.line)),
                Ok(None) => {}
                Err(error) => own.fault = Some(error.at_line(place.line)),
            }
        }
        let name = place.event.strip_prefix("</").and_then(|tag| tag.strip_prefix(S::ELEMENT));
        let closes = name.is_some_and(|rest| rest.trim_start() == ">")
            || opens && matches!(event, Ok(Event::Empty(_)));
        if closes && (own.sentence.is_some() || own.fault.is_some()) {
            return own.record(true, keep_raw);
        } else if event.is_err() || own.fault.is_some() {
            xml = parser(xml.into_inner());
        }
    }
}
