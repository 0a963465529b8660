//! A projective dependency tree as the bracketer sees it, and the features of a possible phrase.

use std::ops::Range;

use super::super::token::{Token, bucket};
use crate::learn::{Features, Value, pair, value};
use crate::sentence::{Word, scheme};

/// A word with its dependents. Members are numbered in an order where no arcs cross.
pub struct Member {
    /// Its place in the sentence.
    pub position: usize,
    pub token: Token,
    pub relation: Value,
    pub head: Option<usize>,
    /// Its place among its head's dependents on that side.
    rank: usize,
    /// Left and right, each from the nearest outwards.
    pub sides: [Vec<usize>; 2],
    /// The members below it, and itself.
    pub reach: Range<usize>,
    /// The relations of its dependents on each side, as sets.
    kinds: [Value; 2],
    /// Its first function word on the left, such as a preposition.
    marker: Value,
    /// Once its head is bracketed: the label of the phrase that it joins, and that of the
    /// next phrase inside that.
    setting: [Value; 2],
    /// How many words it has, not counting punctuation and conjunctions.
    weight: usize,
}

/// A head with so many of its left and of its right dependents.
pub type Extent = [usize; 2];

pub struct Family {
    pub members: Vec<Member>,
    pub root: usize,
    /// Which treebank the sentence is from. It is 0 except in training.
    source: Value,
}

/// The words, from 0, in an order where the arcs do not cross and each word's dependents keep theirs.
fn projective_order(heads: &[usize]) -> Vec<usize> {
    let mut below = vec![Vec::new(); heads.len() + 1];
    (1..).zip(heads).for_each(|(word, &head)| below[head].push(word));
    let (mut order, mut pending) = (Vec::with_capacity(heads.len()), vec![(below[0][0], true)]);
    while let Some((word, unopened)) = pending.pop() {
        if unopened {
            let (left, right) =
                below[word].split_at(below[word].partition_point(|&other| other < word));
            let whole = |&other: &usize| (other, true);
            pending.extend(
                right
                    .iter()
                    .rev()
                    .map(whole)
                    .chain([(word, false)])
                    .chain(left.iter().rev().map(whole)),
            );
        } else {
            order.push(word - 1);
        }
    }
    order
}

/// How many dependents on each side of a phrase's edge are features.
const SEEN: usize = 6;

