//! Attaches punctuation by UD's rules, once all other arcs are known.
//!
//! A pair of marks hangs from the head of what it encloses, a mark between conjuncts from the next
//! conjunct, and any other from the dependent that it sets off. No mark's arc crosses another.

use smallvec::SmallVec;

use super::guidelines::Sentence;
use crate::sentence::{Position, Word};

/// No search for a head goes further than this.
const FAR: usize = 400;
/// Each opening mark, with those that may close it.
const PAIRS: [(&str, &[&str]); 16] = [
    ("(", &[")"]),
    ("[", &["]"]),
    ("{", &["}"]),
    ("\"", &["\""]),
    ("'", &["'"]),
    ("``", &["''"]),
    ("“", &["”"]),
    ("‘", &["’"]),
    ("„", &["“", "”", "\""]),
    ("«", &["»"]),
    ("»", &["«"]),
    ("¿", &["?"]),
    ("¡", &["!"]),
    ("-", &["-"]),
    ("–", &["–"]),
    ("—", &["—"]),
];

struct Marks<'a> {
    words: &'a [Word],
    /// A mark has none until it is attached, and the root never has.
    heads: Vec<Option<usize>>,
    /// For each word, the first and the last that an arc joins it to, or itself.
    reach: Vec<(usize, usize)>,
    root: usize,
}

type Few = SmallVec<[usize; 8]>;

impl Marks<'_> {
    fn is_mark(&self, word: usize) -> bool {
        self.words[word].relation == "punct"
    }

    fn link(&mut self, word: usize, head: usize) {
        self.heads[word] = Some(head);
        for (one, other) in [(word, head), (head, word)] {
            self.reach[one] = (self.reach[one].0.min(other), self.reach[one].1.max(other));
        }
    }

    /// The words on one side that the mark can hang from without crossing an arc, the nearest first.
    fn open_to(&self, mark: usize, side: impl Iterator<Item = usize>) -> Few {
        let (mut found, mut first, mut last) = (Few::new(), mark, mark);
        for word in side.take(FAR) {
            if !self.is_mark(word) && word.min(mark) <= first && last <= word.max(mark) {
                found.push(word);
            }
            (first, last) = (first.min(self.reach[word].0), last.max(self.reach[word].1));
            if word == self.root || if word < mark { last > mark } else { first < mark } {
                break;
            }
        }
        found
    }

    fn sides(&self, mark: usize) -> (Few, Few) {
        (self.open_to(mark, (0..mark).rev()), self.open_to(mark, mark + 1..self.words.len()))
    }

    /// The first word between two marks whose head is not between them.
    fn enclosed(&self, open: usize, close: usize) -> Option<usize> {
        let inside = open + 1..close;
        let leads_out = |&word: &usize| self.heads[word].is_none_or(|head| !inside.contains(&head));
        let tops = || inside.clone().filter(|&word| !self.is_mark(word)).filter(leads_out);
        tops().find(|&word| self.takes_marks(word)).or_else(|| tops().next())
    }

    fn takes_marks(&self, word: usize) -> bool {
        let relation = self.words[word].base_relation();
        !matches!(relation, "case" | "mark" | "cc" | "aux" | "cop" | "fixed" | "det" | "goeswith")
    }

    fn attach_pairs(&mut self) {
        let mut open: Vec<(usize, &[&str])> = Vec::new();
        for close in 0..self.words.len() {
            let form = &*self.words[close].form;
            if !self.is_mark(close) {
                continue;
            }
            let Some(depth) =
                open.iter().rev().take(8).position(|(_, closers)| closers.contains(&form))
            else {
                open.extend(PAIRS.iter().find(|pair| pair.0 == form).map(|pair| (close, pair.1)));
                continue;
            };
            let start = open[open.len() - 1 - depth].0;
            // A dash that is typed as two hyphens encloses nothing.
            if start + 1 == close && form == "-" {
                continue;
            }
            open.truncate(open.len() - 1 - depth);
            let Some(head) = (close - start < FAR).then(|| self.enclosed(start, close)).flatten()
            else {
                continue;
            };
            if self.open_to(start, start + 1..close).contains(&head) {
                self.link(start, head);
            }
            if self.open_to(close, (start..close).rev()).contains(&head) {
                self.link(close, head);
            }
        }
    }

    /// Whether the word has a dependent on the far side of the mark.
    fn reaches_over(&self, word: usize, mark: usize) -> bool {
        let (first, last) = self.reach[word];
        let beyond = if word < mark { mark..last + 1 } else { first..mark };
        beyond.take(FAR).any(|other| self.heads[other] == Some(word))
    }

    /// Whether a like mark stands before the word's phrase and belongs to it.
    fn is_opened(&self, word: usize, mark: usize) -> bool {
        let is_like = |other: usize| self.words[other].form == self.words[mark].form;
        let mut before = (self.reach[word].0..word).rev().take(FAR);
        self.words[word].base_relation() != "conj"
            && before.any(|other| self.heads[other] == Some(word) && is_like(other))
    }

    /// Whether a like mark follows the phrase of the word, which is no argument.
    fn is_closed(&self, word: usize, mark: usize) -> bool {
        let last_dependent =
            |&at: &usize| (at + 1..=self.reach[at].1).rfind(|&it| self.heads[it] == Some(at));
        let last =
            std::iter::successors(Some(word), last_dependent).take(FAR).last().unwrap_or(word);
        self.words.get(last + 1).is_some_and(|next| next.form == self.words[mark].form)
            && matches!(
                self.words[word].base_relation(),
                "obl" | "advmod" | "advcl" | "parataxis" | "vocative"
            )
    }

    fn choose(&self, mark: usize) -> Option<usize> {
        let (left, right) = self.sides(mark);
        // The phrases that end just before the mark, and those that start just after it.
        let is_unit = |&&word: &&usize| self.takes_marks(word) && !self.reaches_over(word, mark);
        let (ending, starting) = (left.iter().filter(is_unit), right.iter().rfind(is_unit));
        let is_set_off = |&&word: &&usize| {
            self.heads[word].is_some_and(|head| head < mark) || self.is_closed(word, mark)
        };
        let closed = ending.clone().find(|&&word| self.is_opened(word, mark));
        let mut others = left.iter().chain(&right);
        (closed.or(starting.filter(is_set_off)).or(ending.clone().next_back()).or(starting))
            .or_else(|| others.clone().find(|&&word| self.takes_marks(word)).or(others.next()))
            .copied()
    }
}

impl Sentence<'_> {
    pub fn attach_punctuation(&mut self) {
        let (words, size) = (&*self.words, self.words.len());
        let root = words.iter().position(|word| word.head.is_root()).unwrap_or_default();
        let reach = (0..size).map(|word| (word, word)).collect();
        let mut marks = Marks { words, heads: vec![None; size], reach, root };
        let given = |word: usize| words[word].head.position().map(Position::index);
        for word in 0..size {
            if let Some(head) = given(word).filter(|_| !marks.is_mark(word)) {
                marks.link(word, head);
            }
        }
        marks.attach_pairs();
        for mark in 0..size {
            if marks.is_mark(mark) && marks.heads[mark].is_none() {
                let head = marks.choose(mark);
                marks.link(mark, head.unwrap_or(root));
            }
        }
        for (at, head) in marks.heads.into_iter().enumerate() {
            if let Some(head) = head.filter(|_| self.words[at].relation == "punct") {
                self.words[at].head = Position::new(head).number();
                self.reasons[at].guideline = Some("punctuation goes with what it sets off");
            }
        }
    }
}
