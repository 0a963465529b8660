//! The stretch of text that a word heads.

use crate::Text;
use crate::lang::en;
use crate::sentence::{ByHead, DependencyTree, Span, Surface, Word, WordNumber};

/// An unbroken stretch of words, with no punctuation or conjunction left over at its ends.
pub struct Phrase {
    pub text: String,
    pub head: Text,
    /// Its code points in the source, if that is known.
    pub characters: Option<(usize, usize)>,
}

pub struct Phrases<'a> {
    words: &'a [Word],
    dependents: ByHead<Vec<WordNumber>>,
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

    fn at(&self, word: WordNumber) -> &'a Word {
        &self.words[word]
    }

    /// The word alone.
    pub fn word(&self, word: WordNumber) -> Phrase {
        self.spelled(word, (word, word))
    }

    /// The word with all below it.
    pub fn whole(&self, word: WordNumber) -> Phrase {
        self.keeping(word, |_| true)
    }

    /// A noun or adjective without the clause that it heads.
    pub fn predicate(&self, word: WordNumber) -> Phrase {
        let is_opening =
            |at: WordNumber| matches!(self.at(at).base_relation(), "cop" | "nsubj") && at < word;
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
    pub fn argument(&self, word: WordNumber, predicate: WordNumber, relation: &str) -> Phrase {
        let above = |&at: &WordNumber| self.at(at).head.word();
        let mut path = std::iter::successors(predicate.word(), above);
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
            "advmod" if is_modified => at.next() == word,
            base => !CLAUSAL.contains(&base) || is_clause && !has_orphan,
        })
    }

    /// The word with some of its dependents and all below those, as far as they are unbroken.
    fn keeping(&self, word: WordNumber, keeps: impl Fn(WordNumber) -> bool) -> Phrase {
        let mut inside: Vec<_> =
            self.dependents[word].iter().copied().filter(|&at| keeps(at)).collect();
        let mut next = 0;
        while let Some(&at) = inside.get(next) {
            inside.extend(&self.dependents[at]);
            next += 1;
        }
        inside.sort_unstable();
        let is_mark = |at: WordNumber| self.at(at).base_relation() == "punct";
        let goes_on = |&at: &WordNumber| is_mark(at) || inside.binary_search(&at).is_ok();
        let is_core = |&at: &WordNumber| !is_mark(at) && self.at(at).relation != "cc";
        let all = WordNumber::all(self.words.len());
        let first =
            all.start.until(word).rev().take_while(goes_on).filter(is_core).last().unwrap_or(word);
        let last = word.between(all.end).take_while(goes_on).filter(is_core).last();
        self.spelled(word, self.balanced(first, last.unwrap_or(word)))
    }

    /// The stretch with the brackets and quotation marks beside it whose partners are inside.
    fn balanced(&self, mut first: WordNumber, mut last: WordNumber) -> (WordNumber, WordNumber) {
        let is = |at: WordNumber, mark: &str| at.among(self.words).is_some_and(|w| w.form == mark);
        for (open, close) in PAIRS.into_iter().chain(PAIRS) {
            let count = |mark| first.through(last).filter(|&at| is(at, mark)).count();
            let (opened, closed) = (count(open), count(close));
            let is_odd = open == close && opened % 2 == 1;
            // A comma or full stop may stand before a closing quotation mark.
            let is_stop = is(last.next(), ",") || is(last.next(), ".");
            let end = if is_stop { last.next().next() } else { last.next() };
            if (opened > closed || is_odd) && is(end, close) {
                last = end;
            } else if (closed > opened || is_odd) && is(first.previous(), open) {
                first = first.previous();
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
        let (forms, tags): (Vec<_>, Vec<_>) =
            self.words[span].iter().map(|word| (&*word.form, &*word.tag)).unzip();
        let spaced = forms.iter().zip(en::spaces_after(&forms, &tags));
        let text: String =
            spaced.flat_map(|(form, space)| [*form, if space { " " } else { "" }]).collect();
        Phrase { text: text.trim_end().into(), head, characters: None }
    }
}
