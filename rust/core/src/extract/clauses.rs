//! A sentence as simple sentences that stand alone.
//!
//! A clause is split off only where both parts then say what they said together. So a condition
//! stays with its consequence, alternatives stay together, and a relative clause stays with a noun
//! that means little without it.

use super::stance::{
    conditions, is_condition, is_specific, named_source, negation, reporting_clause,
};
use super::wording::{Piece, pieces};
use super::{Reading, Row};
use crate::lang::en::words::copula;
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::{ByHead, GraphId, WordNumber};

pub struct Clause {
    pub text: String,
    /// The stretches of the source that it was made of, in code points.
    pub spans: Vec<(usize, usize)>,
}

/// What becomes of a word's phrase.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Stays,
    /// It is a clause of its own, and leaves the one above.
    Leaves,
    /// It is a clause of its own, and the one above needs it too, as "said" needs its report.
    IsCopied,
}

struct Splitting<'a, 'b> {
    reading: &'b Reading<'a>,
    fates: ByHead<Fate>,
}

impl Reading<'_> {
    /// The clauses, in the order of their predicates.
    pub fn clauses(&self) -> Vec<Row<Clause>> {
        let s = self.sentence();
        let mut splitting = Splitting { reading: self, fates: ByHead::new(s.size(), Fate::Stays) };
        for &at in &s.top_down {
            splitting.fates[at] = splitting.fate(at);
        }
        let own = WordNumber::all(s.size()).filter(|&at| splitting.fates[at] != Fate::Stays);
        own.filter_map(|at| splitting.row(at)).collect()
    }
}

impl Splitting<'_, '_> {
    fn fate(&self, at: WordNumber) -> Fate {
        let Reading { frames, stances } = self.reading;
        let (s, frame, stance) = (&frames.sentence, &frames[at], &stances[at]);
        let head = s.head(at);
        let is_whole = frames.is_finite(at) && s.has(at, &["nsubj", "csubj", "expl"]);
        let is_free = self.fates[head] != Fate::Stays;
        let leaves = match s.base(at) {
            "appos" if self.reading.apposition(at).is_some() => true,
            _ if !frame.is_predicate => false,
            _ if head.is_root() => {
                !frame.subjects.is_empty() || frames.tense(at) != Some(VerbForm::Gerund)
            }
            // A parser may lift a clause out of the quotation or the condition that it goes on with.
            "conj" | "parataxis"
                if s.phrases.is_quoted(at)
                    && !s.phrases.is_quoted(head)
                    && s.has(head, &["ccomp"]) =>
            {
                false
            }
            "conj" | "parataxis"
                if is_whole
                    && conditions(s, head).any(|word| head < word && word < at)
                    && s.find(at, &["cc"], Class::But).is_none()
                    && reporting_clause(frames, head) != Some(at) =>
            {
                false
            }
            "conj"
                if s.with(head, &["aux", "cop"])
                    .any(|verb| s.with(head, &["nsubj"]).any(|subject| verb < subject))
                    && !stances[head].is_question
                    && s.is_english =>
            {
                false
            }
            _ if frame.is_item => frame.leader.is_some_and(|host| self.fates[host] != Fate::Stays),
            "conj" if !frames[head].is_predicate => is_whole,
            "conj" => {
                let is_joint = s.is_disjunction(head) && !(stance.negated && stances[head].negated)
                    || s.with(head, &["conj"]).any(|other| {
                        s.has(other, &["orphan"])
                            || s.find(other, &["cc"], Class::Exclusion).is_some()
                            || s.find(other, &["cc"], Class::Negator).is_some()
                    })
                    // As in "broke into and robbed the shop".
|| s.with(head, &["conj"]).any(|other| s.upos(s.extents[other].0.previous()) == "ADP" && s.has(other, &["obj"]) && !s.has(head, &["obj"]))
|| frame.leader.is_some_and(|leader| { s.is_nominal(at)
                            && s.is_nominal(leader)
                            && !s.has(at, &["cop", "det", "nmod"])
                    })
                    || frame.leader.is_some()
                        && (stance.is_question
                            || frame
                                .subjects
                                .iter()
                                .any(|link| negation::is_negative_phrase(s, link.0)));
                is_free && !is_joint && (s.base(head) != "acl" || frame.leader.is_some())
            }
            "parataxis" | "list" => {
                is_whole && s.upos(at) != "AUX"
                    || frames.tense(at) == Some(VerbForm::Base) && !s.is_set_off(at)
            }
            "advcl" => {
                let is_past = |word| frames.tense(word) == Some(VerbForm::Past);
                let is_time = s.is_marked(at, Class::Temporal)
                    && s.markers(at).any(|word| {
                        (!s.is(word, Class::TimePreposition) || s.lemma(word) == "after")
                            && !s.is(word, Class::Where)
                    });
                let is_loose = s.is_marked(at, Class::Concession)
                    || !stances[head].negated
                        && (s.is_marked(at, Class::Cause)
                            && s.markers(at).all(|word| s.form(word).len() > 2)
                            || is_time && is_past(at) && is_past(head));
                let is_elliptic = s.upos(at) == "AUX" && !s.has(at, &["expl"]);
                if !(is_whole && is_free && s.is_english)
                    || is_elliptic
                    || is_condition(s, at)
                    || s.word(at).relation != "advcl"
                {
                    return Fate::Stays;
                } else if !is_loose && stance.asserted && s.is_marked(at, Class::Temporal) {
                    return Fate::IsCopied;
                }
                is_loose && (stance.asserted || stance.setting.source.is_some())
            }
            "ccomp"
                if is_whole
                    && (stance.asserted
                        || stance.setting.source != stances[head].setting.source
                            && stance.setting.source.is_some()
                            && (stances[head].asserted
                                || stances[head].setting.source.is_some())) =>
            {
                return Fate::IsCopied;
            }
            "acl" => self.is_separable(at),
            _ => false,
        };
        if leaves { Fate::Leaves } else { Fate::Stays }
    }

