//! A network's weights, which come from Python as NumPy's arrays.

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pythonize::pythonize;
use treebridge_kernels::product::{Matrix, Scratch, Weights};
use treebridge_kernels::simd::Instructions;
use treebridge_kernels::transformer::{Linear, Table};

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
pub fn product(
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

/// The fields of a `Linear` without biases. `weights` has a row for each output.
#[pyfunction]
pub fn quantised_linear<'py>(weights: PyReadonlyArray2<'py, f32>) -> PyResult<Bound<'py, PyAny>> {
    Ok(pythonize(weights.py(), &Linear::of(matrix(&weights)?.transposed(), Vec::new()))?)
}

/// The fields of a `Table`, in which each row's largest value has the level `most`.
#[pyfunction]
pub fn quantised_table<'py>(
    rows: PyReadonlyArray2<'py, f32>,
    most: i8,
) -> PyResult<Bound<'py, PyAny>> {
    Ok(pythonize(rows.py(), &Table::of(rows.as_slice()?, rows.shape()[1], most))?)
}
