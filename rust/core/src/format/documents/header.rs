//! Works out a table's layout from its first rows: its separator, header and column of text.

use super::is_named;
use super::rows::{Row, Rows};
use crate::error::{listed, quoted};
use crate::format::ReadOptions;
use crate::format::lines::Lines;
use crate::{Error, Result};

pub const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];
/// How many rows show the layout, and how many of them may be titles.
const SAMPLE_ROWS: usize = 100;
const TITLE_ROWS: usize = 10;

/// The first rows that have something in them, each with the count of the lines before it.
pub struct Start {
    pub parser: Rows,
    pub rows: Vec<(usize, Row)>,
    /// Which of the rows is the first of the table, below any titles.
    pub top: usize,
}

pub struct Header {
    pub parser: Rows,
    pub names: Vec<String>,
    pub width: usize,
    pub text: usize,
    pub id: Option<usize>,
    /// Whether the column after the text holds numbers.
    pub has_number_after: bool,
}

/// Words that name a column of text.
const TEXT_NAMES: &str = "abstract answer body comment comments content description feedback message \
    post remark remarks response review reviews sentence sentences text texts title tweet utterance";

pub fn is_number(cell: &str) -> bool {
    let bare = cell.trim().trim_start_matches(['-', '+', '$', '€', '£']);
    bare.starts_with(|c: char| c.is_ascii_digit()) && !bare.contains(char::is_alphabetic)
}

pub fn ends_sentence(text: &str) -> bool {
    text.trim_end().trim_end_matches(['"', '\'', '”', '’', ')']).ends_with(['.', '!', '?'])
}

impl Start {
    pub fn new(lines: &mut Lines, separator: char, text_field: &str) -> Self {
        let (mut parser, mut rows, mut skip) = (Rows::new(separator), Vec::new(), 0);
        for _ in 0..SAMPLE_ROWS {
            let Some(row) = parser.peek(lines, skip) else { break };
            let before = skip;
            skip += row.lines;
            rows.extend((row.filled() > 0).then_some((before, row)));
        }
        let first = || rows.iter().take(TITLE_ROWS).map(|(_, row)| row);
        let mut widths: Vec<_> = rows.iter().map(|(_, row)| row.cells.len()).collect();
        widths.sort_unstable();
        let usual = widths.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map(|run| run[0]);
        let fullest = first().filter(|row| Some(row.cells.len()) == usual).map(Row::filled).max();
        let is_full = |row: &Row| {
            Some(row.cells.len()) >= usual && Some(row.filled()) >= fullest.min(Some(2))
        };
        let named = first().position(|row| row.cells.iter().any(|cell| is_named(cell, text_field)));
        let top = named.or_else(|| first().position(is_full)).unwrap_or(0);
        Self { parser, rows, top }
    }

    fn width(&self) -> usize {
        self.rows.get(self.top).map_or(0, |(_, row)| row.cells.len())
    }

    /// How many rows agree with the top one on having several cells.
    pub fn agreement(&self) -> usize {
        let alike = self.rows[self.top..].iter().filter(|(_, row)| row.cells.len() == self.width());
        if self.width() > 1 { alike.count() } else { 0 }
    }

    /// The cells of a column below the top row, but for empty ones.
    fn column(&self, at: usize) -> impl Iterator<Item = &str> {
        let cells = self.rows[self.top + 1..].iter().filter_map(move |(_, row)| row.cells.get(at));
        cells.map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }

    fn has_numbers(&self, at: usize) -> bool {
        let numbers = self.column(at).filter(|cell| is_number(cell)).count();
        2 * numbers >= self.column(at).count().max(1)
    }

    /// Whether a top row that has no name of ours is a document. In doubt it is, so that none is lost.
    fn starts_with_data(&self, text: usize) -> bool {
        let top = &self.rows[self.top].1.cells;
        let others = || (0..top.len()).filter(|&at| at != text && !top[at].trim().is_empty());
        let is_value = |at: usize| {
            is_number(&top[at]) && top[text] != text.to_string()
                || self.column(at).any(|cell| cell == top[at].trim())
        };
        let words: Vec<_> = top[text].split_whitespace().collect();
        let is_known = |word: &&str| TEXT_NAMES.split(' ').any(|name| is_named(word, name));
        let is_name = words.len() < 2 || words.len() < 4 && words.iter().any(is_known);
        others().any(is_value)
            || !others().any(|at| self.has_numbers(at)) && (!is_name || ends_sentence(&top[text]))
    }

