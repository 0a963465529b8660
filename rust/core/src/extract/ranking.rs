//! How likely a triple is to be right: a logistic regression over a few of its traits.
//!
//! The weights were fitted on the development split of CaRB (Bhardwaj, Aggarwal and Mausam 2019), to
//! each triple's overlap with the one that people wrote for it.

use super::Reading;
use crate::sentence::WordNumber;

/// The construction that a triple comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Main,
    Relative,
    Participle,
    Adverbial,
    /// An adverbial clause with no tense.
    Adjunct,
    Complement,
    Apposition,
    Title,
}

pub struct Traits<'a> {
    pub kind: Kind,
    pub word: WordNumber,
    pub has_arguments: bool,
    /// The words whose arcs it relies on.
    pub arcs: &'a [WordNumber],
    /// How far into its coordinations it is, and how many triples those give.
    pub conjunct: usize,
    pub conjuncts: usize,
}

impl Reading<'_> {
    pub(super) fn likelihood(&self, traits: &Traits) -> f32 {
        let (s, word) = (self.sentence(), traits.word);
        let flag = |is_so: bool| f32::from(u8::from(is_so));
        let log = |count: usize| (count as f32).ln_1p();
        let bias = match traits.kind {
            Kind::Main => 0.4,
            Kind::Relative | Kind::Complement => 0.2,
            Kind::Participle | Kind::Apposition | Kind::Title => 0.1,
            Kind::Adverbial => 0.0,
            Kind::Adjunct => -0.4,
        };
        let odds = bias
            - 2.1 * flag(!traits.has_arguments)
            - 0.6 * log(traits.conjunct)
            - 0.7 * log(traits.conjuncts)
            + 0.6 * flag(self.stances[word].setting.holds)
            - 1.3 * flag(s.has(word, &["expl"]))
            + 0.5 * flag(s.is_set_off(word))
            + 0.7 * flag(s.is_verb(word))
            - 0.6 * log(s.ancestors(word).count())
            + 0.5 * traits.arcs.iter().map(|&at| s.confidence(at)).product::<f32>();
        1.0 / (1.0 + (-odds).exp())
    }
}
