//! What the training of a neural parser shares with the parser.

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use treebridge::Error;
use treebridge::parse::{self, neural};
use treebridge::sentence::Sentence;
use treebridge::store::ModelFile;
use treebridge_kernels::product::{Matrix, Scratch, Weights};
use treebridge_kernels::simd::Instructions;

use crate::errors::Raise;
use crate::training::Treebank;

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
        words.iter().map(|word| (self.0.of(word), neural::word_shape(word))).unzip()
    }
}

/// The bytes of a model file, from `neural::Heads` as JSON, the graph, and the trees whose rules it
/// decodes with. It is tried out first.
#[pyfunction]
fn neural_model(heads: &str, graph: Vec<u8>, treebank: &Treebank) -> PyResult<Vec<u8>> {
    let heads: neural::Heads = serde_json::from_str(heads)
        .map_err(|error| {
            Error::model(format!("training diverged ({error}); lower --learning-rate"))
        })
        .raise()?;
    let mut file = ModelFile::default();
    file.put(&heads);
    file.put(&neural::Graph(graph));
    file.put(&neural::Rules::of(&treebank.0));
    parse::load(&file).and_then(|parser| parser.parse(&Sentence::of(["a", "b", "c"]))).raise()?;
    Ok(file.to_bytes())
}

/// A neural parser's file with these trees' rules, in place of any that it had.
#[pyfunction]
fn with_rules(model: &[u8], treebank: &Treebank) -> PyResult<Vec<u8>> {
    let mut file = ModelFile::from_bytes(model).raise()?;
    file.put(&neural::Rules::of(&treebank.0));
    neural::Neural::load(&file).raise()?;
    Ok(file.to_bytes())
}

fn matrix<'a>(array: &'a PyReadonlyArray2<f32>) -> PyResult<Matrix<'a>> {
    let (values, shape) = (array.as_slice()?, array.shape());
    Ok(if array.is_c_contiguous() {
        Matrix::new(values, shape[1])
    } else {
        Matrix::new(values, shape[0]).transposed()
    })
}

/// Writes `left @ right + biases` to `out`, computed in 8-bit integers.
#[pyfunction]
fn product(
    left: PyReadonlyArray2<f32>,
    right: PyReadonlyArray2<f32>,
    biases: PyReadonlyArray1<f32>,
    mut out: PyReadwriteArray2<f32>,
) -> PyResult<()> {
    let (rows, depth, columns) = (left.shape()[0], left.shape()[1], biases.len());
    let fit = right.shape() == [depth, columns] && out.shape() == [rows, columns];
    if !fit || !out.is_c_contiguous() || rows * depth * columns == 0 {
        return Err(PyValueError::new_err("the matrices are empty, or their shapes do not fit"));
    }
    let weights = Weights::new(matrix(&right)?, Instructions::chosen());
    let (biases, out) = (biases.as_slice()?, out.as_slice_mut()?);
    weights.multiply(matrix(&left)?, biases, out, &mut Scratch::default());
    Ok(())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Pieces>()?;
    module.add_function(wrap_pyfunction!(product, module)?)?;
    module.add_function(wrap_pyfunction!(with_rules, module)?)?;
    module.add_function(wrap_pyfunction!(neural_model, module)?)
}
