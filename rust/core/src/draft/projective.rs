//! A projective dependency tree as the bracketer sees it, and the features of a possible phrase.

use std::ops::Range;

use super::{Conventions, Token, bucket};
use crate::learn::{Features, Value, pair, value};
use crate::sentence::{ByHead, Position, Word, WordNumber};

/// A word with its dependents. Members are numbered in an order where no arcs cross.
pub struct Node {
    /// Its place in the sentence.
    pub position: Position,
    pub token: Token,
    pub relation: Value,
    pub head: Option<usize>,
    /// Its place among its head's dependents on that side.
    rank: usize,
    /// Left and right, each from the nearest outwards.
    pub sides: [Vec<usize>; 2],
    /// The nodes below it, and itself.
    pub reach: Range<usize>,
    /// The relations of its dependents on each side, as sets.
    kinds: [Value; 2],
    /// Its first function word on the left, such as a preposition.
    marker: Value,
    /// Once its head is bracketed: the label of the phrase that it joins, and that of the
    /// next phrase inside that.
    context: [Value; 2],
    /// How many words it has, not counting punctuation and conjunctions.
    weight: usize,
}

/// A head with so many of its left and of its right dependents.
pub type Extent = [usize; 2];

pub struct ProjectiveTree {
    pub nodes: Vec<Node>,
    pub root: usize,
    /// Which treebank the sentence is from. It is 0 except in training.
    source: Value,
}

/// The words in an order where the arcs do not cross and each word's dependents keep theirs.
fn projective_order(heads: &[WordNumber]) -> Vec<Position> {
    let mut below = ByHead::new(heads.len(), Vec::new());
    Position::enumerate(heads).for_each(|(word, &head)| below[head].push(word));
    let (mut order, mut pending) =
        (Vec::with_capacity(heads.len()), vec![(below[WordNumber::ROOT][0], true)]);
    while let Some((word, unopened)) = pending.pop() {
        if unopened {
            let own = &below[word.number()];
            let (left, right) = own.split_at(own.partition_point(|&other| other < word));
            let whole = |&other: &Position| (other, true);
            pending.extend(
                right
                    .iter()
                    .rev()
                    .map(whole)
                    .chain([(word, false)])
                    .chain(left.iter().rev().map(whole)),
            );
        } else {
            order.push(word);
        }
    }
    order
}

/// How many dependents on each side of a phrase's edge are features.
const SEEN: usize = 6;
/// The size of a word's largest fellow conjunct, where it has none.
const NO_PEER: Value = 9;

