//! PARSEVAL, by our own conventions or exactly as evalb computes it from a parameter file.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

use rustc_hash::FxHashMap;

use super::parameters::{Parameters, equals};
use super::{ByLabel, other_word, unequal_lengths};
use crate::Text;
use crate::tree::{NodeId, Tree, label};

const PUNCTUATION: [&str; 5] = [",", ":", "``", "''", "."];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BracketCounts {
    pub sentences: usize,
    /// evalb's sentences with other words than gold's, and with none. They are in no other count.
    pub errors: usize,
    pub skipped: usize,
    pub gold: usize,
    pub test: usize,
    pub matched: usize,
    pub exact: usize,
    pub crossing: usize,
    pub no_crossing: usize,
    pub two_or_less_crossing: usize,
    pub words: usize,
    pub tags: usize,
}

impl BracketCounts {
    fn add(&mut self, other: &Self) {
        self.sentences += other.sentences;
        self.errors += other.errors;
        self.skipped += other.skipped;
        self.gold += other.gold;
        self.test += other.test;
        self.matched += other.matched;
        self.exact += other.exact;
        self.crossing += other.crossing;
        self.no_crossing += other.no_crossing;
        self.two_or_less_crossing += other.two_or_less_crossing;
        self.words += other.words;
        self.tags += other.tags;
    }
}

/// Which scored words a phrase holds. `gaps` tells discontinuous phrases apart, and is else 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Extent {
    start: usize,
    end: usize,
    gaps: u64,
}

type Bracket<'a> = (&'a str, Extent);

/// A tree, and which of its leaves are scored.
struct Side<'a> {
    tree: &'a Tree,
    leaves: Vec<NodeId>,
    /// How often each leaf is scored: 0 or 1, but see `restore_quotes`.
    kept: Vec<usize>,
}

impl<'a> Side<'a> {
    fn new(tree: &'a Tree, leaves: Vec<NodeId>, keep: impl Fn(&str) -> bool) -> Self {
        let kept = leaves.iter().map(|&leaf| usize::from(keep(tag(tree, leaf)))).collect();
        Self { tree, leaves, kept }
    }

    fn scored(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.leaves.iter().zip(&self.kept).flat_map(|(&leaf, &n)| std::iter::repeat_n(leaf, n))
    }

    fn words(&self) -> Vec<&'a str> {
        self.scored().map(|leaf| self.tree.text(leaf)).collect()
    }

    /// The phrases that hold a scored word, in pre-order. `name` gives a label, or drops it.
    fn brackets(&self, name: impl Fn(&'a str) -> Option<&'a str>) -> Vec<Bracket<'a>> {
        let tree = self.tree;
        let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
        let continuous = tree.is_continuous();
        let mut below = vec![(usize::MAX, 0, 0, 0u64); tree.nodes().len()];
        for (at, leaf) in self.scored().enumerate() {
            let (start, _, count, _) = below[leaf];
            let hash = if continuous { 0 } else { hasher.hash_one(at) };
            below[leaf] = (start.min(at), at + 1, count + 1, hash);
        }
        for node in tree.nodes().rev() {
            let (start, end, count, sum) = below[node];
            if let Some(above) = tree.parent(node).map(|parent| &mut below[parent]) {
                let sum = above.3.wrapping_add(sum);
                *above = (above.0.min(start), above.1.max(end), above.2 + count, sum);
            }
        }
        let phrases = tree.nodes().filter(|&n| !tree.is_leaf(n) && !tree.is_preterminal(n));
        let bracket = |node: NodeId| {
            let (start, end, count, sum) = Some(below[node]).filter(|below| below.2 > 0)?;
            let gaps = if count == end - start { 0 } else { sum };
            Some((name(tree.text(node))?, Extent { start, end, gaps }))
        };
        phrases.filter_map(bracket).collect()
    }

    /// Each quote's place among the leaves, and how many scored words precede it.
    fn quotes(&self, tags: &[Text]) -> Vec<(usize, usize)> {
        let (mut found, mut before) = (Vec::new(), 0);
        for (at, &leaf) in self.leaves.iter().enumerate() {
            if matches!(self.tree.text(leaf), "'" | "\"" | "/") && has(tags, tag(self.tree, leaf)) {
                found.push((at, before));
            }
            before += self.kept[at];
        }
        found
    }
}

fn tag(tree: &Tree, leaf: NodeId) -> &str {
    tree.tag(leaf).unwrap_or("_")
}

fn has(list: &[Text], text: &str) -> bool {
    list.iter().any(|item| item == text)
}

