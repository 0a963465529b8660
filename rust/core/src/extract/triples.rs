//! Open information extraction: a subject, a relation in the sentence's own words, and arguments.
//!
//! A relation is a verb with its auxiliaries, its negation and the infinitives that it governs. A
//! coordinated subject or object gives a triple for each conjunct. Appositions and titles give
//! triples with "is". `ranking` says how likely each is to be right.

use super::circumstances;
use super::conjuncts::Words;
use super::frames::Link;
use super::ranking::{Kind, Traits};
use super::sentence::SUBJECTS;
use super::stance::{is_condition, negation, reporting_clause};
use super::wording::{Piece, pieces};
use super::{Reading, Row};
use crate::lang::en::words::copula;
use crate::lang::meanings::{Class, VerbForm};
use crate::sentence::scheme::base_of;
use crate::sentence::{GraphId, WordNumber};

pub struct Triple {
    pub subject: String,
    pub relation: String,
    pub arguments: Vec<String>,
}

/// A triple before its coordinations are split.
struct Draft {
    /// The word whose stance it has.
    word: WordNumber,
    kind: Kind,
    /// The subject and each argument, as the alternatives that its conjuncts give.
    subject: Vec<Words>,
    relation: Vec<Piece>,
    arguments: Vec<Vec<Words>>,
    /// The words whose arcs it relies on.
    arcs: Words,
}

