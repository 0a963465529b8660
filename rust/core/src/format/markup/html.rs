//! The prose of a web page. No tree of elements is built, so nesting has no limit.

use std::ops::Range;
use std::sync::LazyLock;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Error as Fault, Span, Token, Tokenizer};
use regex::{Captures, Regex};
use rustc_hash::FxHashSet;

use super::{Prose, is_code, open};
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
            let start = prose.source.trim_start_matches(crate::spelling::is_space);
            prose.is_plain = prose.is_guess && !start.starts_with('<');
            prose.is_guess &= !start.starts_with("<!") && !start.starts_with("<html");
            let mut page = Page::new(prose);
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
const HIDDEN: &str = "iframe math noembed noscript rp rt script style svg template textarea xmp";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

fn shows(sample: &Sample) -> Option<usize> {
    let first = sample.head.first()?.to_lowercase();
    let tags = [
        "<!doctype html",
        "<html",
        "<body",
        "<pre",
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
    // Other XML may have a body and divisions too, but only paragraphs show that it holds prose.
    let is_page = match first.starts_with("<?xml") {
        true => sample.has_tag(&["<html", "<!DOCTYPE html", "<p>", "</p>"]),
        false => sample.head.iter().any(has_tag),
    };
    let looks_so = first.starts_with('<') && !is_other && is_page;
    (looks_so || HTML.suffixes.contains(&&*sample.suffix)).then_some(LAST)
}

/// Whether the text has a common tag or an entity.
pub(super) fn is_marked(text: &str) -> bool {
    static MARK: LazyLock<Regex> = LazyLock::new(|| {
        let names = "[abipu]|blockquote|code|div|em|font|h[1-6]|li|pre|span|strong|su[bp]|td|title";
        let entity =
            "amp|[lg]t|quot|apos|nbsp|[lr][sd]quo|[mn]dash|hellip|[a-z](?:acute|grave|uml)";
        let pattern =
            format!(r"(?i-u)</(?:{names})>|<(?:p|[bh]r ?/?)>|<img |&(?:{entity}|#x?[0-9a-f]+);");
        Regex::new(&pattern).expect("the pattern is valid")
    });
    text.contains(['<', '&']) && MARK.is_match(text)
}

/// The source, with other names of the same length for elements such as XHTML's `<title/>`. The
/// tokenizer would take all that follows one as its content.
fn without_empty_elements(source: &str) -> std::borrow::Cow<'_, str> {
    static EMPTY: LazyLock<Regex> = LazyLock::new(|| {
        let names = "iframe|noembed|noframes|noscript|script|style|textarea|title|xmp";
        Regex::new(&format!(r"(?i-u:<(?:{names}))(?:\s[^<>]*)?/>")).expect("the pattern is valid")
    });
    EMPTY.replace_all(source, |tag: &Captures| format!("<z{}", &tag[0][2..]))
}

/// Whether the `<pre>` that this text is the start of holds code.
fn holds_code(rest: &str) -> bool {
    static TAG: LazyLock<Regex> =
        LazyLock::new(|| Regex::new("<[^<>]*>").expect("the pattern is valid"));
    let start = rest[..rest.floor_char_boundary(1 << 12)].to_ascii_lowercase();
    let inside = start.split("</pre").next().unwrap_or_default();
    inside.contains("<code") || is_code(&TAG.replace_all(inside, ""))
}

pub(super) struct Page {
    /// The hidden element that is open, and how many of its name are.
    hidden: Option<(String, usize)>,
    /// Where markup is only guessed at, the names that have an end tag.
    closed: Option<FxHashSet<String>>,
    was_plain: bool,
}

impl Page {
    pub fn new(prose: &Prose) -> Self {
        let name = |rest: &str| Some(rest.split_once('>')?.0.trim().to_ascii_lowercase());
        let closed = || prose.source.split("</").skip(1).filter_map(name).collect();
        Self { hidden: None, closed: prose.is_guess.then(closed), was_plain: prose.is_plain }
    }

