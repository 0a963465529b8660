//! AnCora's XML (Taulé, Martí and Recasens 2008), for Spanish and Catalan. An element is a phrase
//! of its name, or a word if it has `wd`.

use super::{Graph, Node, value};
use crate::format::registry::Format;
use crate::format::xml::{self, Element, Sentence};
use crate::sentence::{Attributes, Record, label};
use crate::{Error, Result, Text};

pub static ANCORA: Format = Format {
    name: "ancora",
    shows: |sample| {
        let marks = [" wd=", "<grup.", "<article lng="];
        (sample.has_tag(&["<sentence", "<article"]) && sample.has_tag(&marks)).then_some(0)
    },
    open: |_| xml::open::<Ancora>(),
    ..Format::BLANK
};

/// The attributes that have places of their own.
const PLACED: [&str; 4] = ["wd", "lem", "pos", "func"];
/// How the names start of those for word senses, coreference and the annotators' notes.
const LEFT_OUT: [&str; 12] = [
    "alt_",
    "coref",
    "entity",
    "homophoric",
    "iarg",
    "identdegree",
    "lexical",
    "lss",
    "origin",
    "sense",
    "toreview",
    "comment",
];
/// The leaf of a phrase that is understood and not spoken, as the treebank's brackets write it.
const ELLIPSIS: &str = "*0*";

#[derive(Default)]
struct Ancora {
    id: Option<Text>,
    graph: Graph,
    /// The open elements' nodes, each with whether it is marked as having no words.
    open: Vec<(usize, bool)>,
}

fn features(element: &Element) -> Option<Text> {
    let is_kept =
        |key: &str| !PLACED.contains(&key) && !LEFT_OUT.iter().any(|start| key.starts_with(start));
    let mut all = Text::default();
    for (key, own) in element.attributes.iter().filter(|(key, own)| is_kept(key) && !own.is_empty())
    {
        all.extend([if all.is_empty() { "" } else { "|" }, key, "=", own]);
    }
    value(&all)
}

impl Sentence for Ancora {
    const ELEMENT: &'static str = "sentence";

    fn start(&mut self, element: &Element) -> Result<()> {
        let parent = self.open.last().map(|&(node, _)| node);
        if parent.is_none() {
            // A bare number counts only within its article, so it would repeat.
            self.id = element.get("id").filter(|id| id.parse::<u64>().is_err()).map(Into::into);
        }
        let word = match element.any(&["wd", "lem", "pos"]) {
            Some(_) => Some((element.need("wd")?.into(), self.graph.nodes.len())),
            None => None,
        };
        if word.is_some() && parent.is_none() {
            return Err(Error::format("this <sentence> has a wd; put its words in elements"));
        }
        let attributes = Attributes {
            edge: element.get("func").and_then(value),
            lemma: element.get("lem").filter(|lemma| !lemma.is_empty()).map(Into::into),
            features: features(element),
            ..Attributes::default()
        };
        let label = element.get("pos").and_then(value).unwrap_or_else(|| element.name.into());
        let is_empty = word.is_none() && element.any(&["elliptic", "missing"]) == Some("yes");
        self.open.push((self.graph.add(Node { label, word, parent, attributes }), is_empty));
        Ok(())
    }

    fn end(&mut self, _: &str) {
        let next = self.graph.nodes.len();
        if let Some((node, true)) = self.open.pop().filter(|(node, _)| node + 1 == next) {
            let (label, word) = (label::TRACE.into(), Some((ELLIPSIS.into(), next)));
            self.graph.add(Node { label, word, parent: Some(node), ..Node::default() });
        }
    }

    fn finish(self) -> Result<Record> {
        let mut record = self.graph.record()?;
        record.meta.id = self.id;
        Ok(record)
    }
}