impl Reading<'_> {
    /// The triples, in the order of their relations.
    pub fn triples(&self) -> Vec<Row<Triple>> {
        let s = self.sentence();
        let drafts = WordNumber::all(s.size()).flat_map(|at| {
            [self.of_predicate(at), self.of_outer_clause(at), self.of_noun(at)]
                .into_iter()
                .flatten()
        });
        drafts.flat_map(|draft| self.finished(&draft)).collect()
    }

    /// One triple for each conjunct of the subject, and of the first argument that has several.
    fn finished(&self, draft: &Draft) -> Vec<Row<Triple>> {
        let s = self.sentence();
        let text = |words: &Words| s.worded(&pieces(words.iter().copied()), false).text;
        let split = draft.arguments.iter().position(|argument| argument.len() > 1);
        let count = split.map_or(1, |place| draft.arguments[place].len() - 1);
        let subjects = &draft.subject[usize::from(draft.subject.len() > 1)..];
        let mut rows = Vec::new();
        for (first, subject) in subjects.iter().enumerate() {
            for second in 0..count {
                let chosen = draft.arguments.iter().enumerate();
                let arguments: Vec<_> = chosen
                    .map(|(place, all)| &all[if Some(place) == split { second + 1 } else { 0 }])
                    .collect();
                let traits = Traits {
                    kind: draft.kind,
                    word: draft.word,
                    has_arguments: !arguments.is_empty(),
                    arcs: &draft.arcs,
                    conjunct: first + second,
                    conjuncts: subjects.len() * count,
                };
                let triple = Triple {
                    subject: text(subject),
                    relation: s.worded(&draft.relation, false).text,
                    arguments: arguments
                        .iter()
                        .map(|words| text(words))
                        .filter(|text| !text.is_empty())
                        .collect(),
                };
                let mut row = self.row(draft.word, triple, self.likelihood(&traits));
                if matches!(draft.kind, Kind::Apposition | Kind::Title) {
                    row.asserted = self.is_taken_for_granted(draft.word);
                }
                rows.push(row);
            }
        }
        rows
    }

    fn subject_of(&self, word: WordNumber, predicate: WordNumber) -> Vec<Words> {
        let s = self.sentence();
        let is_antecedent = s.ancestors(predicate).any(|above| above == word);
        let word = if is_antecedent { self.referent(word) } else { word };
        let clause = std::iter::once(predicate)
            .chain(s.ancestors(predicate))
            .find(|&above| s.head(above) == word);
        let mut words = self.nominal(word, clause.unwrap_or(WordNumber::ROOT));
        // In "whose son left", the pronoun gives way to its noun.
        if let Some(pronoun) =
            self.frames.relative_pronoun(predicate).filter(|pronoun| words.contains(pronoun))
        {
            let clause = s.first_conjunct(predicate);
            words.retain(|&other| other != pronoun);
            words.extend(self.nominal(s.head(clause), clause));
        }
        self.alternatives(word, words, predicate)
    }

    /// The open complement that is part of the word's relation, as in "tried to buy".
    fn chained(&self, at: WordNumber) -> Option<WordNumber> {
        let s = self.sentence();
        let verb = s
            .with(at, &["xcomp"])
            .find(|&verb| verb > at && (s.is_verb(verb) || s.has(verb, &["cop"])))?;
        (!s.has(at, &["obj", "iobj"])
            && self.frames[at].is_predicate
            && (s.is_verb(at) || s.upos(at) == "ADJ"))
            .then_some(verb)
    }

    fn of_predicate(&self, at: WordNumber) -> Option<Draft> {
        let (s, frames) = (self.sentence(), &self.frames);
        if !frames[at].is_predicate || self.chained(at).is_some() {
            return None;
        }
        let governor = |&verb: &WordNumber| {
            let first = s.first_conjunct(verb);
            s.head(first).word().filter(|&head| self.chained(head) == Some(first))
        };
        let chain: Words = std::iter::successors(Some(at), governor).take(6).collect();
        let (top, first) = (chain[chain.len() - 1], s.first_conjunct(chain[chain.len() - 1]));
        let is_finite = frames.is_finite(top);
        let kind = match s.base(first) {
            "xcomp" | "csubj" if !is_finite => return None,
            "acl" | "advcl" if !is_finite && s.is_marked(first, Class::Without) => return None,
            "acl" if s.word(first).relation.ends_with(":relcl") => Kind::Relative,
            "acl" if !is_finite => Kind::Participle,
            "advcl" if !is_finite => Kind::Adjunct,
            "advcl" => Kind::Adverbial,
            "ccomp" | "acl" | "csubj" => Kind::Complement,
            _ => Kind::Main,
        };
        let (mut subject, mut relation) = (frames[top].subjects.first()?.0, Words::new());
        let mut links: Vec<Link> = Vec::new();
        // In "there is a delay" and "it is odd that he left", the words keep their order.
        if let Some(expletive) =
            s.with(top, &["expl"]).next().filter(|_| subject > top && s.is_english)
        {
            links.push(frames[top].subjects[0]);
            subject = expletive;
        }
        let mut arguments: Vec<(WordNumber, Vec<Words>)> = Vec::new();
        for &verb in &chain {
            relation.extend(&frames[verb].auxiliaries);
            relation.extend(
                negation::negators(frames, verb)
                    .into_iter()
                    .flat_map(|word| s.phrase(word, |_| true)),
            );
            let start = frames[verb].auxiliaries.first().copied().unwrap_or(verb);
            let is_in_relation =
                s.is_verb(verb) || verb != at || frames[verb].auxiliaries.is_empty();
            for &word in s.dependents(verb) {
                let is_medial = word < verb && (word > subject || word > start);
                match s.base(word) {
                    "compound" | "expl" if is_in_relation && word > subject => relation.push(word),
                    "mark" if verb != top || s.is(word, Class::Infinitive) => relation.push(word),
                    "advmod"
                        if s.is(word, Class::Connective)
                            || s.is(word, Class::Interrogative)
                            || relation.contains(&word) => {}
                    "advmod" if is_medial && (is_in_relation || !self.is_of_phrase(word, verb)) => {
                        relation.extend(s.phrase(word, |_| true))
                    }
                    "advmod" | "advcl" if is_in_relation || !self.is_of_phrase(word, verb) => {
                        links.push((word, &s.word(word).relation))
                    }
                    _ => {}
                }
            }
            if verb != top && !s.has(verb, &["mark"]) {
                relation.extend(s.with(s.first_conjunct(verb), &["mark"]));
            }
            links.extend(
                frames.links(GraphId::word(verb), &["obj", "iobj", "obl", "ccomp", "xcomp"]),
            );
            if is_in_relation {
                relation.push(verb);
            } else {
                let words = s.phrase(verb, |word| {
                    !self.is_aside(word) && (s.head(word) != verb || self.is_of_phrase(word, verb))
                });
                arguments.push((verb, self.alternatives(verb, words, verb)));
            }
        }
        links.extend(frames.fronted_obliques(top));
        if reporting_clause(frames, s.head(at)) == Some(at) {
            links.push((s.head(at), "ccomp"));
        }
        links.sort_by_key(|link| link.0);
        links.dedup_by_key(|link| link.0);
        links.retain(|link| {
            !chain.iter().any(|&verb| s.first_conjunct(verb) == link.0)
                && self.is_argument(*link, at)
        });
        let mut arcs = vec![top, subject];
        for &(word, label) in &links {
            let is_antecedent =
                s.ancestors(at).any(|above| above == word) && base_of(label) != "ccomp";
            let mut words = match is_antecedent {
                true => self.nominal(word, first),
                false => s.phrase(word, |below| below != at && !self.is_dropped(below, word)),
            };
            if is_antecedent && base_of(label) == "obl" {
                let pronoun = frames.relative_pronoun(top).into_iter();
                let stranded = s.with(at, &["obl"]).filter(|&word| s.upos(word) == "ADP");
                let own: Words = pronoun
                    .flat_map(|pronoun| s.with(pronoun, &["case"]))
                    .chain(stranded)
                    .collect();
                match own.first() {
                    Some(&preposition) if preposition > at => relation.push(preposition),
                    Some(_) => words.extend(own),
                    None => words.extend(s.find(word, &["case"], Class::Locative)),
                }
            }
            let is_phrase = matches!(base_of(label), "obj" | "xcomp" | "nsubj");
            arcs.extend(matches!(base_of(label), "obj" | "ccomp").then_some(word));
            let place = if base_of(label) == "obj" { word.max(at) } else { word };
            arguments.push((
                place,
                if is_phrase { self.alternatives(word, words, at) } else { vec![words] },
            ));
        }
        // What follows the verb comes first.
        arguments.sort_by_key(|argument| (argument.0 < at, argument.0));
        if let Some((word, alternatives)) = arguments
            .first_mut()
            .filter(|first| first.0 >= at && !circumstances::is_time(s, first.0))
        {
            let prepositions: Words = s
                .with(*word, &["case"])
                .filter(|&case| case < *word)
                .flat_map(|case| s.phrase(case, |_| true))
                .collect();
            if alternatives.iter().all(|words| {
                prepositions.iter().all(|case| words.contains(case))
                    && words.iter().all(|other| {
                        Some(other) >= prepositions.iter().min() || s.base(*other) == "punct"
                    })
            }) && (s.base(*word) == "obl" || *word == at)
                && relation.iter().max() < prepositions.first()
            {
                alternatives
                    .iter_mut()
                    .for_each(|words| words.retain(|word| !prepositions.contains(word)));
                relation.extend(prepositions);
            }
        }
        let mut relation = pieces(relation);
        if s.is_english && !is_finite && frames.tense(top) == Some(VerbForm::Participle) {
            relation.insert(0, self.copula_of(top, subject));
        }
        let arguments = arguments.into_iter().map(|argument| argument.1).collect();
        Some(Draft {
            word: top,
            kind,
            subject: self.subject_of(subject, top),
            relation,
            arguments,
            arcs,
        })
    }

    /// Whether a dependent of a noun or adjective that is a predicate belongs to its phrase.
    fn is_of_phrase(&self, word: WordNumber, predicate: WordNumber) -> bool {
        let s = self.sentence();
        let opening =
            s.with(predicate, &["cop", "nsubj"]).filter(|&other| other < predicate).last();
        Some(word) > opening
            && match s.base(word) {
                "conj" => !self.frames[word].is_predicate,
                "cc" => false,
                "obl" => s.phrases.is_measure_of(word, predicate),
                "advmod" => {
                    word < predicate
                        && !s.is_nominal(predicate)
                        && !negation::is_negator(s, word)
                        && word.next() == predicate
                }
                base => !super::phrases::CLAUSAL.contains(&base),
            }
    }

    /// Whether a modifier of the predicate is worth an argument.
    fn is_argument(&self, (word, relation): Link, at: WordNumber) -> bool {
        let s = self.sentence();
        match base_of(relation) {
            "advmod" => {
                let tells = circumstances::of(s, word, "advmod", at).is_some();
                word > at && tells || s.has(word, &["obl"]) || s.is(word, Class::Hedge)
            }
            "advcl" if is_condition(s, word) => true,
            "advcl" if s.is_marked(word, Class::Concession) || relation.ends_with(":relcl") => {
                false
            }
            "advcl" => !s.is_set_off(word) && word > at || s.is_marked(word, Class::Temporal),
            _ => true,
        }
    }

    /// Whether a phrase below an argument is left out of it.
    fn is_dropped(&self, word: WordNumber, argument: WordNumber) -> bool {
        let s = self.sentence();
        let is_own = s.head(word) == argument;
        self.is_aside(word)
            || is_own
                && (s.base(word) == "parataxis"
                    || s.word(word).relation == "cc" && !negation::is_negator(s, word))
            || is_own
                && s.base(word) == "conj"
                && self.frames[word].is_predicate
                && !self.frames[argument].is_predicate
    }

    /// "The trouble is that he left."
    fn of_outer_clause(&self, at: WordNumber) -> Option<Draft> {
        let s = self.sentence();
        let verb = s.outer_copula(at)?;
        let outer = s.phrases.dependents(at).iter().copied().filter(|&word| word <= verb);
        let subject = outer.clone().find(|&word| SUBJECTS.contains(&s.base(word)))?;
        let relation =
            pieces(outer.filter(|&word| {
                word > subject && matches!(s.base(word), "aux" | "cop" | "advmod")
            }));
        let clause = s.phrase(at, |word| s.head(word) != at || word > verb);
        let (kind, arcs) = (Kind::Main, vec![at, subject]);
        Some(Draft {
            word: subject,
            kind,
            subject: self.subject_of(subject, at),
            relation,
            arguments: vec![vec![clause]],
            arcs,
        })
    }

    /// What an apposition or a title says of its noun.
    fn of_noun(&self, at: WordNumber) -> Option<Draft> {
        let (s, head) = (self.sentence(), self.sentence().head(at));
        let own =
            |noun: WordNumber| self.nominal(noun, if noun == at { WordNumber::ROOT } else { at });
        let (kind, subject, verb, argument) = if let Some((subject, predicate)) =
            self.apposition(at)
        {
            (
                Kind::Apposition,
                vec![own(subject)],
                copula(s.is_plural(subject), false),
                self.alternatives(predicate, own(predicate), predicate),
            )
        } else if s.is(at, Class::Title)
            && s.upos(at.next()) == "PROPN"
            && !s.is(at.next(), Class::Title)
        {
            // The title heads the name in older treebanks, and depends on it in newer ones.
            let name: Words = at
                .next()
                .until(WordNumber::all(s.size()).end)
                .take_while(|&word| {
                    s.upos(word) == "PROPN" && (word == head || [at, head].contains(&s.head(word)))
                })
                .collect();
            let title =
                s.phrase(at, |word| word < at && matches!(s.base(word), "amod" | "compound"));
            if name.is_empty() || !(head == at.next() || s.base(at.next()) == "flat") {
                return None;
            }
            (Kind::Title, vec![name], copula(false, false), vec![title])
        } else {
            return None;
        };
        Some(Draft {
            word: at,
            kind,
            subject,
            relation: vec![Piece::Added(verb)],
            arguments: vec![argument],
            arcs: vec![at],
        })
    }
}
