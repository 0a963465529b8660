//! Why a sentence has no parse.

use super::table::{Leaves, Table, Weights};
use crate::error::{listed, quoted};
use crate::grammar::{Binarized, Grammar, SymbolId};
use crate::sentence::Sentence;
use crate::{Result, Text};

/// The unknown words, or else the largest constituents and where they fail to join.
pub fn why_no_parse(
    grammar: &Grammar,
    rules: &Binarized,
    sentence: &Sentence,
    leaves: &Leaves,
) -> Result<String> {
    let start = grammar.symbol_name(grammar.start);
    if leaves.is_empty() {
        return Ok(format!("no parse: the sentence is empty, and {start} cannot be"));
    }
    let unknown: Vec<_> = (0..leaves.len()).filter(|&at| leaves[at].is_empty()).collect();
    if !unknown.is_empty() {
        let each = unknown.iter().map(|&at| unknown_word(grammar, sentence, at));
        return Ok(format!("no parse: the grammar lacks {}", listed(each)));
    }
    let table = Weights::<bool>::new(rules)?.inside(leaves)?;
    Ok(format!(
        "no parse: every word is known, but no {start} covers them. The largest constituents are {}. {}",
        largest_constituents(rules, &table, &sentence.words),
        first_misfit(grammar, rules, &table, leaves, &sentence.words),
    ))
}

fn unknown_word(grammar: &Grammar, sentence: &Sentence, at: usize) -> String {
    let word = &sentence.words[at];
    let name = format!("{} (word {}", quoted(word), at + 1);
    let known = grammar.words.all();
    let spelled = |word: &str| {
        let lower = word.to_lowercase();
        known.iter().find(|known| known.to_lowercase() == lower)
    };
    if let Some(tag) = sentence.tags.as_ref().map(|tags| &tags[at]).filter(|&tag| tag != "_") {
        return format!("the tag {} of {name})", quoted(tag));
    }
    if known.contains(word) {
        return format!("{name}; its rules have probability 0)");
    }
    if word.contains('/') && sentence.words.iter().filter(|word| word.contains('/')).count() > 1 {
        return format!("{name}; for word/TAG input use `tagged`)");
    }
    if let Some(other) = spelled(word) {
        return format!("{name}; `ignore_case` would match {})", quoted(other));
    }
    let mut pairs = sentence.words[at.saturating_sub(1)..].windows(2).take(1 + at.min(1));
    if let Some(whole) = pairs.find_map(|pair| spelled(&pair.concat())) {
        return format!("{name}; `tokenized` would keep {} whole)", quoted(whole));
    }
    let bare = word.trim_end_matches(['.', '?', '!', ',', ';', ':']);
    let mark = if word.ends_with('.') { "the full stop" } else { "the punctuation" };
    if bare.is_empty() {
        return format!("{name}; leave out {mark}, or add a rule for it)");
    }
    if spelled(bare).is_some() {
        return format!("{name}; leave out {mark}, or put a space before it)");
    }
    let length = word.chars().count();
    // A short word is near too many others, and a very long one is slow to compare.
    const SHORT: usize = 4;
    const LONG: usize = 100;
    const SUGGESTIONS: usize = 3;
    let reach = if length > SHORT { 2 } else { usize::from(length > 1) };
    let mut near: Vec<_> = known
        .iter()
        .filter(|known| known.chars().count().abs_diff(length) <= reach && length < LONG)
        .map(|known| (strsim::osa_distance(&known.to_lowercase(), &word.to_lowercase()), known))
        .filter(|&(distance, _)| distance <= reach)
        .collect();
    near.sort();
    let near: Vec<_> = near.iter().take(SUGGESTIONS).map(|(_, known)| quoted(known)).collect();
    if near.is_empty() {
        name + ")"
    } else {
        format!("{name}; did you mean {}?)", near.join(" or "))
    }
}

fn shortened(words: &[Text]) -> String {
    match words {
        [a, b, _, _, _, .., y, z] => format!("{a} {b} ... {y} {z}"),
        _ => words.join(" "),
    }
}

