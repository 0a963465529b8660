//! Selectors, by which a mapping's rules pick out nodes: `NP|PP-SBJ[NOUN,!has=DET]`.
//!
//! What a selector asks of a label is answered once for each label of the treebank, in a [`Kind`].
//! Only its tests in square brackets are tried node by node.

use rustc_hash::FxHashMap;

use super::phrases::{Phrases, Role};
use super::{Mapping, Rule};
use crate::error::quoted;
use crate::query::Expression;
use crate::sentence::label::UNIVERSAL_TAGS;
use crate::sentence::scheme::base_of;
use crate::{Error, Result, Text};

/// Reading and matching recurse over a selector, so this bounds the stack and the time.
const MAX_NESTING: usize = 6;
/// A cache starts again at this many labels.
const MAX_KINDS: usize = 50_000;

#[derive(PartialEq)]
enum Glyph {
    Plain(char),
    /// `?`
    One,
    /// `*`
    Any,
}

enum Name {
    Exact(Text),
    Glob(Vec<Glyph>),
    Regex(Expression),
}

/// Alternatives, as in `N*|PRO`.
pub struct Names(Vec<Name>);

fn glob_fits(glob: &[Glyph], text: &str) -> bool {
    // After a mismatch, the last `*` takes one more character.
    let (mut at, mut rest, mut resume) = (0, text.chars(), None);
    loop {
        let before = rest.clone();
        match (glob.get(at), rest.next()) {
            (Some(Glyph::Any), _) if at + 1 == glob.len() => return true,
            (Some(Glyph::Any), _) => (resume, rest) = (Some((at, before.clone())), before),
            (None, None) => return true,
            (Some(Glyph::One), Some(_)) => {}
            (Some(Glyph::Plain(own)), Some(other)) if *own == other => {}
            _ => {
                let Some((star, after)) = &mut resume else { return false };
                if after.next().is_none() {
                    return false;
                }
                (at, rest) = (*star, after.clone());
            }
        }
        at += 1;
    }
}

impl Names {
    /// An expression sees the text as it is `written`, and the other names see it `folded`.
    fn fit(&self, folded: &str, written: &str) -> bool {
        self.0.iter().any(|name| match name {
            Name::Exact(exact) => exact == folded,
            Name::Glob(glob) => glob_fits(glob, folded),
            Name::Regex(regex) => regex.is_match(written),
        })
    }

    fn fit_exactly(&self, text: &str) -> bool {
        self.fit(text, text)
    }
}

/// What a selector asks of a label.
pub struct LabelTest {
    categories: Option<Names>,
    functions: Vec<Names>,
}

/// Where a test looks for another node.
#[derive(Clone, Copy)]
enum Near {
    Itself,
    Child,
    Parent,
    Sister,
    Previous,
    Next,
    Earlier,
    Later,
    HeadSister,
}

enum Test {
    /// A bit for each universal tag.
    Upos(u32),
    Form(Names),
    Lemma(Names),
    Tag(Names),
    Morph(Names),
    Feature(Text, Names),
    Dependent(Names),
    Secondary(Names),
    Near(Near, Box<Selector>),
    Role(Role),
    Word,
    Empty,
    Clause,
    Finite,
    Left,
    Right,
    Twin,
}

pub struct Selector {
    /// A place in the mapping's `label_tests`.
    label: Option<usize>,
    /// Each with the answer that it must give.
    tests: Vec<(Test, bool)>,
    /// Whether it may fit a node that has no words.
    sees_empty: bool,
}

/// The bit of a universal tag.
pub fn upos_bit(tag: &str) -> Option<u32> {
    UNIVERSAL_TAGS.iter().position(|known| *known == tag).map(|at| 1 << at)
}

struct Reader<'a> {
    rest: &'a str,
    label_tests: &'a mut Vec<LabelTest>,
}

