//! CoNLL-U that a spreadsheet has saved. It puts quotes around each cell that holds a quote or a
//! comma, or around all that are text, and doubles the quotes inside.

use std::borrow::Cow;

use crate::format::lines::Line;
use crate::sentence::comment_value;

fn unquoted(cell: &str) -> Option<String> {
    let inside = cell.strip_prefix('"')?.strip_suffix('"').filter(|inside| !inside.is_empty())?;
    (!inside.replace("\"\"", "").contains('"')).then(|| inside.replace("\"\"", "\""))
}

/// The sentence's lines without such quotes. A word that its `# text` spells with them keeps them.
pub fn plain(block: &[Line]) -> Option<Vec<Line>> {
    let is_quoted = |cell: &str| cell.len() > 2 && cell.starts_with('"') && cell.ends_with('"');
    let has_quotes = |line: &&Line| line.whole.contains('"');
    let mut cells = block.iter().filter(has_quotes).flat_map(|line| line.text().split('\t'));
    if !cells.any(is_quoted) {
        return None;
    }
    let text = block.iter().find_map(|line| comment_value(line.text(), "text")).unwrap_or("");
    let line = |line: &Line| {
        let row = line.text();
        let quotes_all = row.contains("\t\"_\"") || row.starts_with('"');
        let cell = |cell| match unquoted(cell) {
            Some(own) if quotes_all || own.contains(['"', ',', ';']) && !text.contains(cell) => {
                Cow::Owned(own)
            }
            _ => Cow::Borrowed(cell),
        };
        let cells: Vec<_> = row.split('\t').map(cell).collect();
        Line::new(line.number, cells.join("\t"))
    };
    // A file that has a lone quote as a word was not saved so.
    let is_lone = |line: &Line| line.text().split('\t').nth(1) == Some("\"");
    (!block.iter().any(is_lone)).then(|| block.iter().map(line).collect())
}
