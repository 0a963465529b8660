//! Text that is put together from a sentence's words, in any order, with a few words of ours.
//!
//! Callers choose words and never punctuation. A mark stays where it stood between two words that
//! are still neighbours, and a bracket or quotation mark stays only together with its partner.

use super::sentence::Sentence;
use crate::sentence::WordNumber;

#[derive(Clone, Copy, PartialEq)]
pub enum Piece {
    Word(WordNumber),
    Added(&'static str),
}

pub struct Wording {
    pub text: String,
    /// The stretches of the source that it has, in its own order.
    pub spans: Vec<(usize, usize)>,
}

/// The words in the sentence's order.
pub fn pieces(words: impl IntoIterator<Item = WordNumber>) -> Vec<Piece> {
    let mut words: Vec<_> = words.into_iter().collect();
    words.sort_unstable();
    words.dedup();
    words.into_iter().map(Piece::Word).collect()
}

impl Sentence<'_> {
    fn is_mark(&self, at: WordNumber) -> bool {
        self.base(at) == "punct" || self.phrases.partner(at).is_some()
    }

    /// The word and all below it, without the phrases of the dependents that are not kept.
    pub fn phrase(&self, at: WordNumber, keeps: impl Fn(WordNumber) -> bool) -> Vec<WordNumber> {
        let mut words = self.phrases.below(at, keeps);
        words.push(at);
        words
    }

    fn punctuated(&self, pieces: &[Piece]) -> Vec<Piece> {
        let is_word = |piece: &Piece| !matches!(*piece, Piece::Word(at) if self.is_mark(at));
        let words: Vec<_> = pieces.iter().copied().filter(is_word).collect();
        let after = |at: WordNumber| {
            at.next().until(WordNumber::all(self.size()).end).take_while(|&at| self.is_mark(at))
        };
        let follows = |first: Option<&Piece>, second: Option<&Piece>| match (first, second) {
            (Some(&Piece::Word(a)), Some(&Piece::Word(b))) => {
                after(a).last().unwrap_or(a).next() == b
            }
            _ => false,
        };
        let mut all = Vec::with_capacity(words.len() + 4);
        for (place, piece) in words.iter().enumerate() {
            let &Piece::Word(at) = piece else {
                all.push(*piece);
                continue;
            };
            if !follows(words.get(place.wrapping_sub(1)), Some(piece)) {
                let before = WordNumber::FIRST.until(at).rev().take_while(|&at| self.is_mark(at));
                all.extend(self::pieces(
                    before.filter(|&mark| self.phrases.partner(mark) > Some(mark)),
                ));
            }
            all.push(*piece);
            let is_inside = follows(Some(piece), words.get(place + 1));
            let closes =
                |mark: WordNumber| self.phrases.partner(mark).is_some_and(|other| other < mark);
            // The colon of "shall not:" goes with its list, and a lone quotation mark with its quotation.
            let is_stray = |mark: WordNumber| match self.form(mark) {
                ":" => matches!(self.upos(at), "AUX" | "PART"),
                form => {
                    matches!(form, "\"" | "“" | "”" | "``" | "''")
                        && self.phrases.partner(mark).is_none()
                }
            };
            all.extend(
                after(at)
                    .filter(|&mark| is_inside && !is_stray(mark) || closes(mark))
                    .map(Piece::Word),
            );
            if let Some(&Piece::Word(next)) = words.get(place + 1).filter(|_| !is_inside) {
                let is_fronted = |&top: &WordNumber| {
                    let last = self.extents[top].1;
                    matches!(self.base(top), "advcl" | "obl")
                        && last < self.head(top).min(next)
                        && [last, last.next()].iter().any(|&mark| self.form(mark) == ",")
                };
                all.extend(
                    self.ancestors(at).chain([at]).find(is_fronted).map(|_| Piece::Added(",")),
                );
            }
        }
        let partner = |piece: &Piece| match *piece {
            Piece::Word(at) => self.phrases.partner(at).map(Piece::Word),
            Piece::Added(_) => None,
        };
        let marks: Vec<_> = all.iter().copied().filter(|piece| partner(piece).is_some()).collect();
        all.retain(|piece| partner(piece).is_none_or(|other| marks.contains(&other)));
        all
    }

    /// As a sentence, it starts with a capital and has no marks around the whole.
    pub fn worded(&self, pieces: &[Piece], as_sentence: bool) -> Wording {
        let all = self.punctuated(pieces);
        let mut pieces = &all[..];
        while let [Piece::Word(first), inner @ .., Piece::Word(last)] = pieces
            && self.phrases.partner(*first) == Some(*last)
            && as_sentence
        {
            pieces = inner;
        }
        let opening = WordNumber::all(self.size()).find(|&at| !self.is_mark(at));
        let (mut text, mut spans, mut last) = (String::new(), Vec::new(), None::<WordNumber>);
        for &piece in pieces {
            let Piece::Word(at) = piece else {
                if let Piece::Added(word) = piece {
                    text.extend([
                        if text.is_empty() || word.starts_with(['\'', ',']) { "" } else { " " },
                        word,
                    ]);
                }
                last = None;
                continue;
            };
            let goes_on = last == Some(at.previous());
            let clings = self.is_mark(at) && self.phrases.partner(at) < Some(at)
                || self.form(at).starts_with(['\'', '’']) && !self.is_mark(at)
                || self.form(at).eq_ignore_ascii_case("n't");
            let is_spaced =
                if goes_on || clings { self.phrases.is_spaced(at.previous()) } else { true };
            if is_spaced && !text.is_empty() {
                text.push(' ');
            }
            let (word, characters) =
                self.phrases.written(at, goes_on, pieces.contains(&Piece::Word(at.next())));
            // The sentence's first word has its capital only for standing first.
            let is_common = !matches!(self.upos(at), "PROPN" | "ADJ" | "X")
                && word != "I"
                && !word.chars().skip(1).any(char::is_uppercase);
            match Some(at) == opening
                && as_sentence
                && is_common
                && self.is_english
                && text.contains(char::is_alphanumeric)
            {
                true => text.push_str(&word.to_lowercase()),
                false => text.push_str(word),
            }
            match (spans.last_mut(), characters) {
                (Some((_, end)), Some(own)) if goes_on => *end = own.1,
                (_, own) => spans.extend(own),
            }
            last = Some(at);
        }
        let word = text.split(' ').next().unwrap_or_default();
        if let Some(first) =
            text.chars().next().filter(|_| as_sentence && !word.contains(char::is_uppercase))
        {
            text.replace_range(..first.len_utf8(), &first.to_uppercase().to_string());
        }
        Wording { text, spans }
    }
}
