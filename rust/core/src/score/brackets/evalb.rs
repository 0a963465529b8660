//! One sentence's counts, exactly as evalb computes them from a parameter file.

use super::matching::matched;
use super::parameters::{Parameters, equals};
use super::side::{Side, tag};
use super::{BracketCounts, Outcome};
use crate::Text;
use crate::score::{ByLabel, other_word, unequal_lengths};
use crate::sentence::Tree;

fn has(list: &[Text], text: &str) -> bool {
    list.iter().any(|item| item == text)
}

/// The length that evalb holds against a cut-off.
pub fn length(gold: &Tree, rules: &Parameters) -> usize {
    gold.leaves()
        .into_iter()
        .filter(|&leaf| !has(&rules.deleted_for_length, tag(gold, leaf)))
        .count()
}

/// Each side's own tags say what is deleted, and a sentence that does not fit is left out.
pub fn as_evalb(
    gold: &Tree,
    test: Option<&Tree>,
    rules: &Parameters,
    labels: &mut ByLabel,
) -> Outcome {
    let side = |tree| Side::new(tree, Tree::leaves(tree), |tag| !has(&rules.deleted, tag));
    let nothing = BracketCounts { sentences: 1, ..Default::default() };
    let mut gold = side(gold);
    let Some(mut test) = test.map(side).filter(|test| test.kept.contains(&1)) else {
        return (BracketCounts { skipped: 1, ..nothing }, Some("it has no word to score".into()));
    };
    if gold.scored().count() != test.scored().count() {
        restore_quotes(&mut gold, &mut test, &rules.quotes);
    }
    let (words, given) = (gold.words(), test.words());
    let misfit = if words.len() == given.len() {
        let differ = |(a, b): &(&&str, &&str)| !equals(&rules.equal_words, a).any(|a| a == **b);
        words.iter().zip(&given).find(differ).map(|(a, b)| format!("it has {}", other_word(a, b)))
    } else {
        Some(format!("after DELETE_LABEL {}", unequal_lengths(&words, &given)))
    };
    if misfit.is_some() {
        return (BracketCounts { errors: 1, ..nothing }, misfit);
    }
    let same = &rules.equal_labels;
    let [wanted, given] = [&gold, &test].map(|side| {
        side.brackets(|text| {
            let name = text.split(['-', '=']).next()?;
            (!equals(same, name).any(|name| has(&rules.deleted, name))).then_some(name)
        })
    });
    let same_tag =
        |&(g, t): &(_, _)| equals(same, tag(gold.tree, g)).any(|name| name == tag(test.tree, t));
    let tags = gold.scored().zip(test.scored()).filter(same_tag).count();
    let counts = matched(&wanted, &given, same, rules.labeled, labels);
    (BracketCounts { words: words.len(), tags, ..counts }, None)
}

/// Each quote's place among the leaves, and how many scored words precede it.
fn quotes(side: &Side, tags: &[Text]) -> Vec<(usize, usize)> {
    let (mut found, mut before) = (Vec::new(), 0);
    for (at, &leaf) in side.leaves.iter().enumerate() {
        if matches!(side.tree.text(leaf), "'" | "\"" | "/") && has(tags, tag(side.tree, leaf)) {
            found.push((at, before));
        }
        before += side.kept[at];
    }
    found
}

/// Scores again a quote that one side deleted as punctuation and the other took for a word.
///
/// In a run of quotes evalb may put the same one back twice, and so does this.
fn restore_quotes(gold: &mut Side, test: &mut Side, tags: &[Text]) {
    let (mut golds, mut tests) = (quotes(gold, tags), quotes(test, tags));
    let (gold_kept, test_kept) = (gold.kept.clone(), test.kept.clone());
    for t in 0..tests.len() {
        let place = tests[t].1;
        for g in 0..golds.len() {
            let (side, later) = match (gold_kept[golds[g].0], test_kept[tests[t].0]) {
                _ if golds[g].1 != place => continue,
                (0, 1) => (&mut gold.kept, &mut golds[g..]),
                (1, 0) => (&mut test.kept, &mut tests[t..]),
                _ => continue,
            };
            side[later[0].0] += 1;
            later.iter_mut().for_each(|quote| quote.1 += 1);
        }
    }
}
