//! Head rules, schemes and the conversion stage.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::convert::{Bridge, Library, Scheme};
use treebridge::heads::HeadRules;

use crate::errors::Raise;
use crate::pipeline::PyStage;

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
        HeadRules::named(name).map(|rules| Self(Arc::new(rules.clone())))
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
    fn new(folder: PathBuf) -> Self {
        Self(Arc::new(Library::new(folder)))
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

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MAX_CONVERT_WORDS", Bridge::MAX_WORDS)?;
    module.add_class::<PyHeadRules>()?;
    module.add_class::<PyScheme>()?;
    module.add_class::<PyLibrary>()
}
