//! Parsers, from a model file or a grammar.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::convert::{Bridge, Library};
use treebridge::lang;
use treebridge::model::{Model, Parsing, Terms};
use treebridge::parse::exact::ExactParser;
use treebridge::pipeline::{Chain, Stage};
use treebridge::segment::{Segmenter, one_sentence};
use treebridge::sentence::Labels;
use treebridge::simd::Instructions;
use treebridge::store::ModelFile;

use crate::bridge::PyLibrary;
use crate::errors::Raise;
use crate::grammar::PyGrammar;
use crate::pipeline::{PyStage, interruptible};
use crate::record::PyRecord;
use crate::schemes::PyScheme;

/// With more binary rules than this, even a short sentence can take over a second.
const MANY_RULES: usize = 200_000;

#[pyclass(name = "Parser", module = "treebridge._core", frozen)]
pub struct PyParser(pub Model, Arc<Library>, Arc<Terms>);

impl PyParser {
    pub fn segmenter(&self) -> Arc<dyn Segmenter> {
        self.0.segmenter.clone()
    }

    pub fn parsing(&self, max_words: usize, k: Option<usize>, wants_arcs: bool) -> Parsing {
        Parsing { model: self.0.clone(), wants_arcs, terms: self.2.clone(), max_words, k }
    }
}

#[pymethods]
impl PyParser {
    #[staticmethod]
    fn of_model(py: Python, bytes: &[u8], name: &str, library: &PyLibrary) -> PyResult<Self> {
        let model = py.detach(|| Model::load(&ModelFile::from_bytes(bytes)?, name, &library.0));
        Ok(Self(
            model.map_err(|error| error.in_file(Some(name))).raise()?,
            library.0.clone(),
            Arc::default(),
        ))
    }

    #[staticmethod]
    fn of_grammar(
        py: Python,
        grammar: &PyGrammar,
        ignore_case: bool,
        library: &PyLibrary,
    ) -> PyResult<Self> {
        let parser = interruptible(py, 1, || Ok(ExactParser::new(grammar.0.clone(), ignore_case)))?;
        Ok(Self(Model::of(Arc::new(parser), &library.0), library.0.clone(), Arc::default()))
    }

    /// The same parser, for text in this language.
    fn for_language(&self, code: &str) -> PyResult<Self> {
        Ok(Self(
            self.0.for_language(&lang::checked_code(code).raise()?),
            self.1.clone(),
            self.2.clone(),
        ))
    }

    /// The text as one sentence, in the words that the parser expects.
    fn sentence(&self, text: &str) -> PyRecord {
        one_sentence(&*self.0.segmenter, text).into()
    }

    /// The same parser, which keeps each of these as one phrase.
    fn with_terms(&self, terms: Vec<String>) -> Self {
        let terms = Terms::new(terms.iter().map(String::as_str), &*self.0.segmenter);
        Self(self.0.clone(), self.1.clone(), Arc::new(terms))
    }

    #[getter]
    fn language(&self) -> Option<&str> {
        self.0.origin.language.code.as_deref()
    }

    /// Whose labels its trees have.
    #[getter]
    fn labels(&self) -> Option<&str> {
        self.0.origin.language.labels.map(Labels::name)
    }

    #[getter]
    fn is_grammar(&self) -> bool {
        self.0.parser.grammatical().is_some()
    }

    /// The converter in its own file.
    #[getter]
    fn converter(&self) -> Option<PyScheme> {
        self.0.converter.clone().map(PyScheme)
    }

    /// With `arcs`, records get the model's own too: its network's, or its trained converter's.
    #[pyo3(signature = (max_words, k, arcs=true))]
    fn stage(&self, max_words: usize, k: Option<usize>, arcs: bool) -> PyResult<PyStage> {
        let model = &self.0;
        model.parser.check_k(k.unwrap_or(1)).raise()?;
        let size = model.parser.grammatical().map(|source| source.rules().binary.len());
        let own = model.converter.clone().filter(|own| arcs && own.trained().is_some());
        let mut stages: Vec<Arc<dyn Stage>> = vec![Arc::new(self.parsing(max_words, k, arcs))];
        if own.is_some() {
            stages.push(Arc::new(Bridge { want_arcs: true, own, ..Bridge::new(self.1.clone()) }));
        }
        Ok(PyStage { slow: k.is_some() || size > Some(MANY_RULES), ..PyStage::new(Chain(stages)) })
    }

    /// Gives trees the arcs that the network and the converter find together.
    fn consulting(&self) -> PyStage {
        PyStage::new(Chain(self.0.joint.iter().map(|joint| joint.clone() as _).collect()))
    }
}

/// The vector instruction sets that this processor has, the fastest first.
#[pyfunction]
fn instruction_sets() -> Vec<&'static str> {
    Instructions::available().into_iter().map(Instructions::name).collect()
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MAX_PARSE_WORDS", Parsing::MAX_WORDS)?;
    module.add_class::<PyParser>()?;
    module.add_function(wrap_pyfunction!(instruction_sets, module)?)
}
