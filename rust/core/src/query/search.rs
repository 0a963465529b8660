//! The stage that searches each record of a stream.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::report::Style;
use super::{Found, Match, Pattern, Wanted, report};
use crate::error::Kind;
use crate::heads::HeadRules;
use crate::pipeline::{Change, Stage};
use crate::sentence::{Meta, NodeId, Record};
use crate::{Error, Result};

pub enum Output {
    Count,
    Lines,
    Json,
    /// This stage gives arcs to a tree that has a match, for its lemmas.
    Table(Arc<dyn Stage>),
    /// Records with a match go through this stage, to get the trees that will be written.
    Sentences(Arc<dyn Stage>),
    /// So does each matching phrase, as a record of its own.
    Phrases(Arc<dyn Stage>),
}

pub struct Searching {
    finding: Finding,
    /// Gives a record the kind of tree that the pattern is for.
    prepare: Arc<dyn Stage>,
}

struct Finding {
    pattern: Arc<Pattern>,
    heads: Arc<HeadRules>,
    output: Output,
    wanted: Wanted,
    /// The number of the first record that stops the run. Later ones need no search.
    stopped_at: AtomicUsize,
}

impl Searching {
    pub fn new(
        pattern: Arc<Pattern>,
        heads: Arc<HeadRules>,
        prepare: Arc<dyn Stage>,
        output: Output,
        wanted: Wanted,
    ) -> Self {
        Self {
            finding: Finding { pattern, heads, output, wanted, stopped_at: usize::MAX.into() },
            prepare,
        }
    }
}

impl Change for Finding {
    fn change(&self, record: &mut Record) -> Result<()> {
        if record.meta.number > self.stopped_at.load(Ordering::Relaxed) {
            return Ok(());
        }
        let matches = match (self.pattern.is_for_dependencies(), &record.tree, &record.dependencies)
        {
            (false, Some(tree), _) => {
                self.pattern.find(tree, NodeId::TOP, &self.heads, self.wanted)
            }
            (true, _, Some(arcs)) => self.pattern.find_words(arcs, self.wanted),
            _ => Err(Error::usage("this sentence has no tree to search; parse it first")),
        };
        let mut found = Found::default();
        match matches {
            Err(error) if error.kind == Kind::Limit && self.pattern.backtracks(self.wanted) => {
                self.stopped_at.fetch_min(record.meta.number, Ordering::Relaxed);
                found.stop = Some(record.locate(error));
            }
            matches => found.matches = matches?,
        }
        let has_lines = matches!(self.output, Output::Lines | Output::Json | Output::Table(_));
        if !found.matches.is_empty() && has_lines {
            if let (Output::Table(convert), None) = (&self.output, &record.dependencies)
                && !self.pattern.names().is_empty()
            {
                let mut converted = Vec::new();
                convert.apply(record.clone(), &mut converted);
                record.dependencies = converted.pop().and_then(|own| own.dependencies);
            }
            let style = match (&self.output, self.wanted) {
                (Output::Json, _) => Style::Json,
                (Output::Table(_), _) => Style::Table,
                (_, Wanted::Bindings) => Style::WithBindings,
                _ => Style::Plain,
            };
            found.lines = report::lines(record, &self.pattern, &self.heads, &found.matches, style)?;
        }
        record.found = (!found.matches.is_empty() || found.stop.is_some()).then(|| found.into());
        Ok(())
    }
}

/// The phrase as a sentence of its own. A word stands for the node above it.
fn phrase(record: &Record, number: usize, found: &Match) -> Record {
    let Meta { file, line, language, .. } = record.meta.clone();
    let id = Some(format!("{}.{number}", record.id()).into());
    let mut part = match &record.tree {
        Some(tree) => {
            let node = NodeId::new(found.node);
            let top = tree.parent(node).filter(|_| tree.is_leaf(node));
            tree.subtree(top.unwrap_or(node)).map_or_else(Record::from, Record::from)
        }
        None => Record::default(),
    };
    part.meta = Meta { file, line, language, id, number: record.meta.number, ..part.meta };
    part.found = Some(Found { matches: vec![found.clone()], ..Found::default() }.into());
    part
}

impl Stage for Searching {
    fn apply(&self, record: Record, out: &mut Vec<Record>) {
        let (mut prepared, finding) = (Vec::new(), &self.finding);
        // A tree that is there is searched as it is, however the stage would change it.
        if record.tree.is_some() && !finding.pattern.is_for_dependencies() {
            finding.apply(record, out);
        } else {
            let given = record.dependencies.clone();
            self.prepare.apply(record, &mut prepared);
            if let (Output::Table(_), [only]) = (&finding.output, &mut prepared[..]) {
                only.dependencies = only.dependencies.take().or(given);
            }
            prepared.into_iter().for_each(|record| finding.apply(record, out));
        }
        let matched = |record: &mut Record| record.found.as_ref().is_some_and(|f| f.stop.is_none());
        match &finding.output {
            Output::Sentences(finish) => {
                if let Some(record) = out.pop_if(matched) {
                    finish.apply(record, out);
                }
            }
            Output::Phrases(finish) => {
                let Some(record) = out.pop_if(matched) else { return };
                for (number, found) in (1..).zip(record.found.iter().flat_map(|f| &f.matches)) {
                    finish.apply(phrase(&record, number, found), out);
                }
            }
            _ => {}
        }
    }
}
