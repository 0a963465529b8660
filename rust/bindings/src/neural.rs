//! What the training of a neural parser shares with the parser.

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pythonize::{depythonize, pythonize};
use treebridge::Error;
use treebridge::lang::lemma;
use treebridge::parse::{self, neural};
use treebridge::sentence::Sentence;
use treebridge::spelling::folded;
use treebridge::store::ModelFile;

use crate::errors::Raise;
use crate::training::Treebank;
use crate::weights;

#[pyclass(module = "treebridge._core", frozen)]
struct Pieces(neural::Pieces);

#[pymethods]
impl Pieces {
    #[new]
    fn new(tokenizer: &str, unknown: u32) -> PyResult<Self> {
        neural::Pieces::new(tokenizer, unknown).map(Self).raise()
    }

    /// Each word's pieces, and each word's shape.
    fn of(&self, words: Vec<String>) -> (Vec<Vec<u32>>, Vec<u32>) {
        words.iter().map(|word| self.0.of(word)).map(|own| (own.pieces.to_vec(), own.shape)).unzip()
    }
}

/// The edit that makes the lemma of the word, the ending that it cuts off, and the word's key in a
/// lexicon.
#[pyfunction]
fn lemma_edit(form: &str, tag: &str, lemma: &str) -> (String, String, u64) {
    let edit = lemma::edit_of(form, lemma);
    (edit.to_string(), lemma::removed(&edit, &folded(form)).into(), lemma::key(form, tag))
}

/// The bytes of a model file, from the fields of `Classifiers`, the encoder as an ONNX graph or as
/// the fields of `EncoderWeights`, and the trees whose rules it decodes with besides those of
/// `base`. The model is tried out first.
#[pyfunction]
fn neural_model(
    classifiers: Bound<PyAny>,
    encoder: Bound<PyAny>,
    treebank: Option<&Treebank>,
    base: Option<&[u8]>,
) -> PyResult<Vec<u8>> {
    let mut file = base.map(ModelFile::from_bytes).transpose().raise()?.unwrap_or_default();
    file.put(&depythonize::<neural::Classifiers>(&classifiers)?);
    match encoder.cast::<PyBytes>() {
        Ok(graph) => file.put(&neural::Graph(graph.as_bytes().to_vec())),
        Err(_) => file.put(&depythonize::<neural::EncoderWeights>(&encoder)?),
    }
    let rules = file.has::<neural::Rules>().then(|| file.get::<neural::Rules>());
    file.put(
        &rules.transpose().raise()?.unwrap_or_default().with(treebank.map_or(&[], |own| &own.0)),
    );
    parse::load(&file).and_then(|parser| parser.parse(&Sentence::of(["a", "b", "c"]))).raise()?;
    Ok(file.to_bytes())
}

/// The inverse of `neural_model`: the fields of a model's `Classifiers` and `EncoderWeights`.
#[pyfunction]
fn neural_weights<'py>(py: Python<'py>, model: &[u8], name: &str) -> PyResult<Bound<'py, PyAny>> {
    let sections = ModelFile::from_bytes(model).and_then(|file| {
        if !file.has::<neural::EncoderWeights>() {
            return Err(Error::model(
                "only a neural model whose encoder is built like BERT can learn more, and not one \
                 of release 0.1.0; give another, such as english",
            ));
        }
        Ok((file.get::<neural::Classifiers>()?, file.get::<neural::EncoderWeights>()?))
    });
    Ok(pythonize(py, &sections.map_err(|error| error.in_file(Some(name))).raise()?)?)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Pieces>()?;
    module.add_function(wrap_pyfunction!(weights::product, module)?)?;
    module.add_function(wrap_pyfunction!(weights::quantised_linear, module)?)?;
    module.add_function(wrap_pyfunction!(weights::quantised_table, module)?)?;
    module.add_function(wrap_pyfunction!(lemma_edit, module)?)?;
    module.add_function(wrap_pyfunction!(neural_model, module)?)?;
    module.add_function(wrap_pyfunction!(neural_weights, module)?)
}
