//! Brackets and quotation marks: which close which, and which words are quoted.

use crate::sentence::{ByHead, Word, WordNumber};

const BRACKETS: [(&str, &str); 7] = [
    ("(", ")"),
    ("[", "]"),
    ("{", "}"),
    ("<", ">"),
    ("-LRB-", "-RRB-"),
    ("-LSB-", "-RSB-"),
    ("-LCB-", "-RCB-"),
];
/// Those from `DOUBLE` on are double.
const QUOTES: [(&str, &str); 9] = [
    ("‘", "’"),
    ("`", "'"),
    ("'", "'"),
    ("“", "”"),
    ("„", "“"),
    ("«", "»"),
    ("»", "«"),
    ("``", "''"),
    ("\"", "\""),
];
const DOUBLE: usize = 3;
/// A mark closes none that is further down than this among those that are open.
const DEPTH: usize = 8;

pub struct Pairs {
    pub partners: ByHead<Option<WordNumber>>,
    /// A quotation may start before the sentence or end after it.
    pub quoted: ByHead<bool>,
}

impl Pairs {
    /// `spaces` says for each word whether a space follows it.
    pub fn new(words: &[Word], spaces: &[bool]) -> Self {
        let mut partners = ByHead::new(words.len(), None);
        // How many more quotations are open from each word on.
        let mut steps = ByHead::new(words.len() + 1, 0);
        let mut open: Vec<(WordNumber, &str)> = Vec::new();
        for ((at, word), &is_spaced) in WordNumber::enumerate(words).zip(spaces) {
            let form = &*word.form;
            if form.starts_with(char::is_alphanumeric) || word.base_relation() == "case" {
                continue;
            }
            let mut pairs = BRACKETS.iter().chain(&QUOTES);
            let is_double = |pair: &(&str, &str)| QUOTES[DOUBLE..].contains(pair);
            let mut recent = (open.len().saturating_sub(DEPTH)..open.len()).rev();
            let is_last = at
                .next()
                .among(words)
                .is_none_or(|next| next.upos == "PUNCT" && at.next().get() == words.len());
            let follows_word =
                at.previous().position().is_some_and(|before| !spaces[before.index()]);
            if let Some(place) =
                recent.find(|&place| pairs.clone().any(|&pair| pair == (open[place].1, form)))
            {
                let (first, mark) = open.remove(place);
                (partners[first], partners[at]) = (Some(at), Some(first));
                if QUOTES.contains(&(mark, form)) {
                    steps[first] += 1;
                    steps[at] -= 1;
                }
            } else if word.upos == "PUNCT"
                && pairs.clone().any(|pair| is_double(pair) && pair.1 == form)
                && (is_last || follows_word && is_spaced)
            {
                steps[WordNumber::FIRST] += 1;
                steps[at] -= 1;
            } else if pairs.any(|pair| pair.0 == form) && (form != "<" || !is_spaced) {
                open.push((at, form));
            }
        }
        for (at, mark) in open {
            steps[at] += i32::from(QUOTES[DOUBLE..].iter().any(|pair| pair.0 == mark));
        }
        let mut depth = 0;
        let quoted = ByHead::from_fn(words.len(), |at| {
            depth += steps[at];
            depth > 0
        });
        Self { partners, quoted }
    }
}