    /// Whether a clause that modifies a noun can be said apart from it.
    fn is_separable(&self, at: WordNumber) -> bool {
        let Reading { frames, stances } = self.reading;
        let (s, noun) = (&frames.sentence, frames.sentence.head(at));
        if !s.is_nominal(noun) || self.reading.with_noun(at, at, Vec::new()).is_none() {
            return false;
        } else if s.is_set_off(at) {
            return stances[at].setting.holds
                || stances[at].setting.is_reported && stances[at].setting.source.is_some();
        }
        let is_selective = |word| {
            s.is(word, Class::Selective)
                || s.has_feature(word, "Degree=Sup")
                || s.has_feature(word, "NumType=Ord")
        };
        let is_particular = is_specific(s, noun)
            && !frames[noun].is_predicate
            && frames.tense(at) == Some(VerbForm::Past)
            || s.find(noun, &["det"], Class::Indefinite).is_some() && s.base(noun) != "nsubj";
        s.word(at).relation.ends_with(":relcl")
            && stances[at].asserted
            && stances[noun].asserted
            && !stances[noun].negated
            && is_particular
            && s.upos(noun) != "PRON"
            && !frames.relative_pronoun(at).is_some_and(|word| s.is(word, Class::Whose))
            && !s.is(noun, Class::LightNoun)
            && !s.with(noun, &["amod"]).any(is_selective)
    }

    /// The word and all below it that stays. A report is kept whole.
    fn kept(&self, at: WordNumber) -> Vec<WordNumber> {
        let s = self.reading.sentence();
        let is_in_report = |word: WordNumber| {
            let mut between = s.ancestors(word).take_while(|&above| above != s.head(at));
            between.any(|above| self.fates[above] == Fate::IsCopied)
        };
        s.phrase(at, |word| self.fates[word] != Fate::Leaves || is_in_report(word))
    }

    /// Whether a dependent only ties its clause to another.
    fn is_link(&self, word: WordNumber, clause: WordNumber) -> bool {
        let Reading { frames, .. } = self.reading;
        let s = &frames.sentence;
        let is_split = || s.with(clause, &["conj"]).any(|other| self.fates[other] == Fate::Leaves);
        let is_correlative =
            |word: WordNumber| s.is(word, Class::Negator) && s.is(word.next(), Class::Focus);
        let is_subordinate = !s.head(s.first_conjunct(clause)).is_root();
        match s.base(word) {
            "obl" => named_source(frames, word).is_some(),
            // An aside at the end goes with no one conjunct.
            "parataxis" | "discourse" | "vocative" if word > clause => s
                .with(clause, &["conj"])
                .any(|other| other < word && self.fates[other] == Fate::Leaves),
            _ if word > clause => s.upos(word) == "CCONJ" && s.extents[clause].1.distance(word) < 2,
            "cc" => s.word(word).relation == "cc" && !s.is(word, Class::Negator) || is_split(),
            "mark" => is_subordinate && !s.is(word, Class::Infinitive),
            "advmod" if s.is(word, Class::Connective) => {
                word < frames[clause].subjects.first().map_or(clause, |link| link.0)
                    || s.is_verb(clause)
            }
            "advmod" if is_correlative(word) || is_correlative(word.previous()) => is_split(),
            "advmod" => {
                s.base(s.first_conjunct(clause)) == "advcl"
                    && (s.is(word, Class::Temporal)
                        || s.base(word.next()) == "mark"
                        || s.is(word.next(), Class::Temporal))
            }
            // The number of an item in a list.
            "discourse" | "nummod" | "dep" => {
                s.is_verb(clause) && matches!(s.upos(word), "NUM" | "X")
            }
            _ => false,
        }
    }

