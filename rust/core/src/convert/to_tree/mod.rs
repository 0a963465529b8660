//! Dependencies to trees.
//!
//! A phrase is a word with some of its nearest dependents, so the tree cannot contradict the arcs.
//! A classifier gives each such extent a chain of labels or none, and dynamic programming picks
//! the best nested extents of each word.

mod extents;
mod training;

use serde::{Deserialize, Serialize};

use extents::Extents;
pub use training::TreeTrainer;

use super::tagger::Tagger;
use crate::draft::{Conventions, Extent, Hints, ProjectiveTree, Token};
use crate::learn::{Classifier, Features, softmax, value};
use crate::sentence::{DependencyTree, Tree, WordNumber, label};
use crate::store::Section;
use crate::{Result, Text, interrupt};

/// The class of an extent that is no phrase. It is class 0.
const NO_PHRASE: &str = "";
/// A word with more extents than this takes its right dependents before its left ones.
const MAX_EXTENTS: usize = 2500;

#[derive(Serialize, Deserialize)]
pub struct ToTree {
    /// The tags of the training trees, sorted.
    tags: Vec<Text>,
    /// A class is a chain of labels from the lowest up, joined by spaces.
    bracketer: Classifier,
    /// A class is what follows a label, such as `-SBJ`.
    functions: Classifier,
}

impl Section for ToTree {
    const NAME: &'static str = "converter.trees";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        self.bracketer.is_sound()
            && self.functions.is_sound()
            && self.bracketer.classes()[0] == NO_PHRASE
    }
}

/// The extents that are scored, each after those inside it.
fn extents([left, right]: Extent) -> impl Iterator<Item = Extent> {
    let all = (left + 1) * (right + 1) <= MAX_EXTENTS;
    (0..=left)
        .flat_map(move |i| (if all || i == 0 { 0 } else { right }..=right).map(move |j| [i, j]))
}

impl ToTree {
    fn has_tag(&self, tag: &str) -> bool {
        self.tags.binary_search_by(|known| known.as_str().cmp(tag)).is_ok()
    }

    /// `heads` replace the arcs' own. Where they cross, phrases are discontinuous.
    pub fn convert<'a>(
        &self,
        arcs: &DependencyTree,
        heads: &[WordNumber],
        function_tags: bool,
        conventions: &dyn Conventions,
        tagger: &dyn Fn() -> Result<&'a Tagger>,
    ) -> Result<Tree> {
        let (words, tag_set) = (arcs.words(), conventions.tag_set());
        let mut tokens: Vec<_> =
            words.iter().map(|word| Token::new(&word.form, &word.tag, tag_set)).collect();
        tokens
            .iter_mut()
            .filter(|token| !self.has_tag(&token.tag_name))
            .for_each(|token| token.set_tag("_", tag_set));
        let inferred: Vec<_> = tokens.iter().map(|token| token.tag_name == "_").collect();
        if inferred.contains(&true) {
            tagger()?.fill(&mut tokens, &Hints::of_arcs(words), tag_set);
        }
        let mut heads = heads.to_vec();
        conventions.update_heads(arcs, &mut heads);
        let mut projective = ProjectiveTree::new(words, &tokens, &heads, conventions, 0);
        // Each node's label and parent, and a leaf's position.
        let mut nodes: Vec<(Text, Option<usize>, Option<usize>)> =
            Vec::with_capacity(3 * words.len() + 1);
        nodes.push((label::ROOT.into(), None, None));
        let mut parents = vec![0; words.len()];
        let mut scratch = Scratch::default();
        for at in projective.top_down() {
            interrupt::check()?;
            let chains = self.bracketer.classes();
            let mut phrases = self.phrases(&projective, at, None, &mut scratch);
            let top = phrases.first().map(|&(_, class)| chains[class].as_str());
            let word = &words[projective.nodes[at].position];
            if let Some(fits) = conventions.required_top(&projective, at, word, top)
                && chains.iter().any(|chain| fits(chain))
            {
                phrases = self.phrases(&projective, at, Some(fits), &mut scratch);
            }
            projective.bracketed(
                at,
                phrases.iter().map(|&(extent, class)| (extent, chains[class].as_str())),
            );
            let node = &projective.nodes[at];
            let (mut parent, mut outer) = (parents[at], [0, 1].map(|side| node.sides[side].len()));
            let mut hand_down = |parent: usize, outer: Extent, inner: Extent| {
                let between = |side: usize| &node.sides[side][inner[side]..outer[side]];
                between(0).iter().chain(between(1)).for_each(|&other| parents[other] = parent);
            };
            for (extent, class) in phrases {
                hand_down(parent, outer, extent);
                for name in chains[class].rsplit(' ') {
                    let mut full = Text::from(name);
                    if function_tags {
                        let above = label::category(&nodes[parent].0);
                        describe_function(
                            &projective,
                            at,
                            extent,
                            name,
                            above,
                            &mut scratch.features,
                        );
                        full += Some(self.functions.choose(&scratch.features))
                            .filter(|tags| *tags != "_")
                            .unwrap_or("");
                    }
                    nodes.push((full, Some(parent), None));
                    parent = nodes.len() - 1;
                }
                outer = extent;
            }
            hand_down(parent, outer, [0, 0]);
            nodes.push((
                if inferred[node.position] { &node.token.tag_name } else { &word.tag }.clone(),
                Some(parent),
                None,
            ));
            nodes.push((word.form.clone(), Some(nodes.len() - 1), Some(node.position.index())));
        }
        conventions.well_formed(Tree::from_parents(&nodes)?, arcs)
    }

    /// The word's phrases with their classes, from the outermost in. With `top`, the word and all
    /// its dependents are a phrase whose chain passes that test.
    fn phrases<'a>(
        &'a self,
        projective: &ProjectiveTree,
        at: usize,
        top: Option<fn(&str) -> bool>,
        scratch: &mut Scratch<'a>,
    ) -> Vec<(Extent, usize)> {
        let whole = [0, 1].map(|side| projective.nodes[at].sides[side].len());
        let (Scratch { shared, features, scores, scored }, classes) =
            (scratch, self.bracketer.classes());
        projective.describe_head(at, shared);
        let top = top.or((at == projective.root).then_some(|chain| chain != NO_PHRASE));
        scored.clear();
        for extent in extents(whole) {
            features.reset_to(shared);
            projective.describe_extent(at, extent, features);
            self.bracketer.score(features, scores);
            if let Some(fits) = top.filter(|_| extent == whole) {
                let unfit = scores.iter_mut().zip(classes).filter(|(_, chain)| !fits(chain));
                unfit.for_each(|(score, _)| *score = f32::NEG_INFINITY);
            }
            softmax(scores);
            scored.add(extent, projective.core(at, extent), classes, scores);
        }
        scored.best(classes, whole[1] + 1, top.is_some())
    }
}

fn describe_function(
    projective: &ProjectiveTree,
    at: usize,
    extent: Extent,
    name: &str,
    above: &str,
    features: &mut Features,
) {
    projective.describe_head(at, features);
    projective.describe_extent(at, extent, features);
    let own = &projective.nodes[at];
    let role = crate::learn::pair(value(name), value(above));
    features.add([value(name), value(above), role, crate::learn::pair(role, own.relation)]);
}

#[derive(Default)]
struct Scratch<'a> {
    shared: Features,
    features: Features,
    scores: Vec<f32>,
    scored: Extents<'a>,
}
