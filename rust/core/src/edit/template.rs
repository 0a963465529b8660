//! A tree that is written in an operation, such as `(NP=new (DT the) NX@)`.

use super::operation::Name;
use super::read::Reader;
use crate::format::escape::{decode_label, decode_word};
use crate::sentence::{Editor, NodeId};
use crate::{Error, Result, Text};

struct Node {
    text: Text,
    parent: Option<usize>,
    name: Option<Name>,
    /// It ends in `@`, and so takes what the tree is put around.
    is_foot: bool,
}

/// Its nodes are in pre-order. One with no children is a word, until something is put under it.
pub struct Template(Vec<Node>);

impl Node {
    /// A label or word, with any `=name` and `@`. A backslash makes the next character plain.
    fn read(reader: &mut Reader, parent: Option<usize>) -> Self {
        let mut is_escaped = false;
        let token = reader.take_while(|c| {
            let belongs = is_escaped || !(c.is_whitespace() || "()".contains(c));
            is_escaped = !is_escaped && c == '\\';
            belongs
        });
        let unescaped = |rest: &&str| !rest.ends_with('\\');
        let above_foot = token.strip_suffix('@').filter(unescaped);
        let token = above_foot.unwrap_or(token);
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        };
        let named =
            token.rsplit_once('=').filter(|(label, name)| unescaped(label) && is_name(name));
        let (mut text, mut rest) = (Text::default(), named.map_or(token, |parts| parts.0).chars());
        while let Some(character) = rest.next() {
            text.push(if character == '\\' { rest.next().unwrap_or('\\') } else { character });
        }
        let name = named.map(|(_, name)| reader.give(name));
        Self { text, parent, name, is_foot: above_foot.is_some() }
    }
}

impl Template {
    fn read(reader: &mut Reader) -> Result<Self> {
        if reader.peek() != Some('(') {
            return Err(reader.expected("a tree in brackets"));
        }
        let (mut nodes, mut open) = (Vec::<Node>::new(), None);
        while nodes.is_empty() || open.is_some() {
            if reader.eat(")") {
                open = open.and_then(|phrase: usize| nodes[phrase].parent);
            } else if reader.peek().is_none() {
                return Err(reader.expected("\")\""));
            } else {
                let opens = reader.eat("(");
                nodes.push(Node::read(reader, open));
                open = if opens { Some(nodes.len() - 1) } else { open };
            }
        }
        let template = Self(nodes);
        for (at, node) in template.0.iter().enumerate() {
            if node.is_foot && !template.is_childless(at) {
                return Err(Error::usage("a foot has no children; write \\@ for a plain @"));
            } else if node.text.is_empty() && !node.is_foot && template.is_childless(at) {
                return Err(Error::usage("a node of this tree has no label and no children"));
            }
        }
        Ok(template)
    }

    fn is_childless(&self, at: usize) -> bool {
        self.0.get(at + 1).is_none_or(|next| next.parent != Some(at))
    }

    fn feet(&self) -> usize {
        self.0.iter().filter(|node| node.is_foot).count()
    }

    /// A tree with no foot.
    pub fn plain(reader: &mut Reader) -> Result<Self> {
        let cause = "only an adjoined tree has a foot; write \\@ for a plain @";
        Some(Self::read(reader)?).filter(|it| it.feet() == 0).ok_or_else(|| Error::usage(cause))
    }

    /// A tree with one foot, below its top.
    pub fn auxiliary(reader: &mut Reader) -> Result<Self> {
        let cause = "this tree needs one foot below its top, marked as in (VP (RB not) VP@)";
        let is_sound = |it: &Self| it.feet() == 1 && !it.0[0].is_foot;
        Some(Self::read(reader)?).filter(is_sound).ok_or_else(|| Error::usage(cause))
    }

    /// The same, or a label alone, which is both top and foot.
    pub fn wrapper(reader: &mut Reader) -> Result<Self> {
        match reader.peek() {
            Some('(' | ')') | None => Self::auxiliary(reader),
            Some(_) => Ok(Self(vec![Node { is_foot: true, ..Node::read(reader, None) }])),
        }
    }

    /// Adds its nodes, hanging from nothing, and gives out their names. Returns the top, and the
    /// foot or else the top again.
    pub fn plant(&self, editor: &mut Editor, named: &mut [Option<NodeId>]) -> (NodeId, NodeId) {
        let top = editor.next_id();
        let (mut foot, mut planted) = (top, Vec::with_capacity(self.0.len()));
        for (at, node) in self.0.iter().enumerate() {
            let is_word = self.is_childless(at) && !node.is_foot;
            let text = if is_word { decode_word(&node.text) } else { decode_label(&node.text) };
            let new = editor.loose(text, is_word);
            planted.push(new);
            if let Some(parent) = node.parent {
                editor.move_to(new, planted[parent], usize::MAX);
            }
            if let Some(name) = node.name {
                named[name] = Some(new);
            }
            foot = if node.is_foot { new } else { foot };
        }
        (top, foot)
    }
}