    /// The columns of sentences; or else those of phrases, or of words.
    fn prose(&self, id: Option<usize>) -> Vec<usize> {
        let words = |cell: &str| {
            cell.split_whitespace().filter(|word| word.contains(char::is_alphabetic)).count()
        };
        let top = &self.rows[self.top].1.cells;
        let longest =
            |at: usize| self.column(at).map(words).max().unwrap_or_else(|| words(&top[at]));
        let with = |least: usize| -> Vec<_> {
            (0..self.width()).filter(|&at| Some(at) != id && longest(at) >= least).collect()
        };
        [4, 2, 1].into_iter().map(with).find(|found| !found.is_empty()).unwrap_or_default()
    }
}

impl Header {
    /// Takes the lines down to the header. There is none in an input that has no cell.
    pub fn read(lines: &mut Lines, options: &ReadOptions, tabs: bool) -> Result<Option<Self>> {
        let declared = |text: &str| match text.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
            &[separator] => Some(separator as char),
            _ => None,
        };
        let declared = lines
            .next_if(|line| declared(line.text()).is_some())
            .and_then(|line| declared(line.text()));
        let is_tabbed = tabs && Start::new(lines, '\t', "text").agreement() > 0;
        let separators =
            declared.or(is_tabbed.then_some('\t')).map_or(SEPARATORS.into(), |one| vec![one]);
        let name = options.text_field.as_deref().unwrap_or("text");
        let find = |start: &Start, name: &str| {
            start.rows.get(start.top)?.1.cells.iter().position(|cell| is_named(cell, name))
        };
        let starts =
            separators.into_iter().rev().map(|separator| Start::new(lines, separator, name));
        // Sentences have commas too, but a space follows those.
        let is_tight = |start: &Start| {
            let top = start.rows.get(start.top);
            start.width() > 1 && top.is_some_and(|(_, row)| !row.cells[1].starts_with(' '))
        };
        let best = starts
            .max_by_key(|start| (find(start, name).is_some(), is_tight(start), start.agreement()));
        let Some(start) = best.filter(|start| !start.rows.is_empty()) else { return Ok(None) };
        let (before, top) = &start.rows[start.top];
        let line = lines.peek(*before).map_or(1, |line| line.number);
        let names = |columns: Vec<usize>| {
            listed(columns.into_iter().map(|at| quoted(top.cells[at].trim())))
        };
        let missing = |name: &str, setting: &str| {
            let (name, all) = (quoted(name), names((0..start.width()).collect()));
            Error::format(format!("this table has no column {name}; give `{setting}` one of {all}"))
                .at_line(line)
        };
        let id = match &options.id_field {
            Some(name) => Some(find(&start, name).ok_or_else(|| missing(name, "id_field"))?),
            None => find(&start, "id"),
        };
        let text = match (find(&start, name), &start.prose(id)[..]) {
            (Some(text), _) => text,
            (None, &[only]) if options.text_field.is_none() => only,
            (None, several @ [_, _, ..]) if options.text_field.is_none() => {
                let names = names(several.into());
                let cause = format!(
                    "this table has prose in the columns {names}; name one with `text_field`"
                );
                return Err(Error::format(cause).at_line(line));
            }
            _ => return Err(missing(name, "text_field")),
        };
        let is_data = id.is_none() && find(&start, name).is_none() && start.starts_with_data(text);
        for (before, title) in &start.rows[..start.top] {
            let number = lines.peek(*before).map_or(1, |line| line.number);
            let title = quoted(title.cells.join(" ").trim());
            lines.note(number, &format!("skipped {title}, which stands above the table"));
        }
        for _ in 0..before + if is_data { 0 } else { top.lines } {
            lines.next();
        }
        let (names, width) = (if is_data { Vec::new() } else { top.cells.clone() }, start.width());
        let has_number_after = start.has_numbers(text + 1);
        let mut parser = start.parser;
        parser.width = Some(width);
        Ok(Some(Self { parser, names, width, text, id, has_number_after }))
    }
}
