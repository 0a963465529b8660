//! Drafts a mapping for an unknown treebank, from the labels that its trees have.
//!
//! The draft has a line for each tag, phrase and function, with a count and examples. A line is a
//! comment for the user to complete, unless the treebank itself says what belongs there: a tag that
//! is already universal, words that are all punctuation, or a label that marks heads.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::selector::parts;
use crate::Text;
use crate::lang::universal::relations::current;
use crate::query::Expression;
use crate::sentence::label::UNIVERSAL_TAGS;
use crate::sentence::{NodeId, Tree};

/// How treebanks such as Floresta write a label: `SUBJ:np` or `SUBJ+np`.
const FUNCTION_FIRST: &str = "(?<function>[^:+]+)[:+](?<category>.+)";
/// What treebanks call the function of a head.
const HEAD_MARKS: [&str; 4] = ["h", "hd", "head", "hed"];
/// No more different examples are counted for one label.
const MAX_EXAMPLES: usize = 200;

#[derive(Default)]
struct Tally {
    count: usize,
    examples: FxHashMap<Text, usize>,
}

impl Tally {
    fn add(&mut self, examples: impl IntoIterator<Item = Text>) {
        self.count += 1;
        for example in examples {
            if self.examples.len() < MAX_EXAMPLES || self.examples.contains_key(&example) {
                *self.examples.entry(example).or_default() += 1;
            }
        }
    }

    fn commonest(&self, count: usize) -> Vec<(&str, usize)> {
        let mut all: Vec<_> = self.examples.iter().map(|(text, count)| (&**text, *count)).collect();
        all.sort_by_key(|&(text, count)| (std::cmp::Reverse(count), text));
        all.truncate(count);
        all
    }

    fn listed(&self, count: usize) -> String {
        self.commonest(count).iter().map(|it| it.0).collect::<Vec<_>>().join(", ")
    }
}

type Tallies = FxHashMap<Text, Tally>;

/// What a treebank's labels are, under one way to take them apart.
#[derive(Default)]
struct Labels {
    /// Each with its words.
    tags: Tallies,
    /// The phrases with several children, each with its children's functions or else categories.
    phrases: Tallies,
    /// The same, with the places in which each is found.
    children: Tallies,
    /// Each with a short phrase that it labels.
    samples: FxHashMap<Text, String>,
}

pub struct Survey {
    trees: usize,
    form: Option<Expression>,
    /// How many labels there are, and how many of them have that form.
    counts: (usize, usize),
    /// For labels as `NP-SBJ`, and for those of that form.
    readings: [Labels; 2],
    has_underscores: bool,
    has_traces: bool,
}

impl Default for Survey {
    fn default() -> Self {
        let (trees, counts, readings, has_underscores, has_traces) = Default::default();
        let form = Expression::whole(FUNCTION_FIRST, false).ok();
        Self { trees, form, counts, readings, has_underscores, has_traces }
    }
}

/// The name as a selector must spell it.
fn escaped(name: &str) -> String {
    let mark = |c: char| "-|,[]*?\\/#:>$".contains(c).then_some('\\');
    name.chars().flat_map(|c| mark(c).into_iter().chain([c])).collect()
}

fn by_count(tallies: &Tallies) -> Vec<(&str, &Tally)> {
    let mut all: Vec<_> = tallies.iter().map(|(name, tally)| (&**name, tally)).collect();
    all.sort_by_key(|&(name, tally)| (std::cmp::Reverse(tally.count), name));
    all
}

impl Labels {
    fn add(&mut self, tree: &Tree, form: Option<&Expression>) {
        let split = |node: NodeId| {
            let edge = tree.attributes(node).and_then(|own| own.edge.as_deref());
            parts(
                if tree.is_leaf(node) { "_" } else { tree.text(node) },
                edge.unwrap_or_default(),
                form,
            )
        };
        let is_word = |word: &str| word.contains(char::is_alphanumeric);
        let words = |node| tree.word_nodes()[tree.span(node)].iter().map(|&leaf| tree.text(leaf));
        for &leaf in tree.word_nodes() {
            let tag = escaped(&split(tree.preterminal(leaf).unwrap_or(leaf)).0);
            self.tags.entry(tag.into()).or_default().add([tree.text(leaf).into()]);
        }
        for node in tree.nodes() {
            let children: Vec<_> =
                tree.children(node).filter(|&child| words(child).any(is_word)).collect();
            if children.len() < 2 {
                continue;
            }
            let (parent, mut names) = (escaped(&split(node).0), Vec::new());
            for child in children {
                let (category, functions) = split(child);
                let function = functions.first();
                let name = match function {
                    Some(function) => Text::from(format!("-{}", escaped(function))),
                    None => escaped(&category).into(),
                };
                let key = if function.is_some() {
                    name.clone()
                } else {
                    format!("{parent} > {name}").into()
                };
                self.children
                    .entry(key.clone())
                    .or_default()
                    .add([format!("{category} in {parent}").into()]);
                self.samples
                    .entry(key)
                    .or_insert_with(|| words(child).take(5).collect::<Vec<_>>().join(" "));
                names.push(name);
            }
            names.sort_unstable();
            names.dedup();
            self.phrases.entry(parent.into()).or_default().add(names);
        }
    }

