//! Edits in XML, whose elements keep every attribute that the edit does not change.

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::Change;
use super::markup::{Item, Manner, Markup};
use crate::sentence::{NodeId, Tree, label};

/// The text before the sentence's element.
pub fn before<'a>(raw: &'a str, element: &str) -> Option<&'a str> {
    let mut xml = quick_xml::Reader::from_str(raw);
    xml.config_mut().allow_unmatched_ends = true;
    loop {
        let start = xml.buffer_position() as usize;
        match xml.read_event().ok()? {
            Event::Start(tag) if tag.name().0 == element => return raw.get(..start),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// The sentence's element is the item 1.
fn read(raw: &str, element: &str) -> Option<Markup> {
    let (mut markup, header) = (Markup::new(), before(raw, element)?);
    markup.0[0].open = header.into();
    let (raw, mut parent, mut done) = (&raw[header.len()..], 0, 0);
    let mut xml = quick_xml::Reader::from_str(raw);
    xml.config_mut().allow_dangling_amp = true;
    loop {
        let start = xml.buffer_position() as usize;
        let (event, end) = (xml.read_event().ok()?, xml.buffer_position() as usize);
        match event {
            Event::Start(_) | Event::Empty(_) => {
                let (before, open) = (raw[done..start].into(), raw[start..end].into());
                let item =
                    markup.add(Item { before, open, parent: Some(parent), ..Item::default() });
                parent = if matches!(event, Event::Start(_)) { item } else { parent };
            }
            Event::End(_) => {
                markup.0[parent].close = raw[done..end].into();
                parent = markup.0[parent].parent?;
            }
            Event::Eof => return Some(markup),
            _ => continue,
        }
        done = end;
    }
}

impl Item {
    fn element(name: &str) -> Self {
        Self { open: format!("<{name}/>"), ..Self::default() }
    }

    fn name(&self) -> &str {
        self.open
            .trim_start_matches('<')
            .split(|c: char| c.is_whitespace() || "/>".contains(c))
            .next()
            .unwrap_or_default()
    }

    /// The start tag without its end.
    fn inside(&self) -> &str {
        self.open.trim_end_matches('>').trim_end_matches('/')
    }

    /// Where the value of the first of these attributes stands in the start tag.
    fn find(&self, keys: &[&str]) -> Option<std::ops::Range<usize>> {
        let tag = BytesStart::from_content(self.inside().get(1..)?, self.name().len());
        let value = keys.iter().find_map(|key| tag.try_get_attribute(key).ok()?)?.value;
        let start = value.as_ptr().addr().checked_sub(self.open.as_ptr().addr())?;
        Some(start..start + value.len())
    }

    fn get(&self, keys: &[&str]) -> Option<String> {
        Some(unescape(&self.open[self.find(keys)?]).ok()?.into())
    }

    /// Changes the first of these attributes that it has, or else adds the first.
    fn set(&mut self, keys: &[&str], value: &str) {
        match self.find(keys) {
            _ if self.get(keys).as_deref() == Some(value) => {}
            Some(range) => self.open.replace_range(range, &escape(value)),
            None => {
                let added = format!(" {}=\"{}\"", keys[0], escape(value));
                self.open.insert_str(self.inside().trim_end().len(), &added);
            }
        }
    }

    fn rename(&mut self, name: &str) {
        self.open.replace_range(1..1 + self.name().len(), name);
        if let Some(at) = self.close.rfind("</") {
            self.close.replace_range(at.., &format!("</{name}>"));
        }
    }

    /// Gives an empty element an end tag, so that it can have children.
    fn open_up(&mut self) {
        if self.close.is_empty() {
            (self.open, self.close) =
                (format!("{}>", self.inside()), format!("</{}>", self.name()));
        }
    }
}

fn edge(tree: &Tree, node: NodeId) -> Option<&str> {
    tree.attributes(node)?.edge.as_deref()
}

/// A format in which a phrase's element holds those of its children.
pub struct Nested {
    sentence: &'static str,
    /// The name of every node's element. Where there is none, a phrase's label is its name.
    node: Option<&'static str>,
    word: &'static str,
    tag: &'static [&'static str],
    edge: &'static str,
    manner: Manner,
}

pub const ALPINO: Nested = Nested {
    sentence: "alpino_ds",
    node: Some("node"),
    word: "word",
    tag: &["pt", "pos"],
    edge: "rel",
    manner: Manner::NumberedElements,
};
pub const ANCORA: Nested = Nested {
    sentence: "sentence",
    node: None,
    word: "wd",
    tag: &["pos"],
    edge: "func",
    manner: Manner::Elements,
};

pub fn nested(raw: &str, change: &Change, format: &Nested) -> Option<String> {
    let (Change { old, new, origins }, mut markup) = (*change, read(raw, format.sentence)?);
    let (size, mut words) = (markup.0.len(), Vec::new());
    for at in 1..size {
        let item = &markup.0[at];
        if format.node.is_none_or(|name| item.name() == name) && item.find(&[format.word]).is_some()
        {
            words.push(at);
        } else if item.children.is_empty()
            && item.get(&["elliptic", "missing"]).as_deref() == Some("yes")
        {
            // The reader gives such a phrase an empty element, which prints as nothing.
            words.push(markup.add(Item { parent: Some(at), ..Item::default() }));
        }
    }
    words.sort_by_cached_key(|&at| {
        markup.0[at].get(&["begin"]).and_then(|it| it.parse::<usize>().ok())
    });
    let places = change.places(&words, |at| markup.0[at].parent.filter(|&up| up > 0))?;
    let mut items = markup.carried(change, &places);
    let ids = markup.0.iter().filter_map(|item| item.get(&["id"])?.parse::<usize>().ok());
    let (mut last_id, keeps_shape) = (ids.max().unwrap_or(0), change.keeps_shape());
    for node in new.nodes().filter(|&node| !new.is_leaf(node)) {
        let is_new = items[node].is_none_or(|item| item >= size);
        let item = *items[node]
            .get_or_insert_with(|| markup.add(Item::element(format.node.unwrap_or("x"))));
        let item = &mut markup.0[item];
        match (new.is_preterminal(node), change.renamed(node), format.node) {
            _ if item.open.is_empty() => continue,
            (_, None, _) => {}
            (true, Some(tag), _) => item.set(format.tag, tag),
            (false, Some(label), Some(_)) => item.set(&["cat"], label),
            (false, Some(label), None) => item.rename(label),
        }
        if !new.is_preterminal(node)
            && new.children(node).any(|child| new.text(child) != label::TRACE)
        {
            item.open_up();
        } else if new.is_preterminal(node) {
            item.set(&[format.word], new.word_under(node));
            if is_new && format.node.is_none() {
                item.rename(new.text(node).get(..1)?);
            }
        }
        if is_new || origins[node].is_some_and(|origin| edge(old, origin) != edge(new, node)) {
            let own = edge(new, node).or(format.node.map(|_| "--"));
            own.into_iter().for_each(|edge| item.set(&[format.edge], edge));
        }
        if format.node.is_some() && !keeps_shape {
            last_id += usize::from(is_new);
            let span = new.span(node).fenceposts();
            let numbers = [("begin", span.start), ("end", span.end), ("id", last_id)];
            numbers[..2 + usize::from(is_new)]
                .iter()
                .for_each(|(key, own)| item.set(&[key], &own.to_string()));
        }
    }
    if !keeps_shape {
        markup.rearrange(change, &places, &items, format.manner);
    }
    let text = markup.0.iter_mut().skip(2).find(|item| item.name() == "sentence");
    if let Some(text) = text.filter(|_| !old.words().eq(new.words())) {
        text.close = format!("{}</sentence>", escape(new.words().collect::<Vec<_>>().join(" ")));
    }
    Some(markup.text())
}

pub fn tiger(raw: &str, change: &Change) -> Option<String> {
    const ID: &[&str] = &["id", "xml:id"];
    let (new, mut markup) = (change.new, read(raw, "s")?);
    let size = markup.0.len();
    let named = |name| (1..size).filter(|&at| markup.0[at].name() == name).collect::<Vec<_>>();
    let (words, graph) = (named("t"), *named("graph").first()?);
    let lists = [*named("terminals").first()?, *named("nonterminals").first()?];
    let ids: FxHashMap<_, _> =
        (1..size).filter_map(|at| Some((markup.0[at].get(ID)?, at))).collect();
    let target = |markup: &Markup, edge: usize| ids.get(&markup.0[edge].get(&["idref"])?).copied();
    let edges: FxHashMap<_, _> =
        named("edge").into_iter().filter_map(|at| Some((target(&markup, at)?, at))).collect();
    let places = change.places(&words, |at| markup.0[*edges.get(&at)?].parent)?;
    let mut items = markup.carried(change, &places);
    let sentence = markup.0[1].get(ID).unwrap_or_default();
    let mut free_ids =
        (500..).map(|number| format!("{sentence}_{number}")).filter(|id| !ids.contains_key(id));
    let is_added =
        |node| node == NodeId::TOP && change.renamed(node).is_none() && places[node].is_none();
    for node in new.nodes().filter(|&node| !new.is_leaf(node) && !is_added(node)) {
        let is_word = new.is_preterminal(node);
        let at = *items[node]
            .get_or_insert_with(|| markup.add(Item::element(if is_word { "t" } else { "nt" })));
        let item = &mut markup.0[at];
        if at >= size {
            item.set(ID, &free_ids.next()?);
        }
        if is_word {
            item.set(&["word", "form"], new.word_under(node));
        }
        let keys: &[_] = if is_word { &["pos", "postag", "tag", "cat"] } else { &["cat"] };
        change.renamed(node).into_iter().for_each(|label| item.set(keys, label));
    }
    if change.keeps_shape() {
        return Some(markup.text());
    }
    let mut phrases = Vec::new();
    for (node, at) in new.nodes().filter_map(|node| Some((node, items[node]?))) {
        let mut children = Vec::new();
        for (child, item) in new.children(node).filter_map(|child| Some((child, items[child]?))) {
            let link =
                edges.get(&item).copied().unwrap_or_else(|| markup.add(Item::element("edge")));
            let id = markup.0[item].get(ID)?;
            markup.0[link].set(&["label"], edge(new, child).unwrap_or("--"));
            markup.0[link].set(&["idref"], &id);
            children.push(link);
        }
        let own = &markup.0[at].children;
        children.sort_by_key(|link| own.iter().position(|it| it == link).unwrap_or(usize::MAX));
        // A secondary edge goes with the parent that it led to.
        let is_kept = |&&other: &&usize| match markup.0[other].name() {
            "secedge" => items.contains(&target(&markup, other)),
            name => name != "edge",
        };
        children.extend(own.iter().filter(is_kept));
        markup.adopt(at, children);
        if !new.is_preterminal(node) {
            markup.0[at].open_up();
            phrases.push(at);
        }
    }
    phrases.sort_unstable();
    let words = new
        .leaves()
        .into_iter()
        .map(|leaf| items[new.preterminal(leaf)?])
        .collect::<Option<_>>()?;
    for (list, members) in lists.into_iter().zip([words, phrases]) {
        markup.0[list].open_up();
        markup.adopt(list, members);
    }
    let root = markup.0[graph].get(&["root"]).and_then(|id| ids.get(&id).copied());
    if root.is_some() && (!items.contains(&root) || places[NodeId::TOP] == root) {
        let id = markup.0[*items.iter().flatten().next()?].get(ID)?;
        markup.0[graph].set(&["root"], &id);
    }
    Some(markup.text())
}
