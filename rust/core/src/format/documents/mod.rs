//! Collections of documents: each row or object has an id and a running text.

mod header;
mod json;
mod rows;
mod table;

pub(super) use json::JSONL;
pub(super) use table::{CSV, TSV};

use super::ReadOptions;
use super::detect::Sample;
use super::lines::Lines;
use super::registry::{Format, Next};
use super::running::Paragraphs;
use crate::sentence::Record;

/// The format of an input whose fields the user has named.
pub(super) fn format_with_fields(sample: &Sample) -> &'static Format {
    let is_json = sample.content.iter().take(1).all(|line| line.starts_with(['{', '[']));
    match sample.format() {
        Ok(format) if [&JSONL, &CSV, &TSV].contains(&format) => format,
        _ if is_json || sample.suffix.starts_with(".json") => &JSONL,
        _ => &CSV,
    }
}

/// A reader of the passages of the documents that `next` gives, each as its record and its text.
fn passages(
    options: &ReadOptions,
    mut next: impl FnMut(&mut Lines) -> Option<(Record, String)> + Send + 'static,
) -> Next {
    // What sets the ids that we make apart from those of the run's other inputs.
    let later = options.document.as_deref().filter(|_| options.records_before > 0);
    let prefix = options.id_prefix.clone().or(later.map(Into::into));
    let mut current: Option<(Record, Lines, Paragraphs)> = None;
    Box::new(move |lines| {
        loop {
            if let Some((document, text, paragraphs)) = &mut current
                && let Some(paragraph) = paragraphs.next(text)
            {
                let mut passage = paragraph.passage;
                passage.iter_mut().for_each(|passage| passage.is_whole_file = false);
                return Some(Record { passage, ..document.clone() });
            }
            let (mut document, text) = next(lines)?;
            let line = document.meta.line.unwrap_or(0);
            let id = document.meta.document.get_or_insert_with(|| match &prefix {
                Some(prefix) => format!("{prefix}:{line}").into(),
                None => line.to_string().into(),
            });
            document.meta.id = Some((**id).into());
            if document.failed() {
                document.meta.id = Some(format!("{}-1", document.id()).into());
                return Some(document);
            }
            current = Some((document, Lines::of_string(text, usize::MAX), Paragraphs::default()));
        }
    })
}

/// Whether a field has this name, in any letter case.
fn is_named(field: &str, name: &str) -> bool {
    field.trim().to_lowercase() == name.trim().to_lowercase()
}