    /// The words of a clause, with those that it shares with its conjuncts.
    fn words(&self, at: WordNumber) -> Vec<WordNumber> {
        let Reading { frames, .. } = self.reading;
        let (s, frame) = (&frames.sentence, &frames[at]);
        let stays = |word: &WordNumber| self.fates[*word] != Fate::Leaves;
        let own = s.phrases.dependents(at).iter().copied();
        let mut parts: Vec<_> = own.filter(|&word| !self.is_link(word, at)).collect();
        let mut words = vec![at];
        let leaders = std::iter::successors(frame.leader, |&word| frames[word].leader);
        for leader in leaders.take(4) {
            let subject = s.with(leader, &["nsubj", "csubj", "expl"]).next();
            let start = frames[leader].auxiliaries.first().copied().unwrap_or(leader);
            let is_shared = |&word: &WordNumber| match s.base(word) {
                _ if self.is_link(word, leader) => false,
                "nsubj" | "csubj" | "expl" => true,
                "aux" | "cop" | "reparandum" | "conj" | "cc" | "punct" | "parataxis" => false,
                "mark" => frame.auxiliaries.is_empty(),
                "case" => !s.is_verb(at) && !s.has(at, &["case", "cop"]) && s.is_nominal(at),
                "obl" if word < leader => {
                    frames.fronted_obliques(at).iter().any(|link| link.0 == word)
                }
                // What stands before the subject or after both verbs belongs to both.
                _ => Some(word) < subject && subject < Some(start) || word > at && !frame.is_item,
            };
            parts.extend(s.dependents(leader).iter().copied().filter(is_shared));
        }
        if s.base(at) == "conj" {
            let first = s.head(at);
            let is_fronted = |&word: &WordNumber| word < first || frame.leader.is_some();
            parts.extend(conditions(s, first).filter(is_fronted));
        }
        // In "bought and sold shares", the object may hang from the second verb.
        let objects = frames.links(GraphId::word(at), &["obj"]).into_iter().map(|link| link.0);
        parts.extend(objects.filter(|&word| word > at && s.head(word) != at));
        let next = s.with(at, &["conj"]).next().filter(|&next| {
            next == at.next().next() && s.is_verb(at) && self.fates[next] == Fate::Leaves
        });
        parts.extend(
            next.into_iter()
                .flat_map(|next| s.with(next, &["obj", "ccomp"]))
                .filter(|_| !s.has(at, &["obj"])),
        );
        parts.extend(negation::negators(frames, at));
        words.extend(&frame.auxiliaries);
        words.extend(parts.into_iter().filter(stays).flat_map(|part| self.kept(part)));
        words
    }

    fn row(&self, at: WordNumber) -> Option<Row<Clause>> {
        let reading = self.reading;
        let (s, stance) = (reading.sentence(), &reading.stances[at]);
        let first = s.first_conjunct(at);
        let all = if let Some((subject, predicate)) = reading.apposition(at) {
            let verb = vec![Piece::Added(copula(s.is_plural(subject), false))];
            let [subject, predicate] = [subject, predicate].map(|noun| {
                let (own, kept) = (
                    reading.nominal(noun, if noun == at { WordNumber::ROOT } else { at }),
                    self.kept(noun),
                );
                pieces(own.into_iter().filter(|word| kept.contains(word)))
            });
            [subject, verb, predicate].concat()
        } else if s.base(first) == "acl" {
            reading.with_noun(first, at, self.words(at))?
        } else if reporting_clause(&reading.frames, s.head(at)) == Some(at)
            || s.upos(at) == "AUX"
                && s.dependents(at).iter().any(|&word| reading.frames[word].is_item)
        {
            // "Zed said" and "shall not" say nothing without the clauses that they introduce.
            return None;
        } else {
            pieces(self.words(at))
        };
        let wording = s.worded(&all, true);
        let is_closed = wording.text.ends_with(['.', '?', '!']);
        let stop = if is_closed {
            ""
        } else if stance.is_question && reading.frames[at].is_predicate {
            "?"
        } else {
            "."
        };
        let mut row = reading.row(
            at,
            Clause { text: wording.text + stop, spans: wording.spans },
            s.confidence(at),
        );
        if s.base(at) == "appos" {
            row.asserted = reading.is_taken_for_granted(at);
        }
        Some(row)
    }
}
