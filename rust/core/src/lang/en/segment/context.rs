//! What the sentence splitter sees at the gap before a word: the sentence so far, and a few words
//! ahead. It never looks behind the start of the sentence, so text can be split in pieces.

use std::ops::Range;

use super::ascii::SUPERSCRIPTS;
use super::hyphenation::unbroken;
use super::lexicon::{
    self, ABBREVIATION, CITED, FINAL, FRONTED, LEADING, Lists, OPENER, SPEECH, TITLE, UNFINISHED,
};
use super::vocabulary::{Habits, Vocabulary};
use crate::learn::{Features, Value, pair, value};
use crate::spelling::{Shape, folded, plain, shape, suffix};

/// No decision depends on more words than this after the gap.
pub const LOOKAHEAD: usize = 12;
const LOOKBEHIND: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Word,
    Number,
    Period,
    /// `?`, `!` and their runs.
    Exclamation,
    Ellipsis,
    Abbreviation,
    Colon,
    Comma,
    Dash,
    Quote,
    Open,
    Close,
    Symbol,
}

#[derive(Clone, Copy)]
pub struct Word {
    folded: Value,
    suffix: Value,
    kind: Kind,
    shape: Shape,
    habits: Habits,
    lists: Lists,
    length: u8,
    capital: bool,
    /// It is a number in superscript.
    is_raised: bool,
    /// Space comes before it.
    pub spaced: bool,
}

impl Word {
    pub fn new(text: &str, range: Range<usize>, spaced: bool, vocabulary: &Vocabulary) -> Self {
        let word = unbroken(&text[range]);
        let word = plain(&word);
        let (shape, lower) = (shape(&word), folded(&word));
        let kind = match word.as_bytes() {
            b"." => Kind::Period,
            [b'.', b'.', ..] => Kind::Ellipsis,
            [b'.' | b'?' | b'!', ..] if shape == Shape::Symbol => Kind::Exclamation,
            b":" => Kind::Colon,
            b"," | b";" => Kind::Comma,
            b"-" | b"--" => Kind::Dash,
            b"\"" | b"'" => Kind::Quote,
            b"(" | b"[" | b"{" => Kind::Open,
            b")" | b"]" | b"}" => Kind::Close,
            _ if shape == Shape::Symbol => Kind::Symbol,
            [.., b'.'] => Kind::Abbreviation,
            _ if shape == Shape::Number => Kind::Number,
            _ => Kind::Word,
        };
        let hash = value(&lower);
        Self {
            folded: if kind == Kind::Number { word.len() as Value } else { hash },
            suffix: value(suffix(&lower, 3)),
            kind,
            shape,
            habits: if kind == Kind::Number { Habits::default() } else { vocabulary.habits(hash) },
            lists: lexicon::lists(word.strip_suffix('.').unwrap_or(&word).as_bytes()),
            length: word.len().min(255) as u8,
            capital: word.starts_with(char::is_uppercase),
            is_raised: word.starts_with(SUPERSCRIPTS),
            spaced,
        }
    }

    fn outline(&self) -> Value {
        (self.kind as Value) << 4 | (self.shape as Value) << 1 | Value::from(self.spaced)
    }

    fn casing(&self) -> Value {
        self.outline() << 3 | Value::from(self.habits.capitals())
    }

    fn class(&self) -> Value {
        let is_word = self.kind == Kind::Word;
        let tag = if is_word { Value::from(self.habits.tag()) } else { 32 + self.kind as Value };
        tag << 1 | Value::from(self.capital)
    }

    /// Whether it has a capital that only the start of a sentence would explain.
    pub fn is_opener(&self) -> bool {
        self.capital && (self.lists.has(OPENER) || (1..=2).contains(&self.habits.capitals()))
    }

    fn is_stop(&self) -> bool {
        matches!(self.kind, Kind::Period | Kind::Exclamation)
    }

    /// A word in lower case that a title would have capitalised.
    fn is_prose(&self) -> bool {
        self.shape == Shape::Lower && self.length > 3
    }
}

/// Whether no sentence ends with this word, as none does with "of" or "Mr.".
pub fn is_unfinished(word: &str) -> bool {
    let lists = lexicon::lists(word.strip_suffix('.').unwrap_or(word).as_bytes());
    match word.ends_with('.') {
        true => {
            lists.has(TITLE)
                || lists.has(LEADING)
                || (word.len() == 2 && word.starts_with(char::is_uppercase))
        }
        false => lists.has(UNFINISHED) && word != "A",
    }
}

/// What the rules say of a gap.
#[derive(PartialEq, Eq)]
pub enum Ruling {
    Break,
    Join,
    /// After a mark that may end a sentence.
    Doubtful,
    /// With no such mark, as after a heading, but before a capital that needs a reason.
    Unmarked,
    /// Before a word that would look the same inside a sentence, such as a name.
    Unlikely,
}

