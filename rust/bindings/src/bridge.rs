//! Head rules, schemes and the conversion stage.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::convert::{self, Bridge, Library, Scheme, Treebank};
use treebridge::heads::HeadRules;

use crate::errors::Raise;
use crate::pipeline::{Batch, PyStage, interruptible};
use crate::record::PyRecord;

#[pyclass(name = "HeadRules", module = "treebridge._core", frozen)]
pub struct PyHeadRules(pub Arc<HeadRules>);

#[pymethods]
impl PyHeadRules {
    #[new]
    fn new(text: &str, name: &str) -> PyResult<Self> {
        HeadRules::from_text(text)
            .map(|rules| Self(Arc::new(rules)))
            .map_err(|e| e.in_file(Some(name)))
            .raise()
    }

    #[staticmethod]
    fn named(name: &str) -> Option<Self> {
        treebridge::lang::en::heads::named(name).map(|rules| Self(Arc::new(rules.clone())))
    }
}

#[pyclass(name = "Scheme", module = "treebridge._core", frozen)]
pub struct PyScheme(pub Scheme);

#[pymethods]
impl PyScheme {
    #[new]
    fn new(bytes: &[u8], name: &str) -> PyResult<Self> {
        Scheme::from_bytes(bytes).map(Self).map_err(|error| error.in_file(Some(name))).raise()
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    /// The table that a learned scheme starts from.
    fn head_rules(&self) -> PyResult<Option<PyHeadRules>> {
        let rules =
            self.0.converter().map(|converter| converter.head_rules()).transpose().raise()?;
        Ok(rules.map(|rules| PyHeadRules(Arc::new(rules.clone()))))
    }
}

#[derive(FromPyObject)]
struct Wishes {
    tree: bool,
    arcs: bool,
    discontinuous: bool,
    lossless: bool,
    function_tags: bool,
    max_words: usize,
}

#[pyclass(name = "Library", module = "treebridge._core", frozen)]
struct PyLibrary(Arc<Library>);

#[pymethods]
impl PyLibrary {
    #[new]
    fn new(files: Vec<(String, PathBuf)>) -> Self {
        Self(Arc::new(Library::new(files)))
    }

    fn scheme(&self, name: &str) -> PyResult<PyScheme> {
        self.0.scheme(name).map(PyScheme).raise()
    }

    fn bridge(
        &self,
        wishes: Wishes,
        scheme: Option<&PyScheme>,
        source: Option<&PyScheme>,
        head_rules: Option<&PyHeadRules>,
    ) -> PyStage {
        PyStage::new(Bridge {
            library: self.0.clone(),
            want_tree: wishes.tree,
            want_arcs: wishes.arcs,
            discontinuous: wishes.discontinuous,
            scheme: scheme.map(|scheme| scheme.0.clone()),
            source: source.map(|scheme| scheme.0.clone()),
            head_rules: head_rules.map(|rules| rules.0.clone()),
            lossless: wishes.lossless,
            function_tags: wishes.function_tags,
            max_words: wishes.max_words,
        })
    }
}

/// Why a record that has both trees has them. With rules, its arcs came from its tree.
#[pyfunction]
fn explain(record: &PyRecord, rules: Option<&PyHeadRules>) -> Option<String> {
    let (tree, arcs) = record.inner.tree.as_ref().zip(record.inner.dependencies.as_ref())?;
    Some(convert::explain(tree, arcs, rules.map(|rules| &*rules.0)))
}

/// Trees, their arcs, and whether they teach each direction.
type Given<'py> = (PyRefMut<'py, Batch>, PyRefMut<'py, Batch>, (bool, bool));

/// The bytes of a converter file. It empties the batches.
#[pyfunction]
fn train_converter(
    py: Python,
    treebanks: Vec<Given>,
    name: &str,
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
    interruptible(py, threads, || convert::train(&treebanks, name, &report))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MAX_CONVERT_WORDS", Bridge::MAX_WORDS)?;
    module.add_function(wrap_pyfunction!(explain, module)?)?;
    module.add_function(wrap_pyfunction!(train_converter, module)?)?;
    module.add_class::<PyHeadRules>()?;
    module.add_class::<PyScheme>()?;
    module.add_class::<PyLibrary>()
}
