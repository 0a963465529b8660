//! The XML of Perseus's Ancient Greek and Latin Dependency Treebank, which Arethusa also writes.

use rustc_hash::FxHashMap;

use super::{Row, sentence};
use crate::error::quoted;
use crate::format::registry::{Format, Holds};
use crate::format::xml::{self, Element, Sentence};
use crate::sentence::Record;
use crate::{Error, Result, Text};

pub static PERSEUS: Format = Format {
    name: "perseus",
    holds: Holds::Arcs,
    shows: |sample| {
        let has_words = sample.has_tag(&["<word "]) && sample.has_tag(&[" relation="]);
        let is_named = sample.has_tag(&["<treebank"]) && sample.has_tag(&["aldt", "xml:lang"]);
        (has_words || is_named).then_some(0)
    },
    open: |_| xml::open::<Perseus>(),
    ..Format::BLANK
};

#[derive(Default)]
struct Perseus {
    id: Option<Text>,
    document: Option<Text>,
    passage: Option<Text>,
    rows: Vec<Row>,
}

impl Sentence for Perseus {
    const ELEMENT: &'static str = "sentence";

    fn start(&mut self, element: &Element) -> Result<()> {
        let own = |key| element.get(key).filter(|value| !value.is_empty()).map(Text::from);
        if element.name == "sentence" {
            (self.id, self.document, self.passage) = (own("id"), own("document_id"), own("subdoc"));
        } else if element.name == "word" {
            let (id, form) = (element.need("id")?.into(), element.need("form")?.into());
            let [lemma, tag, head, relation] =
                ["lemma", "postag", "head", "relation"].map(|key| own(key).unwrap_or_default());
            let mut row = Row { id, form, lemma, tag, head, relation, ..Row::default() };
            row.note("Artificial", element.get("artificial").unwrap_or_default());
            self.rows.push(row);
            return Ok(());
        }
        element.skip()
    }

    fn end(&mut self, _: &str) {}

    fn finish(mut self) -> Result<Record> {
        // Editing leaves gaps among the ids, so the words are numbered anew.
        let mut numbers = FxHashMap::from_iter([(Text::from("0"), Text::from("0"))]);
        for (number, row) in (1usize..).zip(&mut self.rows) {
            let id = std::mem::replace(&mut row.id, number.to_string().into());
            if numbers.insert(id.clone(), row.id.clone()).is_some() {
                return Err(Error::format(format!("the id {} is taken; change it", quoted(&id))));
            }
        }
        for row in self.rows.iter_mut().filter(|row| !row.head.is_empty()) {
            let cause = || format!("the head {} is no word's id; correct it", quoted(&row.head));
            row.head = numbers.get(&row.head).ok_or_else(|| Error::format(cause()))?.clone();
        }
        let mut record = sentence(self.rows, None);
        // By this treebank's guidelines, the last punctuation is a root of its own.
        record.meta.notes.clear();
        (record.meta.id, record.meta.document) =
            (self.id, self.document.map(|name| (*name).into()));
        record.meta.fields = self.passage.map(|passage| [("subdoc".into(), passage)].into());
        Ok(record)
    }
}