/// `before` is the sentence so far and `after` the rest of the paragraph; neither is empty.
pub fn rule(before: &[Word], after: &[Word]) -> Ruling {
    let (last, next) = (&before[before.len() - 1], &after[0]);
    if next.is_stop() || matches!(next.kind, Kind::Comma | Kind::Colon | Kind::Close) {
        return Ruling::Join;
    }
    if !next.spaced {
        // In older books a dash may follow the full stop: "It was late.--She left."
        if let [.., _, stop, dash] = before
            && stop.is_stop()
            && dash.kind == Kind::Dash
            && dash.length > 1
            && !dash.spaced
            && (next.capital
                || next.kind == Kind::Quote
                    && after.get(1).is_some_and(|word| word.capital && !word.spaced))
        {
            return Ruling::Break;
        }
        let run_on = last.is_stop() && next.capital && before.len() > 1;
        return if run_on { Ruling::Doubtful } else { Ruling::Join };
    }
    if next.capital && ends_with_note(before) {
        return Ruling::Break;
    }
    let closes = |word: &&Word| matches!(word.kind, Kind::Quote | Kind::Close) && !word.spaced;
    let closers = before[1..].iter().rev().take(3).take_while(closes).count();
    let mark = &before[before.len() - 1 - closers];
    let stem = before.len().checked_sub(closers + 2).map(|at| &before[at]);
    let opener = next.capital && next.kind == Kind::Word && next.lists.has(OPENER);
    let is_word = matches!(next.kind, Kind::Word | Kind::Abbreviation);
    let fronted = before[0].lists.has(FRONTED);
    let lower_case = before[0].shape == Shape::Lower;
    match (mark.kind, stem) {
        (Kind::Exclamation, _) if closers > 0 && names_speaker(after) => Ruling::Join,
        (Kind::Period | Kind::Exclamation, Some(stem)) => {
            let numbering = before.len() == 2 && (stem.kind == Kind::Number || stem.length == 1);
            let known = stem.habits.capitals() > 0 || stem.length > 4 || stem.kind == Kind::Number;
            let sure = match (mark.kind, closers) {
                _ if numbering => false,
                (_, 0) if next.kind == Kind::Quote => after.get(1).is_some_and(|w| !w.spaced),
                _ if !is_word => false,
                (Kind::Period, 0) => next.capital || known || lower_case,
                (_, 0) => next.capital || lower_case,
                _ => next.capital && mark.kind == Kind::Period,
            };
            if sure { Ruling::Break } else { Ruling::Doubtful }
        }
        (Kind::Abbreviation, _) if closers == 0 => {
            let pronoun = next.habits.is_pronoun() && (next.capital || lower_case);
            let name = next.shape == Shape::Capitalized && !next.lists.has(FRONTED);
            let subject = !fronted && (pronoun || name && mark.lists.has(FINAL));
            let is_cited = |word: &Word| {
                word.kind == Kind::Abbreviation && word.capital && word.lists.has(CITED)
            };
            let follows_one = stem.is_some_and(|stem| stem.kind == Kind::Abbreviation);
            let in_citation = is_cited(mark) || is_cited(next) || stem.is_some_and(is_cited);
            let cites_on = match next.kind {
                Kind::Abbreviation => next.capital && !next.lists.has(TITLE),
                Kind::Word => follows_one && !next.is_opener() && !pronoun,
                _ => next.kind != Kind::Quote,
            };
            if mark.lists.has(TITLE) || mark.lists.has(LEADING) || in_citation && cites_on {
                Ruling::Join
            } else if before.len() > 2 && (opener || subject) {
                Ruling::Break
            } else if next.shape == Shape::Lower && !next.lists.has(OPENER) {
                Ruling::Join
            } else if next.shape == Shape::Lower || mark.lists.has(ABBREVIATION) || next.capital {
                Ruling::Doubtful
            } else {
                Ruling::Unlikely
            }
        }
        _ if next.shape == Shape::Lower => Ruling::Join,
        _ if last.lists.has(UNFINISHED) && !last.capital => Ruling::Join,
        (Kind::Ellipsis, _) => Ruling::Doubtful,
        // A list of verb phrases goes on with its clause: "shall not: (a) sublet; (b) keep pets".
        (Kind::Colon | Kind::Comma, _) if next.kind == Kind::Open => Ruling::Join,
        (Kind::Colon, Some(stem)) if stem.habits.is_modal() || stem.folded == value("not") => {
            Ruling::Join
        }
        (Kind::Colon, _) => Ruling::Unmarked,
        _ if fronted && before.len() < 8 && last.kind == Kind::Word => Ruling::Join,
        _ if next.shape == Shape::Capitalized && (1..=3).contains(&next.habits.capitals()) => {
            Ruling::Unmarked
        }
        _ => Ruling::Unlikely,
    }
}

