//! Tells the format from the first lines, by asking each format where it shows.

use super::brackets::{PTB, is_comment};
use super::conll::CONLLU;
use super::lines::{Lines, TERMINAL_CODE};
use super::running::TEXT;
use super::{ALL, Format, Holds, foreign, tagged};
use crate::{Error, Result};

/// How many lines are searched for ones with content, and how much of each is kept.
const MAX_LINES: usize = 10_000;
const LINE_BYTES: usize = 1 << 20;
/// How many lines with content may show a format. Where text is expected a title may come first,
/// but text that only quotes a tree is still text.
const CONTENT_LINES: usize = 20;
const CONTENT_LINES_OF_TEXT: usize = 2;

/// Where a format shows if only a suffix or a guess speaks for it, so that any other comes first.
pub(super) const LAST: usize = usize::MAX;

/// The start of an input.
pub(super) struct Sample {
    /// The first lines that are not blank, trimmed, with comments among them.
    pub head: Vec<String>,
    /// The first lines that are neither blank nor a comment, and that may decide the format.
    pub content: Vec<String>,
    /// The file's suffix in lower case and with its dot, or nothing.
    pub suffix: String,
    pub expect_text: bool,
    has_fault: bool,
}

impl Sample {
    pub fn new(lines: &mut Lines, file: Option<&str>, expect_text: bool) -> Self {
        let name = file.unwrap_or_default().to_lowercase();
        let name = name.trim_end_matches(".gz");
        let suffix = name.rfind('.').map_or("", |dot| &name[dot..]).into();
        let (head, content) = Default::default();
        let mut sample = Self { head, content, suffix, expect_text, has_fault: false };
        let wanted = if expect_text { CONTENT_LINES_OF_TEXT } else { CONTENT_LINES };
        let mut bytes = 0;
        for skip in 0..MAX_LINES {
            let has_enough = sample.head.len() == CONTENT_LINES || bytes > LINE_BYTES;
            if sample.content.len() == wanted && has_enough {
                break;
            }
            let Some(line) = lines.peek(skip) else { break };
            let text = TERMINAL_CODE.replace_all(line.text(), "");
            let text = text.trim();
            let text = &text[..text.floor_char_boundary(LINE_BYTES)];
            bytes += text.len();
            if !text.is_empty() && sample.head.len() < CONTENT_LINES {
                sample.head.push(text.into());
            }
            let is_content = !text.is_empty() && (!is_comment(text) || tagged::is_tagged(text));
            if is_content && sample.content.len() < wanted {
                sample.content.push(text.into());
                sample.has_fault |= line.checked().is_err();
            }
            if lines.is_cut_after(skip) {
                break;
            }
        }
        sample
    }

    /// The first line of content that passes the test.
    pub fn find(&self, test: impl Fn(&str) -> bool) -> Option<usize> {
        self.content.iter().position(|line| test(line))
    }

    /// Whether the input starts as XML does, and its first lines have one of these.
    pub fn has_tag(&self, tags: &[&str]) -> bool {
        self.head.first().is_some_and(|line| line.starts_with('<'))
            && self.head.iter().any(|line| tags.iter().any(|tag| line.contains(tag)))
    }

    /// With `expect_text`, anything that is plainly in no other format is running text.
    pub fn format(&self) -> Result<&'static Format> {
        let shown = ALL.into_iter().filter_map(|format| Some(((format.shows)(self)?, format)));
        let by_name = |format: &Format| !format.suffixes.contains(&&*self.suffix);
        let shown = shown.min_by_key(|&(line, format)| (line, line == LAST && by_name(format)));
        let is_document = |format: &Format| format.holds == Holds::Text && format.name != "jsonl";
        // Markup may quote anything, but a tree may follow a line of it.
        let foreign = foreign::recognise(self).filter(|kind| kind.is_certain || shown.is_none());
        match (foreign, shown) {
            (None, Some((line, format))) if !self.expect_text && is_document(format) => {
                let is_marked = line != LAST || !by_name(format) || format.name == "html";
                self.damaged().filter(|_| !is_marked).ok_or_else(|| {
                    let words = if format.name == "tsv" { ", or name the columns of a table of words with `columns`" } else { "" };
                    Error::format(format!(
                        "this seems to be {}, which has text and no trees; parse it with `treebridge parse`{words}",
                        format.name
                    ))
                })
            }
            (None, Some((_, format))) => Ok(format),
            (None, None) if self.expect_text => Ok(&TEXT),
            (Some(kind), _) if self.expect_text || kind.is_certain => Err(kind.refusal(self)),
            (kind, _) => self.damaged().ok_or_else(|| match kind {
                Some(kind) => kind.refusal(self),
                None => Error::format(
                    "this is not brackets, CoNLL, tuples or our JSON; parse plain text with \
                     `treebridge parse`, or name the format with `format`",
                ),
            }),
        }
    }

    /// Whether a format of trees or arcs shows, or there are brackets that no prose would have.
    pub fn is_treebank(&self) -> bool {
        let Ok(format) = self.format() else { return false };
        let is_bracketed =
            |line: &String| line.starts_with(['(', '[']) || line.ends_with([')', ']']);
        !matches!(format.holds, Holds::Text | Holds::Words)
            && ((format.shows)(self).is_some()
                || format.suffixes.contains(&&*self.suffix)
                || self.content.iter().all(is_bracketed))
    }

    /// The format whose reader can best say what is wrong with an input that shows none.
    fn damaged(&self) -> Option<&'static Format> {
        let guess = self.content.iter().find_map(|text| {
            if text.starts_with(|c: char| c.is_ascii_digit()) && text.matches('\t').count() > 1 {
                return Some(&CONLLU);
            }
            (text.starts_with(['(', '[']) || text.contains("))")).then_some(&PTB)
        });
        guess.or((self.has_fault || self.content.is_empty()).then_some(&PTB))
    }

    /// The fault of an input that has content, in which the reader found no record.
    pub fn no_record(&self, format: &Format) -> Option<Error> {
        let name = format.name;
        let cause = match foreign::recognise(self) {
            _ if self.head.is_empty() => return None,
            Some(kind) => return Some(kind.refusal(self)),
            None if self.content.is_empty() => {
                "it seems to be only comments; give a file with sentences".into()
            }
            None => match self.format() {
                Ok(other) if other != format => {
                    format!("it seems to be {0}; read it with `format=\"{0}\"`", other.name)
                }
                _ => "it seems to be plain text; parse that with `treebridge parse`".into(),
            },
        };
        Some(Error::format(format!("this input has no record of the format {name}: {cause}")))
    }
}
