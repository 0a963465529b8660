//! Our own JSON: one object a line.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use regex::{Captures, Regex};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::brackets::{self, Style, tree_from_str};
use super::conll::restore_status;
use super::json_graph::{self, Empty, Token, Triple};
use super::registry::{Format, Holds, reading};
use super::values::{self, Values};
use crate::error::{listed, quoted};
use crate::sentence::{Annotations, DependencyTree, NodeId, Word, WordNumber};
use crate::sentence::{Record, Sentence, Surface};
use crate::{Error, Result, Text};

pub static JSON: Format = Format {
    name: "json",
    suffixes: &[".jsonl", ".json"],
    holds: Holds::Both,
    shows: |sample| match values::first_of_array(sample) {
        Some(first) => is_sentence(&first).then_some(0),
        None => sample.find(|line| starts_object(line) && is_sentence(line)),
    },
    open: |_| reading(Values::default(), |values, lines| values.next(lines, record)),
    write: Some(|_, record, out| write(record, out)),
    ..Format::BLANK
};

/// The names of [`Object`]'s fields, in its order.
const FIELDS: &str = "id document status reason text start_char end_char offsets words tags upos \
    lemmas features tree heads relations enhanced empty_nodes multiword_tokens misc scheme \
    confidences logprob rank fields";

type Column = Option<Vec<Text>>;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Object<'a> {
    id: Option<Box<RawValue>>,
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    enhanced: Vec<Triple>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    empty_nodes: Vec<Empty>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    multiword_tokens: Vec<Token>,
    #[serde(skip_serializing_if = "Option::is_none")]
    misc: Column,
    #[serde(skip_serializing_if = "Option::is_none")]
    scheme: Option<Text>,
    #[serde(skip_serializing_if = "Option::is_none")]
    confidences: Option<Vec<f32>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    logprob: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rank: Option<usize>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    fields: Map<String, Value>,
}

pub(super) fn parsed<T: serde::de::DeserializeOwned>(line: &str) -> Result<T> {
    serde_json::from_str(line).or_else(|_| serde_json::from_str(&standard(line))).map_err(|error| {
        let cause = error.to_string().replace("line 1 ", "");
        Error::format(format!("this is not the JSON expected ({cause}); write one object a line, or an array of objects"))
    })
}

/// The text without what Python's `json.dumps` writes and the standard forbids: `NaN` and
/// `Infinity` become `null`, and half a surrogate pair becomes U+FFFD. Nothing else changes.
fn standard(text: &str) -> Cow<'_, str> {
    static STRING_OR_NAME: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r#""(?:[^"\\]|\\.)*"|NaN|-?Infinity"#).expect("the pattern is valid")
    });
    static ESCAPE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r"(?i)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}|(\\ud[89a-f][0-9a-f]{2})|\\.";
        Regex::new(pattern).expect("the pattern is valid")
    });
    let whole = |escape: &Captures| escape.get(1).map_or(&escape[0], |_| "\\ufffd").to_owned();
    STRING_OR_NAME.replace_all(text, |found: &Captures| match found[0].starts_with('"') {
        true => ESCAPE.replace_all(&found[0], whole).into_owned(),
        false => "null".into(),
    })
}

/// The string that the value is, if it is one.
pub(super) fn string(value: &RawValue, notes: &mut Vec<String>) -> Option<String> {
    serde_json::from_str(value.get()).ok().or_else(|| {
        let text = serde_json::from_str(&standard(value.get())).ok()?;
        notes.push("half a surrogate pair is no character, so it was read as U+FFFD".into());
        Some(text)
    })
}