/// Whether the words end with a full stop and the mark of a note, as in `1950.[3]` or `shown.¹`.
fn ends_with_note(before: &[Word]) -> bool {
    let is_in_note = |word: &&Word| {
        !word.spaced
            && (word.is_raised
                || matches!(word.kind, Kind::Open | Kind::Close | Kind::Number)
                || matches!(word.kind, Kind::Comma | Kind::Dash | Kind::Quote))
    };
    let length = before.iter().rev().take(LOOKBEHIND).take_while(is_in_note).count();
    let (sentence, note) = before.split_at(before.len() - length);
    let is_closed = |last: &Word| {
        last.is_raised || last.kind == Kind::Close && note.iter().any(|w| w.kind == Kind::Open)
    };
    note.last().is_some_and(is_closed) && matches!(sentence, [_, _, .., stop] if stop.is_stop())
}

/// Whether the words are like `John asked.` or `Mr. Smith said,`.
fn names_speaker(words: &[Word]) -> bool {
    let name = words.iter().take(4).take_while(|word| word.capital).count();
    words.get(name).is_some_and(|verb| verb.lists.has(SPEECH))
}

fn bucket(count: usize) -> Value {
    [1, 2, 3, 4, 5, 7, 10, 15, 25].iter().filter(|&&bar| count >= bar).count() as Value
}

/// Stored models depend on every call here. `style` names the corpus whose habits to follow.
pub fn describe(before: &[Word], after: &[Word], style: Value, features: &mut Features) {
    features.clear();
    let after = &after[..after.len().min(LOOKAHEAD)];
    let left = |n: usize| before.len().checked_sub(n).map(|at| &before[at]);
    let near = [left(3), left(2), left(1), after.first(), after.get(1), after.get(2)];
    for word in near {
        features.maybe(word.map(|word| [word.casing(), word.class()]));
    }
    for word in &near[1..5] {
        features.maybe(word.map(|word| [word.folded]));
    }
    let (first, last, next) = (&before[0], &before[before.len() - 1], &after[0]);
    let [_, l2, l1, r1, r2, r3] = near.map(|word| word.map_or(0, Word::class));
    let [o0, o1, o2, o3, o4, _] = near.map(|word| word.map_or(0, Word::outline));
    features.add([style, pair(style, o2), last.suffix, next.suffix, first.class()]);
    features.add([pair(l2, l1), pair(l1, r1), pair(r1, r2), pair(r2, r3), pair(o2, next.casing())]);
    features.add([pair(pair(o0, o1), o2), pair(pair(o2, o3), o4)]);
    features.add([last, next].map(|word| Value::from(word.lists.0 & !CITED.0)));

    let recent = &before[before.len().saturating_sub(LOOKBEHIND)..];
    let count = |words: &[Word], test: fn(&Word) -> bool| words.iter().filter(|w| test(w)).count();
    let verbs = count(recent, |word| word.habits.is_finite_verb()).min(2) as Value;
    let prose = count(recent, Word::is_prose).min(3) as Value;
    let length = bucket(before.len());
    features.add([length, pair(length, verbs), pair(length, prose), pair(verbs, next.casing())]);

    let wider = &before[before.len().saturating_sub(4 * LOOKBEHIND)..];
    let bracket = wider.iter().rfind(|word| matches!(word.kind, Kind::Open | Kind::Close));
    let quote = wider.iter().rposition(|word| word.kind == Kind::Quote);
    let stop = recent.iter().rev().position(Word::is_stop);
    features.add([
        bracket.map_or(0, |word| word.kind as Value),
        quote.map_or(0, |at| 1 + Value::from(wider[at].spaced || at == 0)),
        stop.map_or(0, |distance| pair(distance as Value + 1, last.kind as Value)),
    ]);

    let clause = &after[..after.iter().position(Word::is_stop).unwrap_or(after.len())];
    let ahead = |test: fn(&Word) -> bool| clause.iter().position(test).map_or(99, bucket);
    let verb = ahead(|word| word.habits.is_finite_verb());
    let prose_ahead = ahead(|word| word.shape == Shape::Lower);
    // A heading's words tend to come again in the sentence under it.
    let content = |word: &&Word| word.length > 3 && word.kind == Kind::Word;
    let echoed = |word: &Word| after.iter().position(|other| other.folded == word.folded);
    let echo = recent.iter().rev().take(4).filter(content).find_map(echoed);
    // Of two capitals in a row that could each start a sentence, only one does.
    let rival = clause.iter().skip(1).position(|w| w.capital && w.lists.has(OPENER));
    features.add([
        bucket(clause.len()),
        pair(verb, verbs),
        pair(prose_ahead, prose),
        echo.map_or(99, bucket),
        rival.map_or(99, bucket),
    ]);
}
