//! CoreNLP's JSON, from `-outputFormat json` or from its server.

use std::sync::Arc;

use serde_json::Value;

use super::{Row, documents, json_start, list, number, offsets, sentence, text};
use crate::format::brackets::tree_from_str;
use crate::format::detect::Sample;
use crate::format::escape::decode_word;
use crate::format::registry::{Format, Holds};
use crate::sentence::Record;
use crate::{Error, Result};

pub static CORENLP_JSON: Format = Format {
    name: "corenlp-json",
    holds: Holds::Both,
    shows,
    open: |_| documents(|_| false, sentences),
    ..Format::BLANK
};

fn shows(sample: &Sample) -> Option<usize> {
    let start = json_start(sample)?;
    let (_, first) = start.split_once("\"sentences\":[{")?;
    let keys = ["\"basicDependencies\":", "\"characterOffsetBegin\":", "\"originalText\":"];
    (first.starts_with("\"index\":") && first.contains("\"parse\":")
        || keys.iter().any(|key| first.contains(key)))
    .then_some(0)
}

fn sentences(document: &Value) -> Result<Vec<Record>> {
    let name = document["docId"].as_str().map(Arc::from);
    // How many characters so far took two of Java's UTF-16 units.
    let mut wide = 0;
    let one = |own| {
        let mut record = record(own, &mut wide).unwrap_or_else(Record::from);
        record.meta.document.clone_from(&name);
        record
    };
    Ok(list(document, "sentences", "CoreNLP")?.iter().map(one).collect())
}

fn record(own: &Value, wide: &mut usize) -> Result<Record> {
    let mut rows = Vec::new();
    for (id, token) in (1usize..).zip(list(own, "tokens", "CoreNLP")?) {
        let [word, lemma, tag] = ["word", "lemma", "pos"].map(|key| text(&token[key]));
        let before = *wide;
        let source = token["originalText"].as_str().unwrap_or(&word);
        *wide += source.chars().filter(|c| c.len_utf16() > 1).count();
        let offsets = offsets(token, "characterOffsetBegin", "characterOffsetEnd")
            .and_then(|(start, end)| Some((start.checked_sub(before)?, end.checked_sub(*wide)?)));
        let (id, form, lemma) = (id.to_string().into(), decode_word(&word), decode_word(&lemma));
        let mut row = Row { id, form, lemma, tag, offsets, ..Row::default() };
        row.note("NER", token["ner"].as_str().filter(|&label| label != "O").unwrap_or_default());
        rows.push(row);
    }
    let arcs = ["basicDependencies", "basic-dependencies"].map(|key| own[key].as_array());
    for arc in arcs.into_iter().flatten().flatten() {
        let row = number(&arc["dependent"]).and_then(|id| rows.get_mut(id.checked_sub(1)?));
        let row = row.ok_or_else(|| {
            Error::format(format!("the dependent {} is no token; correct it", arc["dependent"]))
        })?;
        (row.head, row.relation) = (text(&arc["governor"]), text(&arc["dep"]));
    }
    let size = rows.len();
    let mut record = sentence(rows, None);
    if let Some(tree) = own["parse"].as_str().filter(|tree| tree.starts_with('(')) {
        let tree = tree_from_str(tree)
            .map_err(|error| Error::format(format!("in \"parse\": {}", error.cause)))?;
        if tree.words().len() != size {
            return Err(Error::format("\"parse\" has other words than \"tokens\"; correct one"));
        }
        record.tree = (!record.failed()).then(|| tree.into());
    }
    Ok(record)
}
