//! Handing a sentence to an outside parser, and taking its trees back.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::lang::{self, en, schemes};
use treebridge::sentence::{Labels, Meta, Record, Sentence, Surface, Word};
use treebridge::sentence::{Tree, WordNumber};
use treebridge::{Error, format};

use crate::errors::Raise;
use crate::record::PyRecord;

/// Whether a space follows each word: as in the sentence's text, or else as English is written.
#[pyfunction]
fn spaces_after(record: &PyRecord) -> Vec<bool> {
    let words = record.inner.words();
    match record.inner.meta.surface.as_ref().filter(|surface| surface.words.len() == words.len()) {
        Some(surface) => surface.spaces_after(),
        None => en::spaces_after(&words, &record.inner.tags()),
    }
}

/// The record, found in a text that starts so many code points into its document.
#[pyfunction]
fn located(record: &PyRecord, text: &str, start: Option<usize>) -> PyRecord {
    let mut record = record.inner.clone();
    let surface = Surface { start, ..Surface::aligned(text, record.words().into_iter()) };
    record.meta.surface = Some(surface);
    record.into()
}

/// A record at this place with another parser's tree, arcs or both. They may split the words anew.
/// With neither, it has the bare words.
#[pyfunction]
fn adopted(place: &PyRecord, parses: Vec<PyRef<PyRecord>>) -> PyResult<PyRecord> {
    let mut old = place.inner.clone();
    old.keep_annotations();
    let Meta { file, line, number, id, document, opens_document, opens_paragraph, surface, .. } =
        old.meta;
    let mut record = Record {
        tree: parses.iter().find_map(|parse| parse.inner.tree.clone()),
        dependencies: parses.iter().find_map(|parse| parse.inner.dependencies.clone()),
        meta: Meta {
            file,
            line,
            number,
            id,
            document,
            opens_document,
            opens_paragraph,
            fields: place.inner.meta.fields.clone(),
            ..Meta::default()
        },
        raw: place.inner.raw.clone(),
        ..Record::default()
    };
    if parses.is_empty() {
        record.sentence = Some(Sentence::of(place.inner.words()));
    }
    if let Some(code) = parses.iter().find_map(|parse| parse.inner.meta.language.code.clone()) {
        // An outside parser's trees have its treebank's labels.
        let labels = if lang::is_english(&code) { Labels::English } else { Labels::Other };
        let meta = &mut record.meta;
        (meta.language.code, meta.is_parsed) = (Some(code), true);
        meta.language.labels = record.tree.as_ref().map(|_| labels);
    }
    let words = record.words();
    let same_words = words == place.inner.words();
    record.meta.surface = match surface {
        Some(Surface { text, start, gap_after, .. }) if !same_words => {
            Some(Surface { start, gap_after, ..Surface::aligned(&text, words.into_iter()) })
        }
        same => same,
    };
    record.meta.annotations = old.meta.annotations.filter(|_| same_words);
    if let Some(mut arcs) = record.dependencies.take() {
        format::describe(&record, Arc::make_mut(&mut arcs));
        record.dependencies = Some(arcs);
    }
    Ok(record.into())
}

/// The tree whose nodes these are, in pre-order: a text, a parent, and whether it is a leaf.
#[pyfunction]
fn from_outline(nodes: Vec<(String, Option<usize>, bool)>) -> PyResult<PyRecord> {
    if nodes.iter().any(|(text, _, is_leaf)| *is_leaf && text.is_empty()) {
        return Err(Error::format("this tree has an empty word; remove it")).raise();
    }
    let linked = nodes.iter().enumerate().map(|(at, (text, parent, is_leaf))| {
        (text.as_str(), parent.filter(|&parent| parent < at), is_leaf.then_some(at))
    });
    Ok(Record::from(Tree::from_parents(&linked.collect::<Vec<_>>()).raise()?).into())
}

/// The scheme of a parser for another language than English that has these relations.
#[pyfunction]
fn scheme_with(relations: Vec<String>) -> &'static str {
    let words: Vec<_> =
        relations.iter().map(|name| Word::new("_", WordNumber::ROOT, name.as_str())).collect();
    schemes::detect([&words[..]], false)
}

/// Whether the code, which is checked, names English.
#[pyfunction]
fn is_english(code: &str) -> PyResult<bool> {
    Ok(lang::is_english(&lang::checked_code(code).raise()?))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(scheme_with, module)?)?;
    module.add_function(wrap_pyfunction!(is_english, module)?)?;
    module.add_function(wrap_pyfunction!(spaces_after, module)?)?;
    module.add_function(wrap_pyfunction!(from_outline, module)?)?;
    module.add_function(wrap_pyfunction!(located, module)?)?;
    module.add_function(wrap_pyfunction!(adopted, module)?)
}
