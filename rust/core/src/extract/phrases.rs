//! The stretch of text that a word heads.

use super::pairs::Pairs;
use crate::Text;
use crate::lang::en;
use crate::sentence::{ByHead, DependencyTree, Span, Surface, Word, WordNumber};

/// An unbroken stretch of words, with no punctuation or conjunction left over at its ends.
#[derive(Clone)]
pub struct Phrase {
    pub text: String,
    pub head: Text,
    /// Its code points in the source, if that is known.
    pub characters: Option<(usize, usize)>,
}

pub struct Phrases<'a> {
    words: &'a [Word],
    dependents: ByHead<Vec<WordNumber>>,
    /// For each word, whether a space follows it.
    spaces: Vec<bool>,
    pairs: Pairs,
    /// The sentence's text, with each word's code points.
    source: Option<(&'a Surface, Vec<(usize, usize)>)>,
}

/// What a word has because it is a predicate, and not because it heads a phrase.
pub const CLAUSAL: [&str; 14] = [
    "nsubj",
    "csubj",
    "cop",
    "aux",
    "mark",
    "expl",
    "advcl",
    "obl",
    "ccomp",
    "xcomp",
    "discourse",
    "vocative",
    "dislocated",
    "parataxis",
];

impl<'a> Phrases<'a> {
    pub fn new(arcs: &'a DependencyTree, surface: Option<&'a Surface>) -> Self {
        let surface = surface.filter(|surface| surface.words.len() == arcs.words().len());
        let source = surface.map(|surface| (surface, surface.offsets()));
        let words = arcs.words();
        let spaces = surface.map(Surface::spaces_after).unwrap_or_else(|| {
            let (forms, tags): (Vec<_>, Vec<_>) = words.iter().map(|w| (&*w.form, &*w.tag)).unzip();
            en::spaces_after(&forms, &tags)
        });
        let pairs = Pairs::new(words, &spaces);
        Self { words, dependents: arcs.dependents(), spaces, pairs, source }
    }

    pub(super) fn dependents(&self, word: WordNumber) -> &[WordNumber] {
        &self.dependents[word]
    }

    /// The words below this one, each after its head. One that is not kept takes its phrase with it.
    pub(super) fn below(
        &self,
        word: WordNumber,
        keeps: impl Fn(WordNumber) -> bool,
    ) -> Vec<WordNumber> {
        let (mut found, mut next, mut head) = (Vec::new(), 0, Some(word));
        while let Some(at) = head {
            found.extend(self.dependents[at].iter().copied().filter(|&below| keeps(below)));
            head = found.get(next).copied();
            next += 1;
        }
        found
    }

    /// The other half of a pair of brackets or quotation marks.
    pub(super) fn partner(&self, word: WordNumber) -> Option<WordNumber> {
        self.pairs.partners[word]
    }

    pub(super) fn is_quoted(&self, word: WordNumber) -> bool {
        self.pairs.quoted[word]
    }

    pub(super) fn is_spaced(&self, word: WordNumber) -> bool {
        word.position().is_none_or(|at| self.spaces[at.index()])
    }

    /// A word as the source has it, with its code points. The words of a multiword token give that
    /// token once if they are taken together, and else their own forms.
    pub(super) fn written(
        &self,
        word: WordNumber,
        with_previous: bool,
        with_next: bool,
    ) -> (&str, Option<(usize, usize)>) {
        let (Some((surface, offsets)), Some(at)) =
            (&self.source, word.position().map(|at| at.index()))
        else {
            return (&self.at(word).form, None);
        };
        let shares = |other: usize| surface.words.get(other) == Some(&surface.words[at]);
        let text = match (shares(at.wrapping_sub(1)), shares(at + 1)) {
            (true, _) if with_previous => "",
            (true, _) => &self.at(word).form,
            (_, true) if !with_next => &self.at(word).form,
            _ => &surface.text[surface.words[at].clone()],
        };
        (text, Some(offsets[at]))
    }