/// A phrase's label without function tags, unless the phrase only wraps the tree.
fn category(text: &str) -> Option<&str> {
    let cut = text.char_indices().skip(1).find(|(_, c)| matches!(c, '-' | '='));
    Some(&text[..cut.map_or(text.len(), |(at, _)| at)]).filter(|name| !label::is_frame(name))
}

fn usual_name(text: &str) -> Option<&str> {
    category(text).map(|name| if name == "PRT" { "ADVP" } else { name })
}

/// The phrases that our conventions score, in pre-order, with spans that count punctuation.
pub fn phrases(tree: &Tree) -> Vec<(&str, usize, usize)> {
    let brackets = Side::new(tree, tree.word_nodes().to_vec(), |_| true).brackets(category);
    brackets.into_iter().map(|(name, extent)| (name, extent.start, extent.end)).collect()
}

/// Scores again a quote that one side deleted as punctuation and the other took for a word.
///
/// In a run of quotes evalb may put the same one back twice, and so does this.
fn restore_quotes(gold: &mut Side, test: &mut Side, tags: &[Text]) {
    let (mut golds, mut tests) = (gold.quotes(tags), test.quotes(tags));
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

#[derive(Default)]
pub struct BracketTally {
    /// With these the figures are evalb's.
    pub parameters: Option<Parameters>,
    /// Longer sentences are left out.
    pub max_length: Option<usize>,
    pub all: BracketCounts,
    /// The sentences within the parameters' cut-off.
    pub short: BracketCounts,
    pub too_long: usize,
    pub labels: ByLabel,
}

impl BracketTally {
    /// Counts a sentence. If its words do not fit gold's, says how.
    pub fn add(&mut self, gold: &Tree, test: Option<&Tree>) -> Option<String> {
        let length = match &self.parameters {
            Some(Parameters { deleted_for_length: deleted, .. }) => {
                gold.leaves().into_iter().filter(|&leaf| !has(deleted, tag(gold, leaf))).count()
            }
            None => gold.word_nodes().len(),
        };
        if self.max_length.is_some_and(|limit| length > limit) {
            self.too_long += 1;
            return None;
        }
        let (counts, misfit) = match &self.parameters {
            Some(parameters) => as_evalb(gold, test, parameters, &mut self.labels),
            None => as_usual(gold, test, &mut self.labels),
        };
        self.all.add(&counts);
        if self.parameters.as_ref().is_some_and(|parameters| length <= parameters.cutoff) {
            self.short.add(&counts);
        }
        misfit
    }
}

type Outcome = (BracketCounts, Option<String>);

/// Gold's tags say what is punctuation, and a sentence that does not fit is all wrong.
fn as_usual(gold: &Tree, test: Option<&Tree>, labels: &mut ByLabel) -> Outcome {
    let side =
        |tree| Side::new(tree, Tree::word_nodes(tree).to_vec(), |t| !PUNCTUATION.contains(&t));
    let (gold, test) = (side(gold), test.map(side));
    let (wanted, words) = (gold.brackets(usual_name), gold.leaves.len());
    match test {
        Some(mut test) if test.leaves.len() == words => {
            test.kept.clone_from(&gold.kept);
            let pairs = gold.leaves.iter().zip(&test.leaves);
            let tags = pairs.filter(|&(&g, &t)| tag(gold.tree, g) == tag(test.tree, t)).count();
            let counts = matched(&wanted, &test.brackets(usual_name), &[], true, labels);
            (BracketCounts { words, tags, ..counts }, None)
        }
        _ => {
            let given = test.as_ref().map(|test| test.brackets(usual_name)).unwrap_or_default();
            wanted.iter().for_each(|(name, _)| labels.count(name, ByLabel::GOLD));
            given.iter().for_each(|(name, _)| labels.count(name, ByLabel::TEST));
            let words_of = |tree| Tree::words(tree).collect::<Vec<_>>();
            let misfit = test.map(|t| unequal_lengths(&words_of(gold.tree), &words_of(t.tree)));
            let (gold, test) = (wanted.len(), given.len());
            (BracketCounts { sentences: 1, gold, test, words, ..Default::default() }, misfit)
        }
    }
}

/// Each side's own tags say what is deleted, and a sentence that does not fit is left out.
fn as_evalb(gold: &Tree, test: Option<&Tree>, rules: &Parameters, labels: &mut ByLabel) -> Outcome {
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

/// Gives each gold bracket the first free test bracket that equals it.
fn matched<'a>(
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
