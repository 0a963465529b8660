//! Stanza's `Document.to_dict()`: a list of sentences, each a list of tokens and words.

use serde_json::Value;

use super::{Row, documents, json_start, offsets, sentence, text};
use crate::format::detect::Sample;
use crate::format::lines::Lines;
use crate::format::registry::{Format, Holds};
use crate::sentence::Record;
use crate::{Error, Result};

pub static STANZA: Format = Format {
    name: "stanza",
    holds: Holds::Arcs,
    shows,
    open: |_| documents(is_one_sentence, sentences),
    ..Format::BLANK
};

fn shows(sample: &Sample) -> Option<usize> {
    let start = json_start(sample)?;
    let (lists, words) = start.split_once('{')?;
    let has = |key: &str| words.contains(&format!("\"{key}\":"));
    let is_analysed = ["\"upos\":\"", "\"deprel\":\""].iter().any(|key| words.contains(key));
    let is_nested = matches!(lists, "[[" | "[[[");
    (has("id")
        && has("text")
        && (is_nested && has("start_char") || !lists.is_empty() && is_analysed))
        .then_some(0)
}

/// Whether the outermost list holds words, as `Sentence.to_dict()`'s does.
fn is_one_sentence(lines: &mut Lines) -> bool {
    let mut start = String::new();
    for skip in 0..10 {
        let Some(line) = lines.peek(skip) else { break };
        start.extend(line.text().chars().filter(|c| "[{".contains(*c)).take(2));
    }
    start.starts_with("[{")
}

fn sentences(value: &Value) -> Result<Vec<Record>> {
    let one = |words: &Value| match words.as_array() {
        Some(words) if words.iter().all(Value::is_object) => {
            Ok(sentence(words.iter().map(row).collect(), None))
        }
        _ => Err(Error::format("this is no sentence of Stanza's; give a list of its words")),
    };
    match value.as_array().filter(|items| items.iter().all(Value::is_array)) {
        Some(document) => document.iter().map(one).collect(),
        None => Ok(vec![one(value)?]),
    }
}

fn row(word: &Value) -> Row {
    let keys = ["text", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc"];
    let [form, lemma, upos, tag, features, head, relation, deps, misc] =
        keys.map(|key| text(&word[key]));
    let id = match word["id"].as_array() {
        Some(range) => range.iter().map(text).collect::<Vec<_>>().join("-").into(),
        None => text(&word["id"]),
    };
    let offsets = offsets(word, "start_char", "end_char");
    let mut row = Row { id, form, lemma, upos, tag, features, head, relation, deps, misc, offsets };
    row.note("NER", word["ner"].as_str().filter(|&label| label != "O").unwrap_or_default());
    row
}
