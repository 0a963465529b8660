//! Which of a sentence's test brackets match gold ones, and which cross them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::BracketCounts;
use super::parameters::equals;
use super::side::{Bracket, Extent};
use crate::Text;
use crate::score::ByLabel;

/// Gives each gold bracket the first free test bracket that equals it.
pub fn matched<'a>(
    gold: &[Bracket<'a>],
    test: &[Bracket<'a>],
    same: &'a [(Text, Text)],
    labeled: bool,
    labels: &mut ByLabel,
) -> BracketCounts {
    let key = |name: &'a str, extent| (if labeled { name } else { "" }, extent);
    let mut free = FxHashMap::<Bracket, Vec<usize>>::default();
    for (at, &(name, extent)) in test.iter().enumerate().rev() {
        free.entry(key(name, extent)).or_default().push(at);
    }
    // A matched pair goes under gold's label, so that no label's precision passes 100.
    let mut names: Vec<_> = test.iter().map(|(name, _)| *name).collect();
    let mut matched = 0;
    for &(name, extent) in gold {
        labels.count(name, ByLabel::GOLD);
        let keys = equals(same, name).map(|name| key(name, extent));
        let first = keys.filter_map(|k| Some((*free.get(&k)?.last()?, k))).min_by_key(|f| f.0);
        if let Some(at) = first.and_then(|(_, key)| free.get_mut(&key)?.pop()) {
            names[at] = name;
            labels.count(name, ByLabel::BOTH);
            matched += 1;
        }
    }
    names.into_iter().for_each(|name| labels.count(name, ByLabel::TEST));
    let crossing = crossing(gold, test);
    BracketCounts {
        sentences: 1,
        gold: gold.len(),
        test: test.len(),
        matched,
        exact: usize::from(matched == gold.len() && matched == test.len()),
        crossing,
        no_crossing: usize::from(crossing == 0),
        two_or_less_crossing: usize::from(crossing <= 2),
        ..Default::default()
    }
}

/// For each place between words, the nearest end of a span that has words on both sides of it.
fn nearest_ends(mut spans: Vec<(usize, usize)>, size: usize) -> Vec<usize> {
    spans.sort_unstable_by_key(|&span| Reverse(span));
    let mut open = BinaryHeap::new();
    let nearest = |place| {
        while let Some((_, end)) = spans.pop_if(|span| span.0 < place) {
            open.push(Reverse(end));
        }
        while open.peek().is_some_and(|end| end.0 <= place) {
            open.pop();
        }
        open.peek().map_or(usize::MAX, |end| end.0)
    };
    (0..=size).map(nearest).collect()
}

/// How many test brackets overlap a gold one without either holding the other.
fn crossing(gold: &[Bracket], test: &[Bracket]) -> usize {
    let size = gold.iter().chain(test).map(|(_, extent)| extent.end).max().unwrap_or(0);
    let spans = || gold.iter().map(|(_, extent)| (extent.start, extent.end));
    let ends = nearest_ends(spans().collect(), size);
    let mirrored = nearest_ends(spans().map(|(a, b)| (size - b, size - a)).collect(), size);
    let crosses = |e: Extent| ends[e.start] < e.end || mirrored[size - e.end] < size - e.start;
    // A gold phrase with a gap may overlap another gold phrase.
    let right = |e: Extent| e.gaps != 0 && gold.iter().any(|(_, extent)| *extent == e);
    test.iter().filter(|(_, extent)| crosses(*extent) && !right(*extent)).count()
}
