//! A relative clause or a participle as a sentence about its noun.

use super::Reading;
use super::circumstances::is_time;
use super::sentence::SUBJECTS;
use super::wording::{Piece, pieces};
use crate::lang::en::possessive_ending;
use crate::lang::en::words::copula;
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::{GraphId, WordNumber};

impl Reading<'_> {
    /// The form of "be" that makes a passive of a bare participle.
    pub(super) fn copula_of(&self, participle: WordNumber, subject: WordNumber) -> Piece {
        let s = self.sentence();
        let is_event = |word| is_time(s, word) || s.word(word).relation == "obl:agent";
        let is_past = s.with(participle, &["obl"]).any(is_event)
            || s.ancestors(participle)
                .any(|above| self.frames.tense(above) == Some(VerbForm::Past));
        Piece::Added(copula(s.is_plural(subject), is_past))
    }

    /// The words of a relative clause or a participle, with its noun in the place of the pronoun or
    /// the gap. `clause` is the one that modifies the noun, and `at` is that or a conjunct of it.
    pub(super) fn with_noun(
        &self,
        clause: WordNumber,
        at: WordNumber,
        mut words: Vec<WordNumber>,
    ) -> Option<Vec<Piece>> {
        let frames = &self.frames;
        let (s, modified) = (&frames.sentence, frames.sentence.head(clause));
        let subject = frames[clause]
            .subjects
            .iter()
            .map(|link| link.0)
            .find(|&word| s.with(word, &["conj"]).any(|other| other == modified));
        let noun =
            self.referent(subject.filter(|_| s.upos(modified) == "NOUN").unwrap_or(modified));
        let mut name = pieces(self.nominal(noun, clause));
        if !s.word(clause).relation.ends_with(":relcl") {
            let is_participle = s.verb_form(clause) == Some(VerbForm::Participle)
                && !s.has(clause, &["mark", "nsubj", "aux"]);
            name.push(self.copula_of(clause, noun));
            return (is_participle && s.is_english).then(|| [name, pieces(words)].concat());
        }
        let pronoun = frames.relative_pronoun(at).or_else(|| frames.relative_pronoun(clause));
        let is_in_subject = |pronoun: WordNumber| {
            let mut path = std::iter::once(pronoun).chain(s.ancestors(pronoun));
            path.any(|word| {
                SUBJECTS.contains(&s.base(word)) && [at, clause].contains(&s.head(word))
            })
        };
        if let Some(pronoun) = pronoun.filter(|&pronoun| is_in_subject(pronoun)) {
            // A clause with its verb at the end, as in German, would need another order.
            if !s.is_english
                && (s.base(pronoun) != "nsubj"
                    || s.with(at, &["obj", "obl", "aux", "cop"])
                        .any(|word| (word < at) != matches!(s.base(word), "aux" | "cop")))
            {
                return None;
            } else if s.is(pronoun, Class::Whose) {
                let Some(&Piece::Word(last)) = name.last() else { return None };
                name.push(Piece::Added(
                    possessive_ending(s.form(last)).filter(|_| s.upos(last) != "PRON")?,
                ));
            }
            let (before, after): (Vec<_>, Vec<_>) =
                words.into_iter().filter(|&word| word != pronoun).partition(|&word| word < pronoun);
            return Some([pieces(before), name, pieces(after)].concat());
        } else if !s.is_english {
            return None;
        }
        // The noun goes after the verb that lacks an object, or with a preposition at the end.
        let has_gap = |&verb: &WordNumber| {
            frames.links(GraphId::word(verb), &["obj"]).iter().any(|link| link.0 == modified)
        };
        let mut verbs =
            std::iter::successors(Some(at), |&verb| s.with(verb, &["xcomp"]).next()).take(4);
        let preposition = pronoun.and_then(|pronoun| s.with(pronoun, &["case"]).next());
        let place = match (pronoun, preposition) {
            (_, None) if let Some(verb) = verbs.find(has_gap) => s
                .with(verb, &["iobj", "compound"])
                .map(|word| s.extents[word].1)
                .fold(verb, WordNumber::max),
            (Some(pronoun), Some(stranded)) if stranded > pronoun => stranded,
            (Some(pronoun), Some(fronted)) if s.head(pronoun) == clause && s.is_set_off(clause) => {
                name.insert(0, Piece::Word(fronted));
                words.retain(|&word| word != fronted);
                WordNumber::MAX
            }
            (Some(pronoun), None) if s.base(pronoun) == "advmod" && s.is_set_off(clause) => {
                let own = s
                    .with(modified, &["case"])
                    .find(|&word| ["in", "at", "on"].contains(&s.form(word)));
                name.insert(
                    0,
                    own.map(Piece::Word)
                        .or(s.is(pronoun, Class::Where).then_some(Piece::Added("in")))?,
                );
                WordNumber::MAX
            }
            _ => return None,
        };
        let (before, after): (Vec<_>, Vec<_>) = words
            .into_iter()
            .filter(|&word| Some(word) != pronoun)
            .partition(|&word| word <= place);
        Some([pieces(before), name, pieces(after)].concat())
    }
}
