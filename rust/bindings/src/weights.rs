//! A network's weights, which come from Python as NumPy's arrays.

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use treebridge::parse::neural::Layers;
use treebridge_kernels::product::{Matrix, Scratch, Weights};
use treebridge_kernels::simd::Instructions;
use treebridge_kernels::transformer::{Bert, Layer, Linear, Norm, Table};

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

fn table(item: Bound<PyAny>) -> PyResult<Table> {
    let (rows, most): (PyReadonlyArray2<f32>, i8) = item.extract()?;
    Ok(Table::of(rows.as_slice()?, rows.shape()[1], most))
}

fn linear(item: Bound<PyAny>) -> PyResult<Linear> {
    let (weights, biases): (PyReadonlyArray2<f32>, Vec<f32>) = item.extract()?;
    Ok(Linear::of(matrix(&weights)?.transposed(), biases))
}

fn norm(item: Bound<PyAny>) -> PyResult<Norm> {
    let (gain, shift, epsilon) = item.extract()?;
    Ok(Norm { gain, shift, epsilon })
}

fn layer(items: Bound<PyAny>) -> PyResult<Layer> {
    Ok(Layer {
        heads: items.get_item("heads")?.extract()?,
        attend: linear(items.get_item("attend")?)?,
        mix: linear(items.get_item("mix")?)?,
        first_norm: norm(items.get_item("first_norm")?)?,
        widen: linear(items.get_item("widen")?)?,
        narrow: linear(items.get_item("narrow")?)?,
        second_norm: norm(items.get_item("second_norm")?)?,
    })
}

/// From the dictionary that `_neural/layers.py` makes.
pub fn layers(items: &Bound<PyAny>) -> PyResult<Layers> {
    let each = items.get_item("layers")?.try_iter()?;
    let bert = Bert {
        pieces: table(items.get_item("pieces")?)?,
        shapes: table(items.get_item("shapes")?)?,
        positions: table(items.get_item("positions")?)?,
        norm: norm(items.get_item("norm")?)?,
        layers: each.map(|own| layer(own?)).collect::<PyResult<_>>()?,
    };
    Ok(Layers {
        bert,
        project: linear(items.get_item("project")?)?,
        sizes: items.get_item("sizes")?.extract()?,
        bilinear: linear(items.get_item("bilinear")?)?,
    })
}
