//! Sentences of any format that lists words with their heads. Each word is put into CoNLL-U's
//! columns, so that it is checked, and a fault is worded, as it is there.

use std::sync::Arc;

use super::{as_field, read};
use crate::format::lines::Line;
use crate::format::text_comment;
use crate::sentence::{JOINED, Record, Word};
use crate::{Error, Text};

/// A word, or a multiword token if its id is a range such as `1-2`. An empty field is unknown.
#[derive(Default)]
pub struct Row {
    pub id: Text,
    pub form: Text,
    pub lemma: Text,
    pub upos: Text,
    pub tag: Text,
    pub features: Text,
    pub head: Text,
    pub relation: Text,
    pub deps: Text,
    pub misc: Text,
    /// Its code points in the document.
    pub offsets: Option<(usize, usize)>,
}

impl Row {
    /// Adds `key=value` to MISC, unless the value is unknown or the key is there.
    pub fn note(&mut self, key: &str, value: &str) {
        let is_there = self.misc.split('|').any(|item| item.split('=').next() == Some(key));
        if !value.is_empty() && !is_there {
            let before = if self.misc == "_" { "" } else { &self.misc };
            let bar = if before.is_empty() { "" } else { "|" };
            self.misc = format!("{before}{bar}{key}={}", value.replace('|', "\\p")).into();
        }
    }

    fn line(&self) -> Line {
        let Self { id, form, lemma, upos, tag, features, head, relation, deps, misc, .. } = self;
        // A data frame writes whole numbers so, if one of their column is missing.
        let [id, head] = [id, head].map(|number| number.trim_end_matches(".0"));
        let columns: [&str; 10] =
            [id, form, lemma, upos, tag, features, head, relation, deps, misc];
        Line::new(0, columns.map(as_field).join("\t"))
    }
}

/// Gives each token its place, and says where no space follows one.
fn mark_offsets(rows: &mut [Row]) {
    let (mut tokens, mut inside) = (Vec::new(), 0);
    for row in rows {
        match row.id.split_once('-') {
            Some((_, last)) => inside = last.parse().unwrap_or(0),
            None if row.id.parse().is_ok_and(|id: usize| id > inside) => {}
            None => continue,
        }
        tokens.push(row);
    }
    for at in 0..tokens.len() {
        let Some((start, end)) = tokens[at].offsets else { continue };
        if tokens.get(at + 1).and_then(|next| next.offsets).is_some_and(|next| next.0 == end) {
            tokens[at].note("SpaceAfter", "No");
        }
        tokens[at].note("TokenRange", &format!("{start}:{end}"));
    }
}

/// The record of these rows, or a failed one. It may have several roots.
pub fn sentence(mut rows: Vec<Row>, text: Option<&str>) -> Record {
    if let Some(row) = rows.iter().find(|row| row.form.trim().is_empty()) {
        return Error::format(format!("word {} is empty; give it a form", row.id)).into();
    } else if rows.is_empty() {
        return Error::format("this sentence has no words; it keeps its place").into();
    }
    mark_offsets(&mut rows);
    let is_placed = |row: &Row| row.offsets.is_some() || row.misc.contains(JOINED);
    let lines: Vec<_> = rows.iter().map(Row::line).collect();
    let mut record = read::parse(&lines, true).unwrap_or_else(Record::from);
    let arcs = record.dependencies.as_deref().filter(|_| rows.iter().any(is_placed));
    let spelled = arcs.map(text_comment);
    let text = text.or(spelled.as_deref().and_then(|line| line.strip_prefix("# text = ")));
    record.meta.surface = text.map(|text| read::surface(&record, text));
    record.meta.line = None;
    // The reader gives it an id and a text, and puts its tokens and MISC back.
    record.keep_annotations();
    if let Some(arcs) = record.dependencies.as_mut().map(Arc::make_mut) {
        arcs.words_mut().iter_mut().for_each(|word| word.misc = Word::UNKNOWN);
        arcs.verbatim = false;
    }
    record
}