impl Family {
    pub fn new(
        words: &[Word],
        tokens: &[Token],
        heads: &[usize],
        is_ud: bool,
        source: Value,
    ) -> Self {
        let order = projective_order(heads);
        let mut number = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, &position)| number[position] = at);
        let member = |(at, &position): (usize, &usize)| {
            let under_verb =
                heads[position] > 0 && tokens[heads[position] - 1].tag_name.starts_with('V');
            let name = match &*words[position].relation {
                // Version 1 of UD had no `obl`.
                "nmod" if is_ud && under_verb => "obl",
                name if is_ud => scheme::current_name(name),
                name => name,
            };
            Member {
                position,
                token: tokens[position].clone(),
                relation: if heads[position] == 0 { 0 } else { value(name) },
                head: heads[position].checked_sub(1).map(|head| number[head]),
                rank: 0,
                sides: Default::default(),
                reach: at..at + 1,
                kinds: [0; 2],
                marker: 0,
                setting: [0; 2],
                weight: usize::from(
                    !tokens[position].is_punctuation && tokens[position].tag_name != "CC",
                ),
            }
        };
        let mut members: Vec<_> = order.iter().enumerate().map(member).collect();
        for (side, at) in
            (0..members.len()).rev().map(|at| (0, at)).chain((0..members.len()).map(|at| (1, at)))
        {
            if let Some(head) = members[at].head.filter(|&head| usize::from(head < at) == side) {
                members[at].rank = members[head].sides[side].len();
                members[head].sides[side].push(at);
            }
        }
        let root = members.iter().position(|member| member.head.is_none()).unwrap_or(0);
        let mut family = Self { members, root, source };
        for at in family.top_down().into_iter().rev() {
            family.summarize(at);
        }
        family
    }

    /// Each member after its head.
    pub fn top_down(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.members.len());
        order.push(self.root);
        for at in 0..self.members.len() {
            order.extend(self.members[order[at]].sides.iter().flatten());
        }
        order
    }

    fn summarize(&mut self, at: usize) {
        let (members, own) = (&self.members, &self.members[at]);
        let words = |side: usize| {
            own.sides[side].iter().map(|&other| &members[other]).filter(|m| !m.token.is_punctuation)
        };
        // A set of up to 64 kinds; two that share a bit are only told apart by other features.
        let kinds =
            [0, 1].map(|side| words(side).fold(0, |set, other| set | 1 << (other.relation >> 58)));
        let marker = words(0)
            .rfind(|other| other.token.is_closed && other.token.tag_name != "CC")
            .map_or(0, |other| other.token.word);
        let weight = own.weight
            + own.sides.iter().flatten().map(|&other| members[other].weight).sum::<usize>();
        let reach = self.reach(at, [0, 1].map(|side| own.sides[side].len()));
        let own = &mut self.members[at];
        (own.kinds, own.marker, own.weight, own.reach) = (kinds, marker, weight, reach);
    }

    /// The members that a head covers with some of its dependents.
    pub fn reach(&self, head: usize, extent: Extent) -> Range<usize> {
        let edge = |side: usize| {
            self.members[head].sides[side][..extent[side]].last().map(|&at| &self.members[at].reach)
        };
        edge(0).map_or(head, |reach| reach.start)..edge(1).map_or(head + 1, |reach| reach.end)
    }

    /// The extent without the stops, commas and quotes at its edges.
    pub fn core(&self, head: usize, extent: Extent) -> Extent {
        [0, 1].map(|side| {
            let is_mark = |&&other: &&usize| {
                matches!(&*self.members[other].token.tag_name, "," | "." | ":" | "``" | "''")
            };
            let inside = self.members[head].sides[side][..extent[side]].iter().rev();
            extent[side] - inside.take(SEEN).take_while(is_mark).count()
        })
    }

    /// Tells a word's dependents where they stand among its phrases, which are given from the
    /// outermost in, each with its chain of labels from the lowest up.
    pub fn bracketed<'a>(&mut self, at: usize, phrases: impl Iterator<Item = (Extent, &'a str)>) {
        let mut joined = self.members[at].setting[0];
        let mut outer = [0, 1].map(|side| self.members[at].sides[side].len());
        for (extent, chain) in phrases.chain([([0, 0], "")]) {
            let mut labels = chain.split(' ').map(value);
            let (lowest, highest) = (labels.next().unwrap_or(0), labels.next_back());
            for (side, rank) in
                (0..2).flat_map(|side| (extent[side]..outer[side]).map(move |rank| (side, rank)))
            {
                let dependent = self.members[at].sides[side][rank];
                self.members[dependent].setting = [joined, highest.unwrap_or(lowest)];
            }
            (joined, outer) = (lowest, extent);
        }
    }

    /// The features that all of a head's extents share.
    pub fn describe_head(&self, at: usize, features: &mut Features) {
        let (members, own) = (&self.members, &self.members[at]);
        let token = &own.token;
        features.clear();
        features.add([self.source, token.word, token.tag, token.class, token.shape, token.suffix]);
        features.add([own.relation, pair(own.relation, token.tag), own.marker]);
        features.add([own.setting[0], pair(own.relation, pair(own.setting[0], own.setting[1]))]);
        let above = own.head.map(|head| (&members[head], usize::from(head < at)));
        features.maybe(above.map(|(head, side)| {
            let sibling = |rank: usize| {
                head.sides[side].get(rank).map_or(0, |&other| members[other].relation)
            };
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
        let peers = above.into_iter().flat_map(|(head, side)| head.sides[side].iter().take(12));
        let peers = peers.filter(|&&other| other != at && members[other].relation == own.relation);
        features.add([peers.map(|&other| bucket(members[other].weight.min(3))).max().unwrap_or(9)]);
        let near_head = above.into_iter().flat_map(|(head, _)| head.sides[0].iter().take(SEEN));
        features.bag(near_head.filter(|&&other| other != at).map(|&other| members[other].relation));
    }

    /// Adds the features of the dependents that lead away from a phrase's edge. Gives the first
    /// one's relation.
    fn describe_row<'a>(
        &self,
        row: impl Iterator<Item = &'a usize> + Clone,
        features: &mut Features,
    ) -> Value {
        let row = row.take(SEEN).map(|&other| &self.members[other]);
        let words = row.clone().filter(|member| !member.token.is_punctuation);
        let first = row.clone().next();
        features.maybe(
            first.filter(|member| member.token.is_punctuation).map(|mark| [mark.token.word]),
        );
        features.maybe(words.clone().next().map(|member| {
            let token = &member.token;
            let sequence = words.clone().map(|member| member.relation).fold(0, pair);
            let shape = pair(member.relation, pair(member.kinds[0], member.kinds[1]));
            let size = pair(member.relation, bucket(member.weight));
            let edge = self.members[member.reach.start].token.tag;
            [
                member.relation,
                token.word,
                pair(member.relation, token.tag),
                member.marker,
                size,
                shape,
                sequence,
                pair(edge, token.class),
            ]
        }));
        features.bag(words.clone().take(1).flat_map(|member| {
            let left =
                member.sides[0].iter().rev().take(4).map(|&other| self.members[other].relation);
            left.chain([member.sides[1].len().min(1) as Value])
                .map(|relation| pair(member.relation, relation))
        }));
        features.bag(words.clone().skip(1).map(|member| member.relation));
        features.bag(words.skip(1).map(|member| pair(member.relation, member.token.gist())));
        first.map_or(0, |member| member.relation)
    }

    /// Adds the features of one extent to those of its head.
    pub fn describe_extent(&self, at: usize, extent: Extent, features: &mut Features) {
        let (members, own) = (&self.members, &self.members[at]);
        let reach = self.reach(at, extent);
        let mut edges = own.token.tag;
        for side in [0, 1] {
            let (inside, outside) = own.sides[side].split_at(extent[side]);
            let inner = self.describe_row(inside.iter().rev(), features);
            let around = pair(inner, self.describe_row(outside.iter(), features));
            features.add([around]);
            edges = pair(edges, around);
        }
        let gist = |at: usize| members.get(at).map_or(0, |member| member.token.gist());
        features.add([
            edges,
            bucket(reach.len()),
            gist(reach.start),
            gist(reach.end - 1),
            gist(reach.start.wrapping_sub(1)),
            gist(reach.end),
        ]);
    }
}
