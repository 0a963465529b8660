//! The integer product by rten's kernels, which cover Arm and the oldest x86 processors.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_tensor::Matrix;

use super::Results;
use super::levels::{Levels, OCTET, PANEL, Rows};

type Executor = GemmExecutor<u8, i8, i32>;

pub struct Panels(PackedBMatrix<i8>);

impl Panels {
    pub fn new(levels: &Levels, depth: usize) -> Self {
        let shape = [depth.next_multiple_of(OCTET), levels.scales.len()];
        let levels: Vec<_> =
            levels.unpacked(shape[0], shape[1]).into_iter().map(u8::cast_signed).collect();
        Self(Executor::new().prepack_b(Matrix::from_data(shape, &levels[..])))
    }

    pub fn multiply(&self, rows: &Rows, sums: &mut Vec<i32>, results: &mut Results) {
        let panels = results.scales.len();
        sums.resize(rows.scales.len() * panels * PANEL, 0);
        let left = Matrix::from_data([rows.scales.len(), rows.depth], &rows.levels[..]);
        let (left, right) = (GemmInputA::Unpacked(left), GemmInputB::Packed(&self.0));
        Executor::new().gemm(sums, left, right, GemmOptions::default()).expect("the sizes fit");
        for (row, sums) in sums.as_chunks().0.chunks(panels).enumerate() {
            sums.iter().enumerate().for_each(|(panel, sums)| results.put(row, panel, *sums));
        }
    }
}