/// The fewest constituents that cover the words.
fn largest_constituents(rules: &Binarized, table: &Table<bool>, words: &[Text]) -> String {
    let labels = |start, end| {
        table
            .cell(start, end)
            .iter()
            .filter_map(|(symbol, _)| rules.labels[symbol.index()].as_deref())
    };
    // For each position: how many pieces the rest needs, and where the first of them ends.
    let mut best = vec![(0, 0); words.len() + 1];
    for start in (0..words.len()).rev() {
        let ends = (start + 1..=words.len())
            .rev()
            .filter(|&end| end == start + 1 || labels(start, end).next().is_some());
        best[start] = ends
            .map(|end| (best[end].0 + 1, end))
            .min_by_key(|&(count, _)| count)
            .unwrap_or_default();
    }
    const LABELS_SHOWN: usize = 4;
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < words.len() {
        let end = best[start].1;
        let (names, text) = (
            labels(start, end).take(LABELS_SHOWN).collect::<Vec<_>>().join("/"),
            shortened(&words[start..end]),
        );
        pieces.push(if names.is_empty() { text } else { format!("[{names} {text}]") });
        start = end;
    }
    listed(pieces.into_iter())
}

/// The first word that no sentence of the grammar could have there, found as Earley's parser would.
fn first_misfit(
    grammar: &Grammar,
    rules: &Binarized,
    table: &Table<bool>,
    leaves: &Leaves,
    words: &[Text],
) -> String {
    let size = rules.labels.len();
    // For each parent: a first child, and what follows it.
    let mut below = vec![Vec::new(); size];
    rules.unary.iter().for_each(|rule| below[rule.parent.index()].push((rule.child, None)));
    rules
        .binary
        .iter()
        .for_each(|rule| below[rule.parent.index()].push((rule.left, Some(rule.right))));
    let found = |symbol, start, end| table.cell(start, end).binary_search(&(symbol, true)).is_ok();
    // For each position: the symbols that can begin there.
    let mut wanted: Vec<Vec<usize>> = Vec::new();
    let mut expected = Vec::new();
    for at in 0..=words.len() {
        let mut pending = if at == 0 { vec![rules.start] } else { Vec::new() };
        for (start, parents) in wanted.iter().enumerate() {
            let begun = parents.iter().flat_map(|&parent| &below[parent]);
            pending.extend(
                begun.filter_map(|&(left, right)| right.filter(|_| found(left, start, at))),
            );
        }
        expected = vec![false; size];
        while let Some(symbol) = pending.pop() {
            if !std::mem::replace(&mut expected[symbol.index()], true) {
                for &(left, right) in &below[symbol.index()] {
                    pending.push(left);
                    pending.extend(right.filter(|_| found(left, at, at)));
                }
            }
        }
        if leaves
            .get(at)
            .is_none_or(|leaf| !leaf.iter().any(|(symbol, _)| expected[symbol.index()]))
        {
            break;
        }
        wanted.push((0..size).filter(|&symbol| expected[symbol]).collect());
    }
    let mut names = Vec::new();
    for (word, symbols) in grammar.words.all().iter().zip(&rules.lexicon) {
        for (symbol, _) in symbols {
            if std::mem::take(&mut expected[symbol.index()]) {
                names.push(
                    rules.labels[symbol.index()]
                        .as_ref()
                        .map_or_else(|| quoted(word), Text::to_string),
                );
            }
        }
    }
    // Tags whose words come from elsewhere: from the input, or from a trained model.
    let tags = (0..size)
        .filter(|&at| expected[at] && below[at].is_empty() && !found(SymbolId(at as u32), 0, 0));
    names.extend(tags.filter_map(|at| rules.labels[at].as_ref().map(Text::to_string)));
    names.sort();
    names.dedup();
    let names = if names.is_empty() { "nothing".into() } else { listed(names.into_iter()) };
    match words.get(wanted.len()) {
        Some(word) => format!(
            "They fail to join at {} (word {}), where the grammar expects {names}",
            quoted(word),
            wanted.len() + 1
        ),
        None => format!("The sentence ends where the grammar expects {names}"),
    }
}
