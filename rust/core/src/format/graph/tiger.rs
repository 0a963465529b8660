//! TIGER-XML (Mengel and Lezius 2000).

use rustc_hash::FxHashMap;

use super::{Graph, Listing, NONE, Node, value};
use crate::error::quoted;
use crate::format::registry::Format;
use crate::format::xml::{self, Element, Sentence, write_attribute};
use crate::sentence::{Attributes, NodeId, Record};
use crate::{Error, Result, Text};

pub static TIGER_XML: Format = Format {
    name: "tigerxml",
    suffixes: &[".xml", ".tigerxml", ".tig"],
    discontinuous: true,
    shows: |sample| {
        let marks = ["<terminals", "<graph root=", "<feature name=", "<edgelabel", "<subcorpus"];
        let is_corpus = sample.has_tag(&["<corpus"])
            && sample.has_tag(&["<meta>", "<body>", "<annotation"])
            && !sample.has_tag(&["<p>", "<text"]);
        (sample.has_tag(&marks) || is_corpus).then_some(0)
    },
    open: |_| xml::open::<Tiger>(),
    write: Some(|_, record, out| write(record, out)),
    frame: (HEADER, "</body>\n</corpus>\n"),
    ..Format::BLANK
};

/// TIGERSearch indexes only the features that are declared. Their values need not be listed.
const HEADER: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<corpus id="corpus">
<head>
  <annotation>
    <feature name="word" domain="T"/>
    <feature name="lemma" domain="T"/>
    <feature name="pos" domain="T"/>
    <feature name="morph" domain="T"/>
    <feature name="cat" domain="NT"/>
    <edgelabel/>
    <secedgelabel/>
  </annotation>
</head>
<body>
"#;

const TAGS: [&str; 4] = ["pos", "postag", "tag", "cat"];

struct Edge {
    /// The node in whose element it stands.
    from: usize,
    to: Text,
    label: Text,
    is_secondary: bool,
}

#[derive(Default)]
struct Tiger {
    id: Option<Text>,
    graph: Graph,
    ids: FxHashMap<Text, usize>,
    edges: Vec<Edge>,
    open: Option<usize>,
}

/// A word's morphology: its `morph`, or else all attributes that have no other place.
fn features(element: &Element) -> Option<Text> {
    if let Some(morph) = element.get("morph") {
        return value(morph);
    }
    let is_known =
        |key: &str| TAGS.contains(&key) || ["id", "xml:id", "word", "form", "lemma"].contains(&key);
    let others = element.attributes.iter().filter(|(key, own)| !is_known(key) && own != NONE);
    value(&others.map(|(key, own)| format!("{key}={own}")).collect::<Vec<_>>().join("|"))
}

impl Sentence for Tiger {
    const ELEMENT: &'static str = "s";

    fn start(&mut self, element: &Element) -> Result<()> {
        let node = match (element.name, self.open) {
            ("t", _) => {
                let word =
                    element.need("word").or_else(|error| element.need("form").or(Err(error)))?;
                let (lemma, features) = (element.get("lemma").and_then(value), features(element));
                Node {
                    label: element.any(&TAGS).unwrap_or(NONE).into(),
                    word: Some((word.into(), self.graph.nodes.len())),
                    parent: None,
                    attributes: Attributes { lemma, features, ..Attributes::default() },
                }
            }
            ("nt", _) => {
                element.skip()?;
                Node { label: element.get("cat").unwrap_or(NONE).into(), ..Node::default() }
            }
            (name @ ("edge" | "secedge"), Some(from)) => {
                let (to, label) =
                    (element.need("idref")?.into(), element.get("label").unwrap_or(NONE).into());
                self.edges.push(Edge { from, to, label, is_secondary: name == "secedge" });
                return element.skip();
            }
            ("edge" | "secedge", None) => {
                return Err(Error::format("this edge is in no <nt> or <t>; move it into one"));
            }
            (name, _) => {
                if name == "s" {
                    self.id = element.any(&["id", "xml:id"]).map(Into::into);
                }
                return element.skip();
            }
        };
        let id = element.need("id").or_else(|error| element.need("xml:id").or(Err(error)))?;
        match self.ids.insert(id.into(), *self.open.insert(self.graph.add(node))) {
            Some(_) => {
                Err(Error::format(format!("two nodes have the id {}; rename one", quoted(id))))
            }
            None => Ok(()),
        }
    }

    fn end(&mut self, name: &str) {
        self.open.take_if(|_| matches!(name, "t" | "nt"));
    }

    fn finish(mut self) -> Result<Record> {
        for Edge { from, to: id, label, is_secondary } in self.edges {
            let fault =
                |cause: &str| Error::format(format!("an edge leads to {}, {cause}", quoted(&id)));
            let &to = self
                .ids
                .get(&id)
                .ok_or_else(|| fault("which is no node of this sentence; correct its idref"))?;
            if is_secondary {
                // As in the TIGER corpus, it stands in the child and names the further parent.
                self.graph.add_secondary(from, &label, to);
            } else if self.graph.nodes[to].parent.replace(from).is_some() {
                return Err(fault("which has a parent already; make one of the two a <secedge>"));
            } else {
                self.graph.nodes[to].attributes.edge = value(&label);
            }
        }
        let mut record = self.graph.record()?;
        record.meta.id = self.id;
        Ok(record)
    }
}

fn write(record: &Record, out: &mut String) {
    let id = record.id();
    out.push_str("<s");
    write_attribute("id", &id, out);
    let Some(listing) = Listing::of(record) else { return out.push_str("></s>\n") };
    let (tree, name) = (&*listing.tree, |number: usize| format!("{id}_{number}"));
    out.push_str(">\n  <graph");
    write_attribute("root", &name(listing.numbers[NodeId::TOP]), out);
    out.push_str(if tree.is_continuous() { "" } else { " discontinuous=\"true\"" });
    let edge = |element: &str, label: &str, to: usize, out: &mut String| {
        out.extend(["        <", element]);
        write_attribute("label", label, out);
        write_attribute("idref", &name(to), out);
        out.push_str("/>\n");
    };
    out.push_str(">\n    <terminals>\n");
    for &(node, leaf) in &listing.words {
        out.push_str("      <t");
        write_attribute("id", &name(listing.numbers[node]), out);
        write_attribute("word", tree.text(leaf), out);
        write_attribute("lemma", listing.attribute(node, |own| &own.lemma).unwrap_or(NONE), out);
        write_attribute("pos", listing.label(node), out);
        write_attribute("morph", listing.attribute(node, |own| &own.features).unwrap_or(NONE), out);
        let has_edges = listing.secondary_of(node).next().is_some();
        out.push_str(if has_edges { ">\n" } else { "/>\n" });
        listing.secondary_of(node).for_each(|(label, to)| edge("secedge", label, to, out));
        out.push_str(if has_edges { "      </t>\n" } else { "" });
    }
    out.push_str("    </terminals>\n    <nonterminals>\n");
    for &node in &listing.phrases {
        out.push_str("      <nt");
        write_attribute("id", &name(listing.numbers[node]), out);
        write_attribute("cat", listing.label(node), out);
        out.push_str(">\n");
        for child in tree.children(node) {
            let label = listing.attribute(child, |own| &own.edge).unwrap_or(NONE);
            edge("edge", label, listing.numbers[child], out);
        }
        listing.secondary_of(node).for_each(|(label, to)| edge("secedge", label, to, out));
        out.push_str("      </nt>\n");
    }
    out.push_str("    </nonterminals>\n  </graph>\n</s>\n");
}
