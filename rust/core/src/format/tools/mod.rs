//! What other parsers and annotation tools write. Each reader fills [`Row`]s, which are then read
//! as CoNLL-U is.

mod corenlp;
mod perseus;
mod spacy;
mod stanza;
mod udpipe;

use std::collections::VecDeque;

use serde_json::Value;

pub(super) use corenlp::CORENLP_JSON;
pub(super) use perseus::PERSEUS;
pub(super) use spacy::SPACY;
pub(super) use stanza::STANZA;
pub(super) use udpipe::UDPIPE;

use super::conll::{Row, sentence};
use super::detect::Sample;
use super::json::parsed;
use super::lines::Lines;
use super::registry::Next;
use super::values::{Values, is_remark};
use crate::sentence::Record;
use crate::{Error, Result, Text};

/// The start of an input that is JSON, without any whitespace.
fn json_start(sample: &Sample) -> Option<String> {
    let head = &sample.head[sample.head.iter().position(|line| !is_remark(line))?..];
    let bare = || head.iter().flat_map(|line| line.split_ascii_whitespace()).collect();
    head[0].starts_with(['[', '{']).then(bare)
}

/// A reader of JSON values that may each hold several sentences. `is_whole` says whether an array
/// at the top is one value, and not a list of them.
fn documents(
    is_whole: fn(&mut Lines) -> bool,
    mut convert: impl FnMut(&Value) -> Result<Vec<Record>> + Send + 'static,
) -> Next {
    let (mut values, mut ready) = (None, VecDeque::new());
    Box::new(move |lines| {
        let values = values.get_or_insert_with(|| Values::of_any_layout(is_whole(lines)));
        while ready.is_empty() {
            let whole = values.next(lines, |value| {
                ready = convert(&parsed(value.get())?)?.into();
                Ok(Record::default())
            })?;
            if whole.failed() {
                return Some(whole);
            }
            for record in &mut ready {
                (record.meta.line, record.raw) = (whole.meta.line, whole.raw.clone());
            }
        }
        ready.pop_front()
    })
}

/// A string or a number as text. Anything else is empty.
fn text(value: &Value) -> Text {
    match value {
        Value::String(text) => text.into(),
        Value::Number(number) => number.to_string().into(),
        _ => Text::default(),
    }
}

fn number(value: &Value) -> Option<usize> {
    let exact = value.as_u64().and_then(|number| u32::try_from(number).ok());
    exact.or_else(|| text(value).trim_end_matches(".0").parse().ok()).map(|number| number as usize)
}

fn offsets(object: &Value, start: &str, end: &str) -> Option<(usize, usize)> {
    number(&object[start]).zip(number(&object[end]))
}

/// The list that the tool always writes under this key.
fn list<'a>(object: &'a Value, key: &str, tool: &str) -> Result<&'a [Value]> {
    object[key].as_array().map(Vec::as_slice).ok_or_else(|| {
        Error::format(format!(
            "this object has no list \"{key}\", as {tool}'s JSON has; to parse its text, give \
             `format=\"jsonl\"`"
        ))
    })
}