    fn at(&self, word: WordNumber) -> &'a Word {
        &self.words[word]
    }

    /// Whether the word is like "years" in "ten years old", and so part of the adjective's phrase.
    pub(super) fn is_measure_of(&self, word: WordNumber, adjective: WordNumber) -> bool {
        let own = self.at(word);
        word.next() == adjective
            && own.head == adjective
            && own.base_relation() == "obl"
            && self.at(adjective).upos == "ADJ"
    }

    /// The word alone.
    pub fn word(&self, word: WordNumber) -> Phrase {
        self.spelled(word, (word, word))
    }

    /// A stretch of words that has this head.
    pub(super) fn stretch(&self, head: WordNumber, first: WordNumber, last: WordNumber) -> Phrase {
        self.spelled(head, self.balanced(head, first, last))
    }

    /// The word with all below it.
    pub fn whole(&self, word: WordNumber) -> Phrase {
        self.keeping(word, |_| true)
    }

    /// A noun or adjective without the clause that it heads.
    pub(super) fn predicate(
        &self,
        word: WordNumber,
        denies: impl Fn(WordNumber) -> bool,
    ) -> Phrase {
        let is_opening =
            |at: WordNumber| matches!(self.at(at).base_relation(), "cop" | "nsubj") && at < word;
        let opening = self.dependents[word].iter().copied().rfind(|&at| is_opening(at));
        self.keeping(word, |at| {
            let own = self.at(at);
            let is_negator = own.base_relation() == "advmod" && denies(at);
            opening < Some(at)
                && !is_negator
                && own.base_relation() != "conj"
                && (!CLAUSAL.contains(&own.base_relation()) || self.is_measure_of(at, word))
        })
    }

    /// The word as an argument of the predicate. It leaves out its fellow conjuncts, which are
    /// arguments themselves, and any clause of its own that the predicate is in.
    pub fn argument(&self, word: WordNumber, predicate: WordNumber, relation: &str) -> Phrase {
        let above = |&at: &WordNumber| self.at(at).head.word();
        let mut path = std::iter::successors(predicate.word(), above);
        let clause = path.find(|&at| self.at(at).head == word);
        let is_clause =
            ["ccomp", "xcomp", "csubj", "adv"].iter().any(|base| relation.starts_with(base));
        let is_modified = clause.is_some_and(|at| self.at(at).base_relation() == "acl");
        let has_orphan =
            self.dependents[word].iter().any(|&at| self.at(at).base_relation() == "orphan");
        let is_conjunct = |&at: &WordNumber| self.at(at).base_relation() == "conj";
        let is_conjunct = is_conjunct(&word) || self.dependents[word].iter().any(is_conjunct);
        self.keeping(word, |at| match self.at(at).base_relation() {
            _ if Some(at) == clause => false,
            "conj" | "parataxis" | "orphan" | "cc" => false,
            // A possessive ending stays, and a preposition belongs to the role in which it is said.
            "case" if relation == "nmod:poss" => false,
            "case" if at < word => is_clause || relation.starts_with("obl") && !is_modified,
            "advmod" if is_conjunct && at < word && !is_clause && self.at(at).upos == "PART" => {
                false
            }
            "advmod" if is_modified => at.next() == word,
            base => !CLAUSAL.contains(&base) || is_clause && !has_orphan,
        })
    }

    /// The word with some of its dependents and all below those, as far as they are unbroken.
    fn keeping(&self, word: WordNumber, keeps: impl Fn(WordNumber) -> bool) -> Phrase {
        let mut inside = self.below(word, |at| self.at(at).head != word || keeps(at));
        inside.sort_unstable();
        let is_mark = |at: WordNumber| self.at(at).base_relation() == "punct";
        let goes_on = |&at: &WordNumber| is_mark(at) || inside.binary_search(&at).is_ok();
        let is_core = |&at: &WordNumber| !is_mark(at) && self.at(at).relation != "cc";
        let all = WordNumber::all(self.words.len());
        let first =
            all.start.until(word).rev().take_while(goes_on).filter(is_core).last().unwrap_or(word);
        let last = word.between(all.end).take_while(goes_on).filter(is_core).last();
        // A name such as "IL-10" stays whole, even where its parts are words of other phrases.
        let goes_on = |&at: &WordNumber| {
            let is_hyphen = at.next().among(self.words).is_some_and(|next| next.form == "-");
            let number = at.next().next();
            let is_number = number.among(self.words).is_some_and(|word| word.upos == "NUM");
            (is_hyphen && is_number && !self.is_spaced(at) && !self.is_spaced(at.next()))
                .then_some(number)
        };
        let last = std::iter::successors(last.or(Some(word)), goes_on).last().unwrap_or(word);
        self.spelled(word, self.balanced(word, first, last))
    }

    /// The stretch with both halves of each pair of brackets or quotation marks, or with neither. It
    /// grows to a partner that only punctuation parts it from, or that has its head inside.
    fn balanced(
        &self,
        head: WordNumber,
        mut first: WordNumber,
        mut last: WordNumber,
    ) -> (WordNumber, WordNumber) {
        let is_mark = |at: WordNumber| !self.at(at).form.contains(char::is_alphanumeric);
        for at in head.between(last.next()) {
            match self.partner(at) {
                Some(other) if other > last && last.between(other).all(is_mark) => last = other,
                Some(other) if other > last => {
                    last = head
                        .until(at)
                        .rfind(|&at| !is_mark(at) || self.partner(at).is_some())
                        .unwrap_or(head);
                    break;
                }
                Some(other) if other < first => first = other,
                _ => {}
            }
        }
        for at in first.until(head).rev() {
            match self.partner(at) {
                Some(other) if other < first && other.between(first).all(is_mark) => first = other,
                Some(other) if other < first => return (at.next(), last),
                Some(other) if other > last => last = other,
                _ => {}
            }
        }
        (first, last)
    }

    fn spelled(&self, head: WordNumber, (first, last): (WordNumber, WordNumber)) -> Phrase {
        let (span, head) = (Span::numbered(first, last), self.at(head).form.clone());
        if let Some((surface, offsets)) = &self.source {
            let (bytes, offsets, last) =
                (&surface.words[span.clone()], &offsets[span.clone()], span.len() - 1);
            let text = surface.text[bytes[0].start..bytes[last].end].into();
            return Phrase { text, head, characters: Some((offsets[0].0, offsets[last].1)) };
        }
        let spaced = |at| [&*self.at(at).form, if self.is_spaced(at) { " " } else { "" }];
        let text: String = first.through(last).flat_map(spaced).collect();
        Phrase { text: text.trim_end().into(), head, characters: None }
    }
}
