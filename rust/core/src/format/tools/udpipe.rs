//! The data frame of R's udpipe, saved as CSV or TSV: a row for each token. spacyr's is alike.

use super::{Row, sentence};
use crate::error::quoted;
use crate::format::documents::Rows;
use crate::format::lines::{Block, Lines};
use crate::format::registry::{Format, Holds, reading};
use crate::sentence::Record;
use crate::{Error, Text};

pub static UDPIPE: Format = Format {
    name: "udpipe",
    holds: Holds::Arcs,
    shows: |sample| sample.head.iter().any(|line| separator(line).is_some()).then_some(0),
    open: |_| reading(None, next),
    ..Format::BLANK
};

fn name(cell: &str) -> String {
    cell.trim_matches([' ', '"']).to_lowercase().replace([' ', '-'], "_")
}

/// The separator, if the line is this table's header.
fn separator(line: &str) -> Option<char> {
    let is_header = |&separator: &char| {
        let names: Vec<_> = line.split(separator).map(name).collect();
        ["sentence_id", "token_id", "token"].iter().all(|own| names.iter().any(|name| name == own))
    };
    let is_likely = ["token", "Token", "TOKEN"].iter().any(|word| line.contains(word));
    [',', '\t', ';', '|', ' '].into_iter().filter(|_| is_likely).find(is_header)
}

struct Table {
    rows: Rows,
    names: Vec<String>,
}

impl Table {
    fn read(lines: &mut Lines) -> Option<Self> {
        loop {
            if let Some(separator) = separator(lines.peek(0)?.text()) {
                let mut rows = Rows::new(separator);
                let names = rows.peek(lines, 0)?.cells;
                let names: Vec<_> = names.iter().map(|cell| name(cell)).collect();
                rows.width = Some(names.len());
                lines.next();
                return Some(Self { rows, names });
            }
            let line = lines.next()?;
            if line.text().contains(char::is_alphanumeric)
                && !["sep=", "```"].iter().any(|mark| line.text().starts_with(mark))
            {
                let title = quoted(line.text());
                lines.note(line.number, &format!("skipped {title}, which stands above the table"));
            }
        }
    }

    /// The cell under the first of these names. R's `write.table` has no name for its row names.
    fn cell<'a>(&self, cells: &'a [String], names: &[&str]) -> &'a str {
        let column = |name: &&str| self.names.iter().position(|own| own == name);
        let unnamed = usize::from(cells.len() > self.names.len());
        let cell = names.iter().find_map(column).and_then(|at| cells.get(at + unnamed));
        cell.map_or("", |cell| cell.trim())
    }

    fn row(&self, cells: &[String]) -> Row {
        let form = Text::from(self.cell(cells, &["token"]));
        let known = |names: &[&str]| match self.cell(cells, names) {
            "NA" if names != ["lemma"] || form != "NA" => Text::default(),
            cell => cell.into(),
        };
        let [id, lemma, features, head, relation, deps, misc, start, end] = [
            "token_id",
            "lemma",
            "feats",
            "head_token_id",
            "dep_rel",
            "deps",
            "misc",
            "start",
            "end",
        ]
        .map(|name| known(&[name]));
        let (upos, tag) = (known(&["upos", "pos"]), known(&["xpos", "tag"]));
        // spacyr's root is its own head, and udpipe counts characters from 1.
        let head = if head == id && relation == "ROOT" { "0".into() } else { head };
        let start = start.parse().ok().and_then(|start: usize| start.checked_sub(1));
        let offsets = start.zip(end.parse().ok());
        Row { id, form, lemma, upos, tag, features, head, relation, deps, misc, offsets }
    }
}

fn next(table: &mut Option<Table>, lines: &mut Lines) -> Option<Record> {
    if table.is_none() {
        *table = Table::read(lines);
    }
    let table = table.as_mut()?;
    let (mut block, mut rows, mut fault) = (Block::default(), Vec::new(), None);
    // The sentence's document, paragraph and number, and its text.
    let mut first: Option<([Text; 3], Text)> = None;
    while let Some(row) = table.rows.peek(lines, 0) {
        let line = lines.peek(0)?;
        if row.filled() == 0 || separator(line.text()).is_some() || line.text().starts_with("```") {
            lines.next();
            continue;
        }
        let cell = |name| Text::from(table.cell(&row.cells, &[name]));
        let (count, width) = (row.cells.len(), table.names.len());
        if count == width || count == width + 1 {
            let key = ["doc_id", "paragraph_id", "sentence_id"].map(cell);
            let restarts = matches!(cell("token_id").split(['-', '.']).next(), Some("1"));
            let (known, _) = first.get_or_insert_with(|| (key.clone(), cell("sentence")));
            if known[2] != key[2] || *known != key && restarts {
                break;
            }
            rows.extend((rows.len() < lines.max_bytes / width).then(|| table.row(&row.cells)));
        } else {
            let cause = format!("this row has {count} cells, not {width}; correct its quotes");
            fault.get_or_insert(Error::format(cause).at_line(line.number));
        }
        for _ in 0..row.lines {
            block.push(lines.next()?, lines);
        }
    }
    block.lines.first()?;
    let ([document, ..], text) = first.unwrap_or_default();
    let text = Some(&*text).filter(|text| !text.is_empty());
    let mut record = block.record(lines, |_| fault.map_or_else(|| Ok(sentence(rows, text)), Err));
    record.meta.document = (!document.is_empty()).then(|| (*document).into());
    Some(record)
}
