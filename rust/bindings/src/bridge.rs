//! The conversion stage, and training converters.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::convert::{
    self, Bridge, DeepTreebank, Inflection, Layers, Library, Senses, Treebank,
};
use treebridge::lang::en::Penn;
use treebridge::sentence::Record;

use crate::errors::Raise;
use crate::pipeline::{Batch, PyStage, interruptible};
use crate::record::PyRecord;
use crate::schemes::{PyHeadRules, PyScheme};
use crate::training::file_of;

#[derive(FromPyObject)]
struct Conversion {
    tree: bool,
    arcs: bool,
    discontinuous: bool,
    lossless: bool,
    function_tags: bool,
    traces: bool,
    confidences: bool,
    max_words: usize,
}

#[pyclass(name = "Library", module = "treebridge._core", frozen)]
pub struct PyLibrary(pub Arc<Library>);

#[pymethods]
impl PyLibrary {
    #[new]
    fn new(files: Vec<(String, PathBuf)>, restorer: PathBuf) -> Self {
        Self(Arc::new(Library::new(files, restorer)))
    }

    fn scheme(&self, name: &str) -> PyResult<PyScheme> {
        self.0.scheme(name).map(PyScheme).raise()
    }

    fn bridge(
        &self,
        conversion: Conversion,
        scheme: Option<&PyScheme>,
        source: Option<&PyScheme>,
        head_rules: Option<&PyHeadRules>,
        own: Option<&PyScheme>,
    ) -> PyStage {
        PyStage::new(Bridge {
            library: self.0.clone(),
            want_tree: conversion.tree,
            want_arcs: conversion.arcs,
            discontinuous: conversion.discontinuous,
            scheme: scheme.map(|scheme| scheme.0.clone()),
            source: source.map(|scheme| scheme.0.clone()),
            head_rules: head_rules.map(|rules| rules.0.clone()),
            lossless: conversion.lossless,
            layers: Layers { function_tags: conversion.function_tags, traces: conversion.traces },
            own: own.map(|scheme| scheme.0.clone()),
            confidences: conversion.confidences,
            max_words: conversion.max_words,
        })
    }
}

/// Why a record that has both trees has them. With rules, its arcs came from its tree.
#[pyfunction]
fn explain(record: &PyRecord, rules: Option<&PyHeadRules>) -> Option<String> {
    let (tree, arcs) = record.inner.tree.as_ref().zip(record.inner.dependencies.as_ref())?;
    Some(convert::explain(tree, arcs, rules.map(|rules| &*rules.0), &record.inner.meta.exceptions))
}

/// Each version of each sentence as a record, if the layers are of one treebank.
#[pyfunction]
fn paired(py: Python, trees: &Batch, arcs: &Batch) -> PyResult<Option<Vec<PyRecord>>> {
    let pairing = interruptible(py, 1, || convert::pair(&trees.0, &arcs.0))?;
    let record = |(tree, dependencies)| Record { tree, dependencies, ..Record::default() }.into();
    Ok(pairing.is_parallel().then(|| pairing.versions.into_iter().map(record).collect()))
}

/// Trees, their arcs, and whether they teach each direction.
type Given<'py> = (PyRefMut<'py, Batch>, PyRefMut<'py, Batch>, (bool, bool));

/// The bytes of a converter file. It empties the batches.
#[pyfunction]
#[expect(clippy::too_many_arguments)]
fn train_converter(
    py: Python,
    treebanks: Vec<Given>,
    name: &str,
    language: Option<&str>,
    library: &PyLibrary,
    lexicon: Vec<Inflection>,
    threads: usize,
    report: Py<PyAny>,
) -> PyResult<Vec<u8>> {
    let treebank = |(mut trees, mut arcs, teaches): Given| Treebank {
        trees: std::mem::take(&mut trees.0),
        arcs: std::mem::take(&mut arcs.0),
        teaches,
    };
    let treebanks: Vec<_> = treebanks.into_iter().map(treebank).collect();
    // A progress message that cannot be shown is no reason to lose the model.
    let report = |message: &str| Python::attach(|py| drop(report.call1(py, (message,))));
    interruptible(py, threads, || {
        Ok(convert::train(&treebanks, name, language, &library.0, &lexicon, &report)?.to_bytes())
    })
}

/// The bytes of a restorer's file, from Penn trees, each batch with whether only its movement is
/// to be trusted.
#[pyfunction]
fn train_restorer(
    py: Python,
    batches: Vec<(PyRef<Batch>, bool)>,
    senses: Vec<(String, bool, u8)>,
) -> PyResult<Vec<u8>> {
    let treebanks: Vec<_> = batches
        .iter()
        .map(|(batch, only_movement)| DeepTreebank {
            trees: batch.0.iter().filter_map(|record| record.tree.as_deref()).collect(),
            only_movement: *only_movement,
        })
        .collect();
    interruptible(py, 1, || {
        Ok(file_of(&convert::train_restorer(&treebanks, &Penn, Senses::new(&senses))?))
    })
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MAX_CONVERT_WORDS", Bridge::MAX_WORDS)?;
    module.add_function(wrap_pyfunction!(paired, module)?)?;
    module.add_function(wrap_pyfunction!(explain, module)?)?;
    module.add_function(wrap_pyfunction!(train_converter, module)?)?;
    module.add_function(wrap_pyfunction!(train_restorer, module)?)?;
    module.add_class::<PyHeadRules>()?;
    module.add_class::<PyScheme>()?;
    module.add_class::<PyLibrary>()
}
