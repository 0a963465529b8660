//! Tables of words in any columns: CoNLL-2009, CoNLL-U Plus, CoreNLP's, Malt-TAB, and those that the
//! user names. Each row is put into CoNLL-U's ten columns, and then read as CoNLL-U is.

use std::sync::Arc;

use smallvec::SmallVec;

use super::read;
use crate::error::quoted;
use crate::format::ReadOptions;
use crate::format::detect::Sample;
use crate::format::lines::{Block, Line, Lines};
use crate::format::registry::{Format, Holds, Next, reading};
use crate::sentence::{Record, comment_value};
use crate::{Error, Result, Text};

pub static CONLL_2009: Format = Format {
    name: "conll2009",
    suffixes: &[".conll09", ".conll2009"],
    holds: Holds::Arcs,
    shows: |sample| {
        sample.find(|line| {
            let row = cells(line);
            row.len() >= 12
                && row[0] == "1"
                && row[8..10].iter().all(|head| is_head(head))
                && (row[8] != "_" || row[9] != "_" || row[10] == "_")
                && !is_number(row[6])
        })
    },
    open: |_| open(Layout::of(CONLL_2009_COLUMNS.split(' '), true).ok()),
    ..Format::BLANK
};

pub static CONLLU_PLUS: Format = Format {
    name: "conllup",
    suffixes: &[".conllup", ".cupt"],
    holds: Holds::Arcs,
    shows: |sample| {
        let names = sample.head.iter().find_map(|line| declared(line))?;
        (!names.split_whitespace().eq(STANDARD.map(|names| names[0]))).then_some(0)
    },
    open: |options| open(named(options)),
    ..Format::BLANK
};

pub static COLUMNS: Format = Format {
    name: "columns",
    suffixes: &[".dp"],
    holds: Holds::Arcs,
    shows,
    open: |options| open(named(options)),
    ..Format::BLANK
};

/// The names of CoNLL-U's columns, each with the others that it goes by.
const STANDARD: [&[&str]; 10] = [
    &["ID", "INDEX", "IDX"],
    &["FORM", "WORD", "TOKEN"],
    &["LEMMA", "PLEMMA"],
    &["UPOS", "UPOSTAG", "CPOSTAG", "CPOS"],
    &["XPOS", "XPOSTAG", "POS", "POSTAG", "TAG", "PPOS"],
    &["FEATS", "FEAT", "FEATURES", "PFEAT"],
    &["HEAD", "PHEAD"],
    &["DEPREL", "REL", "RELATION", "DEP", "PDEPREL"],
    &["DEPS"],
    &["MISC"],
];
const CONLL_2009_COLUMNS: &str =
    "ID FORM LEMMA PLEMMA POS PPOS FEAT PFEAT HEAD PHEAD DEPREL PDEPREL FILLPRED PRED";
const CORENLP_COLUMNS: &str = "ID FORM LEMMA XPOS NER HEAD DEPREL";

fn declared(line: &str) -> Option<&str> {
    comment_value(line, "global.columns")
}

fn is_number(cell: &str) -> bool {
    cell.parse::<usize>().is_ok()
}

fn is_head(cell: &str) -> bool {
    cell == "_" || is_number(cell)
}

/// Tabs part the cells of a row that has any, and spaces those of another.
fn cells(row: &str) -> SmallVec<[&str; 16]> {
    let row = row.trim_end_matches([' ', '\t']);
    match row.contains('\t') {
        true => row.split('\t').map(|cell| cell.trim_matches(' ')).collect(),
        false => row.split_ascii_whitespace().collect(),
    }
}

/// The columns of a sentence's first row, if it has one of the shapes that need no names.
fn guess(row: &str) -> Option<&'static str> {
    let is_tag = |tag: &str| !tag.contains(' ') && !is_number(tag);
    match cells(row)[..] {
        [id, _, _, tag, _, head, _] if is_number(id) && is_tag(tag) && is_head(head) => {
            Some(CORENLP_COLUMNS)
        }
        [word, tag, head] if !word.contains(' ') && is_tag(tag) && is_number(head) => {
            Some("FORM XPOS HEAD")
        }
        [word, tag, head, relation]
            if !word.contains(' ') && is_tag(tag) && is_number(head) && is_tag(relation) =>
        {
            Some("FORM XPOS HEAD DEPREL")
        }
        _ => None,
    }
}

