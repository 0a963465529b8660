//! Training grammars on a treebank.

use std::collections::HashMap;

use pyo3::prelude::*;
use treebridge::parse::annotation::{Annotation, Mark};
use treebridge::parse::{latent, lexicalized, pcfg, treebank};
use treebridge::sentence::Tree;
use treebridge::store::{ModelFile, Section};

use crate::errors::Raise;
use crate::pipeline::interruptible;
use crate::record::PyRecord;
use crate::schemes::PyHeadRules;

#[derive(FromPyObject)]
struct Choices {
    vertical: usize,
    horizontal: Option<usize>,
    forward: usize,
    min_count: usize,
    order: String,
    marks: Vec<String>,
}

#[pyclass(name = "Annotation", module = "treebridge._core", frozen)]
pub struct PyAnnotation(pub Annotation);

#[pymethods]
impl PyAnnotation {
    #[new]
    fn new(choices: Choices, heads: &PyHeadRules) -> PyResult<Self> {
        let Choices { vertical, horizontal, forward, min_count, order, marks } = choices;
        let marks = marks.iter().map(|name| Mark::named(name)).collect::<Result<_, _>>().raise()?;
        let (toward_head, heads) = (order == "head", heads.0.clone());
        Ok(Self(Annotation { vertical, horizontal, forward, min_count, toward_head, marks, heads }))
    }
}

pub fn file_of(section: &impl Section) -> Vec<u8> {
    let mut file = ModelFile::default();
    file.put(section);
    file.to_bytes()
}

/// Trees that are ready for training.
#[pyclass(module = "treebridge._core", frozen)]
pub struct Treebank(pub Vec<Tree>);

#[pymethods]
impl Treebank {
    #[new]
    fn new(
        py: Python,
        records: Vec<PyRef<PyRecord>>,
        renames: HashMap<String, String>,
        heads: &PyHeadRules,
    ) -> PyResult<Self> {
        let trees: Vec<_> = records.iter().filter_map(|record| record.inner.tree.clone()).collect();
        let renames = renames.into_iter().map(|(old, new)| (old.into(), new.into())).collect();
        let trees = trees.iter().map(|tree| &**tree);
        interruptible(py, 1, || treebank::prepare(trees, &renames, &heads.0)).map(Self)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }

    /// A model file.
    fn pcfg(&self, py: Python, annotation: &PyAnnotation) -> PyResult<Vec<u8>> {
        interruptible(py, 1, || Ok(file_of(&pcfg::Counts::new(&annotation.0.binarize(&self.0)?)?)))
    }

    /// A model file.
    fn lexicalized(&self, py: Python, heads: &PyHeadRules) -> PyResult<Vec<u8>> {
        interruptible(py, 1, || {
            Ok(file_of(&lexicalized::Statistics::new(&self.0, heads.0.clone())?))
        })
    }

    fn latent(
        &self,
        py: Python,
        heads: &PyHeadRules,
        cycles: usize,
        grammars: usize,
        seed: u64,
    ) -> PyResult<Trainer> {
        let settings = latent::Settings { cycles, grammars, seed };
        interruptible(py, 1, || latent::Trainer::new(&self.0, heads.0.clone(), settings))
            .map(Trainer)
    }
}

/// Trains a latent model step by step.
#[pyclass(module = "treebridge._core")]
struct Trainer(latent::Trainer);

#[pymethods]
impl Trainer {
    #[getter]
    fn steps_done(&self) -> usize {
        self.0.steps_done()
    }

    #[getter]
    fn steps_in_cycle(&self) -> usize {
        self.0.steps_in_cycle()
    }

    #[getter]
    fn states(&self) -> usize {
        self.0.states()
    }

    fn step(&mut self, py: Python, threads: usize) -> PyResult<()> {
        interruptible(py, threads, || self.0.step())
    }

    /// A model file.
    fn model(&self, py: Python, threads: usize) -> PyResult<Vec<u8>> {
        interruptible(py, threads, || Ok(file_of(&self.0.model())))
    }

    fn checkpoint(&self) -> Vec<u8> {
        self.0.checkpoint()
    }

    fn resume(&mut self, checkpoint: &[u8]) -> bool {
        self.0.resume(checkpoint)
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("MARKS", Mark::ALL.map(|mark| mark.0))?;
    module.add_class::<PyAnnotation>()?;
    module.add_class::<Trainer>()?;
    module.add_class::<Treebank>()
}