impl Reader<'_> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn name(&mut self, stops: &str, folds: bool) -> Result<Name> {
        if self.rest.starts_with('/') {
            let (source, rest) = super::file::slashed(self.rest)?;
            self.rest = rest;
            return Expression::whole(source, false).map(Name::Regex).map_err(Error::usage);
        }
        let (mut glob, mut plain, mut characters) =
            (Vec::new(), Text::default(), self.rest.chars());
        while let Some(first) = characters.next().filter(|&c| !stops.contains(c)) {
            let own = if first == '\\' { characters.next().unwrap_or(first) } else { first };
            let own = own.to_lowercase().next().filter(|_| folds).unwrap_or(own);
            plain.push(own);
            glob.push(match first {
                '*' => Glyph::Any,
                '?' => Glyph::One,
                _ => Glyph::Plain(own),
            });
            self.rest = characters.as_str();
        }
        if glob.is_empty() {
            return Err(Error::usage("a name is missing; put \\ before a plain - | , [ or ]"));
        }
        let is_exact = glob.iter().all(|glyph| matches!(glyph, Glyph::Plain(_)));
        Ok(if is_exact { Name::Exact(plain) } else { Name::Glob(glob) })
    }

    fn names(&mut self, stops: &str, folds: bool) -> Result<Names> {
        let mut names = vec![self.name(stops, folds)?];
        while self.eat('|') {
            names.push(self.name(stops, folds)?);
        }
        Ok(Names(names))
    }

    fn test(&mut self, depth: usize) -> Result<Test> {
        const STOPS: &str = "|,[]";
        if self.eat('>') {
            return Ok(Test::Dependent(self.names(STOPS, false)?));
        }
        let key;
        (key, self.rest) =
            self.rest.split_at(self.rest.find(['=', ',', ']']).unwrap_or(self.rest.len()));
        let unknown = || {
            Error::usage(format!(
                "{} is no test; use a universal tag, >relation, Feature=, form=, lemma=, tag=, \
                 morph=, also=, is=, has=, parent=, sister=, prev=, next=, after=, before=, head=, \
                 word, empty, split, piece, clause, finite, left, right or twin",
                quoted(key)
            ))
        };
        if !self.eat('=') {
            return Ok(match key {
                "word" => Test::Word,
                "empty" => Test::Empty,
                "split" => Test::Role(Role::Split),
                "piece" => Test::Role(Role::Piece),
                "clause" => Test::Clause,
                "finite" => Test::Finite,
                "left" => Test::Left,
                "right" => Test::Right,
                "twin" => Test::Twin,
                _ => {
                    let bits = key.split('|').try_fold(0, |bits, tag| Some(bits | upos_bit(tag)?));
                    Test::Upos(bits.ok_or_else(unknown)?)
                }
            });
        }
        let near = match key {
            "form" => return self.names(STOPS, true).map(Test::Form),
            "lemma" => return self.names(STOPS, true).map(Test::Lemma),
            "tag" => return self.names(STOPS, false).map(Test::Tag),
            "morph" => return self.names(STOPS, true).map(Test::Morph),
            "also" => return self.names(STOPS, true).map(Test::Secondary),
            "is" => Near::Itself,
            "has" => Near::Child,
            "parent" => Near::Parent,
            "sister" => Near::Sister,
            "prev" => Near::Previous,
            "next" => Near::Next,
            "after" => Near::Earlier,
            "before" => Near::Later,
            "head" => Near::HeadSister,
            _ if key.starts_with(char::is_uppercase) => {
                return Ok(Test::Feature(key.into(), self.names(STOPS, false)?));
            }
            _ => return Err(unknown()),
        };
        Ok(Test::Near(near, self.selector(depth + 1)?.into()))
    }

    fn selector(&mut self, depth: usize) -> Result<Selector> {
        const STOPS: &str = "-|,[]";
        if depth > MAX_NESTING {
            return Err(Error::usage(format!("tests may nest {MAX_NESTING} deep; flatten this")));
        }
        let categories = (!self.rest.starts_with(['-', '['])).then(|| self.names(STOPS, false));
        let is_any =
            |names: &Names| matches!(&names.0[..], [Name::Glob(glob)] if *glob == [Glyph::Any]);
        let categories = categories.transpose()?.filter(|names| !is_any(names));
        let (mut functions, mut tests) = (Vec::new(), Vec::new());
        while self.eat('-') {
            functions.push(self.names(STOPS, true)?);
        }
        if self.eat('[') {
            while tests.is_empty() || self.eat(',') {
                let answer = !self.eat('!');
                tests.push((self.test(depth)?, answer));
            }
            if !self.eat(']') {
                return Err(Error::usage(
                    "a [ is never closed; add \"]\", with no space before it",
                ));
            }
        }
        let label = (categories.is_some() || !functions.is_empty()).then(|| {
            self.label_tests.push(LabelTest { categories, functions });
            self.label_tests.len() - 1
        });
        let sees_empty = tests.iter().any(|test| matches!(test, (Test::Empty, true)));
        Ok(Selector { label, tests, sees_empty })
    }
}

