use treebridge_kernels::product::{Matrix, Scratch, Weights};
use treebridge_kernels::simd::Instructions;

fn random(count: usize, seed: u64) -> Vec<f32> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| rng.f32() + rng.f32() - 0.9).collect()
}

fn transposed(values: &[f32], columns: usize) -> Vec<f32> {
    (0..columns).flat_map(|column| values.iter().skip(column).step_by(columns).copied()).collect()
}

fn product(left: Matrix, rows: usize, weights: &Weights) -> Vec<f32> {
    let mut out = vec![0.0; rows * weights.columns()];
    weights.multiply(left, &vec![0.5; weights.columns()], &mut out, &mut Scratch::default());
    out
}

#[test]
fn a_product_is_near_the_exact_one_and_the_same_with_any_instructions_and_layout() {
    for (rows, depth, columns) in [(1, 1, 1), (3, 7, 5), (6, 64, 32), (101, 43, 17), (9, 1100, 50)]
    {
        let (left, right) = (random(rows * depth, 1), random(depth * columns, 2));
        let weights = Weights::new(Matrix::new(&right, columns), Instructions::Portable);
        let found = product(Matrix::new(&left, depth), rows, &weights);
        for (at, value) in found.iter().enumerate() {
            let term = |k| left[at / columns * depth + k] * right[k * columns + at % columns];
            let exact = 0.5 + (0..depth).map(term).sum::<f32>();
            assert!((value - exact).abs() < 0.012 * (depth as f32).sqrt(), "{value} {exact}");
        }
        let (left, right) = (transposed(&left, depth), transposed(&right, columns));
        for instructions in Instructions::available() {
            let weights = Weights::new(Matrix::new(&right, depth).transposed(), instructions);
            assert_eq!(product(Matrix::new(&left, rows).transposed(), rows, &weights), found);
        }
    }
}

#[test]
fn a_row_does_not_depend_on_the_others() {
    let (mut left, right) = (random(7 * 40, 3), random(40 * 20, 4));
    left[0] = 1e6;
    let weights = Weights::new(Matrix::new(&right, 20), Instructions::chosen());
    let together = product(Matrix::new(&left, 40), 7, &weights);
    assert_eq!(product(Matrix::new(&left[6 * 40..], 40), 1, &weights), together[6 * 20..]);
}

#[test]
fn the_largest_levels_do_not_overflow() {
    for instructions in Instructions::available() {
        for sign in [1i8, -1] {
            let sum = |weights| product(Matrix::new(&[1.0; 64], 64), 1, &weights)[0] - 0.5;
            let own = Weights::new(Matrix::new(&[f32::from(sign); 64], 1), instructions);
            assert!((sum(own) - 64.0 * f32::from(sign)).abs() < 1.1);
            // Each four are shrunk to 128 in all.
            let given =
                Weights::quantised(&[(63 * sign).cast_unsigned(); 64], &[1.0], instructions);
            assert!((sum(given) - 16.0 * 128.0 * f32::from(sign)).abs() < 0.01);
        }
    }
}
