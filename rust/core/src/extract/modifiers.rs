//! The modifiers of a noun that say something of their own: appositions and relative clauses.

use super::Reading;
use super::sentence::SUBJECTS;
use super::stance::{is_specific, negation};
use crate::lang::meanings::Class;
use crate::sentence::WordNumber;

impl Reading<'_> {
    /// A noun's phrase as it would stand in another clause: without its preposition, its own
    /// clause's words, and what is set off from it. It ends before the modifier, if that is below it.
    pub(super) fn nominal(&self, noun: WordNumber, modifier: WordNumber) -> Vec<WordNumber> {
        let s = self.sentence();
        let is_below = s.ancestors(modifier).any(|above| above == noun);
        let opening = s
            .with(noun, &["cop", "nsubj", "case", "mark", "cc"])
            .filter(|&at| at < noun && s.word(at).relation != "cc:preconj")
            .last();
        let is_clause = !s.is_nominal(noun) && self.frames[noun].is_predicate && !is_below;
        s.phrase(noun, |at| match s.base(at) {
            _ if at == modifier || self.is_aside(at) => false,
            _ if s.head(at) != noun || is_clause => true,
            _ if Some(at) <= opening || is_below && at > modifier => false,
            "conj" => !self.frames[at].is_predicate,
            "advmod" => !self.frames[noun].is_predicate,
            base => !super::phrases::CLAUSAL.contains(&base),
        })
    }

    /// Whether the phrase is set off from its noun, which says as much without it.
    pub(super) fn is_aside(&self, at: WordNumber) -> bool {
        let s = self.sentence();
        matches!(s.base(at), "appos" | "acl" | "parataxis") && s.is_set_off(at)
    }

    /// For an apposition that says what its noun is, the subject and the predicate of that.
    pub(super) fn apposition(&self, at: WordNumber) -> Option<(WordNumber, WordNumber)> {
        let (s, noun) = (self.sentence(), self.sentence().head(at));
        if s.base(at) != "appos" || !s.is_english || self.frames[at].is_predicate {
            return None;
        }
        let first = s.extents[at].0.through(at).find(|&word| s.base(word) != "punct")?;
        let is_described = |word| {
            s.upos(word) == "NOUN"
                || s.upos(word) == "PROPN"
                    && (s.has(word, &["det"])
                        || s.is(word, Class::Title)
                        || s.with(word, &["nmod"]).any(|other| s.has(other, &["case"])))
        };
        let is_plain = s.form(first.previous()) == ","
            && !s.has(at, &["case", "cc", "advmod", "mark"])
            && !negation::is_negative_phrase(s, noun);
        // After a further noun, it is not sure which of the two it describes.
        let follows = |bases: &[&str]| s.with(noun, bases).any(|word| noun < word && word < at);
        match (s.upos(noun), s.upos(at)) {
            _ if !is_plain || follows(&["conj"]) && !s.is_plural(at) => None,
            ("NOUN", "NOUN") if follows(&["nmod", "acl"]) => None,
            ("NOUN", "PROPN") if !is_specific(s, noun) => Some((at, noun)),
            ("NOUN", "PROPN") => Some((noun, at)),
            ("NOUN", "NOUN") => Some((noun, at)).filter(|_| s.has(at, &["det", "nmod"])),
            ("PROPN", _) => Some((noun, at)).filter(|_| is_described(at)),
            _ => None,
        }
    }

    /// The noun that a clause is said of. In "Ann is a vet who sings", that is Ann.
    pub(super) fn referent(&self, noun: WordNumber) -> WordNumber {
        let (s, stance) = (self.sentence(), &self.stances[noun]);
        let is_indefinite = s.find(noun, &["det"], Class::Indefinite).is_some();
        let is_class = s.has(noun, &["cop"]) && !s.has(noun, &["case"]) && !stance.negated;
        match s.with(noun, SUBJECTS).next() {
            Some(subject) if is_indefinite && is_class && s.is_nominal(subject) => subject,
            _ if is_indefinite => self.apposition(noun).map_or(noun, |(subject, _)| subject),
            _ => noun,
        }
    }

    /// Whether the writer vouches for a description of a noun, even in a question or under a modal.
    pub(super) fn is_taken_for_granted(&self, at: WordNumber) -> bool {
        let (s, stance) = (self.sentence(), &self.stances[at]);
        let is_named = s.upos(at) == "PROPN" || is_specific(s, s.head(at));
        stance.asserted || is_named && !stance.setting.is_reported
    }
}