impl Selector {
    pub fn read(text: &str, label_tests: &mut Vec<LabelTest>) -> Result<Self> {
        let mut reader = Reader { rest: text, label_tests };
        let read = reader.selector(0).and_then(|selector| match reader.rest {
            "" => Ok(selector),
            rest => Err(Error::usage(format!(
                "{} is left over; part selectors by a space",
                quoted(rest)
            ))),
        });
        read.map_err(|error| Error::usage(format!("in {}: {}", quoted(text), error.cause)))
    }

    fn fits_label(&self, answers: &[bool]) -> bool {
        self.label.is_none_or(|test| answers[test])
    }
}

/// A label of the treebank, with all that follows from it alone.
pub struct Kind {
    /// The label as it stands in the tree.
    pub label: Text,
    pub category: Text,
    pub functions: Vec<Text>,
    /// For each of the mapping's `label_tests`.
    answers: Vec<bool>,
    /// The places of the rules that may fit, in each of the mapping's lists.
    pub words: Vec<usize>,
    pub tags: Vec<usize>,
    pub features: Vec<usize>,
    pub heads: Vec<usize>,
    pub relations: Vec<Vec<usize>>,
}

/// A label's category and functions, without its indices. The `edge` is one more function.
pub fn parts(label: &str, edge: &str, form: Option<&Expression>) -> (Text, Vec<Text>) {
    let by_form = form.and_then(|form| {
        let groups = form.groups(label)?;
        let group = |name| form.group_named(name).map_or("", |at| groups[at]);
        Some((group("category"), [group("function"), group("mark")].join("-")))
    });
    let (category, rest) = by_form.unwrap_or_else(|| match label.split_once(['-', '=']) {
        Some((category, rest)) if !category.is_empty() => (category, rest.into()),
        _ => (label, String::new()),
    });
    let functions = rest.split(['-', '=']).chain([edge]);
    let named = functions.filter(|name| !name.chars().all(|c| c.is_ascii_digit()));
    (category.into(), named.map(Text::from).collect())
}

impl Kind {
    fn new(label: &str, edge: &str, mapping: &Mapping) -> Self {
        fn possible<A>(rules: &[Rule<A>], answers: &[bool]) -> Vec<usize> {
            let may_fit = |&at: &usize| rules[at].subjects.iter().any(|it| it.fits_label(answers));
            (0..rules.len()).filter(may_fit).collect()
        }
        let (category, functions) = parts(label, edge, mapping.labels.as_ref());
        let folded: Vec<_> = functions.iter().map(|name| (name.to_lowercase(), name)).collect();
        let answer = |test: &LabelTest| {
            let has = |names: &Names| folded.iter().any(|(lower, name)| names.fit(lower, name));
            test.categories.as_ref().is_none_or(|names| names.fit_exactly(&category))
                && test.functions.iter().all(has)
        };
        let answers: Vec<_> = mapping.label_tests.iter().map(answer).collect();
        Self {
            words: possible(&mapping.words, &answers),
            tags: possible(&mapping.tags, &answers),
            features: possible(&mapping.features, &answers),
            heads: possible(&mapping.heads, &answers),
            relations: mapping.relations.iter().map(|table| possible(table, &answers)).collect(),
            label: label.into(),
            category,
            functions,
            answers,
        }
    }

    /// As a selector would name it.
    pub fn name(&self) -> String {
        self.functions.iter().fold(self.category.to_string(), |name, next| name + "-" + next)
    }
}

#[derive(Default)]
pub struct Kinds {
    numbers: FxHashMap<(Text, Text), usize>,
    pub all: Vec<Kind>,
}

impl Kinds {
    pub fn number(&mut self, label: &str, edge: &str, mapping: &Mapping) -> usize {
        *self.numbers.entry((label.into(), edge.into())).or_insert_with(|| {
            self.all.push(Kind::new(label, edge, mapping));
            self.all.len() - 1
        })
    }

    /// Keeps the cache from growing without end. It is called between sentences.
    pub fn trim(&mut self) {
        if self.all.len() > MAX_KINDS {
            *self = Self::default();
        }
    }
}

