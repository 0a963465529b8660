//! Documents in JSON Lines: each object has an id and a running text.

use std::collections::HashMap;
use std::sync::Arc;

use serde_json::value::RawValue;

use super::ReadOptions;
use super::json::{self, id_text, next_value};
use super::lines::Lines;
use super::registry::{Format, Holds, reading};
use super::running::Paragraphs;
use crate::error::quoted;
use crate::sentence::Record;
use crate::{Error, Text};

pub static JSONL: Format = Format {
    name: "jsonl",
    holds: Holds::Text,
    shows: |sample| sample.find(|line| json::starts_object(line) && !json::is_sentence(line)),
    open: |options| reading(Documents::new(options), Documents::next),
    ..Format::BLANK
};

struct Documents {
    id_field: String,
    text_field: String,
    /// What sets the ids that we make apart from those of the run's other inputs.
    prefix: Option<Text>,
    /// The document's own record, and the rest of its text.
    current: Option<(Record, Lines, Paragraphs)>,
}

impl Documents {
    fn new(options: &ReadOptions) -> Self {
        let later = options.document.as_deref().filter(|_| options.records_before > 0);
        Self {
            id_field: options.id_field.clone(),
            text_field: options.text_field.clone(),
            prefix: options.id_prefix.clone().or(later.map(Into::into)),
            current: None,
        }
    }

    fn next(&mut self, lines: &mut Lines) -> Option<Record> {
        loop {
            if let Some((document, text, paragraphs)) = &mut self.current
                && let Some(paragraph) = paragraphs.next(text)
            {
                let mut passage = paragraph.passage;
                passage.iter_mut().for_each(|passage| passage.is_whole_file = false);
                return Some(Record { passage, ..document.clone() });
            }
            let mut text = String::new();
            let mut document = next_value(lines, |object| Ok(self.document(object, &mut text)))?;
            let line = document.meta.line.unwrap_or(0);
            let id = document.meta.document.get_or_insert_with(|| match &self.prefix {
                Some(prefix) => format!("{prefix}:{line}").into(),
                None => line.to_string().into(),
            });
            document.meta.id = Some((**id).into());
            if document.failed() {
                document.meta.id = Some(format!("{}-1", document.id()).into());
                return Some(document);
            }
            self.current =
                Some((document, Lines::of_string(text, usize::MAX), Paragraphs::default()));
        }
    }

    fn document(&self, object: HashMap<String, Box<RawValue>>, text: &mut String) -> Record {
        let mut record = Record::default();
        let id = object.get(&self.id_field).and_then(|id| id_text(id));
        record.meta.document = id.map(|id| Arc::from(&*id));
        match object.get(&self.text_field).and_then(|raw| json::string(raw, &mut record.meta.notes))
        {
            Some(own) => *text = own,
            None => record.fail(Error::format(format!(
                "this object has no string {}; name the field with `text_field`",
                quoted(&self.text_field)
            ))),
        }
        record
    }
}
