//! Alpino XML, the format of the Dutch treebanks Alpino, Lassy and CGN.

use rustc_hash::FxHashMap;

use super::{Graph, NONE, Node, value};
use crate::error::quoted;
use crate::format::registry::Format;
use crate::format::xml::{self, Element, Sentence};
use crate::sentence::{Attributes, Record};
use crate::{Error, Result, Text};

pub static ALPINO: Format = Format {
    name: "alpino",
    discontinuous: true,
    shows: |sample| sample.has_tag(&["<alpino_ds"]).then_some(0),
    open: |_| xml::open::<Alpino>(),
    ..Format::BLANK
};

#[derive(Default)]
struct Alpino {
    id: Option<Text>,
    graph: Graph,
    /// The `<node>`s that are open. One that only repeats another is no node of the graph.
    open: Vec<Option<usize>>,
    indexed: FxHashMap<Text, usize>,
    /// The nodes that only repeat another: the index, the relation and the parent.
    repeats: Vec<(Text, Text, usize)>,
}

impl Sentence for Alpino {
    const ELEMENT: &'static str = "alpino_ds";

    fn start(&mut self, element: &Element) -> Result<()> {
        match element.name {
            "node" => {}
            "alpino_ds" | "sentence" => {
                let own = element.get(if element.name == "sentence" { "sentid" } else { "id" });
                self.id = own.map(Into::into).or(self.id.take());
                return element.skip();
            }
            // These hold the sentence's conversion to UD.
            "ud" | "dep" | "root" => return Ok(()),
            _ => return element.skip(),
        }
        let (parent, relation) =
            (self.open.last().copied().flatten(), element.get("rel").unwrap_or(NONE));
        let edge = value(relation).filter(|_| parent.is_some());
        let mut node = Node {
            parent,
            attributes: Attributes { edge, ..Attributes::default() },
            ..Node::default()
        };
        if element.any(&["word", "pos", "pt"]).is_some()
            && (element.get("word").is_some() || element.get("cat").is_none())
        {
            let begin = element.need("begin")?;
            let begin = begin.parse::<u32>().map_err(|_| {
                Error::format(format!("begin is {}; give the word's place, from 0", quoted(begin)))
            })?;
            node.word = Some((element.need("word")?.into(), begin as usize));
            node.label = element.any(&["pt", "pos"]).unwrap_or(NONE).into();
            node.attributes.lemma = element.any(&["lemma", "root"]).and_then(value);
            node.attributes.features = element.get("postag").and_then(value);
        } else if let (None, Some(index), Some(parent)) =
            (element.get("cat"), element.get("index"), parent)
        {
            self.repeats.push((index.into(), relation.into(), parent));
            self.open.push(None);
            return Ok(());
        } else {
            node.label = element.need("cat")?.into();
        }
        let own = self.graph.add(node);
        self.indexed.extend(element.get("index").map(|index| (index.into(), own)));
        self.open.push(Some(own));
        Ok(())
    }

    fn end(&mut self, name: &str) {
        self.open.pop_if(|_| name == "node");
    }

    fn finish(mut self) -> Result<Record> {
        for (index, relation, parent) in &self.repeats {
            let unknown = || {
                Error::format(format!(
                    "no word or phrase has the index {}; correct it",
                    quoted(index)
                ))
            };
            self.graph.add_secondary(
                *self.indexed.get(index).ok_or_else(unknown)?,
                relation,
                *parent,
            );
        }
        let mut record = self.graph.record()?;
        record.meta.id = self.id;
        Ok(record)
    }
}