impl ProjectiveTree {
    pub fn new(
        words: &[Word],
        tokens: &[Token],
        heads: &[WordNumber],
        conventions: &dyn Conventions,
        source: Value,
    ) -> Self {
        let order = projective_order(heads);
        let mut number = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, &position)| number[position] = at);
        let node = |(at, &position): (usize, &Position)| {
            let head_tag = heads[position].position().map_or("", |head| &tokens[head].tag_name);
            let name = conventions.current_relation(&words[position].relation, head_tag);
            Node {
                position,
                token: tokens[position].clone(),
                relation: if heads[position].is_root() { 0 } else { value(name) },
                head: heads[position].position().map(|head| number[head]),
                rank: 0,
                sides: Default::default(),
                reach: at..at + 1,
                kinds: [0; 2],
                marker: 0,
                context: [0; 2],
                weight: usize::from(
                    !tokens[position].is_punctuation && !tokens[position].traits.is_conjunction,
                ),
            }
        };
        let mut nodes: Vec<_> = order.iter().enumerate().map(node).collect();
        for (side, at) in
            (0..nodes.len()).rev().map(|at| (0, at)).chain((0..nodes.len()).map(|at| (1, at)))
        {
            if let Some(head) = nodes[at].head.filter(|&head| usize::from(head < at) == side) {
                nodes[at].rank = nodes[head].sides[side].len();
                nodes[head].sides[side].push(at);
            }
        }
        let root = nodes.iter().position(|node| node.head.is_none()).unwrap_or(0);
        let mut projective = Self { nodes, root, source };
        for at in projective.top_down().into_iter().rev() {
            projective.summarize(at);
        }
        projective
    }

    /// Each node after its head.
    pub fn top_down(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.nodes.len());
        order.push(self.root);
        for at in 0..self.nodes.len() {
            order.extend(self.nodes[order[at]].sides.iter().flatten());
        }
        order
    }

    fn summarize(&mut self, at: usize) {
        let (nodes, own) = (&self.nodes, &self.nodes[at]);
        let words = |side: usize| {
            own.sides[side].iter().map(|&other| &nodes[other]).filter(|m| !m.token.is_punctuation)
        };
        // A set of up to 64 kinds; two that share a bit are only told apart by other features.
        let kinds =
            [0, 1].map(|side| words(side).fold(0, |set, other| set | 1 << (other.relation >> 58)));
        let marker = words(0)
            .rfind(|other| other.token.traits.is_closed && !other.token.traits.is_conjunction)
            .map_or(0, |other| other.token.word);
        let weight = own.weight
            + own.sides.iter().flatten().map(|&other| nodes[other].weight).sum::<usize>();
        let reach = self.reach(at, [0, 1].map(|side| own.sides[side].len()));
        let own = &mut self.nodes[at];
        (own.kinds, own.marker, own.weight, own.reach) = (kinds, marker, weight, reach);
    }

    /// The nodes that a head covers with some of its dependents.
    pub fn reach(&self, head: usize, extent: Extent) -> Range<usize> {
        let edge = |side: usize| {
            self.nodes[head].sides[side][..extent[side]].last().map(|&at| &self.nodes[at].reach)
        };
        edge(0).map_or(head, |reach| reach.start)..edge(1).map_or(head + 1, |reach| reach.end)
    }

    /// The extent without the stops, commas and quotes at its edges.
    pub fn core(&self, head: usize, extent: Extent) -> Extent {
        [0, 1].map(|side| {
            let is_mark = |&&other: &&usize| self.nodes[other].token.traits.is_separator;
            let inside = self.nodes[head].sides[side][..extent[side]].iter().rev();
            extent[side] - inside.take(SEEN).take_while(is_mark).count()
        })
    }

    /// Tells a word's dependents where they stand among its phrases, which are given from the
    /// outermost in, each with its chain of labels from the lowest up.
    pub fn bracketed<'a>(&mut self, at: usize, phrases: impl Iterator<Item = (Extent, &'a str)>) {
        let mut joined = self.nodes[at].context[0];
        let mut outer = [0, 1].map(|side| self.nodes[at].sides[side].len());
        for (extent, chain) in phrases.chain([([0, 0], "")]) {
            let mut labels = chain.split(' ').map(value);
            let (lowest, highest) = (labels.next().unwrap_or(0), labels.next_back());
            for (side, rank) in
                (0..2).flat_map(|side| (extent[side]..outer[side]).map(move |rank| (side, rank)))
            {
                let dependent = self.nodes[at].sides[side][rank];
                self.nodes[dependent].context = [joined, highest.unwrap_or(lowest)];
            }
            (joined, outer) = (lowest, extent);
        }
    }

    /// The features that all of a head's extents share.
    pub fn describe_head(&self, at: usize, features: &mut Features) {
        let (nodes, own) = (&self.nodes, &self.nodes[at]);
        let token = &own.token;
        features.clear();
        features.add([self.source, token.word, token.tag, token.class, token.shape, token.suffix]);
        features.add([own.relation, pair(own.relation, token.tag), own.marker]);
        features.add([own.context[0], pair(own.relation, pair(own.context[0], own.context[1]))]);
        let above = own.head.map(|head| (&nodes[head], usize::from(head < at)));
        features.maybe(above.map(|(head, side)| {
            let sibling =
                |rank: usize| head.sides[side].get(rank).map_or(0, |&other| nodes[other].relation);
            let kinds = [pair(own.relation, head.kinds[0]), pair(own.relation, head.kinds[1])];
            let inner = sibling(own.rank.wrapping_sub(1));
            [
                head.token.word,
                pair(head.token.tag, side as Value),
                head.token.class,
                head.relation,
                kinds[0],
                kinds[1],
                inner,
                sibling(own.rank + 1),
            ]
        }));
        // Conjuncts are bracketed alike: flat if all are single words.
        let peers =
            above.into_iter().flat_map(|(head, side)| head.sides[side].iter().take(2 * SEEN));
        let peers = peers.filter(|&&other| other != at && nodes[other].relation == own.relation);
        features
            .add([peers.map(|&other| bucket(nodes[other].weight.min(3))).max().unwrap_or(NO_PEER)]);
        let near_head = above.into_iter().flat_map(|(head, _)| head.sides[0].iter().take(SEEN));
        features.bag(near_head.filter(|&&other| other != at).map(|&other| nodes[other].relation));
    }

    /// Adds the features of the dependents that lead away from a phrase's edge. Gives the first
    /// one's relation.
    fn describe_row<'a>(
        &self,
        row: impl Iterator<Item = &'a usize> + Clone,
        features: &mut Features,
    ) -> Value {
        let row = row.take(SEEN).map(|&other| &self.nodes[other]);
        let words = row.clone().filter(|node| !node.token.is_punctuation);
        let first = row.clone().next();
        features
            .maybe(first.filter(|node| node.token.is_punctuation).map(|mark| [mark.token.word]));
        features.maybe(words.clone().next().map(|node| {
            let token = &node.token;
            let sequence = words.clone().map(|node| node.relation).fold(0, pair);
            let shape = pair(node.relation, pair(node.kinds[0], node.kinds[1]));
            let size = pair(node.relation, bucket(node.weight));
            let edge = self.nodes[node.reach.start].token.tag;
            [
                node.relation,
                token.word,
                pair(node.relation, token.tag),
                node.marker,
                size,
                shape,
                sequence,
                pair(edge, token.class),
            ]
        }));
        features.bag(words.clone().take(1).flat_map(|node| {
            let left = node.sides[0].iter().rev().take(4).map(|&other| self.nodes[other].relation);
            left.chain([node.sides[1].len().min(1) as Value])
                .map(|relation| pair(node.relation, relation))
        }));
        features.bag(words.clone().skip(1).map(|node| node.relation));
        features.bag(words.skip(1).map(|node| pair(node.relation, node.token.word_or_tag())));
        first.map_or(0, |node| node.relation)
    }

    /// Adds the features of one extent to those of its head.
    pub fn describe_extent(&self, at: usize, extent: Extent, features: &mut Features) {
        let (nodes, own) = (&self.nodes, &self.nodes[at]);
        let reach = self.reach(at, extent);
        let mut edges = own.token.tag;
        for side in [0, 1] {
            let (inside, outside) = own.sides[side].split_at(extent[side]);
            let inner = self.describe_row(inside.iter().rev(), features);
            let around = pair(inner, self.describe_row(outside.iter(), features));
            features.add([around]);
            edges = pair(edges, around);
        }
        let word_or_tag = |at: usize| nodes.get(at).map_or(0, |node| node.token.word_or_tag());
        features.add([
            edges,
            bucket(reach.len()),
            word_or_tag(reach.start),
            word_or_tag(reach.end - 1),
            word_or_tag(reach.start.wrapping_sub(1)),
            word_or_tag(reach.end),
        ]);
    }
}
