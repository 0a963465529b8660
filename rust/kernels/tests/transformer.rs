use treebridge_kernels::functions::{exp, gelu};
use treebridge_kernels::product::Matrix;
use treebridge_kernels::simd::Instructions;
use treebridge_kernels::transformer::{Bert, Layer, Linear, Norm, Scratch, Table, Transformer};

/// With random weights, and heads of this size.
fn bert(width: usize, head: usize) -> Bert {
    fastrand::seed(1);
    let random = |count| (0..count).map(|_| 0.4 * fastrand::f32() - 0.2).collect::<Vec<_>>();
    let table = |rows| Table::of(&random(rows * width), width, 127);
    let norm = || Norm { gain: vec![1.0; width], shift: random(width), epsilon: 1e-12 };
    let linear = |inputs, outputs| {
        Linear::of(Matrix::new(&random(inputs * outputs), outputs), random(outputs))
    };
    let layer = |heads| Layer {
        heads,
        attend: linear(width, 3 * heads * head),
        mix: linear(heads * head, width),
        first_norm: norm(),
        widen: linear(width, 50),
        narrow: linear(50, width),
        second_norm: norm(),
    };
    let layers = vec![layer(3), layer(1)];
    Bert { pieces: table(9), shapes: table(2), positions: table(40), norm: norm(), layers }
}

#[test]
fn a_sequence_gets_the_same_bits_alone_among_others_and_with_any_instructions() {
    let pieces: Vec<_> = (0..60).map(|at| (at * at % 9, at % 2)).collect();
    for (width, head) in [(48, 32), (20, 5)] {
        let scratch = &mut Scratch::default();
        let plain = Transformer::new(bert(width, head), Instructions::Portable);
        let alone = plain.run(&pieces[2..39], &[37], scratch).unwrap();
        assert!(alone.iter().all(|value| value.is_finite()));
        // The first piece hears of the last.
        assert_ne!(plain.run(&pieces[2..38], &[36], scratch).unwrap()[..width], alone[..width]);
        for instructions in Instructions::available() {
            let own = Transformer::new(bert(width, head), instructions);
            let together = own.run(&pieces, &[2, 37, 21], scratch).unwrap();
            assert_eq!(together[2 * width..39 * width], alone);
        }
    }
}

#[test]
fn what_the_tables_lack_is_refused() {
    let own = Transformer::new(bert(16, 8), Instructions::chosen());
    for pieces in [vec![(9, 0)], vec![(0, 2)], vec![(0, 0); 41]] {
        assert!(own.run(&pieces, &[pieces.len()], &mut Scratch::default()).is_none());
    }
}

#[test]
fn sizes_that_do_not_fit_are_noticed() {
    let damages: [fn(&mut Bert); 4] = [
        |own| own.layers[0].heads = 0,
        |own| own.layers[0].heads = 5,
        |own| own.layers[1].second_norm.shift.truncate(3),
        |own| own.layers[0].mix = own.layers.remove(1).mix,
    ];
    assert!(bert(16, 8).is_sound());
    for damage in damages {
        let mut own = bert(16, 8);
        damage(&mut own);
        assert!(!own.is_sound());
    }
}

#[test]
fn the_approximations_keep_their_bounds() {
    // The normal distribution function, by summing its density.
    let mut below = 0.0;
    for step in -20_000..20_000 {
        let x = f64::from(step) / 1000.0;
        assert!((f64::from(gelu(x as f32)) - x * below).abs() < 3e-4, "{x}");
        below += (-(x + 0.0005).powi(2) / 2.0).exp() / std::f64::consts::TAU.sqrt() / 1000.0;
        let x = -4.0 * x.abs() as f32;
        assert!((exp(x) / x.exp() - 1.0).abs() < 1e-5, "{x}");
    }
}
