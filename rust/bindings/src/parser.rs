//! Parsers, from a model file or a grammar.

use std::sync::Arc;

use pyo3::prelude::*;
use treebridge::lang::{self, Origin};
use treebridge::pack::Equipment;
use treebridge::parse::Parsing;
use treebridge::parse::exact::ExactParser;
use treebridge::parse::{self, Parser};
use treebridge::segment::Segmenter;
use treebridge::simd::Instructions;
use treebridge::store::ModelFile;

use crate::errors::Raise;
use crate::grammar::PyGrammar;
use crate::pipeline::{PyStage, interruptible};

/// With more binary rules than this, even a short sentence can take over a second.
const MANY_RULES: usize = 200_000;

#[pyclass(name = "Parser", module = "treebridge._core", frozen)]
pub struct PyParser(pub Arc<dyn Parser>, Known);

/// What else its file holds, and what the parser's records are told.
struct Known {
    equipment: Equipment,
    origin: Origin,
}

impl PyParser {
    fn new(parser: Arc<dyn Parser>, equipment: Equipment, asked: Option<&str>) -> Self {
        let mut origin =
            Origin::new(equipment.language.as_deref(), asked, |given| parser.language(given));
        origin.converter = equipment.converter.clone().map(|converter| converter as _);
        Self(parser, Known { equipment, origin })
    }

    pub fn segmenter(&self) -> Arc<dyn Segmenter> {
        match self.1.equipment.segmenter.clone() {
            Some(learned) => learned,
            None => self.0.clone().segmenter(),
        }
    }

    pub fn origin(&self) -> &Origin {
        &self.1.origin
    }

    pub fn parsing(&self, max_words: usize, k: Option<usize>) -> Parsing {
        Parsing { parser: self.0.clone(), origin: self.origin().clone(), max_words, k }
    }
}

#[pymethods]
impl PyParser {
    #[staticmethod]
    fn of_model(py: Python, bytes: &[u8], name: &str) -> PyResult<Self> {
        let parser = py.detach(|| -> treebridge::Result<_> {
            let file = ModelFile::from_bytes(bytes)?;
            Ok(Self::new(parse::load(&file)?, Equipment::of(&file, name)?, None))
        });
        parser.map_err(|error| error.in_file(Some(name))).raise()
    }

    #[staticmethod]
    fn of_grammar(py: Python, grammar: &PyGrammar, ignore_case: bool) -> PyResult<Self> {
        let parser = interruptible(py, 1, || Ok(ExactParser::new(grammar.0.clone(), ignore_case)))?;
        Ok(Self::new(Arc::new(parser), Equipment::default(), None))
    }

    /// The same parser, for text in this language.
    fn for_language(&self, code: &str) -> PyResult<Self> {
        let code = lang::checked_code(code).raise()?;
        Ok(Self::new(self.0.clone(), self.1.equipment.clone(), Some(&code)))
    }

    #[getter]
    fn language(&self) -> Option<&str> {
        self.origin().language.code.as_deref()
    }

    #[getter]
    fn is_grammar(&self) -> bool {
        self.0.grammatical().is_some()
    }

    fn stage(&self, max_words: usize, k: Option<usize>) -> PyResult<PyStage> {
        self.0.check_k(k.unwrap_or(1)).raise()?;
        let size = self.0.grammatical().map(|source| source.rules().binary.len());
        Ok(PyStage {
            slow: k.is_some() || size > Some(MANY_RULES),
            ..PyStage::new(self.parsing(max_words, k))
        })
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
