//! The integer product by rten's kernels, which cover AVX-512 with VNNI, Arm and all the rest.

use rten_gemm::{GemmExecutor, GemmInputA, GemmInputB, GemmOptions, PackedBMatrix};
use rten_tensor::Matrix;

use super::levels::{PANEL, Quad, Rows};

type Executor = GemmExecutor<u8, i8, i32>;

pub struct Panels(PackedBMatrix<i8>);

impl Panels {
    pub fn new(quads: &[Quad], columns: usize) -> Self {
        let depth = 4 * quads.len() * PANEL / columns;
        let mut levels = vec![0; depth * columns];
        for (first, panel) in (0..).step_by(PANEL).zip(quads.chunks(depth / 4)) {
            for (row, levels) in levels.chunks_mut(columns).enumerate() {
                let own = panel[row / 4].0.map(|four| (four >> (8 * (row % 4))) as i8);
                levels[first..][..PANEL].copy_from_slice(&own);
            }
        }
        Self(Executor::new().prepack_b(Matrix::from_data([depth, columns], &levels[..])))
    }

    pub fn multiply(&self, rows: &Rows, sums: &mut [i32]) {
        let left = Matrix::from_data([rows.scales.len(), rows.depth], &rows.levels[..]);
        let (left, right) = (GemmInputA::Unpacked(left), GemmInputB::Packed(&self.0));
        Executor::new().gemm(sums, left, right, GemmOptions::default()).expect("the sizes fit");
    }
}
