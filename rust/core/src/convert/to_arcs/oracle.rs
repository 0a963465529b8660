//! Given heads, which may disagree with the tree, and the nearest that the tree allows.

use crate::draft::DraftTree;

pub struct Oracle {
    pub heads: Vec<Option<usize>>,
    /// How far each token is below the root.
    pub depths: Vec<usize>,
    dependents: Vec<Vec<usize>>,
}

impl Oracle {
    pub fn new(heads: Vec<Option<usize>>) -> Self {
        let (mut depths, mut path) = (vec![0; heads.len()], Vec::new());
        let mut dependents = vec![Vec::new(); heads.len()];
        for start in 0..heads.len() {
            if let Some(head) = heads[start] {
                dependents[head].push(start);
            }
            path.extend(
                std::iter::successors(Some(start), |&at| heads[at])
                    .take_while(|&at| depths[at] == 0),
            );
            while let Some(token) = path.pop() {
                depths[token] = 1 + heads[token].map_or(0, |head| depths[head]);
            }
        }
        Self { heads, depths, dependents }
    }

    /// The sibling that each child should hang from: the one that holds its nearest ancestor.
    ///
    /// If several have none, the phrase is wrong. Its head is then the one that keeps most arcs
    /// right, and not the highest: a stray word would otherwise head every phrase up to its own.
    pub fn sibling_heads(
        &self,
        phrases: &DraftTree,
        children: &[usize],
        rule_head: usize,
    ) -> Vec<Option<usize>> {
        let unit = |place: usize| &phrases.units[children[place]];
        let depth = |place: usize| self.depths[unit(place).head];
        let holder = |token: usize| {
            let place = children.partition_point(|&child| phrases.units[child].tokens.end <= token);
            (place < children.len() && unit(place).tokens.contains(&token)).then_some(place)
        };
        let head_of = |place: usize| {
            let ancestors =
                std::iter::successors(self.heads[unit(place).head], |&at| self.heads[at]);
            ancestors.filter_map(holder).find(|&other| depth(other) < depth(place))
        };
        let heads: Vec<_> = (0..children.len()).map(head_of).collect();
        let phrase = &phrases.units[unit(0).parent];
        let mut above = std::iter::successors(Some(phrase), |unit| {
            (unit.tokens.len() < self.heads.len()).then(|| &phrases.units[unit.parent])
        });
        let surroundings = above.find(|outer| outer.tokens != phrase.tokens).unwrap_or(phrase);
        let worth = |&place: &usize| {
            let token = unit(place).head;
            let outside = self.dependents[token]
                .iter()
                .filter(|other| !phrase.tokens.contains(other))
                .count();
            let is_near = self.heads[token].is_none_or(|head| surroundings.tokens.contains(&head));
            (outside + usize::from(is_near), place == rule_head, depth(place))
        };
        let top = (0..children.len()).filter(|&place| heads[place].is_none()).max_by_key(worth);
        (0..children.len())
            .map(|place| heads[place].or(top).filter(|_| Some(place) != top))
            .collect()
    }
}
