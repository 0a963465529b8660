//! Runs one piece of source with the widest vector instructions that the processor has.
//!
//! Kernels are loops over fixed-size arrays, which the compiler turns into vector instructions.
//! A kernel and all that it calls must be `#[inline(always)]`, so that it is compiled anew
//! inside each instruction set's entry point.

use std::sync::LazyLock;

#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "aarch64")]
    Neon(pulp::aarch64::Neon),
    Portable,
}

impl Instructions {
    /// All that this processor can run, the fastest first.
    pub fn available() -> Vec<Self> {
        [
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V4::try_new().map(Self::Avx512),
            #[cfg(target_arch = "x86_64")]
            pulp::x86::V3::try_new().map(Self::Avx2),
            #[cfg(target_arch = "aarch64")]
            pulp::aarch64::Neon::try_new().map(Self::Neon),
            Some(Self::Portable),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    /// The one that `TREEBRIDGE_SIMD` names if the processor has it, or else the fastest.
    pub fn chosen() -> Self {
        static CHOSEN: LazyLock<Instructions> = LazyLock::new(|| {
            let all = Instructions::available();
            let wanted = std::env::var("TREEBRIDGE_SIMD").unwrap_or_default();
            *all.iter().find(|set| set.name().eq_ignore_ascii_case(&wanted)).unwrap_or(&all[0])
        });
        *CHOSEN
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable => "portable",
        }
    }

    /// The bound makes the closure one that is called once, so no shim stands in the way of inlining.
    #[inline]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(set) => set.vectorize(kernel),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(set) => set.vectorize(kernel),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(set) => set.vectorize(kernel),
            Self::Portable => kernel(),
        }
    }
}

/// Runs a closure, marked `#[inline(always)]`, with the chosen instructions.
#[inline]
pub fn vectorized<T>(kernel: impl FnOnce() -> T) -> T {
    Instructions::chosen().run(kernel)
}

/// Stops the compiler from vectorising a loop across its rounds, which gathers lanes one by one.
#[inline(always)]
pub fn keep_lanes() {
    std::hint::black_box(());
}

const LANES: usize = 16;

/// The dot product. The order of its additions is fixed, so every processor gives the same bits.
#[inline(always)]
pub fn dot(left: &[f32], right: &[f32]) -> f32 {
    let ((left, left_rest), (right, right_rest)) =
        (left.as_chunks::<LANES>(), right.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (left, right) in left.iter().zip(right) {
        let products: [f32; LANES] = std::array::from_fn(|lane| left[lane] * right[lane]);
        sums = std::array::from_fn(|lane| sums[lane] + products[lane]);
    }
    let rest: f32 = left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum();
    total(sums) + rest
}

/// The sum, in an order that is as fixed as the dot product's.
#[inline(always)]
pub fn sum(values: &[f32]) -> f32 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for chunk in chunks {
        sums = std::array::from_fn(|lane| sums[lane] + chunk[lane]);
    }
    total(sums) + rest.iter().sum::<f32>()
}

#[inline(always)]
fn total(sums: [f32; LANES]) -> f32 {
    // Without the barrier the compiler narrows the caller's loop to suit the sums below.
    let sums = std::hint::black_box(sums);
    let quarter: [f32; 4] =
        std::array::from_fn(|i| (sums[i] + sums[i + 8]) + (sums[i + 4] + sums[i + 12]));
    (quarter[0] + quarter[2]) + (quarter[1] + quarter[3])
}

/// `sum += factor * values`.
#[inline(always)]
pub fn add_scaled(sum: &mut [f32], factor: f32, values: &[f32]) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}
