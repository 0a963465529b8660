//! Finds the arcs of trees by the means that their scheme and language call for.
//!
//! A learned converter is quicker on a few trees at once, so neighbouring records go together.

use std::borrow::Cow;

use super::super::to_arcs::Converted;
use super::super::{Scheme, by_heads};
use super::Bridge;
use crate::error::quoted;
use crate::lang::{self, universal};
use crate::pipeline::{check_length, guarded};
use crate::sentence::{Evidence, Labels, Language, Record, Tree, scheme};
use crate::{Error, Result};

/// A group of records ends at about this many words, so that its drafts stay in the cache too.
const GROUP_WORDS: usize = 400;

/// How many of these records make the next group. One that is too large for any stands alone.
pub fn group_size(records: &[Record]) -> usize {
    let mut words = 0;
    let overflows = |record: &Record| {
        words += record.size();
        words > GROUP_WORDS
    };
    records.iter().position(overflows).map_or(records.len(), |at| at.max(1))
}

/// A tree to convert.
pub struct Given<'a> {
    pub tree: &'a Tree,
    pub language: &'a Language,
    pub evidence: Option<&'a Evidence>,
}

impl<'a> Given<'a> {
    pub fn of(record: &'a Record, tree: &'a Tree) -> Self {
        Self { tree, language: &record.meta.language, evidence: record.meta.evidence.as_ref() }
    }
}

impl Bridge {
    /// The words of each record with their arcs, if all simply need arcs in one scheme. After a
    /// fault there are none, so that the records are converted one by one and only one fails.
    pub(super) fn words_together(&self, records: &mut [Record]) -> Option<Vec<Converted>> {
        let is_plain = |record: &Record| {
            !record.failed() && record.tree.is_some() && record.dependencies.is_none()
        };
        if !self.want_arcs || self.lossless || records.len() < 2 || !records.iter().all(is_plain) {
            return None;
        }
        let convert = || {
            records.iter_mut().for_each(lang::settle);
            let (scheme, mut given) =
                (self.target(&records[0])?, Vec::with_capacity(records.len()));
            for record in &*records {
                if !self.target(record)?.is_same(&scheme) {
                    return Ok(None);
                }
                given.extend(record.tree.as_deref().map(|tree| Given::of(record, tree)));
            }
            self.words_of_all(&given, &scheme).map(Some)
        };
        guarded(convert).ok()?
    }

    /// Each tree's words with their arcs.
    pub(super) fn words_of_all(&self, given: &[Given], scheme: &Scheme) -> Result<Vec<Converted>> {
        let is_bundled = matches!(scheme, Scheme::Bundled(_));
        let is_ud = scheme.name() == scheme::UD;
        let (mut by_rule, mut learned) = (Vec::new(), Vec::with_capacity(given.len()));
        for (at, &Given { tree, language, evidence }) in given.iter().enumerate() {
            check_length(tree.word_nodes().len(), self.max_words)?;
            let Some(converter) = scheme.trained() else {
                let rules = scheme.head_rules(self.head_rules.as_deref(), language)?;
                by_rule.push((at, by_heads::words(tree, rules)));
                continue;
            };
            if is_bundled && is_ud && language.labels == Some(Labels::Universal) {
                by_rule.push((at, universal::read(tree)?));
                continue;
            } else if is_bundled && !language.code.as_deref().is_none_or(lang::is_english) {
                return Err(only_english(scheme.name()));
            }
            // A parser's evidence is about UD: in English, as the bundled models have it.
            let takes_evidence = (is_bundled || language.labels != Some(Labels::English))
                && is_ud
                && converter.conventions().takes_evidence();
            let evidence = match (evidence, &self.consult) {
                _ if !takes_evidence => None,
                (None, Some(consult)) if is_bundled => {
                    consult(&tree.words().collect::<Vec<_>>())?.map(Cow::Owned)
                }
                _ => evidence.map(Cow::Borrowed),
            };
            learned.push((lang::as_learned(tree, language), evidence));
        }
        let mut all = Vec::new();
        if let Some(converter) = scheme.trained().filter(|_| !learned.is_empty()) {
            let sources = learned.iter().map(|(tree, evidence)| (&**tree, evidence.as_deref()));
            all = converter.arcs(&sources.collect::<Vec<_>>(), &self.library, self.confidences)?;
            if is_bundled {
                all.iter_mut().for_each(|each| converter.conventions().mend(&mut each.words));
            }
        }
        by_rule.into_iter().for_each(|(at, words)| all.insert(at, words.into()));
        Ok(all)
    }
}

fn only_english(scheme: &str) -> Error {
    Error::usage(format!(
        "the converter to {} is for English, and this sentence is in another language; use the \
         scheme heads or a file from `treebridge train converter`, or say `language=\"en\"`",
        quoted(scheme)
    ))
}
