//! Grammar text: NLTK's format, and grammars as people type them from slides.

mod course;
mod lines;
mod tokens;
mod writer;

use rustc_hash::{FxHashMap, FxHashSet};

use self::lines::{Alternative, Lines};
use self::tokens::{Token, number};
pub use self::writer::{lines, phrase, rule, symbol, word, write};
use crate::error::{listed, quoted};
use crate::grammar::{Grammar, Item, Rule, SymbolId, WordId};
use crate::{Error, Result, interrupt};

/// Ways to write nothing, unless the grammar has rules for them.
const EMPTY: [&str; 2] = ["ε", "ϵ"];

/// The grammar, and notes on what was guessed or looks wrong.
pub fn read(text: &str) -> Result<(Grammar, Vec<String>)> {
    let mut lines = course::read(text)?.map_or_else(|| Lines::read(text), Ok)?;
    let probabilistic = settle_probabilities(&mut lines)?;
    let Lines { parents: mut symbols, tokens, alternatives, start, declared, mut notes } = lines;
    for name in &declared {
        symbols.add(name);
    }
    let known = symbols.all().len();
    let start = match start {
        Some((name, line)) => symbols.id(&name).ok_or_else(|| {
            Error::grammar(format!("the start symbol {} has no rules", quoted(&name))).at_line(line)
        })?,
        None if alternatives.is_empty() => {
            return Err(Error::grammar("this grammar has no rules; write one as S -> NP VP"));
        }
        None => 0,
    };
    let mut grammar =
        Grammar { symbols, start: SymbolId(start), probabilistic, ..Grammar::default() };
    grammar.rules.reserve(alternatives.len());
    for Alternative { parent, tokens: range, probability, .. } in &alternatives {
        interrupt::check()?;
        let mut children = Vec::with_capacity(range.len());
        children.extend(tokens[range.clone()].iter().filter_map(|token| item(&mut grammar, token)));
        grammar.rules.push(Rule {
            parent: *parent,
            children,
            probability: probability.unwrap_or(1.0),
        });
    }
    let unknown = (known..grammar.symbols.all().len()).map(|id| SymbolId(id as u32));
    let words = unquoted_words(&grammar, unknown.collect());
    if !words.is_empty() {
        let names = listed(words.iter().map(|&id| quoted(grammar.symbol_name(id))));
        notes.push(format!("read as words, since no rule rewrites them: {names}"));
        turn_into_words(&mut grammar, &words);
    }
    merge_repeats(&mut grammar, &alternatives, &mut notes)?;
    if grammar.symbols.all().len() > known {
        let names = listed(grammar.symbols.all()[known..].iter().map(|name| quoted(name)));
        notes.push(format!("these symbols have no rules (quote any that is a word): {names}"));
    }
    let improper = grammar.improper();
    if !improper.is_empty() {
        let sums = listed(improper.iter().map(|&(id, sum)| {
            format!("{} sums to {}", grammar.symbol_name(id), (sum * 1e9).round() / 1e9)
        }));
        notes.push(format!(
            "probabilities should sum to 1, but {sums}; `normalize` \
             rescales them"
        ));
    }
    Ok((grammar, notes))
}

fn item(grammar: &mut Grammar, token: &Token) -> Option<Item> {
    let symbol = match token {
        Token::Quoted(word) if word.is_empty() => grammar.symbols.id("''")?,
        Token::Quoted(word) => return Some(Item::Word(WordId(grammar.words.add(word)))),
        Token::Bare(name) if EMPTY.contains(name) => grammar.symbols.id(name)?,
        token => grammar.symbols.add(token.name().filter(|name| !name.is_empty())?),
    };
    Some(Item::Symbol(SymbolId(symbol)))
}

/// The number that ends a right side with no square brackets: `0.6`, `(0.6)`, or `NP,0.6`. With it
/// come its text, and what stands before it in the same token.
fn trailing<'a>(tokens: &[Token<'a>]) -> Option<(f64, &'a str, Option<&'a str>)> {
    let &Token::Bare(last) = tokens.last()? else { return None };
    let (before, text) = match last.rsplit_once(',') {
        Some((before, text)) if text.contains('.') => (Some(before), text),
        _ => (None, last),
    };
    Some((number(text.trim_matches(['(', ')']))?, text, before))
}

