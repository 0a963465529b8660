//! Empty elements, as the restorer and a language's rules speak of them.

use crate::Text;

/// The trace of a fronted phrase, of an extraposed one, of one that an expletive stands for, and of
/// one that conjuncts share.
pub const FRONTED: &str = "*T*";
pub const EXTRAPOSED: &str = "*ICH*";
pub const EXPLETIVE: &str = "*EXP*";
pub const SHARED: &str = "*RNR*";

/// A place between the children of a phrase in a [`super::DraftTree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Gap {
    pub parent: usize,
    /// How many children stand before it.
    pub at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Antecedent {
    Phrase(usize),
    /// Another of the sentence's empty elements.
    Empty(usize),
}

/// A phrase or tag that has no words.
#[derive(Clone, Debug)]
pub struct Empty {
    pub gap: Gap,
    /// Its brackets without indices, such as `(NP (-NONE- *T*))`.
    pub shape: Text,
    /// What its last leaf is coindexed with.
    pub antecedent: Option<Antecedent>,
}

impl Empty {
    /// Its last leaf, such as `*T*`.
    pub fn kind(&self) -> &str {
        self.shape.trim_end_matches(')').rsplit(' ').next().unwrap_or_default()
    }

    /// Its top label, with its function tags.
    pub fn label(&self) -> &str {
        self.shape.trim_start_matches('(').split(' ').next().unwrap_or_default()
    }

    /// Whether it marks where a phrase that stands elsewhere belongs.
    pub fn is_trace_of_movement(&self) -> bool {
        matches!(self.kind(), FRONTED | EXTRAPOSED | EXPLETIVE | SHARED)
    }
}