fn shows(sample: &Sample) -> Option<usize> {
    let at =
        sample.find(|line| line.contains('\t') || !sample.expect_text && guess(line).is_some())?;
    let shape = guess(&sample.content[at])?;
    let alike = sample.content[at..].iter().filter(|line| guess(line) == Some(shape)).count();
    // A table of documents may have a column of numbers too, but not one of tags.
    let is_tagged =
        |line: &String| cells(line).get(1).is_some_and(|tag| crate::lang::en::is_penn_tag(tag));
    let is_sure = shape == CORENLP_COLUMNS
        || !sample.expect_text
        || sample.suffix == ".dp"
        || sample.content[at..].iter().all(is_tagged);
    (is_sure && 2 * alike > sample.content.len() - at).then_some(at)
}

/// Where each column goes.
struct Layout {
    /// Its name, and its place among CoNLL-U's columns. One that has none is kept in MISC.
    columns: Vec<(Text, Option<usize>)>,
    /// Whether rows may lack the last two columns or have more, as CoNLL-2009's do.
    has_arguments: bool,
}

impl Layout {
    fn of<'a>(names: impl Iterator<Item = &'a str>, has_arguments: bool) -> Result<Self> {
        let place =
            |name: &str| STANDARD.iter().position(|known| known.contains(&&*name.to_uppercase()));
        let columns: Vec<_> = names.map(|name| (name.trim().into(), place(name.trim()))).collect();
        if !columns.iter().any(|(_, place)| *place == Some(1)) {
            return Err(Error::usage(
                "no column is named FORM or WORD; name the one that has the words",
            ));
        }
        Ok(Self { columns, has_arguments })
    }

    fn has(&self, place: usize) -> Option<usize> {
        self.columns.iter().position(|(_, own)| *own == Some(place))
    }

    /// The row in ten columns. It is word `number`, unless it has an id.
    fn standard(&self, row: &str, number: usize) -> Result<String> {
        let (mut cells, width) = (cells(row), self.columns.len());
        if cells.len() < width && row.split_ascii_whitespace().count() == width {
            cells = row.split_ascii_whitespace().collect();
        }
        if cells.len() != width && !(self.has_arguments && cells.len() + 2 >= width) {
            let names: Vec<_> = self.columns.iter().map(|(name, _)| &**name).collect();
            return Err(Error::format(format!(
                "this row has {} columns, not the {width} of {}; correct it, or name the columns with `columns`",
                cells.len(),
                names.join(",")
            )));
        }
        let (mut ten, mut misc) = (["_"; 10], String::new());
        for (at, &cell) in cells.iter().enumerate().filter(|(_, cell)| !matches!(**cell, "" | "_"))
        {
            let name = match self.columns.get(at) {
                // Of two columns for one place, the first that has a value counts.
                Some(&(_, Some(place))) => {
                    ten[place] = if ten[place] == "_" { cell } else { ten[place] };
                    continue;
                }
                Some((name, None)) if matches!(&**name, "" | "_" | "-") => continue,
                Some((name, None)) => name.clone(),
                None => format!("APRED{}", at + 1 - width).into(),
            };
            misc.extend(["|", &name, "=", &cell.replace('|', "\\p")]);
        }
        let number = number.to_string();
        if self.has(0).is_none() {
            ten[0] = &number;
        }
        if self.has(7).is_none() && ten[6] != "_" {
            ten[7] = if ten[6] == "0" { "root" } else { "dep" };
        }
        let misc = match ten[9] {
            "_" if !misc.is_empty() => misc[1..].into(),
            own => format!("{own}{misc}"),
        };
        ten[9] = &misc;
        Ok(ten.join("\t"))
    }

    fn is_header(&self, row: &str) -> bool {
        let is_name = |(cell, (name, place)): (&&str, &(Text, Option<usize>))| match place {
            Some(place) => STANDARD[*place].contains(&&*cell.to_uppercase()),
            None => name == "_" || cell.eq_ignore_ascii_case(name),
        };
        let cells = cells(row);
        cells.len() > 1
            && cells.len() == self.columns.len()
            && cells.iter().zip(&self.columns).all(is_name)
    }
}

