//! Training the parts that a parser needs in another language than English.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use treebridge::sentence::{Labels, Tree};
use treebridge::store::ModelFile;
use treebridge::{convert, lang, model, segment};

use crate::errors::Raise;
use crate::pipeline::{Batch, interruptible};
use crate::training::file_of;

fn trees_of(batch: &Batch) -> Vec<&Tree> {
    batch.0.iter().filter_map(|record| record.tree.as_deref()).collect()
}

/// Whether the trees may be English, and whose labels they have.
#[pyfunction]
fn language_of_treebank(trees: &Batch, language: Option<&str>) -> (bool, &'static str) {
    let language = lang::language_of_trees(&trees_of(trees), language);
    let labels = language.labels.unwrap_or(Labels::English).name();
    (language.code.as_deref().is_none_or(lang::is_english), labels)
}

/// A model file that holds only a segmenter.
#[pyfunction]
fn train_segmenter(py: Python, sentences: &Batch, enclitics: Vec<String>) -> PyResult<Vec<u8>> {
    interruptible(py, 1, || {
        let written = model::text::sentences(&sentences.0, &enclitics);
        Ok(file_of(&segment::Learned::train(&written, &enclitics)?))
    })
}

/// A converter file, for a treebank that has no dependencies.
#[pyfunction]
fn train_on_trees(py: Python, trees: &Batch) -> PyResult<Vec<u8>> {
    interruptible(py, 1, || Ok(convert::train_on_trees(trees_of(trees))?.to_bytes()))
}

/// One model file with the sections of all these.
#[pyfunction]
fn joined_models(models: Vec<PyBackedBytes>) -> PyResult<Vec<u8>> {
    let mut all = ModelFile::default();
    for model in models {
        all.extend(ModelFile::from_bytes(&model).raise()?);
    }
    Ok(all.to_bytes())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(language_of_treebank, module)?)?;
    module.add_function(wrap_pyfunction!(train_segmenter, module)?)?;
    module.add_function(wrap_pyfunction!(train_on_trees, module)?)?;
    module.add_function(wrap_pyfunction!(joined_models, module)?)
}
