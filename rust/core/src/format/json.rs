//! Our own JSON: one object a line.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::brackets::{self, Style, tree_from_str};
use super::conll::restore_status;
use super::lines::{Block, Lines};
use crate::sentence::{DependencyTree, Word};
use crate::sentence::{Record, Sentence, Surface};
use crate::{Error, Result, Text};

type Column = Option<Vec<Text>>;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Object<'a> {
    id: Option<serde_json::Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    document: Option<Arc<str>>,
    status: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<Cow<'a, str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    start_char: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    end_char: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offsets: Option<Vec<(usize, usize)>>,
    words: Vec<Text>,
    tags: Column,
    upos: Column,
    lemmas: Column,
    features: Column,
    tree: Option<String>,
    heads: Option<Vec<usize>>,
    relations: Column,
    #[serde(skip_serializing_if = "Option::is_none")]
    scheme: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    confidences: Option<Vec<f32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    logprob: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rank: Option<usize>,
}

/// Reads the next line that is not blank or a comment as one JSON value.
pub(super) fn next_value<T: serde::de::DeserializeOwned>(
    lines: &mut Lines,
    convert: impl FnOnce(T) -> Result<Record>,
) -> Option<Record> {
    let is_remark = |text: &str| ["#", "//", "```"].iter().any(|mark| text.starts_with(mark));
    while lines.next_if(|line| line.is_blank() || is_remark(line.text())).is_some() {}
    Some(Block::from(lines.next()?).record(lines, |block| {
        convert(serde_json::from_str(block[0].text()).map_err(|error| {
            let cause = error.to_string().replace("line 1 ", "");
            Error::format(format!(
                "this is not the JSON expected ({cause}); write one object a line"
            ))
        })?)
    }))
}

/// Whether the line holds a sentence of ours, and not a document. A document may have a count of
/// `words`, or the value `"tree"`.
pub(super) fn is_sentence(line: &str) -> bool {
    match serde_json::from_str::<serde_json::Value>(line) {
        Ok(object) if object["text"].is_string() => {
            object["words"].is_array() || object["tree"].is_string()
        }
        _ => ["\"words\"", "\"tree\""].iter().any(|key| line.contains(key)),
    }
}

pub(super) fn next(lines: &mut Lines) -> Option<Record> {
    next_value(lines, record)
}

fn record(object: Object) -> Result<Record> {
    let mut record = Record::default();
    let tree = object.tree.as_deref().filter(|_| object.reason.is_none()).map(tree_from_str);
    let tree =
        tree.transpose().map_err(|error| Error::format(format!("in \"tree\": {}", error.cause)))?;
    let mut words = object.words;
    match &tree {
        Some(tree) if words.is_empty() => words = tree.words().map(Into::into).collect(),
        Some(tree) if !tree.words().eq(&words) => {
            return Err(Error::format(
                "\"words\" are not the words of \"tree\"; correct one of them",
            ));
        }
        _ => {}
    }
    let columns = [&object.tags, &object.upos, &object.lemmas, &object.features, &object.relations];
    let sizes = columns.iter().map(|column| column.as_ref().map(Vec::len));
    let names = ["tags", "upos", "lemmas", "features", "relations", "heads"];
    for (name, size) in names.iter().zip(sizes.chain([object.heads.as_ref().map(Vec::len)])) {
        if let Some(size) = size.filter(|&size| size != words.len()) {
            let cause =
                format!("there are {size} \"{name}\" for {} words; give one each", words.len());
            return Err(Error::format(cause));
        }
    }
    if words.iter().any(Text::is_empty) {
        return Err(Error::format("one of the \"words\" is empty; remove it"));
    }
    if let Some(heads) = &object.heads {
        let word = |index: usize| {
            let [tag, upos, lemma, features, relation] = columns
                .map(|column| column.as_ref().map_or(Word::UNKNOWN, |all| all[index].clone()));
            Word {
                tag,
                upos,
                lemma,
                features,
                ..Word::new(words[index].clone(), heads[index], relation)
            }
        };
        let scheme = object.scheme.unwrap_or_default();
        record = DependencyTree::new((0..words.len()).map(word).collect(), scheme)?.into();
    }
    record.tree = tree.map(Arc::new);
    record.meta.surface = object.text.map(|text| Surface {
        start: object.start_char.filter(|&start| start < usize::MAX / 2),
        ..Surface::aligned(&text, words.iter().map(Text::as_str))
    });
    if words.is_empty() {
        record.fail(Error::format(
            "this object has no \"words\" and no \"tree\"; it keeps its place",
        ));
    }
    record.meta.arc_confidences = object.confidences.filter(|all| all.len() == words.len());
    let tags = object.tags.filter(|tags| tags.iter().any(|tag| tag != "_"));
    record.sentence = Some(Sentence { words, tags });
    record.meta.id = object.id.as_ref().map(id_text);
    (record.meta.document, record.meta.logprob) = (object.document, object.logprob);
    restore_status(&mut record, object.status.as_deref());
    Ok(record)
}

/// An id may be a string or a number.
pub(super) fn id_text(id: &serde_json::Value) -> Text {
    id.as_str().map_or_else(|| id.to_string().into(), Into::into)
}

pub(super) fn write(record: &Record, out: &mut String) {
    let (meta, arcs) = (&record.meta, record.dependencies.as_deref());
    let column =
        |field: fn(&Word) -> &Text| Some(arcs?.words().iter().map(field).cloned().collect());
    let offsets = meta.surface.as_ref().filter(|surface| surface.start.is_some());
    let tags = record.tags();
    let given_tag = |at: usize| Some(arcs?.words()[at].tag.as_str()).filter(|tag| *tag != "_");
    let object = Object {
        id: Some(record.id().as_str().into()),
        document: meta.document.clone(),
        status: Some(meta.status.name().into()),
        reason: meta.reason.as_deref().map(Into::into),
        text: meta.surface.as_ref().map(|surface| surface.text.as_str().into()),
        start_char: offsets.and_then(|surface| surface.start),
        end_char: offsets.and_then(|surface| Some(surface.start? + surface.text.chars().count())),
        offsets: offsets.map(Surface::offsets),
        words: record.words().into_iter().map(Into::into).collect(),
        tags: Some(
            tags.into_iter()
                .enumerate()
                .map(|(at, tag)| given_tag(at).unwrap_or(tag).into())
                .collect(),
        ),
        upos: column(|word| &word.upos),
        lemmas: column(|word| &word.lemma),
        features: column(|word| &word.features),
        tree: record.tree.as_ref().map(|tree| {
            let mut text = String::new();
            brackets::write(tree, 0, Style::Line, &mut text);
            text
        }),
        heads: arcs.map(|arcs| arcs.words().iter().map(|word| word.head).collect()),
        relations: column(|word| &word.relation),
        scheme: arcs.map(|arcs| arcs.scheme.clone()),
        confidences: meta
            .arc_confidences
            .as_ref()
            .map(|all| all.iter().map(|p| (p * 1e3).round() / 1e3).collect()),
        logprob: meta.logprob.filter(|score| score.is_finite()),
        rank: meta.rank.map(|(rank, _)| rank),
    };
    out.extend([&serde_json::to_string(&object).expect("plain data is serialisable"), "\n"]);
}