impl Phrases<'_> {
    pub fn fits_any(&self, selectors: &[Selector], node: usize) -> bool {
        selectors.iter().any(|selector| self.fits(selector, node))
    }

    #[inline]
    pub fn fits(&self, selector: &Selector, node: usize) -> bool {
        selector.fits_label(&self.kind(node).answers)
            && (selector.sees_empty || !self.nodes[node].is_empty)
            && selector.tests.iter().all(|(test, answer)| self.passes(test, node) == *answer)
    }

    fn is_near(&self, near: Near, selector: &Selector, node: usize) -> bool {
        let (own, fits) = (&self.nodes[node], |&other: &usize| self.fits(selector, other));
        let sisters = || {
            let all = own.parent.map_or(&[][..], |parent| &self.nodes[parent].children);
            (all.get(..own.place).unwrap_or_default(), all.get(own.place + 1..).unwrap_or_default())
        };
        let is_seen = |&&other: &&usize| selector.sees_empty || !self.nodes[other].is_empty;
        match near {
            Near::Itself => fits(&node),
            Near::Child => own.children.iter().any(fits),
            Near::Parent => own.parent.iter().any(fits),
            Near::Sister => sisters().0.iter().chain(sisters().1).any(fits),
            Near::Previous => sisters().0.iter().rfind(is_seen).is_some_and(fits),
            Near::Next => sisters().1.iter().find(is_seen).is_some_and(fits),
            Near::Earlier => sisters().0.iter().any(fits),
            Near::Later => sisters().1.iter().any(fits),
            Near::HeadSister => {
                own.parent.and_then(|up| self.nodes[up].head_child).iter().any(fits)
            }
        }
    }

    fn passes(&self, test: &Test, node: usize) -> bool {
        let own = &self.nodes[node];
        let parent_head = || self.nodes[own.parent?].head;
        match (test, own.head.map(|at| (&self.words[at], &self.states[at]))) {
            (Test::Near(near, selector), _) => self.is_near(*near, selector, node),
            (Test::Role(role), _) => own.role == *role,
            (Test::Word, _) => own.children.is_empty() || own.role == Role::Split,
            (Test::Empty, _) => own.is_empty,
            (Test::Twin, _) => {
                own.parent.is_some_and(|up| self.kind(up).category == self.kind(node).category)
            }
            (Test::Secondary(names), _) => self
                .secondary_of(node)
                .any(|edge| names.fit(&edge.label.to_lowercase(), edge.label)),
            (Test::Form(names), None) => {
                own.trace.is_some_and(|trace| names.fit(&trace.to_lowercase(), trace))
            }
            (_, None) => false,
            (Test::Upos(bits), Some((_, state))) => bits & state.upos != 0,
            (Test::Form(names), Some((word, state))) => names.fit(&state.folded, &word.form),
            (Test::Lemma(names), Some((word, state))) => {
                names.fit(&state.folded_lemma, &word.lemma)
            }
            (Test::Tag(names), Some((word, _))) => names.fit_exactly(&word.tag),
            (Test::Morph(names), Some((_, state))) => {
                self.morphs[state.morph.clone()].iter().any(|item| names.fit_exactly(item))
            }
            (Test::Feature(name, values), Some((word, _))) => {
                word.features.split('|').any(|item| {
                    let value =
                        item.strip_prefix(name.as_str()).and_then(|it| it.strip_prefix('='));
                    value.is_some_and(|value| value.split(',').any(|one| values.fit_exactly(one)))
                })
            }
            (Test::Dependent(names), Some((_, state))) => state.dependents.iter().any(|&at| {
                let relation = &self.words[at].relation;
                names.fit_exactly(relation) || names.fit_exactly(base_of(relation))
            }),
            (Test::Clause, Some((word, state))) => {
                let shows_clause = |&at: &usize| {
                    matches!(self.words[at].base_relation(), "cop" | "aux" | "nsubj" | "csubj")
                };
                matches!(&*word.upos, "VERB" | "AUX") || state.dependents.iter().any(shows_clause)
            }
            (Test::Finite, Some((word, state))) => {
                let helpers = state.dependents.iter().map(|&at| &self.words[at]);
                let helpers = helpers.filter(|it| matches!(it.base_relation(), "aux" | "cop"));
                helpers.chain([word]).any(|it| it.features.contains("VerbForm=Fin"))
            }
            (Test::Left, _) => parent_head().is_some_and(|head| own.head < Some(head)),
            (Test::Right, _) => parent_head().is_some_and(|head| own.head > Some(head)),
        }
    }
}
