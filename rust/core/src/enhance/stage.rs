//! The stage that gives each record's arcs their enhanced graph.

use std::sync::Arc;

use super::Enhancer;
use crate::error::quoted;
use crate::lang;
use crate::pipeline::Change;
use crate::sentence::{DependencyTree, Record, Remark, scheme};
use crate::{Error, Result};

pub struct Enhancing {
    pub enhancer: Arc<Enhancer>,
    /// Whether a graph that is there already stays.
    pub keep: bool,
    /// Whether arcs that cannot be enhanced are a fault. If not, they pass with a warning.
    pub strict: bool,
    /// Whether they pass without one, for a reader that does as well without the graph.
    pub quiet: bool,
}

/// Why these arcs cannot be enhanced, if they cannot.
fn unfit(arcs: &DependencyTree, is_english: bool) -> Option<String> {
    if !is_english {
        Some("only English is enhanced, and these arcs are in another language".into())
    } else if arcs.scheme != scheme::UD {
        let scheme = quoted(&arcs.scheme);
        Some(format!(
            "only UD is enhanced, and these arcs are in the scheme {scheme}; convert them to ud"
        ))
    } else {
        None
    }
}

impl Change for Enhancing {
    fn change(&self, record: &mut Record) -> Result<()> {
        lang::settle(record);
        let is_english = lang::may_be_english(record);
        let Some(arcs) = &mut record.dependencies else { return Ok(()) };
        record.meta.wants_graph = true;
        if self.keep && arcs.has_graph() {
            return Ok(());
        }
        match unfit(arcs, is_english) {
            Some(cause) if self.strict => return Err(Error::usage(cause)),
            Some(_) if self.quiet => {}
            Some(cause) => record.meta.remarks.push(Remark::Warning(cause.into())),
            None => {
                if arcs.has_graph() && arcs.verbatim {
                    record.meta.notes.push("replaced the enhanced graph that the input had".into());
                }
                self.enhancer.enhance(Arc::make_mut(arcs), record.tree.as_deref());
            }
        }
        Ok(())
    }
}
