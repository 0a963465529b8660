//! How a record comes to know its language, and what the user is told of it.

use std::sync::Arc;

use super::recognise::{is_foreign, language_of_arcs, language_of_trees};
use super::{UNDETERMINED, is_english};
use crate::error::quoted;
use crate::sentence::{Language, Meta, Record, Remark};
use crate::{Error, Result, Text};

/// The code, if it has the form of a language tag.
pub fn checked_code(code: &str) -> Result<Text> {
    let mut parts = code.split(['-', '_']);
    let is_language =
        |part: &str| (2..=3).contains(&part.len()) && part.bytes().all(|c| c.is_ascii_alphabetic());
    let is_detail = |part: &str| {
        (1..=8).contains(&part.len()) && part.bytes().all(|c| c.is_ascii_alphanumeric())
    };
    if parts.next().is_some_and(is_language) && parts.all(is_detail) {
        return Ok(code.into());
    }
    Err(Error::usage(format!(
        "the language {} is no code; give one such as en, fr or zh-Hant",
        quoted(code)
    )))
}

/// Judges a record by itself, if no file, model or caller has settled its language.
pub fn settle(record: &mut Record) {
    let language = &mut record.meta.language;
    if let Some(arcs) = record.dependencies.as_ref().filter(|_| *language == Language::default()) {
        language.code = Some(language_of_arcs(std::iter::once(arcs.words())).into());
    }
    if let Some(tree) = record.tree.as_deref().filter(|_| language.labels.is_none()) {
        *language = language_of_trees(&[tree], language.code.as_deref());
    }
}

/// Whether English rules may touch the record, once it is settled.
pub fn may_be_english(record: &Record) -> bool {
    record.meta.language.code.as_deref().is_none_or(is_english)
}

/// What a parser says of each sentence that it parses.
#[derive(Clone, Default)]
pub struct Origin {
    pub language: Language,
    /// The warning, if the user has named another language than the model's.
    pub conflict: Option<Arc<str>>,
}

const CURE: &str = "give a model for its language with `model`, or spaCy's or Stanza's with \
    `treebridge parse --parser`";

impl Origin {
    /// `stated` is the language in the model's manifest, and `asked` the one that the user names.
    /// `judge` gives what the model's own tags or words show, given either.
    pub fn new(
        stated: Option<&str>,
        asked: Option<&str>,
        judge: impl FnOnce(Option<&str>) -> Language,
    ) -> Self {
        let main = |code: &str| match is_english(code) {
            true => super::ENGLISH.into(),
            false => code.split(['-', '_']).next().unwrap_or(code).to_ascii_lowercase(),
        };
        let stated = stated.filter(|code| *code != UNDETERMINED);
        let differing = stated.zip(asked).filter(|(stated, asked)| main(stated) != main(asked));
        let conflict = differing.map(|(stated, asked)| {
            let stated = if is_english(stated) { "English".into() } else { quoted(stated) };
            format!("the model is for {stated}, and the text is in {}; {CURE}", quoted(asked))
                .into()
        });
        Self { language: judge(stated.or(asked)), conflict }
    }

    pub fn mark(&self, meta: &mut Meta) {
        (meta.language, meta.is_parsed) = (self.language.clone(), true);
        meta.remarks = self.conflict.iter().cloned().map(Remark::Warning).collect();
    }
}

/// What the user should be told once of these records, each with the first that it is true of.
/// The text that an English model has parsed is judged here, many sentences together.
pub fn remarks<'a>(records: impl Iterator<Item = &'a Record> + Clone) -> Vec<(&'a Record, Remark)> {
    let mut found: Vec<(&Record, Remark)> = Vec::new();
    for record in records.clone() {
        for remark in &record.meta.remarks {
            if found.iter().all(|(_, known)| known != remark) {
                found.push((record, remark.clone()));
            }
        }
    }
    let mut parsed = records.filter(|Record { meta, .. }| {
        let is_best = meta.rank.is_none_or(|(rank, _)| rank == 1);
        meta.is_parsed && is_best && meta.language.code.as_deref().is_some_and(is_english)
    });
    let is_warned = found.iter().any(|(_, remark)| matches!(remark, Remark::Warning(_)));
    if !is_warned && is_foreign(parsed.clone().map(Record::words)) {
        let warning = format!("the model is for English, and this text seems not to be; {CURE}");
        found.extend(parsed.next().map(|first| (first, Remark::Warning(warning.into()))));
    }
    found
}
