//! Collections of documents: each row or object has an id and a running text.

mod header;
mod json;
mod rows;
mod table;

pub(super) use json::JSONL;
pub(super) use rows::Rows;
pub(super) use table::{CSV, TSV};

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashMap;

use super::detect::Sample;
use super::lines::Lines;
use super::registry::{Format, Next};
use super::running::TEXT;
use super::{ReadOptions, markup};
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
    let (used, mut repeats) = (options.used_ids.clone(), FxHashMap::default());
    let of_text = ReadOptions { is_guess: true, ..ReadOptions::default() };
    let mut current: Option<(Record, Lines, Next)> = None;
    Box::new(move |lines| {
        loop {
            if let Some((document, text, paragraphs)) = &mut current
                && let Some(paragraph) = paragraphs(text)
            {
                let mut passage = paragraph.passage;
                passage.iter_mut().for_each(|passage| passage.is_whole_file = false);
                for note in text.notes.drain(..) {
                    let note = note.split_once(": ").map_or(&*note, |(_, note)| note);
                    lines.note(document.meta.line.unwrap_or(0), note);
                }
                return Some(Record { passage, ..document.clone() });
            }
            let (mut document, text) = next(lines)?;
            let line = document.meta.line.unwrap_or(0);
            let id = document.meta.document.get_or_insert_with(|| match &prefix {
                Some(prefix) => format!("{prefix}:{line}").into(),
                None => line.to_string().into(),
            });
            // Documents may share an id, but sentences may not: the second 7 gives them 7.2-1.
            let (mut own, mut used) = (id.to_string(), used.lock().ok()?);
            while !used.insert(BuildHasherDefault::<DefaultHasher>::new().hash_one(&own)) {
                let count: &mut usize = repeats.entry(id.clone()).or_insert(1);
                *count += 1;
                own = format!("{id}.{count}");
            }
            document.meta.id = Some(own.into());
            if document.failed() {
                document.meta.id = Some(format!("{}-1", document.id()).into());
                return Some(document);
            }
            let paragraphs = (markup::format_of(&text).unwrap_or(&TEXT).open)(&of_text);
            current = Some((document, Lines::of_string(text, usize::MAX), paragraphs));
        }
    })
}

/// Whether a field has this name, in any letter case.
fn is_named(field: &str, name: &str) -> bool {
    field.trim().to_lowercase() == name.trim().to_lowercase()
}