    /// Whether what looks like a tag is prose, as `<Enter>` and `<b and c>` are outside a page.
    fn is_prose(&self, name: &str, tag: &str) -> bool {
        let is_known = is_among(BLOCKS, name) || matches!(name, "br" | "wbr");
        let is_lone = self.closed.as_ref().is_some_and(|closed| !closed.contains(name));
        is_lone && !is_known && !self.is_hidden() && !tag.contains('=') && !tag.ends_with("/>")
    }

    pub fn is_hidden(&self) -> bool {
        self.hidden.is_some()
    }

    /// Takes in these bytes of the source.
    pub fn read(&mut self, prose: &mut Prose, bytes: Range<usize>) {
        let source = without_empty_elements(&prose.source[bytes.clone()]);
        let (mut tag, mut from, mut is_cut) = (String::new(), 0, false);
        let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
            let own = bytes.start + span.start..bytes.start + span.end;
            match event {
                CallbackEvent::OpenStartTag { name } => {
                    (tag, from) = (String::from_utf8_lossy(name).into(), own.start);
                }
                CallbackEvent::CloseStartTag { self_closing } => {
                    match prose.source.get(from..own.end) {
                        Some(raw) if self.is_prose(&tag, raw) => text(prose, raw, from),
                        _ => self.start(prose, &tag, self_closing, own),
                    }
                }
                CallbackEvent::EndTag { name } => self.end(prose, &String::from_utf8_lossy(name)),
                CallbackEvent::String { value } if !self.is_hidden() => {
                    match prose.source.get(own.clone()) {
                        Some(raw) => text(prose, raw, own.start),
                        None => prose.push(&String::from_utf8_lossy(value), own),
                    }
                }
                CallbackEvent::Error(Fault::EofInComment | Fault::EofInTag) if prose.is_guess => {
                    is_cut = true;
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
        let Ok(()) = Tokenizer::new_with_emitter(&*source, emitter).finish();
        // What has no end was no tag.
        let rest = prose.source.get(prose.byte.max(bytes.start)..bytes.end).unwrap_or_default();
        if is_cut
            && let Some(at) =
                rest.match_indices('<').map(|found| found.0).find(|&at| is_open(&rest[at..]))
        {
            text(prose, &rest[at..], bytes.end - rest.len() + at);
        }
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
        // A ruby's reading needs no end tag.
        let ends_reading = matches!(name, "rb" | "rp" | "rt" | "ruby") || is_among(BLOCKS, name);
        self.hidden.take_if(|(open, _)| ends_reading && matches!(&**open, "rp" | "rt"));
        match &mut self.hidden {
            Some((open, depth)) => *depth += usize::from(open == name && !is_closed),
            None if name == "br" => prose.break_line(bytes),
            None => {
                if is_among(BLOCKS, name) {
                    prose.end(Boundary::Paragraph);
                }
                prose.is_plain |= name == "pre" && !is_closed;
                let is_code = || holds_code(prose.source.get(bytes.end..).unwrap_or_default());
                if !is_closed && (is_among(HIDDEN, name) || name == "pre" && is_code()) {
                    prose.seek(bytes.start);
                    self.hidden = Some((name.into(), 1));
                }
            }
        }
    }

    fn end(&mut self, prose: &mut Prose, name: &str) {
        if let Some((open, depth)) = &mut self.hidden {
            let ends_reading = open.starts_with('r') && (name == "ruby" || is_among(BLOCKS, name));
            *depth -= usize::from(open == name || ends_reading);
            self.hidden.take_if(|(_, depth)| *depth == 0);
        }
        prose.is_plain &= name != "pre" || self.was_plain;
        if !self.is_hidden() && is_among(BLOCKS, name) {
            prose.end(Boundary::Paragraph);
        }
    }
}

/// Whether the tag or comment that starts this text never ends.
fn is_open(rest: &str) -> bool {
    let end = if rest.starts_with("<!--") { "-->" } else { ">" };
    rest.split_once(end).is_none_or(|(tag, _)| end == ">" && tag.matches('"').count() % 2 == 1)
}

/// Adds the text between two tags. Each entity and line break is added alone, to keep its place.
pub(super) fn text(prose: &mut Prose, raw: &str, start: usize) {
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
