//! A line for each match: where it is, its text and its head word.

use std::borrow::Cow;
use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::{Match, Pattern};
use crate::error::Kind;
use crate::format::brackets;
use crate::heads::HeadRules;
use crate::sentence::{ByHead, DependencyTree, NodeId, Position, Span, Tree, WordNumber};
use crate::sentence::{Record, Surface};
use crate::{Error, Result, interrupt};

/// Matches inside matches repeat their text, so a deep tree's lines can outgrow memory.
const MAX_BYTES: usize = 1 << 27;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Plain,
    /// With a further column for each name and variable, which tells a node's matches apart.
    WithBindings,
    Json,
    /// JSON with all that a table has: the context, and each node's head word in full.
    Table,
}

enum Nodes<'a> {
    /// With each node's head word.
    Phrases(&'a Tree, Vec<Option<Position>>),
    /// With the span of the phrase that each word heads.
    Words(&'a DependencyTree, Vec<Span>),
}

struct Sentence<'a> {
    nodes: Nodes<'a>,
    words: Vec<&'a str>,
    surface: Cow<'a, Surface>,
    offsets: Vec<(usize, usize)>,
    /// For a table, the words' lemmas if they are known.
    lemmas: Option<Vec<&'a str>>,
}

fn phrase_spans(arcs: &DependencyTree) -> Vec<Span> {
    let dependents = arcs.dependents();
    let mut downward = dependents[WordNumber::ROOT].clone();
    for at in 0..arcs.words().len() {
        downward.extend(&dependents[downward[at]]);
    }
    let mut spans = ByHead::from_fn(downward.len(), |word| Span::numbered(word, word));
    for &word in downward[1..].iter().rev() {
        let (below, above) = (spans[word].clone(), &mut spans[arcs.words()[word].head]);
        *above = above.start.min(below.start).until(above.end.max(below.end));
    }
    spans.without_root()
}

impl Sentence<'_> {
    fn span(&self, node: usize) -> Span {
        match &self.nodes {
            Nodes::Phrases(tree, _) => tree.span(NodeId::new(node)),
            Nodes::Words(_, spans) => spans[node].clone(),
        }
    }

    fn head(&self, node: usize) -> Option<Position> {
        match &self.nodes {
            Nodes::Phrases(_, heads) => heads[node],
            Nodes::Words(..) => Some(Position::new(node)),
        }
    }

    /// The node's text and its code points. A phrase of traces has none.
    fn text(&self, node: usize) -> Option<(&str, usize, usize)> {
        let mut span = self.span(node);
        let (first, last, words) = (span.start, span.next_back()?, &self.surface.words);
        let text = &self.surface.text[words[first].start..words[last].end];
        Some((text, self.offsets[first].0, self.offsets[last].1))
    }

    /// The sentence's text before the node, and after it.
    fn context(&self, node: usize) -> [&str; 2] {
        let (span, Surface { text, words, .. }) = (self.span(node), &*self.surface);
        let start = words.get(span.start.index()).map_or(text.len(), |word| word.start);
        let end = span.clone().next_back().map_or(start, |last| words[last].end);
        [text[..start].trim(), text[end..].trim()]
    }

    fn describe(&self, node: usize, object: &mut Map<String, Value>) {
        let (span, text, head) = (self.span(node), self.text(node), self.head(node));
        let mut put = |key: &str, value: Value| object.insert(key.into(), value);
        put("text", text.map_or("", |(text, ..)| text).into());
        put("start_char", text.map(|(_, start, _)| start).into());
        put("end_char", text.map(|(.., end)| end).into());
        put("span", json!([span.start, span.end]));
        put("head", head.map(|word| self.words[word]).into());
        put("head_position", head.map(Position::index).into());
        if let Some(lemmas) = &self.lemmas {
            let tag = head.and_then(|word| match self.nodes {
                Nodes::Phrases(tree, _) => tree.tag(tree.word_nodes()[word]),
                Nodes::Words(arcs, _) => {
                    let own = &arcs.words()[word];
                    [&*own.tag, &own.upos].into_iter().find(|tag| *tag != "_")
                }
            });
            let lemma = head.and_then(|word| lemmas.get(word.index())).filter(|own| **own != "_");
            put("lemma", lemma.copied().into());
            put("tag", tag.into());
            put("length", span.len().into());
        }
        match self.nodes {
            Nodes::Phrases(tree, _) if self.lemmas.is_some() => {
                put("label", tree.text(NodeId::new(node)).into())
            }
            Nodes::Phrases(tree, _) => {
                let (node, mut written) = (NodeId::new(node), String::new());
                brackets::write(tree, node, brackets::Style::Line, &mut written);
                put("label", tree.text(node).into());
                put("tree", written.trim_start_matches(' ').into())
            }
            Nodes::Words(arcs, _) => put("label", arcs.words()[node].relation.as_str().into()),
        };
    }
}

