//! The stretch of text that a word heads. Words count from 1.

use std::ops::RangeInclusive;

use crate::Text;
use crate::lang::en;
use crate::sentence::{DependencyTree, Surface, Word};

/// An unbroken stretch of words, with no punctuation or conjunction left over at its ends.
pub struct Phrase {
    pub text: String,
    pub head: Text,
    /// Its code points in the source, if that is known.
    pub characters: Option<(usize, usize)>,
}

pub struct Phrases<'a> {
    words: &'a [Word],
    dependents: Vec<Vec<usize>>,
    is_english: bool,
    /// The sentence's text, with each word's code points.
    source: Option<(&'a Surface, Vec<(usize, usize)>)>,
}

/// What a word has because it is a predicate, and not because it heads a phrase.
const CLAUSAL: [&str; 14] = [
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
const PAIRS: [(&str, &str); 7] =
    [("(", ")"), ("[", "]"), ("{", "}"), ("“", "”"), ("‘", "’"), ("``", "''"), ("\"", "\"")];

impl<'a> Phrases<'a> {
    pub fn new(arcs: &'a DependencyTree, surface: Option<&'a Surface>, is_english: bool) -> Self {
        let surface = surface.filter(|surface| surface.words.len() == arcs.words().len());
        let source = surface.map(|surface| (surface, surface.offsets()));
        Self { words: arcs.words(), dependents: arcs.dependents(), is_english, source }
    }

    fn at(&self, word: usize) -> &'a Word {
        &self.words[word - 1]
    }

    /// The word alone.
    pub fn word(&self, word: usize) -> Phrase {
        self.spelled(word, word..=word)
    }

    /// The word with all below it.
    pub fn whole(&self, word: usize) -> Phrase {
        self.keeping(word, |_| true)
    }

    /// A noun or adjective without the clause that it heads.
    pub fn predicate(&self, word: usize) -> Phrase {
        let is_opening =
            |at: usize| matches!(self.at(at).base_relation(), "cop" | "nsubj") && at < word;
        let opening = self.dependents[word].iter().copied().rfind(|&at| is_opening(at));
        self.keeping(word, |at| {
            let own = self.at(at);
            let is_negator = own.base_relation() == "advmod"
                && match self.is_english {
                    true => en::words::is_negator(&crate::spelling::folded(&own.form)),
                    false => super::is_negative(own),
                };
            opening < Some(at)
                && !is_negator
                && own.base_relation() != "conj"
                && !CLAUSAL.contains(&own.base_relation())
        })
    }

    /// The word as an argument of the predicate. It leaves out its fellow conjuncts, which are
    /// arguments themselves, and any clause of its own that the predicate is in.
    pub fn argument(&self, word: usize, predicate: usize, relation: &str) -> Phrase {
        let above = |&at: &usize| Some(self.at(at).head).filter(|&head| head != 0);
        let mut path = std::iter::successors(Some(predicate).filter(|&at| at != 0), above);
        let clause = path.find(|&at| self.at(at).head == word);
        let is_clause = ["ccomp", "xcomp", "csubj"].iter().any(|base| relation.starts_with(base));
        let is_modified = clause.is_some_and(|at| self.at(at).base_relation() == "acl");
        let has_orphan =
            self.dependents[word].iter().any(|&at| self.at(at).base_relation() == "orphan");
        self.keeping(word, |at| match self.at(at).base_relation() {
            _ if Some(at) == clause => false,
            "conj" | "parataxis" | "orphan" | "cc" => false,
            // A possessive ending stays, and a preposition belongs to the role in which it is said.
            "case" if at < word => is_clause || relation.starts_with("obl") && !is_modified,
            "advmod" if is_modified => at + 1 == word,
            base => !CLAUSAL.contains(&base) || is_clause && !has_orphan,
        })
    }

    /// The word with some of its dependents and all below those, as far as they are unbroken.
    fn keeping(&self, word: usize, keeps: impl Fn(usize) -> bool) -> Phrase {
        let mut inside: Vec<_> =
            self.dependents[word].iter().copied().filter(|&at| keeps(at)).collect();
        let mut next = 0;
        while let Some(&at) = inside.get(next) {
            inside.extend(&self.dependents[at]);
            next += 1;
        }
        inside.sort_unstable();
        let is_mark = |at: usize| self.at(at).base_relation() == "punct";
        let goes_on = |&at: &usize| is_mark(at) || inside.binary_search(&at).is_ok();
        let is_core = |&at: &usize| !is_mark(at) && self.at(at).relation != "cc";
        let first = (1..word).rev().take_while(goes_on).filter(is_core).last().unwrap_or(word);
        let last = (word + 1..=self.words.len()).take_while(goes_on).filter(is_core).last();
        self.spelled(word, self.balanced(first, last.unwrap_or(word)))
    }

    /// The stretch with the brackets and quotation marks beside it whose partners are inside.
    fn balanced(&self, mut first: usize, mut last: usize) -> RangeInclusive<usize> {
        let is = |at: usize, mark: &str| {
            self.words.get(at.wrapping_sub(1)).is_some_and(|w| w.form == mark)
        };
        for (open, close) in PAIRS.into_iter().chain(PAIRS) {
            let count = |mark| (first..=last).filter(|&at| is(at, mark)).count();
            let (opened, closed) = (count(open), count(close));
            let is_odd = open == close && opened % 2 == 1;
            // A comma or full stop may stand before a closing quotation mark.
            let is_stop = is(last + 1, ",") || is(last + 1, ".");
            let end = last + 1 + usize::from(is_stop);
            if (opened > closed || is_odd) && is(end, close) {
                last = end;
            } else if (closed > opened || is_odd) && is(first - 1, open) {
                first -= 1;
            }
        }
        first..=last
    }

    fn spelled(&self, head: usize, stretch: RangeInclusive<usize>) -> Phrase {
        let (first, last, head) =
            (stretch.start() - 1, stretch.end() - 1, self.at(head).form.clone());
        if let Some((surface, offsets)) = &self.source {
            let text = surface.text[surface.words[first].start..surface.words[last].end].into();
            return Phrase { text, head, characters: Some((offsets[first].0, offsets[last].1)) };
        }
        let (forms, tags): (Vec<_>, Vec<_>) =
            self.words[first..=last].iter().map(|word| (&*word.form, &*word.tag)).unzip();
        let spaced = forms.iter().zip(en::spaces_after(&forms, &tags));
        let text: String =
            spaced.flat_map(|(form, space)| [*form, if space { " " } else { "" }]).collect();
        Phrase { text: text.trim_end().into(), head, characters: None }
    }
}
