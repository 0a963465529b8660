//! Documents in JSON: an object a line, an array of objects or strings, or indented objects.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde_json::value::RawValue;

use super::{is_named, passages};
use crate::error::{listed, quoted};
use crate::format::ReadOptions;
use crate::format::json::{self, id_text};
use crate::format::registry::{Format, Holds};
use crate::format::values::{self, Values};
use crate::sentence::Record;
use crate::{Error, Result};

pub static JSONL: Format = Format {
    name: "jsonl",
    holds: Holds::Text,
    shows: |sample| match values::first_of_array(sample) {
        Some(first) => (!json::is_sentence(&first)).then_some(0),
        None => sample.find(|line| json::starts_object(line) && !json::is_sentence(line)),
    },
    open: |options| {
        let (mut values, own) = (Values::default(), options.clone());
        passages(options, move |lines| {
            let mut text = String::new();
            let mut record = values.next(lines, |value| document(value, &own, &mut text))?;
            // The items of an array may share a line, so they are numbered.
            if let Some(item) = values.item().filter(|_| record.meta.document.is_none()) {
                let file = own.document.as_deref().filter(|_| own.records_before > 0);
                let prefix = own.id_prefix.as_deref().or(file);
                let id = prefix.map_or(item.to_string(), |prefix| format!("{prefix}:{item}"));
                record.meta.document = Some(id.into());
            }
            Some((record, text))
        })
    },
    ..Format::BLANK
};

fn document(value: &RawValue, options: &ReadOptions, text: &mut String) -> Result<Record> {
    let mut record = Record::default();
    if value.get().starts_with('"') {
        *text = json::string(value, &mut record.meta.notes).unwrap_or_default();
        return Ok(record);
    }
    let object: BTreeMap<String, Box<RawValue>> = json::parsed(value.get())?;
    let field = |name: &str| {
        let other_case = || object.iter().find(|(key, _)| is_named(key, name)).map(|found| found.1);
        object.get(name).or_else(other_case)
    };
    let id_name = options.id_field.as_deref().unwrap_or("id");
    record.meta.document = field(id_name).and_then(|id| id_text(id)).map(|id| Arc::from(&*id));
    let name = options.text_field.as_deref().unwrap_or("text");
    let others = object.iter().filter(|(key, value)| {
        !is_named(key, name) && !is_named(key, id_name) && !value.get().starts_with(['[', '{'])
    });
    let others: Arc<[_]> =
        others.map(|(key, value)| (key.into(), id_text(value).unwrap_or_default())).collect();
    record.meta.fields = Some(others).filter(|others| !others.is_empty());
    match field(name).and_then(|raw| json::string(raw, &mut record.meta.notes)) {
        Some(own) => *text = own,
        None => record.fail(Error::format(format!(
            "this object has no string {}; name the field with `text_field` (it has {})",
            quoted(name),
            if object.is_empty() {
                "none".into()
            } else {
                listed(object.keys().map(|k| quoted(k)))
            }
        ))),
    }
    Ok(record)
}