pub(super) fn starts_object(line: &str) -> bool {
    line.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// Whether the line holds a sentence of ours, and not a document. A document may have a count of
/// `words`, or the value `"tree"`.
pub(super) fn is_sentence(line: &str) -> bool {
    match serde_json::from_str::<serde_json::Value>(&standard(line)) {
        Ok(object) if object["text"].is_string() => {
            object["words"].is_array() || object["tree"].is_string()
        }
        _ => ["\"words\"", "\"tree\""].iter().any(|key| line.contains(key)),
    }
}

fn record(line: &RawValue) -> Result<Record> {
    let object: Object = parsed(line.get())?;
    let fields: BTreeMap<String, IgnoredAny> = parsed(line.get())?;
    let is_ours = |name: &&String| FIELDS.split(' ').any(|known| known == *name);
    let others: Vec<_> =
        fields.keys().filter(|name| !is_ours(name)).map(|name| quoted(name)).collect();
    let mut record = Record::default();
    let tree = object.tree.as_deref().filter(|_| object.reason.is_none()).map(tree_from_str);
    let tree =
        tree.transpose().map_err(|error| Error::format(format!("in \"tree\": {}", error.cause)))?;
    let mut words = object.words;
    match &tree {
        Some(tree) if words.is_empty() => words = tree.words().map(Into::into).collect(),
        Some(tree)
            if !tree.words().eq(words.iter().map(|word| as_leaf(word)))
                && !tree.words().eq(&words) =>
        {
            return Err(Error::format(
                "\"words\" are not the words of \"tree\"; correct one of them",
            ));
        }
        _ => {}
    }
    let columns = [&object.tags, &object.upos, &object.lemmas, &object.features, &object.relations];
    let sizes = columns.iter().map(|column| column.as_ref().map(Vec::len));
    let names = ["tags", "upos", "lemmas", "features", "relations", "heads", "misc"];
    let more = [object.heads.as_ref().map(Vec::len), object.misc.as_ref().map(Vec::len)];
    for (name, size) in names.iter().zip(sizes.chain(more)) {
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
                ..Word::new(words[index].clone(), WordNumber::new(heads[index]), relation)
            }
        };
        let scheme = object.scheme.unwrap_or_default();
        let mut arcs = DependencyTree::new((0..words.len()).map(word).collect(), scheme)?;
        json_graph::restore(&mut arcs, object.enhanced, object.empty_nodes)?;
        record = arcs.into();
    } else if !object.enhanced.is_empty() {
        return Err(Error::format("this object has \"enhanced\" and no \"heads\"; give both"));
    }
    record.tree = tree.map(Arc::new);
    let tokens = json_graph::restored_tokens(object.multiword_tokens, words.len())?;
    record.meta.surface = object.text.map(|text| {
        let forms: Vec<_> = words.iter().map(Text::as_str).collect();
        let mut surface = Surface::of_tokens(&text, &forms, &tokens);
        surface.start = object.start_char.filter(|&start| start < usize::MAX / 2);
        surface.locate(object.offsets.unwrap_or_default());
        surface
    });
    if object.misc.is_some() || !tokens.is_empty() {
        let misc = object.misc.unwrap_or_else(|| vec![Word::UNKNOWN; words.len()]);
        record.meta.annotations = Some(Annotations { comments: Vec::new(), tokens, misc }.into());
    }
    let field = |(key, value): (String, Value)| match value {
        Value::String(text) => (key.into(), text.into()),
        other => (key.into(), other.to_string().into()),
    };
    record.meta.fields =
        (!object.fields.is_empty()).then(|| object.fields.into_iter().map(field).collect());
    if !others.is_empty() {
        let names = listed(others.into_iter());
        record.meta.notes.push(format!("left out these fields, which are not ours: {names}"));
    }
    if words.is_empty() {
        record.fail(Error::format(
            "this object has no \"words\" and no \"tree\"; it keeps its place",
        ));
    }
    record.meta.arc_confidences = object.confidences.filter(|all| all.len() == words.len());
    let tags = object.tags.filter(|tags| tags.iter().any(|tag| tag != "_"));
    record.sentence = Some(Sentence::tagged(words, tags));
    record.meta.id = object.id.as_deref().and_then(id_text);
    (record.meta.document, record.meta.logprob) = (object.document, object.logprob);
    restore_status(&mut record, object.status.as_deref());
    Ok(record)
}

/// A grammar's word `-LRB-` is listed as it is, and is a bracket in the tree.
fn as_leaf(word: &str) -> &str {
    crate::sentence::label::bracket_of(word).unwrap_or(word)
}

/// An id may be a string or a number, which is kept as it was written.
pub(super) fn id_text(id: &RawValue) -> Option<Text> {
    let text = string(id, &mut Vec::new()).map_or_else(|| id.get().into(), Text::from);
    (id.get() != "null").then_some(text)
}

fn write(record: &Record, out: &mut String) {
    let (meta, arcs) = (&record.meta, record.dependencies.as_deref());
    let column =
        |field: fn(&Word) -> &Text| Some(arcs?.words().iter().map(field).cloned().collect());
    let offsets = meta.surface.as_ref().filter(|surface| surface.start.is_some());
    let tags = record.tags();
    let given_tag = |at: usize| Some(arcs?.words()[at].tag.as_str()).filter(|tag| *tag != "_");
    let graph = arcs.filter(|arcs| arcs.has_graph());
    // MISC that we wrote only repeats the text and the offsets.
    let has_misc = |arcs: &&DependencyTree| {
        let is_own = |item: &str| !item.starts_with("Space") && !item.starts_with("TokenRange=");
        let is_new = |word: &Word| word.misc != "_" && word.misc.split('|').any(is_own);
        let has_spacing = meta.surface.is_none() && arcs.words().iter().any(|own| own.misc != "_");
        !arcs.tokens.is_empty() || arcs.verbatim && (has_spacing || arcs.words().iter().any(is_new))
    };
    let fields = meta.fields.iter().flat_map(|all| all.iter());
    let object = Object {
        id: serde_json::value::to_raw_value(&record.id()).ok(),
        document: meta.document.clone(),
        status: Some(meta.status.name().into()),
        reason: meta.reason.as_deref().map(Into::into),
        text: meta.surface.as_ref().map(|surface| surface.text.as_str().into()),
        start_char: offsets.and_then(|surface| surface.start),
        end_char: offsets.and_then(Surface::end),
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
            brackets::write(&record.spelled(tree), NodeId::TOP, Style::Line, &mut text);
            text
        }),
        heads: arcs.map(|arcs| arcs.words().iter().map(|word| word.head.get()).collect()),
        relations: column(|word| &word.relation),
        enhanced: graph.map(json_graph::triples).unwrap_or_default(),
        empty_nodes: graph.map(json_graph::empty_nodes).unwrap_or_default(),
        multiword_tokens: arcs.map(json_graph::tokens).unwrap_or_default(),
        misc: arcs.filter(has_misc).and_then(|_| column(|word| &word.misc)),
        fields: fields.map(|(key, value)| (key.to_string(), value.as_str().into())).collect(),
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