    fn write(&self, out: &mut String) {
        let mut line = |subject: &str, result: Option<&str>, remark: String| {
            let rule =
                result.map_or(format!("# {subject}: ?"), |result| format!("{subject}: {result}"));
            let _ = writeln!(
                out,
                "{}",
                if remark.is_empty() { subject.into() } else { format!("{rule:30}  # {remark}") }
            );
        };
        line(
            "\n[tags]\n# TAG: UPOS, and any features, as in \"NNS: NOUN Number=Plur\".",
            None,
            String::new(),
        );
        for (tag, tally) in by_count(&self.tags) {
            let is_mark =
                |word: &Text| word.chars().all(|c| ".,;:!?¿¡\"'`«»“”„‘’()[]{}-–—…".contains(c));
            let own = UNIVERSAL_TAGS.into_iter().find(|known| known.eq_ignore_ascii_case(tag));
            let upos = own.or(tally.examples.keys().all(is_mark).then_some("PUNCT"));
            line(tag, upos, format!("{}: {}", tally.count, tally.listed(5)));
        }
        line(
            "\n[heads]\n# PHRASE: the children that may be its head, the best first.",
            None,
            String::new(),
        );
        let is_mark = |name: &&str| {
            name.strip_prefix('-').is_some_and(|it| HEAD_MARKS.contains(&&*it.to_lowercase()))
        };
        for (phrase, tally) in by_count(&self.phrases) {
            let mark = tally.commonest(MAX_EXAMPLES).into_iter().map(|it| it.0).find(is_mark);
            let share =
                |(name, count): (&str, usize)| format!("{name} {}%", 100 * count / tally.count);
            let shares: Vec<_> = tally.commonest(6).into_iter().map(share).collect();
            line(phrase, mark, format!("{}, with {}", tally.count, shares.join(", ")));
        }
        line(
            "\n[relations]\n# CHILD: RELATION, or PARENT > CHILD: RELATION. Heads need none. These choose by the\n\
             # child's part of speech: @subject, @complement, @adverbial, @attribute and @modifier.",
            None,
            String::new(),
        );
        for (child, tally) in by_count(&self.children).into_iter().filter(|it| !is_mark(&it.0)) {
            let relation = child
                .strip_prefix('-')
                .and_then(current)
                .filter(|own| own != "root" && own != "dep");
            let places = if child.starts_with('-') {
                format!(", as {}", tally.listed(3))
            } else {
                String::new()
            };
            line(
                child,
                relation.as_deref(),
                format!("{}{places}: {}", tally.count, self.samples[child]),
            );
        }
    }
}

impl Survey {
    pub fn add(&mut self, tree: &Tree) {
        self.trees += 1;
        for label in tree.nodes().filter(|&node| !tree.is_leaf(node)).map(|node| tree.text(node)) {
            self.counts.0 += 1;
            self.counts.1 +=
                usize::from(self.form.as_ref().is_some_and(|form| form.is_match(label)));
        }
        self.has_underscores |= tree.words().any(|word| word.trim_matches('_').contains('_'));
        self.has_traces |= tree.has_traces();
        self.readings[0].add(tree, None);
        self.readings[1].add(tree, self.form.as_ref());
    }

    /// The draft, unless there were no trees.
    pub fn draft(&self) -> Option<String> {
        let is_function_first = 2 * self.counts.1 > self.counts.0;
        let mut out = format!(
            "# A mapping to UD, drafted from {} trees. Complete the lines that have a \"?\", and take\n\
             # away their \"#\". Each has its count and examples. The first rule that fits decides.\n\n\
             extends: universal\n",
            self.trees
        );
        if is_function_first {
            let _ = writeln!(out, "labels: /{FUNCTION_FIRST}/");
        }
        if self.has_underscores {
            out += "\n[words]\n# Some words have underscores. This splits them into the children of a new phrase,\n\
                # which the selector [split] finds.\n# [form=*_*]: split /_/\n";
        }
        if self.has_traces {
            out += "\n[moves]\n# A phrase with an index depends on the phrase that holds its trace.\n\
                [form=/\\*(T|ICH)\\*.*/]\n";
        }
        self.readings[usize::from(is_function_first)].write(&mut out);
        (self.trees > 0).then_some(out)
    }
}