/// Gives every right side its probability, if any has one. `S -> 0 S 1` has none.
fn settle_probabilities(lines: &mut Lines) -> Result<bool> {
    let Lines { alternatives, tokens, parents, .. } = lines;
    let weighted = alternatives.iter().find(|side| {
        let decimal = |(value, text, before): (f64, &str, Option<&str>)| {
            text.contains('.') && value <= 1.0 && (side.tokens.len() > 1 || before.is_some())
        };
        side.probability.is_some() || trailing(&tokens[side.tokens.clone()]).is_some_and(decimal)
    });
    let Some(example) = weighted.map(|side| side.line) else { return Ok(false) };
    for side in alternatives {
        if side.probability.is_none()
            && let Some((value, _, before)) = trailing(&tokens[side.tokens.clone()])
        {
            side.probability = Some(value);
            side.tokens.end -= usize::from(before.is_none());
            match (before, &mut tokens[side.tokens.clone()]) {
                (Some(before), [.., last]) => *last = Token::Bare(before),
                (_, [.., Token::Bare(last)]) if parents.id(last).is_some() => {}
                (_, [Token::Bare(",")]) => {}
                (_, [.., Token::Bare(last)]) => *last = last.strip_suffix(',').unwrap_or(last),
                _ => {}
            }
        }
        let parent = || quoted(&parents.all()[side.parent.index()]);
        let cause = match side.probability {
            Some(probability) if (0.0..=1.0).contains(&probability) => continue,
            Some(probability) => {
                format!(
                    "a rule for {} has probability {probability}; it must be from 0 to 1",
                    parent()
                )
            }
            None => format!(
                "a rule for {} has no probability, but one on line {example} has; give one to \
                 every rule or to none{}",
                parent(),
                if side.commented { ". A # starts a comment: write the symbol as \\#" } else { "" }
            ),
        };
        return Err(Error::grammar(cause).at_line(side.line));
    }
    Ok(true)
}

/// Which of the names that have no rules are words. In a grammar that quotes no word, all are.
/// In one that does, a name that looks like the other symbols is a symbol whose rules are missing.
fn unquoted_words(grammar: &Grammar, mut ruleless: Vec<SymbolId>) -> Vec<SymbolId> {
    let is_word = |item: &Item| matches!(item, Item::Word(_));
    if ruleless.is_empty() || !grammar.rules.iter().any(|rule| rule.children.iter().any(is_word)) {
        return ruleless;
    }
    let candidates: FxHashSet<_> = ruleless.iter().copied().collect();
    // The names that a symbol lists, one to a rule, if it has no rules of another kind.
    let mut lists = vec![Some(Vec::new()); grammar.symbols.all().len()];
    for rule in &grammar.rules {
        match (&rule.children[..], &mut lists[rule.parent.index()]) {
            ([Item::Symbol(name)], Some(list)) if candidates.contains(name) => list.push(*name),
            (_, list) => *list = None,
        }
    }
    let in_list: FxHashSet<_> =
        lists.into_iter().flatten().filter(|list| list.len() > 1).flatten().collect();
    let capital = |id| grammar.symbol_name(id).starts_with(char::is_uppercase);
    ruleless.retain(|&id| in_list.contains(&id) || (capital(grammar.start) && !capital(id)));
    ruleless
}

/// `words` is in order, and holds no symbol that has rules. Those come first, so keep their ids.
fn turn_into_words(grammar: &mut Grammar, words: &[SymbolId]) {
    let old = std::mem::take(&mut grammar.symbols);
    let items: Vec<_> = (0..)
        .zip(old.all())
        .map(|(id, name)| match words.binary_search(&SymbolId(id)) {
            Ok(_) => Item::Word(WordId(grammar.words.add(name))),
            Err(_) => Item::Symbol(SymbolId(grammar.symbols.add(name))),
        })
        .collect();
    for child in grammar.rules.iter_mut().flat_map(|rule| &mut rule.children) {
        if let Item::Symbol(symbol) = *child {
            *child = items[symbol.index()];
        }
    }
}

/// A rule that is given twice would make each of its trees count twice.
fn merge_repeats(
    grammar: &mut Grammar,
    sides: &[Alternative],
    notes: &mut Vec<String>,
) -> Result<()> {
    let mut seen = FxHashMap::with_capacity_and_hasher(grammar.rules.len(), Default::default());
    let mut repeats = Vec::new();
    for (at, rule) in grammar.rules.iter().enumerate() {
        interrupt::check()?;
        let first = *seen.entry((rule.parent, &rule.children[..])).or_insert(at);
        if first != at {
            repeats.push((at, first));
        }
    }
    if repeats.is_empty() {
        return Ok(());
    }
    let place =
        |at: usize| format!("{} on line {}", rule(grammar, &grammar.rules[at]), sides[at].line);
    let fate =
        if grammar.probabilistic { "their probabilities are added" } else { "they count once" };
    notes.push(format!(
        "these rules are repeats, and {fate}: {}",
        listed(repeats.iter().map(|&(at, _)| place(at)))
    ));
    for &(at, first) in repeats.iter().filter(|_| grammar.probabilistic) {
        let sum = grammar.rules[first].probability + grammar.rules[at].probability;
        if sum > 1.0 + 1e-9 {
            return Err(Error::grammar(format!(
                "this repeats a rule on line {}, and their probabilities sum to more than 1; remove one",
                sides[first].line
            ))
            .at_line(sides[at].line));
        }
        grammar.rules[first].probability = sum.min(1.0);
    }
    let mut places = 0..;
    grammar
        .rules
        .retain(|_| repeats.binary_search_by_key(&places.next(), |&(at, _)| Some(at)).is_err());
    Ok(())
}