/// Refuses names that cannot be a table's.
pub(in crate::format) fn check_names(names: &[String]) -> Result<()> {
    Layout::of(names.iter().map(String::as_str), false).map(drop)
}

fn named(options: &ReadOptions) -> Option<Layout> {
    Layout::of(options.columns.as_ref()?.iter().map(String::as_str), false).ok()
}

fn open(layout: Option<Layout>) -> Next {
    let is_given = layout.is_some();
    reading(layout, move |layout, lines| next(layout, is_given, lines))
}

/// A row's word may be `#`, but a comment has no tab.
fn is_comment(text: &str) -> bool {
    let bare = text.trim_end();
    text.starts_with('#') && !bare.contains('\t') && (guess(bare).is_none() || bare.contains('='))
}

fn next(layout: &mut Option<Layout>, is_given: bool, lines: &mut Lines) -> Option<Record> {
    let (mut block, mut has_rows) = (Block::default(), false);
    while let Some(line) = lines.peek(0) {
        let (number, text) = (line.number, line.text());
        let id = || cells(text).get(layout.as_ref()?.has(0)?).copied();
        let restarts = || {
            block.lines.last().is_some_and(|last| {
                !last.text().starts_with("1-") && !last.text().starts_with("0.")
            }) && id().is_some_and(|id| id == "1" || id.starts_with("1-"))
        };
        if has_rows && line.is_blank() {
            break;
        } else if has_rows && (restarts() || is_comment(text) && text.contains('=')) {
            lines.note(number, "a blank line is missing; took this as the start of a new sentence");
            break;
        }
        let line = lines.next()?;
        let text = line.text();
        if let Some(names) = declared(text) {
            if !is_given {
                *layout = Layout::of(names.split_whitespace(), false).ok();
            }
        } else if !line.is_blank()
            && (has_rows || !layout.as_ref().is_some_and(|own| own.is_header(text)))
        {
            if !has_rows
                && !is_comment(text)
                && !text.contains('\t')
                && guess(text).is_none()
                && layout.as_ref().is_none_or(|own| cells(text).len() + 2 < own.columns.len())
            {
                lines.note(
                    number,
                    &format!("skipped {}, which is neither a word nor a comment", quoted(text)),
                );
                continue;
            }
            has_rows |= !is_comment(text);
            if layout.is_none() && !is_comment(text) {
                *layout = guess(text).and_then(|names| Layout::of(names.split(' '), false).ok());
            }
            block.push(line, lines);
        }
    }
    if !has_rows {
        lines.note(block.lines.first()?.number, "skipped comments that belong to no sentence");
        return None;
    }
    let mut record = read::record(&block, lines, |block| {
        let unknown =
            || Error::format("this table's columns are not known; name them with `columns`");
        let (layout, mut words) = (layout.as_ref().ok_or_else(unknown)?, 0);
        let standard = |line: &Line| {
            if is_comment(line.text()) {
                return Ok(Line::new(line.number, line.text().into()));
            }
            words += 1;
            let row =
                layout.standard(line.text(), words).map_err(|error| error.at_line(line.number))?;
            match row.starts_with(|c: char| c.is_ascii_digit()) {
                true => Ok(Line::new(line.number, row)),
                false => {
                    Err(Error::format("this row's ID is no number; correct it")
                        .at_line(line.number))
                }
            }
        };
        read::parse(&block.iter().map(standard).collect::<Result<Vec<_>>>()?, true)
    });
    // With no comments of its own, it gets the id and text that CoNLL-U needs.
    if let Some(arcs) = record
        .dependencies
        .as_mut()
        .filter(|arcs| arcs.comments.is_empty() && arcs.tokens.is_empty())
    {
        let arcs = Arc::make_mut(arcs);
        arcs.verbatim = arcs.words().iter().any(|word| word.misc.contains("SpaceAfter="));
    }
    Some(record)
}
