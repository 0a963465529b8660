//! What each operation does to a tree.

use rustc_hash::FxHashSet;

use super::indices;
use super::phrases::Mark;
use super::relabel::{NewLabel, Piece};
use super::template::Template;
use crate::error::{Kind, quoted};
use crate::format::escape::decode_word;
use crate::query::Match;
use crate::sentence::{Attributes, Editor, NodeId};
use crate::{Error, Result, Text};

/// A place in a rule's list of names.
pub type Name = usize;

pub enum Source {
    Copy(Name),
    New(Template),
}

pub enum Place {
    Before(Name),
    After(Name),
    /// With so many `others` between it and the first or last place.
    Child {
        parent: Name,
        others: usize,
        from_end: bool,
    },
}

/// Which node of an adjoined tree its target becomes.
#[derive(Clone, Copy, PartialEq)]
pub enum Kept {
    Neither,
    AsTop,
    AsFoot,
}

pub enum Operation {
    Delete(Vec<Name>),
    Prune(Vec<Name>),
    Excise { top: Name, bottom: Name },
    Relabel(Name, NewLabel),
    Insert(Source, Place),
    Move { node: Name, to: Place, prunes: bool },
    Replace(Name, Vec<Source>),
    Adjoin(Template, Name, Kept),
    CreateSubtree { around: Template, first: Name, last: Name },
    Coindex(Vec<Name>),
    If { name: Name, exists: bool, then: Vec<Operation> },
}

impl Operation {
    /// Whether it needs nothing of the tree but the nodes that it names.
    pub fn is_local(&self) -> bool {
        match self {
            Self::If { then, .. } => then.iter().all(Self::is_local),
            other => !matches!(other, Self::Coindex(_)),
        }
    }
}

/// How nothing came to be left of a tree.
#[derive(PartialEq)]
pub enum Gone {
    Deleted,
    /// Its top lost all its children.
    Emptied,
}

/// The work on one match.
pub struct Surgery<'a> {
    editor: Editor,
    /// For the editor's nodes, up to the last that is old or a copy.
    marks: Vec<Mark>,
    /// The nodes from here on are new.
    first_new: NodeId,
    names: &'a [Text],
    named: Vec<Option<NodeId>>,
    values: Vec<(usize, Text)>,
    /// Neither the nodes nor the bytes of one label may be more.
    limit: usize,
    is_deleted: bool,
}

impl<'a> Surgery<'a> {
    pub fn new(
        editor: Editor,
        marks: Vec<Mark>,
        names: &'a [Text],
        found: Match,
        limit: usize,
    ) -> Self {
        let mut named = vec![None; names.len()];
        found.named.into_iter().for_each(|(name, node)| named[name] = Some(NodeId::new(node)));
        let (first_new, values) = (editor.next_id(), found.values);
        Self { editor, marks, first_new, names, named, values, limit, is_deleted: false }
    }

    /// The result, with the marks of its nodes in pre-order.
    pub fn finish(mut self) -> Result<(Editor, Vec<Mark>), Gone> {
        let top = self.editor.top();
        if self.is_deleted {
            return Err(Gone::Deleted);
        } else if self.editor.children(top).is_empty() && !self.editor.is_leaf(top) {
            return Err(Gone::Emptied);
        }
        // Secondary edges lead to the original of a copied node, if that is still there.
        let (mut nodes, mut seen) = (self.editor.descendants(top), FxHashSet::default());
        let origin = |&node: &NodeId| self.marks.get(node.index()).and_then(|mark| mark.origin);
        let marks =
            nodes.iter().map(|node| Mark { origin: origin(node), is_emptied: false }).collect();
        nodes.retain(|&node| self.editor.attributes(node).is_some_and(|own| own.name.is_some()));
        nodes.sort_unstable();
        for node in nodes {
            self.editor.attributes_mut(node).name.take_if(|name| !seen.insert(*name));
        }
        Ok((self.editor, marks))
    }

    fn fault(&self, name: Name, what: &str) -> Error {
        Error::usage(format!("the node {} {what}", quoted(&self.names[name])))
    }

    fn node(&self, name: Name) -> Result<NodeId> {
        let cure = format!("is not in this match; write \"if exists {}\" first", self.names[name]);
        self.named[name].ok_or_else(|| self.fault(name, &cure))
    }

