//! The stage that runs a script on each record of a stream.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Script, indices};
use crate::Error;
use crate::error::Kind;
use crate::heads::HeadRules;
use crate::pipeline::{Stage, guarded};
use crate::sentence::{Found, Record, Status, Tree};

/// A record of which no word is left comes out sound, with no tree. One on which an operation
/// fails is marked as faulty, and keeps the tree that it had.
pub struct Editing {
    script: Arc<Script>,
    heads: Arc<HeadRules>,
    /// Gives an edited record the trees that will be written.
    finish: Arc<dyn Stage>,
    /// The number of the first record that stops the run. Later ones need no edit.
    stopped_at: AtomicUsize,
}

impl Editing {
    pub fn new(script: Arc<Script>, heads: Arc<HeadRules>, finish: Arc<dyn Stage>) -> Self {
        Self { script, heads, finish, stopped_at: usize::MAX.into() }
    }
}

/// Gives the record its new tree. What described only the old one goes.
fn adopt(record: &mut Record, old: &Tree, new: Tree) {
    record.keep_annotations();
    let meta = &mut record.meta;
    if !old.words().eq(new.words()) {
        (meta.surface, meta.annotations) = (None, None);
    }
    (meta.logprob, meta.arc_confidences) = (None, None);
    meta.notes.extend(indices::broken(old, &new));
    (record.tree, record.dependencies, record.sentence) = (Some(Arc::new(new)), None, None);
}

impl Stage for Editing {
    fn apply(&self, mut record: Record, out: &mut Vec<Record>) {
        if record.failed() || record.meta.number > self.stopped_at.load(Ordering::Relaxed) {
            return out.push(record);
        }
        let Some(old) = record.tree.clone() else {
            record.fail(Error::usage(
                "this sentence has no phrases to edit; convert or parse it first",
            ));
            return out.push(record);
        };
        match guarded(|| self.script.apply(&old, &self.heads)) {
            Ok(Some(new)) => {
                if new != *old {
                    adopt(&mut record, &old, new);
                }
                self.finish.apply(record, out);
            }
            Ok(None) => {
                record.tree = None;
                record.meta.notes.push("the edit leaves nothing of this tree".into());
                out.push(record);
            }
            Err(error) if error.kind == Kind::Limit => {
                self.stopped_at.fetch_min(record.meta.number, Ordering::Relaxed);
                let stop = Some(record.locate(error));
                record.found = Some(Found { stop, ..Found::default() }.into());
                out.push(record);
            }
            Err(error) => {
                self.finish.apply(record, out);
                if let Some(record) = out.last_mut() {
                    (record.fault, record.meta.status) = (Some(error.kind), Status::Error);
                    record.meta.reason = Some(error.cause);
                }
            }
        }
    }
}