/// Appends a column. Its text must not break the line, or reach a terminal as a command.
fn column(text: &str, end: char, out: &mut String) {
    if text.contains(char::is_control) {
        out.push_str(&text.replace(char::is_control, " "));
    } else {
        out.push_str(text);
    }
    out.push(end);
}

pub fn lines(
    record: &Record,
    pattern: &Pattern,
    heads: &HeadRules,
    matches: &[Match],
    style: Style,
) -> Result<String> {
    let (nodes, words): (_, Vec<_>) = match (&record.tree, &record.dependencies) {
        (Some(tree), _) if !pattern.is_for_dependencies() => {
            (Nodes::Phrases(tree, heads.head_words(tree)), tree.words().collect())
        }
        (_, Some(arcs)) => {
            let words = arcs.words().iter().map(|word| word.form.as_str());
            (Nodes::Words(arcs, phrase_spans(arcs)), words.collect())
        }
        _ => return Ok(String::new()),
    };
    let surface = match &record.meta.surface {
        Some(surface) if surface.words.len() == words.len() => Cow::Borrowed(surface),
        _ => Cow::Owned(Surface::aligned(&words.join(" "), words.iter().copied())),
    };
    let arcs = record.dependencies.iter().filter(|arcs| arcs.words().len() == words.len());
    let lemmas = (style == Style::Table)
        .then(|| arcs.flat_map(|arcs| arcs.words()).map(|word| &*word.lemma).collect());
    let sentence = Sentence { nodes, words, offsets: surface.offsets(), surface, lemmas };
    let (meta, id, mut out) = (&record.meta, record.id(), String::new());
    let place = format!("{}:{}", meta.file.as_deref().unwrap_or("-"), meta.line.unwrap_or(0));
    for found in matches {
        interrupt::check()?;
        if out.len() > MAX_BYTES {
            let cause = format!(
                "this tree's matches fill over {MAX_BYTES} bytes; use `count`, or a narrower pattern"
            );
            return Err(Error::new(Kind::Limit, cause));
        }
        if matches!(style, Style::Json | Style::Table) {
            let mut object = Map::new();
            object.insert("file".into(), meta.file.as_deref().into());
            object.insert("line".into(), meta.line.into());
            object.extend(meta.document.as_deref().map(|name| ("document".into(), name.into())));
            object.insert("id".into(), id.as_str().into());
            sentence.describe(found.node, &mut object);
            let named = found.named.iter().map(|&(name, node)| {
                let mut object = Map::new();
                sentence.describe(node, &mut object);
                (pattern.names()[name].to_string(), Value::Object(object))
            });
            object.insert("named".into(), Value::Object(named.collect()));
            if !pattern.variables().is_empty() {
                let values = found.values.iter().map(|(variable, value)| {
                    (pattern.variables()[*variable].to_string(), Value::from(value.as_str()))
                });
                object.insert("variables".into(), Value::Object(values.collect()));
            }
            object.insert("sentence".into(), sentence.surface.text.as_str().into());
            if style == Style::Table {
                let [left, right] = sentence.context(found.node);
                object.extend([("left".into(), left.into()), ("right".into(), right.into())]);
            }
            let fields = meta.fields.iter().flat_map(|all| all.iter());
            let fields = fields.map(|(key, own)| (key.to_string(), Value::from(own.as_str())));
            if style == Style::Table {
                object.insert("fields".into(), Value::Object(fields.collect()));
            } else {
                for (key, own) in fields {
                    let is_ours = object.contains_key(&key) || key == "document";
                    object.insert(if is_ours { format!("input.{key}") } else { key }, own);
                }
            }
            let _ = writeln!(out, "{}", Value::Object(object));
        } else {
            let text = sentence.text(found.node);
            column(&place, '\t', &mut out);
            column(&id, '\t', &mut out);
            let _ = match text {
                Some((_, start, end)) => write!(out, "{start}:{end}\t"),
                None => write!(out, "_\t"),
            };
            column(
                sentence.head(found.node).map_or("_", |word| sentence.words[word]),
                '\t',
                &mut out,
            );
            column(text.map_or("_", |(text, ..)| text), '\t', &mut out);
            if style == Style::WithBindings {
                for &(name, node) in &found.named {
                    let text = sentence.text(node).map_or("_", |(text, ..)| text);
                    column(&format!("{}={text}", pattern.names()[name]), '\t', &mut out);
                }
                for (variable, value) in &found.values {
                    column(&format!("%{}={value}", pattern.variables()[*variable]), '\t', &mut out);
                }
            }
            out.pop();
            out.push('\n');
        }
    }
    Ok(out)
}