    /// The node and all above it, upward.
    fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.editor.parent(node))
    }

    /// A node that is still in the tree.
    fn present(&self, name: Name) -> Result<NodeId> {
        let is_present = |&node: &NodeId| self.ancestors(node).last() == Some(self.editor.top());
        let cause = "was taken out by an earlier operation; change their order";
        Some(self.node(name)?).filter(is_present).ok_or_else(|| self.fault(name, cause))
    }

    /// The node's parent, and its place among that one's children.
    fn place_of(&self, name: Name) -> Result<(NodeId, usize)> {
        let cause =
            "is the top of the tree, which has no sisters; keep the pattern off it with \"> __\"";
        self.editor.place(self.present(name)?).ok_or_else(|| self.fault(name, cause))
    }

    /// A node that may take children. A new word becomes a phrase, and an older one must not.
    fn phrase(&mut self, name: Name) -> Result<NodeId> {
        let node = self.present(name)?;
        if self.editor.is_leaf(node) && node < self.first_new {
            return Err(self.fault(name, "is a word, which has no children; name its tag"));
        }
        self.editor.make_phrase(node);
        Ok(node)
    }

    fn put(&mut self, node: NodeId, place: &Place) -> Result<()> {
        let (parent, at) = match *place {
            Place::Before(sister) => self.place_of(sister)?,
            Place::After(sister) => self.place_of(sister).map(|(parent, at)| (parent, at + 1))?,
            Place::Child { parent: name, others, from_end } => {
                let parent = self.phrase(name)?;
                let Some(rest) = self.editor.children(parent).len().checked_sub(others) else {
                    return Err(
                        self.fault(name, "has too few children for that place; >-1 is the last")
                    );
                };
                (parent, if from_end { rest } else { others })
            }
        };
        self.editor.move_to(node, parent, at);
        Ok(())
    }

    /// Puts the nodes, which hang from nothing, where another one is.
    fn substitute(&mut self, name: Name, old: NodeId, new: &[NodeId]) -> Result<()> {
        match (self.editor.place(old), new) {
            (Some((parent, at)), _) => {
                self.editor.remove(old);
                (at..).zip(new).for_each(|(at, &node)| self.editor.move_to(node, parent, at));
            }
            (None, []) => self.is_deleted = true,
            (None, &[only]) => self.editor.set_top(only),
            (None, _) => {
                return Err(self
                    .fault(name, "is the top of the tree, and only one node can take its place"));
            }
        }
        Ok(())
    }

    /// A new top of the place that `old` had keeps the edge to its parent.
    fn hand_over_edge(&mut self, old: NodeId, new: NodeId) {
        if let Some(edge) = self.editor.attributes(old).and_then(|own| own.edge.clone()) {
            self.editor.attributes_mut(new).edge = Some(edge);
        }
    }

    fn delete(&mut self, node: NodeId) {
        self.is_deleted |= node == self.editor.top();
        self.editor.remove(node);
    }

    /// Deletes the node, and each phrase above that is left with no children.
    fn prune(&mut self, mut node: NodeId) {
        while let Some(parent) =
            self.editor.parent(node).filter(|&up| self.editor.children(up).len() == 1)
        {
            node = parent;
        }
        self.delete(node);
    }

    fn made(&mut self, source: &Source) -> Result<NodeId> {
        if self.editor.size() > self.limit {
            return Err(Error::new(Kind::Limit, "the tree keeps growing"));
        }
        Ok(match source {
            Source::Copy(name) => {
                let original = self.node(*name)?;
                self.marks.resize(self.editor.size(), Mark::default());
                self.editor
                    .descendants(original)
                    .into_iter()
                    .for_each(|it| self.marks.push(self.marks[it]));
                self.editor.duplicate(original)
            }
            Source::New(template) => template.plant(&mut self.editor, &mut self.named).0,
        })
    }

    fn excise(&mut self, top: Name, bottom: Name) -> Result<()> {
        let (upper, lower) = (self.present(top)?, self.present(bottom)?);
        if !self.ancestors(lower).any(|node| node == upper) {
            return Err(self.fault(bottom, "is not below the first one; name the upper node first"));
        }
        let children = self.editor.children(lower).to_vec();
        self.substitute(top, upper, &children)
    }

    fn relabel(&mut self, name: Name, label: &NewLabel) -> Result<()> {
        let node = self.node(name)?;
        let new = label.of(self.editor.text(node), self.limit, |piece| match *piece {
            Piece::Label(other) => Ok(self.editor.text(self.node(other)?)),
            Piece::Variable(variable) => {
                Ok(self.values.iter().find(|it| it.0 == variable).map_or("", |it| it.1.as_str()))
            }
            _ => Ok(""),
        })?;
        if self.editor.is_leaf(node) && new.is_empty() {
            return Err(self.fault(name, "is a word, which cannot be empty; prune it"));
        }
        self.editor.rename(node, if self.editor.is_leaf(node) { decode_word(&new) } else { new });
        Ok(())
    }

    fn shift(&mut self, name: Name, to: &Place, prunes: bool) -> Result<()> {
        let node = self.node(name)?;
        let (Place::Before(goal) | Place::After(goal) | Place::Child { parent: goal, .. }) = *to;
        if self.ancestors(self.node(goal)?).any(|above| above == node) {
            return Err(self.fault(name, "cannot move to a place inside itself; name another"));
        }
        let parent = self.editor.parent(node);
        self.editor.remove(node);
        self.editor.unplace(node);
        self.put(node, to)?;
        if let Some(left) = parent.filter(|&left| prunes && self.editor.children(left).is_empty()) {
            self.prune(left);
        }
        Ok(())
    }

    fn replace(&mut self, name: Name, sources: &[Source]) -> Result<()> {
        let old = self.present(name)?;
        let new: Vec<_> = sources.iter().map(|source| self.made(source)).collect::<Result<_>>()?;
        if let [only] = new[..] {
            self.hand_over_edge(old, only);
        }
        // In Tsurgeon a node that replaces the top is not copied, so it keeps its name.
        if let ([Source::Copy(other)], None) = (sources, self.editor.parent(old)) {
            return self.substitute(name, old, &[self.node(*other)?]);
        }
        self.substitute(name, old, &new)
    }

    fn move_children(&mut self, from: NodeId, to: NodeId) {
        for child in self.editor.children(from).to_vec() {
            self.editor.move_to(child, to, usize::MAX);
        }
    }

    fn adjoin(&mut self, template: &Template, name: Name, kept: Kept) -> Result<()> {
        let target = if kept == Kept::AsFoot { self.present(name)? } else { self.phrase(name)? };
        let (top, foot) = template.plant(&mut self.editor, &mut self.named);
        if kept == Kept::AsFoot {
            self.hand_over_edge(target, top);
            self.substitute(name, target, &[top])?;
            return self.substitute(name, foot, &[target]);
        }
        self.move_children(target, foot);
        // What describes a word goes down with it, and the rest stays in the target's place.
        if let Some(mut upper) = self.editor.attributes(target).cloned() {
            let (lemma, features) = (upper.lemma.take(), upper.features.take());
            *self.editor.attributes_mut(foot) =
                Attributes { lemma, features, ..Attributes::default() };
            *self.editor.attributes_mut(if kept == Kept::AsTop { target } else { top }) = upper;
        }
        if kept == Kept::AsTop {
            self.move_children(top, target);
            return Ok(());
        }
        self.substitute(name, target, &[top])
    }

    fn create_subtree(&mut self, around: &Template, first: Name, last: Name) -> Result<()> {
        let ((parent, one), (other_parent, other)) = (self.place_of(first)?, self.place_of(last)?);
        if parent != other_parent {
            return Err(self.fault(last, "is no sister of the first one; join them with \"$++\""));
        }
        let (top, foot) = around.plant(&mut self.editor, &mut self.named);
        let inside = self.editor.children(parent)[one.min(other)..=one.max(other)].to_vec();
        inside.into_iter().for_each(|child| self.editor.move_to(child, foot, usize::MAX));
        self.editor.move_to(top, parent, one.min(other));
        Ok(())
    }

    pub fn perform(&mut self, operations: &[Operation]) -> Result<()> {
        operations.iter().try_for_each(|operation| self.perform_one(operation))
    }

    fn perform_one(&mut self, operation: &Operation) -> Result<()> {
        let nodes =
            |names: &[Name]| names.iter().map(|&n| self.node(n)).collect::<Result<Vec<_>>>();
        match operation {
            _ if self.is_deleted => {}
            Operation::Delete(names) => {
                nodes(names)?.into_iter().for_each(|node| self.delete(node))
            }
            Operation::Prune(names) => nodes(names)?.into_iter().for_each(|node| self.prune(node)),
            Operation::Excise { top, bottom } => self.excise(*top, *bottom)?,
            Operation::Relabel(name, label) => self.relabel(*name, label)?,
            Operation::Insert(source, place) => {
                let new = self.made(source)?;
                self.put(new, place)?;
            }
            Operation::Move { node, to, prunes } => self.shift(*node, to, *prunes)?,
            Operation::Replace(name, sources) => self.replace(*name, sources)?,
            Operation::Adjoin(template, name, kept) => self.adjoin(template, *name, *kept)?,
            Operation::CreateSubtree { around, first, last } => {
                self.create_subtree(around, *first, *last)?;
            }
            Operation::Coindex(names) => {
                let index = indices::unused(&self.editor);
                for node in nodes(names)? {
                    self.editor.rename(node, format!("{}-{index}", self.editor.text(node)));
                }
            }
            Operation::If { name, exists, then } if self.named[*name].is_some() == *exists => {
                self.perform(then)?;
            }
            Operation::If { .. } => {}
        }
        Ok(())
    }
}
