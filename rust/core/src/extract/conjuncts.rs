//! A coordinated phrase as one phrase for each of its conjuncts.

use super::Reading;
use super::stance::negation;
use crate::lang::meanings::Class;
use crate::sentence::WordNumber;

/// A longer coordination is left whole.
const MOST_CONJUNCTS: usize = 12;

pub type Words = Vec<WordNumber>;

impl Reading<'_> {
    /// The whole phrase and then, if they can be said one by one, the phrase with each conjunct.
    pub(super) fn alternatives(
        &self,
        first: WordNumber,
        whole: Words,
        predicate: WordNumber,
    ) -> Vec<Words> {
        let s = self.sentence();
        let conjuncts: Words = std::iter::once(first)
            .chain(s.with(first, &["conj"]).filter(|word| whole.contains(word)))
            .collect();
        let is_joint = |word| s.is(word, Class::Collective);
        let is_name = conjuncts.len() == 2 && s.form(s.extents[conjuncts[1]].0) == "&";
        if !(2..=MOST_CONJUNCTS).contains(&conjuncts.len())
            || is_name
            || s.is_disjunction(first)
            || negation::is_negative_phrase(s, first)
            || conjuncts.iter().any(|&word| negation::is_excluded(s, word))
            || is_joint(predicate)
            || s.markers(first).chain(s.with(predicate, &["advmod"])).any(is_joint)
        {
            return vec![whole];
        }
        let last = s.extents[conjuncts[conjuncts.len() - 1]].1;
        let opening = s
            .with(first, &["case", "mark", "cop", "cc"])
            .filter(|&word| word < first)
            .map(|word| s.extents[word].1.next())
            .max();
        let (start, end) = (opening.unwrap_or(s.extents[first].0), s.extents[conjuncts[1]].0);
        let with = |&conjunct: &WordNumber| {
            let (own, is_bare) = (
                s.extents[conjunct],
                !s.has(conjunct, &["det", "nummod"])
                    && s.upos(conjunct) == "NOUN"
                    && !s.with(conjunct, &["nmod"]).any(|word| word < conjunct),
            );
            let keeps = |&word: &WordNumber| match word {
                _ if s.base(word) == "cc" && conjuncts.contains(&s.head(word)) => false,
                _ if s.base(word) == "fixed" && s.base(s.head(word)) == "cc" => false,
                _ if word > last => true,
                _ if conjunct == first => word < end,
                _ if word < start => {
                    word < s.extents[first].0 || !s.has(conjunct, &["case", "mark"])
                }
                // A bare noun shares the first one's article or possessor.
                _ if word < first && is_bare => s.with(first, &["det", "nmod"]).any(|other| {
                    other < first && word <= s.extents[other].1 && !s.is(other, Class::Indefinite)
                }),
                _ => own.0 <= word && word <= own.1,
            };
            whole.iter().copied().filter(keeps).collect()
        };
        std::iter::once(whole.clone()).chain(conjuncts.iter().map(with)).collect()
    }
}
