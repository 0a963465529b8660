//! The rows of a CSV or TSV file, as RFC 4180 and spreadsheets write them.

use csv_core::{ReadRecordResult, ReaderBuilder};

use crate::format::lines::Lines;

/// A quote that is still open after this many lines is taken to be unclosed.
const MAX_CELL_LINES: usize = 10_000;

pub struct Row {
    pub cells: Vec<String>,
    /// How many lines it takes.
    pub lines: usize,
    /// If not, its quotes are not those of CSV, and it is one line cut at every separator.
    pub is_sound: bool,
}

impl Row {
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.trim().is_empty()).count()
    }
}

pub struct Rows {
    pub separator: char,
    /// How many columns the table has, once that is known.
    pub width: Option<usize>,
    parser: Box<csv_core::Reader>,
}

impl Rows {
    /// The separator is ASCII.
    pub fn new(separator: char) -> Self {
        let parser = Box::new(ReaderBuilder::new().delimiter(separator as u8).build());
        Self { separator, width: None, parser }
    }

    /// The row that starts after `skip` lines. It takes none of them.
    pub fn peek(&mut self, lines: &mut Lines, skip: usize) -> Option<Row> {
        let first = lines.peek(skip)?.text();
        let plain = first.split(self.separator).map(String::from).collect();
        let row = Row { cells: plain, lines: 1, is_sound: !first.contains('"') };
        Some(if row.is_sound { row } else { self.quoted(lines, skip).unwrap_or(row) })
    }

    fn quoted(&mut self, lines: &mut Lines, skip: usize) -> Option<Row> {
        self.parser.reset();
        let (mut source, mut text, mut ends) = (String::new(), Vec::new(), Vec::new());
        let limit = lines.max_bytes;
        for count in 1..=MAX_CELL_LINES {
            let line = lines.peek(skip + count - 1).filter(|_| source.len() <= limit)?;
            let from = source.len();
            match count {
                1 => self.tighten(line.whole.trim_start_matches('\u{feff}'), &mut source),
                _ => source.push_str(&line.whole),
            }
            source.extend((!source.ends_with(['\n', '\r'])).then_some('\n'));
            let (input, bytes, cells) = (&source.as_bytes()[from..], text.len(), ends.len());
            text.resize(bytes + input.len() + 1, 0);
            ends.resize(cells + memchr::memchr_iter(self.separator as u8, input).count() + 2, 0);
            let (state, _, more_bytes, more_cells) =
                self.parser.read_record(input, &mut text[bytes..], &mut ends[cells..]);
            text.truncate(bytes + more_bytes);
            ends.truncate(cells + more_cells);
            if state == ReadRecordResult::Record {
                let starts = [0].into_iter().chain(ends.iter().copied());
                let cell = |(start, &end)| String::from_utf8_lossy(&text[start..end]).into_owned();
                let cells: Vec<_> = starts.zip(&ends).map(cell).collect();
                let is_sound = self.spells(&cells, &source) && !self.are_rows(&source, cells.len());
                return is_sound.then_some(Row { cells, lines: count, is_sound });
            }
        }
        None
    }

    /// Whether each of several lines is a whole row, so that the quotes which seem to join them are
    /// text. Tabs are rare in text, but commas are not, so those rows must also start with numbers.
    fn are_rows(&self, source: &str, cells: usize) -> bool {
        let rows = source.split(['\n', '\r']).filter(|row| !row.trim().is_empty());
        let width = self.width.unwrap_or(cells);
        let is_row = |row: &str| match row.split_once(self.separator) {
            _ if self.separator == '\t' => width > 1 && row.split('\t').count() == width,
            first => first.is_some_and(|(id, _)| id.parse::<u64>().is_ok()),
        };
        rows.clone().count() > 1 && rows.into_iter().all(is_row)
    }

    /// Appends the line without the spaces that people type between a separator and an opening quote.
    fn tighten(&self, line: &str, out: &mut String) {
        let mut parts = line.split('"').enumerate().peekable();
        while let Some((at, part)) = parts.next() {
            let (bare, has_quote) = (part.trim_end_matches(' '), parts.peek().is_some());
            let opens = at % 2 == 0 && has_quote && bare.ends_with(self.separator);
            out.extend([if opens { bare } else { part }, if has_quote { "\"" } else { "" }]);
        }
    }

    /// Whether the cells are all of the source. The parser drops the quotes of `"No," she said.`
    fn spells(&self, cells: &[String], source: &str) -> bool {
        let rest = cells.iter().try_fold(source, |rest, cell| {
            let rest = match rest.strip_prefix('"') {
                Some(inside) => {
                    let closed = |own: &str| {
                        inside.strip_prefix(&own.replace('"', "\"\""))?.strip_prefix('"')
                    };
                    closed(cell)
                        .or_else(|| closed(cell.trim_end_matches(' ')))?
                        .trim_start_matches(' ')
                }
                None => rest.strip_prefix(cell)?,
            };
            rest.strip_prefix([self.separator, '\r', '\n'])
        });
        rest.is_some()
    }
}
