//! Applies a mapping's tables: a tag for each word, a head for each phrase, and a relation for each
//! other child. Phrases are done from the bottom up, so a rule sees the arcs inside each child.

use smallvec::SmallVec;

use super::phrases::{Phrases, Role, Secondary};
use super::reason::Reason;
use super::selector::upos_bit;
use super::{Line, Manner, Outcome, Tagging};
use crate::sentence::{EnhancedArc, GraphId, Position, Word};
use crate::{Result, Text, interrupt};

/// A relation, and the rules that gave it.
type Link<'a> = (Manner, &'a str, [Option<Line>; 2]);

/// The FEATS column for these features. Of several values for one, the first counts.
pub fn features_column(features: &mut [&str]) -> Text {
    let name = |feature| {
        str::bytes(feature).take_while(|&byte| byte != b'=').map(|b| b.to_ascii_lowercase())
    };
    features.sort_by(|one, other| name(one).cmp(name(other)));
    let mut column = Text::default();
    for same in features.chunk_by(|one, other| name(one).eq(name(other))) {
        column.extend([if column.is_empty() { "" } else { "|" }, same[0]]);
    }
    if column.is_empty() { Word::UNKNOWN } else { column }
}

impl<'a> Phrases<'a> {
    /// Gives each word its universal tag and features. Gives the tags that no rule covers.
    pub fn tag(&mut self) -> Vec<(String, Position)> {
        let (mapping, mut gaps) = (self.mapping, Vec::new());
        self.reasons.resize(self.words.len(), Reason::default());
        for at in 0..self.words.len() {
            let node = self.states[at].node;
            let mut rules = self.kind(node).tags.iter().map(|&rule| &mapping.tags[rule]);
            let rule = rules.find(|rule| self.fits_any(&rule.subjects, node));
            if rule.is_none() {
                gaps.push((format!("[tags] {}", self.kind(node).category), Position::new(at)));
            }
            let upos = rule.and_then(|rule| rule.action.upos).unwrap_or("X");
            (self.words[at].upos, self.states[at].upos) =
                (upos.into(), upos_bit(upos).unwrap_or(0));
            self.reasons[at].tag = rule.map(|rule| rule.line);
            let further = self.kind(node).features.iter().map(|&rule| &mapping.features[rule]);
            let fitting =
                rule.into_iter().chain(further.filter(|rule| self.fits_any(&rule.subjects, node)));
            let taggings: SmallVec<[&Tagging; 12]> = fitting.map(|rule| &rule.action).collect();
            let word = &mut self.words[at];
            let joined = word.features.split('|').filter(|item| *item != "_");
            let given = taggings.iter().flat_map(|it| &it.features).map(Text::as_str);
            let column = features_column(&mut joined.chain(given).collect::<SmallVec<[_; 12]>>());
            word.features = column;
            if let Some(lemma) = taggings.iter().find_map(|it| it.lemma.as_ref()) {
                (word.lemma, self.states[at].folded_lemma) = (lemma.clone(), lemma.to_lowercase());
            }
        }
        gaps
    }

    fn is_mark(&self, node: usize) -> bool {
        self.nodes[node].head.is_some_and(|word| self.words[word].upos == "PUNCT")
    }

    /// The node as a selector would name it, for a report.
    fn name(&self, node: usize, with_tag: bool) -> String {
        let own = &self.nodes[node];
        let role = (own.role == Role::Split && !with_tag).then_some("split");
        let upos = own.head.filter(|_| with_tag).map(|word| self.words[word].upos.as_str());
        self.kind(node).name() + &role.or(upos).map_or(String::new(), |test| format!("[{test}]"))
    }

    fn head_child(&self, phrase: usize, candidates: &[usize]) -> Option<(usize, Line)> {
        let rules = self.kind(phrase).heads.iter().map(|&rule| &self.mapping.heads[rule]);
        rules.filter(|rule| self.fits_any(&rule.subjects, phrase)).find_map(|rule| {
            rule.action.iter().find_map(|choice| {
                let mut fitting =
                    candidates.iter().filter(|&&child| self.fits(&choice.child, child));
                let child = if choice.is_from_end { fitting.next_back() } else { fitting.next() };
                Some((*child?, rule.line))
            })
        })
    }

