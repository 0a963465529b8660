//! Documents in a table, one a row.

use std::sync::Arc;

use super::header::{Header, SEPARATORS, Start, ends_sentence, is_number};
use super::rows::Row;
use super::{is_named, passages};
use crate::error::quoted;
use crate::format::ReadOptions;
use crate::format::detect::{LAST, Sample};
use crate::format::layout::marker;
use crate::format::lines::{Block, Lines};
use crate::format::registry::{Format, Holds, Next};
use crate::sentence::Record;
use crate::{Error, Result, Text};

pub static CSV: Format = Format {
    name: "csv",
    suffixes: &[".csv"],
    holds: Holds::Text,
    shows: |sample| {
        let is_table = || SEPARATORS[1..].iter().any(|&separator| is_table(sample, separator));
        (sample.suffix == ".csv" || is_table()).then_some(LAST)
    },
    open: |options| open(options, false),
    ..Format::BLANK
};

pub static TSV: Format = Format {
    name: "tsv",
    suffixes: &[".tsv", ".tab"],
    holds: Holds::Text,
    shows: |sample| {
        let has_tab = sample.head.iter().any(|line| line.contains('\t'));
        (TSV.suffixes.contains(&&*sample.suffix) || has_tab && is_table(sample, '\t'))
            .then_some(LAST)
    },
    open: |options| open(options, true),
    ..Format::BLANK
};

/// Whether the first rows have several cells, and as many. Prose puts a space after its commas, and
/// a header does not.
fn is_table(sample: &Sample, separator: char) -> bool {
    let mut lines = Lines::of_string(sample.head.join("\n"), usize::MAX);
    let start = Start::new(&mut lines, separator, "text");
    let [(_, header), below @ ..] = &start.rows[start.top..] else { return false };
    let (cells, width) = (&header.cells, header.cells.len());
    let is_known = cells.iter().any(|cell| is_named(cell, "text") || is_named(cell, "id"));
    let is_name = |cell: &String| {
        !cell.starts_with(|c: char| c == ' ' || c.is_numeric()) && !cell.ends_with('.')
    };
    let is_header = match separator {
        '\t' => marker(&format!("{} x", cells[0])) == 0,
        _ => cells.iter().all(is_name) && !cells[width - 1].is_empty(),
    };
    let is_alike = |(_, row): &(usize, Row)| row.cells.len() == width;
    let is_short = cells.iter().all(|cell| cell.split_whitespace().count() < 3);
    width > 1
        && !below.is_empty()
        && match is_known && is_short {
            true => below.iter().take(3).any(is_alike),
            false => {
                is_header && start.top < below.len().min(3) && below.iter().take(2).all(is_alike)
            }
        }
}

fn open(options: &ReadOptions, tabs: bool) -> Next {
    let (mut header, own) = (None, options.clone());
    passages(options, move |lines| {
        let header = header.get_or_insert_with(|| {
            Header::read(lines, &own, tabs).unwrap_or_else(|error| {
                lines.failure.get_or_insert(error);
                None
            })
        });
        next(header.as_mut()?, lines)
    })
}

fn next(header: &mut Header, lines: &mut Lines) -> Option<(Record, String)> {
    loop {
        let mut row = header.parser.peek(lines, 0)?;
        let mut block = Block::default();
        for _ in 0..row.lines {
            block.push(lines.next()?, lines);
        }
        // Joining files repeats the header.
        if row.filled() == 0 || row.cells == header.names || row.cells == ["```"] {
            continue;
        }
        if header.width == 1 && row.cells.len() > 1 && row.lines == 1 {
            row.cells = vec![block.lines[0].text().into()];
        }
        let mut record = block.record(lines, |block| {
            check(&row, block[0].text(), header).map(|()| Record::default())
        });
        record.meta.fields = Some(fields(&row, header)).filter(|all| !all.is_empty());
        let id = header.id.and_then(|id| row.cells.get(id)).map(|id| id.trim());
        record.meta.document = id.filter(|id| !id.is_empty()).map(Into::into);
        return Some((record, row.cells.into_iter().nth(header.text).unwrap_or_default()));
    }
}

/// The cells other than the text and the id, each with its column's name or number.
fn fields(row: &Row, header: &Header) -> Arc<[(Text, Text)]> {
    let field = |at: usize| {
        let cell = row.cells.get(at).map_or("", |cell| cell.trim());
        match header.names.get(at).map_or("", |name| name.trim()) {
            "" if cell.is_empty() => None,
            "" => Some((format!("column{}", at + 1).into(), cell.into())),
            name => Some((name.into(), cell.into())),
        }
    };
    let others = (0..header.width).filter(|&at| at != header.text && Some(at) != header.id);
    others.filter_map(field).collect()
}

/// The cell after the text, if it seems to be the rest of a text that lacks its quotes.
fn cut_off<'a>(row: &'a Row, line: &str, header: &Header) -> Option<&'a str> {
    let separator = header.parser.separator;
    let [text, next] = row.cells.get(header.text..header.text + 2)? else { return None };
    let is_spaced = header.names.iter().any(|name| name.starts_with(' '));
    let has_words = next.contains(char::is_alphabetic) && next.trim().contains(' ');
    let goes_on = match next.starts_with(' ') {
        true if !is_spaced => has_words || ends_sentence(next) || header.has_number_after,
        _ => has_words && ends_sentence(next) && header.has_number_after,
    };
    let is_bare = || line.contains(&format!("{text}{separator}{next}"));
    (separator != '\t' && goes_on && !is_number(next) && !ends_sentence(text) && is_bare())
        .then_some(next)
}

fn check(row: &Row, line: &str, header: &Header) -> Result<()> {
    let (count, width, separator) = (row.cells.len(), header.width, header.parser.separator);
    let is_open = |cell: &String| cell.starts_with('"') && cell.matches('"').count() % 2 == 1;
    let has_more = row.cells.iter().skip(width).any(|cell| !cell.trim().is_empty());
    let cause = if !row.is_sound
        && (count != width || separator != '\t' && row.cells.iter().any(is_open))
    {
        "a quote in this row is not closed; end the cell with one, and double those inside it"
            .into()
    } else if has_more {
        format!(
            "this row has {count} cells, and the table has {width} columns; put quotes around a \
             cell that holds {separator:?}"
        )
    } else if let Some(rest) = cut_off(row, line, header) {
        format!(
            "this row's text seems to go on in the next cell, with {}; put quotes around a cell \
             that holds {separator:?}",
            quoted(rest.trim())
        )
    } else if count < width
        && row.cells.get(header.text).is_none_or(|text| count < 2 || text.is_empty())
    {
        format!(
            "this row has only {count} of the table's {width} cells; put quotes around a cell that \
             holds a line break"
        )
    } else {
        return Ok(());
    };
    Err(Error::format(cause))
}
