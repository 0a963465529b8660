//! The prose of CommonMark, with GitHub's tables, task lists and footnotes.

use std::sync::LazyLock;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use regex::Regex;

use super::html::Page;
use super::{Prose, is_code, open};
use crate::format::detect::{LAST, Sample};
use crate::format::registry::{Format, Holds};
use crate::sentence::Boundary;

pub static MARKDOWN: Format = Format {
    name: "markdown",
    suffixes: &[".md", ".markdown"],
    holds: Holds::Text,
    shows: |sample| shows(sample).then_some(LAST),
    open: |options| open(options, read),
    ..Format::BLANK
};

/// Whether the text has a mark that plain text does not: a fence, a heading, a link or bold type.
pub(super) fn is_marked(text: &str) -> bool {
    static MARK: LazyLock<Regex> = LazyLock::new(|| {
        let bold = r"(?-u:\B)\*\*[^\s*](?:[^*]*[^\s*])?\*\*(?-u:\B)";
        let pattern = format!(r"(?m)^```|^#+ [^\s\p{{Ll}}]|\]\((?:https?:|/|#)|{bold}");
        Regex::new(&pattern).expect("the pattern is valid")
    });
    text.contains(['`', '#', ']', '*']) && MARK.is_match(text)
}

fn shows(sample: &Sample) -> bool {
    let is_marked =
        |line: &String| line.starts_with("```") || sample.suffix != ".txt" && is_marked(line);
    MARKDOWN.suffixes.contains(&&*sample.suffix) || sample.head.iter().any(is_marked)
}

/// Whether what Markdown takes for code is prose. People indent paragraphs, and fence quotations.
fn is_prose(kind: &CodeBlockKind, block: &str, is_guess: bool) -> bool {
    let inside = block.trim().trim_matches(['`', '~']).trim_end();
    let has_sentence = inside.trim_end_matches(['"', '”', ')']).ends_with(['.', '?', '!']);
    match kind {
        CodeBlockKind::Indented if is_guess => true,
        CodeBlockKind::Fenced(_) if is_guess && is_unclosed(block) => true,
        CodeBlockKind::Fenced(language) if !matches!(&**language, "" | "text") => false,
        _ => (is_guess || has_sentence) && !is_code(inside),
    }
}

fn is_inline(tag: TagEnd) -> bool {
    use TagEnd::{Emphasis, Image, Link, Strikethrough, Strong};
    matches!(tag, Emphasis | Strong | Strikethrough | Link | Image)
}

fn is_hidden(tag: TagEnd) -> bool {
    matches!(tag, TagEnd::Image | TagEnd::HtmlBlock)
}

/// Where the document starts, after any YAML or TOML front matter.
fn body(source: &str) -> usize {
    let start = source.len() - source.trim_start_matches(crate::spelling::is_space).len();
    let mut lines = source[start..].split_inclusive('\n');
    let Some(first) = lines.next().filter(|line| matches!(line.trim_end(), "---" | "+++")) else {
        return source.len() - source.trim_start_matches('\u{feff}').len();
    };
    let mut end = start + first.len();
    for (at, line) in lines.enumerate() {
        end += line.len();
        if at == 0 && !line.contains([':', '=', '#']) {
            break;
        } else if line.trim_end() == first.trim_end() || line.trim_end() == "..." {
            return end;
        }
    }
    start
}

fn read(prose: &mut Prose) {
    let options = Options::ENABLE_TABLES
        | Options::ENABLE_FOOTNOTES
        | Options::ENABLE_STRIKETHROUGH
        | Options::ENABLE_TASKLISTS
        | Options::ENABLE_GFM;
    // The parser does not end every kind of block at a lone CR. The two have the same length.
    let source = match prose.source.contains('\n') {
        true => prose.source.into(),
        false => prose.source.replace('\r', "\n"),
    };
    let (start, mut hidden, mut page) = (body(&source), 0, Page::new(prose));
    let mut in_code = false;
    for (event, bytes) in Parser::new_ext(&source[start..], options).into_offset_iter() {
        let bytes = start + bytes.start..start + bytes.end;
        match event {
            Event::Start(tag) => {
                if !is_inline(tag.to_end()) {
                    prose.end(Boundary::Paragraph);
                }
                match tag {
                    Tag::HtmlBlock => page.read(prose, bytes),
                    Tag::CodeBlock(ref kind) => {
                        in_code = !is_prose(kind, &source[bytes.clone()], prose.is_guess);
                        if in_code && is_unclosed(&source[bytes.clone()]) {
                            let note =
                                "this block of code is never closed, so the rest was skipped";
                            prose.note(bytes.start, note.into());
                        }
                    }
                    _ => {}
                }
                hidden += usize::from(is_hidden(tag.to_end()));
            }
            Event::End(tag) => {
                in_code = false;
                hidden -= usize::from(is_hidden(tag));
                if !is_inline(tag) {
                    prose.end(Boundary::Paragraph);
                }
            }
            _ if hidden > 0 || in_code => {}
            Event::InlineHtml(_) => page.read(prose, bytes),
            _ if page.is_hidden() => {}
            Event::Text(text) => prose.push(&text, bytes),
            Event::Code(code) => {
                // Its line breaks have become spaces, so each word is placed by itself.
                let mut at = bytes.end - source[bytes.clone()].trim_start_matches('`').len();
                for (number, word) in code.split_whitespace().enumerate() {
                    if number > 0 {
                        prose.push(" ", at..at + 1);
                    }
                    let from = source.get(at..bytes.end).and_then(|rest| rest.find(word));
                    let own = from.map_or(at..bytes.end, |from| at + from..at + from + word.len());
                    at = own.end;
                    prose.push(word, own);
                }
            }
            Event::SoftBreak => prose.push("\n", bytes),
            Event::HardBreak => prose.break_line(bytes),
            _ => {}
        }
    }
    page.finish(prose);
}

fn is_unclosed(code: &str) -> bool {
    let code = code.trim_end();
    ["```", "~~~"].iter().any(|fence| code.starts_with(fence) && !code.ends_with(fence))
}