    /// What the first fitting rule of the table says. Tables do not lead back to each other.
    fn link(&self, table: usize, parent: usize, child: usize) -> Option<Link<'a>> {
        let mapping = self.mapping;
        self.kind(child).relations[table].iter().find_map(|&rule| {
            let rule = &mapping.relations[table][rule];
            if !(self.fits_any(&rule.action.parents, parent)
                && self.fits_any(&rule.subjects, child))
            {
                return None;
            }
            match &rule.action.outcome {
                Outcome::Relation(manner, relation) => {
                    Some((*manner, &**relation, [Some(rule.line), None]))
                }
                Outcome::Table(other) => {
                    let (manner, relation, [first, last]) = self.link(*other, parent, child)?;
                    Some((manner, relation, [Some(rule.line), last.or(first)]))
                }
            }
        })
    }

    /// Makes an arc between the head words of two nodes.
    fn depend(&mut self, node: usize, governor: usize, relation: &str) -> Option<&mut Reason> {
        let (word, head) = (self.nodes[node].head?, self.nodes[governor].head?);
        (self.words[word].head, self.words[word].relation) =
            (Position::new(head).number(), relation.into());
        self.states[head].dependents.push(word);
        self.reasons[word] = Reason { tag: self.reasons[word].tag, ..Reason::default() };
        Some(&mut self.reasons[word])
    }

    fn set_head(&mut self, phrase: usize, child: usize) {
        (self.nodes[phrase].head_child, self.nodes[phrase].head) =
            (Some(child), self.nodes[child].head);
    }

    /// Links the other children to the head child, until one of them takes its place.
    fn link_children(
        &mut self,
        phrase: usize,
        children: &[usize],
        head: usize,
        line: Line,
    ) -> Option<usize> {
        let word = self.nodes[head].head?;
        let (before, mut waiting) = (self.states[word].dependents.len(), SmallVec::<[_; 4]>::new());
        let join = |this: &mut Self, child, governor, (_, relation, lines): Link| {
            if let Some(reason) = this.depend(child, governor, relation) {
                (reason.head, reason.relation) = (Some(line), lines);
            }
        };
        for &child in children {
            match (child != head).then(|| self.link(0, phrase, child)) {
                None => {}
                Some(Some(link @ (Manner::Forward, ..))) => {
                    waiting.push((child, link));
                    continue;
                }
                Some(Some(link @ (Manner::Promoted, ..))) => {
                    self.states[word].dependents.truncate(before);
                    join(self, head, child, link);
                    return Some(child);
                }
                Some(Some(link)) => join(self, child, head, link),
                Some(None) => {
                    let gap = format!(
                        "[relations] {} > {}",
                        self.kind(phrase).category,
                        self.name(child, true)
                    );
                    self.depend(child, head, "dep")?.gap = Some(gap.into());
                }
            }
            waiting.drain(..).for_each(|(earlier, link)| join(self, earlier, child, link));
        }
        waiting.into_iter().for_each(|(earlier, link)| join(self, earlier, head, link));
        None
    }

    fn attach_children(&mut self, phrase: usize) {
        let (mut children, mut marks) =
            (SmallVec::<[usize; 8]>::new(), SmallVec::<[usize; 8]>::new());
        for &child in
            self.nodes[phrase].children.iter().filter(|&&child| !self.nodes[child].is_empty)
        {
            (if self.is_mark(child) { &mut marks } else { &mut children }).push(child);
        }
        if children.is_empty() {
            children.push(marks.remove(0));
        }
        let mut head = children[0];
        match (children.len() > 1).then(|| self.head_child(phrase, &children)) {
            None => {}
            Some(Some((chosen, line))) => {
                head = chosen;
                self.set_head(phrase, head);
                while let Some(promoted) = self.link_children(phrase, &children, head, line) {
                    children.retain(|child| *child != head);
                    head = promoted;
                    self.set_head(phrase, head);
                }
            }
            Some(None) => {
                let names: Vec<_> =
                    children.iter().take(8).map(|&child| self.name(child, false)).collect();
                let gap = format!("[heads] {}: {}", self.name(phrase, false), names.join(" "));
                for &child in &children[1..] {
                    self.depend(child, head, "dep")
                        .into_iter()
                        .for_each(|it| it.gap = Some((&*gap).into()));
                }
            }
        }
        self.set_head(phrase, head);
        marks.into_iter().for_each(|mark| _ = self.depend(mark, head, "punct"));
    }

    /// The arcs that the secondary edges stand for, each with its dependent.
    pub fn secondary_arcs(&mut self) -> Vec<(Position, EnhancedArc)> {
        let edges = std::mem::take(&mut self.secondary);
        let arc = |Secondary { child, label, parent }| {
            let (word, head) = (self.nodes[child].head?, self.nodes[parent].head?);
            let own = (self.nodes[child].kind, self.nodes[child].parent.replace(parent));
            self.relabel(child, label);
            // The rules must not take the word for a second subject or object beside itself.
            let dependents = self.states[head].dependents.clone();
            self.states[head].dependents.retain(|other| *other != word);
            let link = self.link(0, parent, child).filter(|link| link.0 == Manner::Plain);
            (self.nodes[child].kind, self.nodes[child].parent) = own;
            self.states[head].dependents = dependents;
            let (head, relation) = (GraphId::word(Position::new(head).number()), link?.1.into());
            Some((Position::new(word), EnhancedArc { head, relation }))
        };
        edges.into_iter().filter_map(arc).collect()
    }

    /// Gives every word but the root its arc. The nodes come from the bottom up.
    pub fn attach(&mut self, nodes: &[usize]) -> Result<()> {
        for &node in nodes {
            match self.nodes[node].children[..] {
                _ if self.nodes[node].is_empty => {}
                [] => {}
                [only] => self.set_head(node, only),
                _ => {
                    interrupt::check()?;
                    self.attach_children(node);
                }
            }
        }
        Ok(())
    }
}
