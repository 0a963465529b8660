//! The prose of a web page. No tree of elements is built, so nesting has no limit.

use std::ops::Range;
use std::sync::LazyLock;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Error as Fault, Span, Token, Tokenizer};
use regex::Regex;

use super::{Prose, open};
use crate::format::detect::{LAST, Sample};
use crate::format::registry::{Format, Holds};
use crate::sentence::Boundary;

pub static HTML: Format = Format {
    name: "html",
    suffixes: &[".html", ".htm", ".xhtml"],
    holds: Holds::Text,
    shows,
    open: |options| {
        open(options, |prose| {
            let mut page = Page::default();
            page.read(prose, 0..prose.source.len());
            page.finish(prose);
        })
    },
    ..Format::BLANK
};

/// The elements that end a sentence. Any other is inline, as it is for a browser.
const BLOCKS: &str = "address article aside blockquote body button caption center dd details dialog \
    div dl dt fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hgroup hr html \
    legend li main menu nav ol option p pre section select summary table tbody td textarea tfoot \
    th thead title tr ul";
/// The elements whose content is no prose.
const HIDDEN: &str =
    "iframe math noembed noscript pre rp rt script style svg template textarea xmp";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

fn shows(sample: &Sample) -> Option<usize> {
    let first = sample.head.first()?.to_lowercase();
    let tags = [
        "<!doctype html",
        "<html",
        "<body",
        "<p>",
        "</p>",
        "</div>",
        "</h1>",
        "</h2>",
        "</li>",
        "</td>",
        "<br",
    ];
    let has_tag = |line: &String| {
        let line = line.to_lowercase();
        tags.iter().any(|tag| line.contains(tag))
    };
    if tags[..2].iter().any(|tag| first.starts_with(tag)) {
        return Some(0);
    }
    let is_other = super::MARKDOWN.suffixes.contains(&&*sample.suffix);
    let looks_so = first.starts_with('<') && !is_other && sample.head.iter().any(has_tag);
    (looks_so || HTML.suffixes.contains(&&*sample.suffix)).then_some(LAST)
}

#[derive(Default)]
pub(super) struct Page {
    /// The hidden element that is open, and how many of its name are.
    hidden: Option<(String, usize)>,
}

impl Page {
    pub fn is_hidden(&self) -> bool {
        self.hidden.is_some()
    }

    /// Takes in these bytes of the source.
    pub fn read(&mut self, prose: &mut Prose, bytes: Range<usize>) {
        let source = &prose.source[bytes.clone()];
        let mut tag = String::new();
        let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
            let own = bytes.start + span.start..bytes.start + span.end;
            match event {
                CallbackEvent::OpenStartTag { name } => tag = String::from_utf8_lossy(name).into(),
                CallbackEvent::CloseStartTag { self_closing } => {
                    self.start(prose, &tag, self_closing, own)
                }
                CallbackEvent::EndTag { name } => self.end(prose, &String::from_utf8_lossy(name)),
                CallbackEvent::String { value } if !self.is_hidden() => {
                    match prose.source.get(own.clone()) {
                        Some(raw) => text(prose, raw, own.start),
                        None => prose.push(&String::from_utf8_lossy(value), own),
                    }
                }
                CallbackEvent::Error(Fault::EofInComment | Fault::EofInTag) => {
                    prose.note(
                        prose.byte,
                        "a tag or comment after this is never closed, so the rest was skipped"
                            .into(),
                    );
                }
                _ => {}
            }
            None::<std::convert::Infallible>
        });
        emitter.naively_switch_states(true);
        let Ok(()) = Tokenizer::new_with_emitter(source, emitter).finish();
    }

    pub fn finish(&self, prose: &mut Prose) {
        if let Some((name, _)) = &self.hidden {
            prose.note(
                prose.byte,
                format!("this <{name}> is never closed, so the rest was skipped"),
            );
        }
    }

    fn start(&mut self, prose: &mut Prose, name: &str, is_closed: bool, bytes: Range<usize>) {
        match &mut self.hidden {
            Some((open, depth)) => *depth += usize::from(open == name && !is_closed),
            None if name == "br" => prose.break_line(bytes),
            None => {
                if is_among(BLOCKS, name) {
                    prose.end(Boundary::Paragraph);
                }
                // Only a picture or a formula can close itself.
                if is_among(HIDDEN, name) && !(is_closed && matches!(name, "svg" | "math")) {
                    prose.seek(bytes.start);
                    self.hidden = Some((name.into(), 1));
                }
            }
        }
    }

    fn end(&mut self, prose: &mut Prose, name: &str) {
        if let Some((open, depth)) = &mut self.hidden {
            *depth -= usize::from(open == name || (name == "ruby" && open.starts_with('r')));
            self.hidden.take_if(|(_, depth)| *depth == 0);
        }
        if !self.is_hidden() && is_among(BLOCKS, name) {
            prose.end(Boundary::Paragraph);
        }
    }
}

/// Adds the text between two tags. Each entity and line break is added alone, to keep its place.
fn text(prose: &mut Prose, raw: &str, start: usize) {
    static SPECIAL: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"&#?[0-9A-Za-z]+;?|\r\n|[\r\n]").expect("the pattern is valid")
    });
    let mut done = 0;
    for found in SPECIAL.find_iter(raw) {
        prose.push(&raw[done..found.start()], start + done..start + found.start());
        let spelled = found.as_str();
        let meant = if spelled.starts_with('&') { decoded(spelled) } else { spelled.into() };
        // An entity may lack its semicolon, and letters after it are then not part of it.
        let alike = spelled.bytes().rev().zip(meant.bytes().skip(1).rev());
        let tail = alike.take_while(|(a, b)| a == b).count();
        done = found.end() - tail;
        prose.push(&meant[..meant.len() - tail], start + found.start()..start + done);
    }
    prose.push(&raw[done..], start + done..start + raw.len());
}

fn decoded(entity: &str) -> String {
    let text = Tokenizer::new(entity).flatten().filter_map(|token| match token {
        Token::String(text) => Some(String::from_utf8_lossy(&text).into_owned()),
        _ => None,
    });
    text.collect()
}
