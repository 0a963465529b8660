//! What a chart can compute. Each question is a way to add and multiply (Goodman 1999).

use num_bigint::BigUint;

/// A commutative semiring in which infinite sums exist, so that cycles have a value.
pub trait Semiring: Clone + PartialEq {
    const ZERO: Self;

    /// The value of one use of a rule.
    fn rule(logprob: f64) -> Self;

    fn add(&mut self, other: &Self);

    /// Zero times anything is zero, infinity included.
    fn times(&self, other: &Self) -> Self;

    /// `self * (1 + cycle + cycle² + ...)`.
    fn repeated(&self, cycle: &Self) -> Self;

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    /// What the value takes besides its own size.
    fn heap_bytes(&self) -> usize {
        0
    }

    /// Whether adding `other` would change nothing that matters.
    fn absorbs(&self, other: &Self) -> bool {
        let mut sum = self.clone();
        sum.add(other);
        sum == *self
    }
}

/// Whether there is a derivation.
impl Semiring for bool {
    const ZERO: Self = false;

    fn rule(_: f64) -> Self {
        true
    }

    fn add(&mut self, other: &Self) {
        *self |= other;
    }

    fn times(&self, other: &Self) -> Self {
        self & other
    }

    fn repeated(&self, _: &Self) -> Self {
        *self
    }
}

/// The best derivation's log probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Best(pub f64);

impl Semiring for Best {
    const ZERO: Self = Self(f64::NEG_INFINITY);

    fn rule(logprob: f64) -> Self {
        Self(logprob)
    }

    fn add(&mut self, other: &Self) {
        self.0 = self.0.max(other.0);
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }

    fn repeated(&self, _: &Self) -> Self {
        *self
    }
}

/// The best derivation's negative log probability, in fixed point.
///
/// Integers make ties exact. Each rule costs one unit more than it should, so going round a
/// cycle always costs something, and following the best edges always ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(pub i64);

impl Cost {
    const UNITS: f64 = (1u64 << 40) as f64;
    const HIGHEST: i64 = i64::MAX / 4;

    pub fn logprob(self) -> f64 {
        -self.0 as f64 / Self::UNITS
    }
}

impl Semiring for Cost {
    const ZERO: Self = Self(i64::MAX);

    fn rule(logprob: f64) -> Self {
        Self(((-logprob * Self::UNITS).round() as i64).clamp(-Self::HIGHEST, Self::HIGHEST) + 1)
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        self.0 = self.0.min(other.0);
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        match self.is_zero() || other.is_zero() {
            true => Self::ZERO,
            false => Self((self.0 + other.0).clamp(-Self::HIGHEST, Self::HIGHEST)),
        }
    }

    fn repeated(&self, _: &Self) -> Self {
        *self
    }
}

/// The logarithm of the sum of all derivations' probabilities. It is infinite if that diverges.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Total(pub f64);

impl Total {
    /// A double cannot hold a share whose logarithm is below this.
    const LOST: f64 = -40.0;
    /// A share whose logarithm is below this changes only a double's last digits.
    const NEGLIGIBLE: f64 = -34.0;
    /// Probabilities that were meant to sum to 1 may fall this far short by rounding.
    pub const NEARLY_ONE: f64 = -1e-14;
}

impl Semiring for Total {
    const ZERO: Self = Self(f64::NEG_INFINITY);

    fn rule(logprob: f64) -> Self {
        Self(logprob)
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        let (high, low) = if self.0 > other.0 { (self.0, other.0) } else { (other.0, self.0) };
        // The test is also false for two infinities.
        self.0 = if low - high > Self::LOST { high + (low - high).exp().ln_1p() } else { high };
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() { Self::ZERO } else { Self(self.0 + other.0) }
    }

    fn repeated(&self, cycle: &Self) -> Self {
        let sum =
            if cycle.0 > Self::NEARLY_ONE { f64::INFINITY } else { -(-cycle.0.exp_m1()).ln() };
        self.times(&Self(sum))
    }

    fn absorbs(&self, other: &Self) -> bool {
        other.0 <= self.0 + Self::NEGLIGIBLE
    }
}

/// Whether there are no derivations, some, or no end of them. It is much cheaper than counting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cardinality {
    None,
    Finite,
    Infinite,
}

impl Semiring for Cardinality {
    const ZERO: Self = Self::None;

    fn rule(_: f64) -> Self {
        Self::Finite
    }

    fn add(&mut self, other: &Self) {
        *self = (*self).max(*other);
    }

    fn times(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() { Self::None } else { (*self).max(*other) }
    }

    fn repeated(&self, cycle: &Self) -> Self {
        if cycle.is_zero() { *self } else { self.times(&Self::Infinite) }
    }
}

/// How many derivations there are.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    Finite(BigUint),
    /// Finite, with over a million bits. Nested empty rules can square a count at each level.
    Vast,
    Infinite,
}

impl Count {
    const MOST_BITS: u64 = 1 << 20;
}

impl Semiring for Count {
    const ZERO: Self = Self::Finite(BigUint::ZERO);

    fn rule(_: f64) -> Self {
        Self::Finite(1u32.into())
    }

    fn heap_bytes(&self) -> usize {
        if let Self::Finite(count) = self {
            count.bits().div_ceil(u8::BITS.into()) as usize
        } else {
            0
        }
    }

    fn add(&mut self, other: &Self) {
        match (self, other) {
            (Self::Finite(sum), Self::Finite(other)) => *sum += other,
            (sum, other) if *sum < *other => *sum = other.clone(),
            _ => {}
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self, other) {
            _ if self.is_zero() || other.is_zero() => Self::ZERO,
            (Self::Finite(a), Self::Finite(b)) if a.bits() + b.bits() > Self::MOST_BITS => {
                Self::Vast
            }
            (Self::Finite(a), Self::Finite(b)) => Self::Finite(a * b),
            _ => self.max(other).clone(),
        }
    }

    fn repeated(&self, cycle: &Self) -> Self {
        if cycle.is_zero() { self.clone() } else { self.times(&Self::Infinite) }
    }
}
