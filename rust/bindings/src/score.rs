//! Tallies of brackets and arcs, and the bootstrap.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use treebridge::score::{self, BracketCounts, ByLabel, Parameters};

use crate::errors::Raise;
use crate::pipeline::interruptible;
use crate::record::PyRecord;

type Counts = BTreeMap<&'static str, usize>;

macro_rules! counts {
    ($from:expr, $($field:ident)*) => { Counts::from([$((stringify!($field), $from.$field)),*]) };
}

fn by_label(table: &ByLabel) -> BTreeMap<&str, [usize; 3]> {
    table.0.iter().map(|(label, counts)| (label.as_str(), *counts)).collect()
}

#[pyclass(module = "treebridge._core")]
struct BracketTally(score::BracketTally);

#[pymethods]
impl BracketTally {
    /// `parameters` is the text and the name of an evalb parameter file.
    #[new]
    fn new(parameters: Option<(String, String)>, max_length: Option<usize>) -> PyResult<Self> {
        let read = |(text, name): (String, String)| {
            Parameters::from_text(&text).map_err(|error| error.in_file(Some(name)))
        };
        let parameters = parameters.map(read).transpose().raise()?;
        Ok(Self(score::BracketTally { parameters, max_length, ..Default::default() }))
    }

    fn add(&mut self, gold: &PyRecord, test: Option<&PyRecord>) -> Option<String> {
        self.0.add(gold.inner.tree.as_ref()?, test.and_then(|test| test.inner.tree.as_deref()))
    }

    #[getter]
    fn cutoff(&self) -> Option<usize> {
        self.0.parameters.as_ref().map(|parameters| parameters.cutoff)
    }

    #[getter]
    fn too_long(&self) -> usize {
        self.0.too_long
    }

    fn counts(&self, short: bool) -> Counts {
        let from: &BracketCounts = if short { &self.0.short } else { &self.0.all };
        counts!(from, sentences errors skipped gold test matched exact crossing no_crossing
            two_or_less_crossing words tags)
    }

    fn labels(&self) -> BTreeMap<&str, [usize; 3]> {
        by_label(&self.0.labels)
    }
}

#[pyclass(module = "treebridge._core")]
struct ArcTally(score::ArcTally);

#[pymethods]
impl ArcTally {
    #[new]
    fn new(max_length: Option<usize>) -> Self {
        Self(score::ArcTally { max_length, ..Default::default() })
    }

    fn add(&mut self, gold: &PyRecord, test: Option<&PyRecord>) -> Option<String> {
        let test = test.and_then(|test| test.inner.dependencies.as_deref());
        self.0.add(gold.inner.dependencies.as_ref()?, test)
    }

    #[getter]
    fn too_long(&self) -> usize {
        self.0.too_long
    }

    fn counts(&self) -> Counts {
        counts!(self.0, sentences exact words heads labeled with_subtypes content content_labeled
            upos tags lemmas gold_enhanced test_enhanced enhanced)
    }

    fn labels(&self) -> BTreeMap<&str, [usize; 3]> {
        by_label(&self.0.relations)
    }
}

/// The label and span of each phrase that PARSEVAL counts, in pre-order.
#[pyfunction]
fn scored_phrases(record: &PyRecord) -> Vec<(&str, usize, usize)> {
    record.inner.tree.as_deref().map(score::phrases).unwrap_or_default()
}

/// The difference, and the ends of its 95% interval.
#[pyfunction]
fn paired_bootstrap(py: Python, rows: Vec<[u64; 4]>, samples: usize) -> PyResult<(f64, f64, f64)> {
    let interval = interruptible(py, 1, || score::paired_bootstrap(&rows, samples))?;
    Ok((interval.difference, interval.low, interval.high))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<BracketTally>()?;
    module.add_class::<ArcTally>()?;
    module.add_function(wrap_pyfunction!(scored_phrases, module)?)?;
    module.add_function(wrap_pyfunction!(paired_bootstrap, module)?)
}
