//! The stage that runs a script on each record of a stream.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::source::{self, Change};
use super::{Script, indices, phrases, spacing};
use crate::error::Kind;
use crate::format::Format;
use crate::heads::HeadRules;
use crate::pipeline::{Stage, guarded};
use crate::sentence::{Found, Record, Status, Surface};
use crate::{Error, Result};

/// A record of which no word is left comes out sound, with no tree. One on which an operation
/// fails is marked as faulty, and keeps the tree that it had.
pub struct Editing {
    script: Arc<Script>,
    heads: Arc<HeadRules>,
    /// Gives an edited record the trees that will be written.
    finish: Arc<dyn Stage>,
    /// The format that records were read in, if their own text is to be edited. The new text is
    /// then the lines that a changed record has `found`, and others are passed on as they are.
    source: Option<&'static Format>,
    /// The number of the first record that stops the run. Later ones need no edit.
    stopped_at: AtomicUsize,
}

/// What a script did to a record.
enum Outcome {
    Untouched,
    /// With its new text, if its format's own structure took the edit.
    Changed(Option<String>),
    Deleted,
}

impl Editing {
    pub fn new(
        script: Arc<Script>,
        heads: Arc<HeadRules>,
        finish: Arc<dyn Stage>,
        source: Option<&'static Format>,
    ) -> Self {
        Self { script, heads, finish, source, stopped_at: usize::MAX.into() }
    }

    fn edit_phrases(&self, record: &mut Record) -> Result<Outcome> {
        let cause = "this sentence has no phrases to edit; convert or parse it first, or write a \
            Semgrex pattern such as \"{} >obj=e {}\"";
        let old = record.tree.clone().ok_or_else(|| Error::usage(cause))?;
        let Some((new, origins)) = phrases::apply(&self.script.phrases, &old, &self.heads)? else {
            record.tree = None;
            record.meta.notes.push("the edit leaves nothing of this tree".into());
            return Ok(Outcome::Deleted);
        };
        if new == *old {
            return Ok(Outcome::Untouched);
        }
        record.keep_annotations();
        let meta = &mut record.meta;
        let new = indices::mended(&old, new, &origins, &mut meta.notes)?;
        let change = Change { old: &old, new: &new, origins: &origins };
        if !old.words().eq(new.words()) {
            meta.surface =
                meta.surface.as_ref().and_then(|surface| spacing::carried(surface, &change));
            meta.annotations = None;
        }
        let raw = record.raw.as_deref().zip(self.source);
        let text = raw.and_then(|(raw, format)| source::patched(raw.trim(), format, &change));
        (record.tree, record.dependencies) = (Some(Arc::new(new)), None);
        Ok(Outcome::Changed(text))
    }

    fn edit_arcs(&self, record: &mut Record) -> Result<Outcome> {
        let cause = "a pattern with braces edits dependencies, and this sentence has none; convert \
            or parse it first, or write a Tregex pattern such as \"NP < PP=p\"";
        let old = record.dependencies.clone().ok_or_else(|| Error::usage(cause))?;
        let mut new = old.clone();
        for rule in &self.script.arcs {
            new = rule.apply(&new)?.map_or(new, |edited| Arc::new(edited.tree));
        }
        if Arc::ptr_eq(&old, &new) {
            return Ok(Outcome::Untouched);
        }
        let forms = new.words().iter().map(|word| word.form.as_str());
        if !old.words().iter().map(|word| word.form.as_str()).eq(forms.clone()) {
            let of_text = |text| Surface::of_tokens(text, &forms.collect::<Vec<_>>(), &new.tokens);
            (record.meta.surface, record.meta.annotations) =
                (new.comment("text").map(of_text), None);
        }
        (record.tree, record.dependencies) = (None, Some(new));
        Ok(Outcome::Changed(None))
    }

    /// The record with its new text.
    fn in_source(
        &self,
        old: Record,
        mut new: Record,
        outcome: Outcome,
        format: &Format,
    ) -> Result<Record> {
        let raw = old.raw.clone().unwrap_or_default();
        let finished = |record| self.finish.apply_all(vec![record]).remove(0);
        let lines = match outcome {
            Outcome::Untouched => return Ok(new),
            Outcome::Changed(Some(text)) => Some(text),
            Outcome::Changed(None) => {
                source::rewritten(raw.trim(), format, &finished(old), &finished(new.clone()))
            }
            Outcome::Deleted => source::remainder(raw.trim(), format).map(String::from),
        };
        let lines = lines.ok_or_else(|| source::refusal(format))?;
        new.found = Some(Found { lines, ..Found::default() }.into());
        Ok(new)
    }

    fn stopping(&self, mut record: Record, error: Error) -> Record {
        self.stopped_at.fetch_min(record.meta.number, Ordering::Relaxed);
        let stop = Some(record.locate(error));
        record.found = Some(Found { stop, ..Found::default() }.into());
        record
    }
}

impl Stage for Editing {
    fn apply(&self, mut record: Record, out: &mut Vec<Record>) {
        if record.failed() || record.meta.number > self.stopped_at.load(Ordering::Relaxed) {
            return out.push(record);
        }
        let old = self.source.map(|format| (record.clone(), format));
        let edit =
            if self.script.is_for_dependencies() { Self::edit_arcs } else { Self::edit_phrases };
        let outcome = guarded(|| edit(self, &mut record));
        if let Ok(Outcome::Changed(_)) = outcome {
            let meta = &mut record.meta;
            (meta.logprob, meta.arc_confidences, record.sentence) = Default::default();
        }
        match (outcome, old) {
            (Err(error), _) if error.kind == Kind::Limit => out.push(self.stopping(record, error)),
            (Ok(outcome), Some((old, format))) => {
                let place = Record { meta: old.meta.clone(), ..Record::default() };
                let edited = guarded(|| self.in_source(old, record, outcome, format));
                out.push(edited.unwrap_or_else(|error| self.stopping(place, error)));
            }
            (Ok(Outcome::Deleted), None) => {
                record.dependencies = None;
                out.push(record);
            }
            (Ok(_), None) => self.finish.apply(record, out),
            (Err(error), _) => {
                self.finish.apply(record, out);
                if let Some(record) = out.last_mut() {
                    (record.fault, record.meta.status) = (Some(error.kind), Status::Error);
                    record.meta.reason = Some(error.cause);
                }
            }
        }
    }
}
