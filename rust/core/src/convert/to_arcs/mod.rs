//! Trees to dependencies: attach, label, punctuate, then fill in the morphology.

mod attach;
mod morphology;
mod oracle;
mod punctuation;
mod relations;
mod traces;
mod training;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use attach::{Following, Predicting};
use oracle::Oracle;
pub use training::ArcTrainer;

use super::tagger::Tagger;
use crate::draft::{Conventions, DraftArcs, DraftTree, Inventory};
use crate::heads::HeadRules;
use crate::learn::{Classifier, Features, argmax, softmax};
use crate::sentence::Evidence;
use crate::sentence::{DependencyTree, Tree, Word};
use crate::store::Section;
use crate::{Error, Result, Text, interrupt};

#[derive(Serialize, Deserialize)]
pub struct ToArcs {
    /// The text of the head table that the attacher was trained with.
    head_table: String,
    root_relation: Text,
    /// The tags and phrase labels of the training trees, sorted.
    tags: Vec<Text>,
    phrases: Vec<Text>,
    attacher: Classifier,
    labeller: Classifier,
    punctuator: Classifier,
    morphology: morphology::Morphology,
    #[serde(skip)]
    derived: OnceLock<Derived>,
}

struct Derived {
    rules: HeadRules,
    tags: rustc_hash::FxHashSet<Text>,
    phrases: rustc_hash::FxHashSet<Text>,
}

impl Section for ToArcs {
    const NAME: &'static str = "converter.arcs";
    const VERSION: u32 = 1;

    fn is_sound(&self) -> bool {
        [&self.attacher, &self.labeller, &self.punctuator]
            .iter()
            .all(|classifier| classifier.is_sound())
            && self.attacher.classes() == attach::MOVES
            && self
                .punctuator
                .classes()
                .iter()
                .all(|class| class.len() > 1 && class.starts_with(punctuation::SIDES))
            && self.morphology.is_sound()
    }
}

impl Inventory for Derived {
    fn has_tag(&self, tag: &str) -> bool {
        self.tags.contains(tag)
    }

    fn has_phrase(&self, label: &str) -> bool {
        self.phrases.contains(label)
    }
}

/// What a conversion needs besides the model.
pub struct Context<'a> {
    pub conventions: &'static dyn Conventions,
    pub tagger: &'a dyn Fn() -> Result<&'a Tagger>,
    pub evidence: Option<&'a Evidence>,
}

/// How much the labeller counts beside a parser's evidence, which saw more than the tree.
const LABELLER_WEIGHT: f32 = 0.5;

/// Added to the score of a wrong head, which the labeller underrates on sentences it has not seen.
const DOUBT: f32 = 1.0;
/// Scales the scores of moves and marks, which are too sure of themselves. It changes no choice.
const TEMPERATURE: f32 = 0.7;

/// The power to which a mark takes on the doubt of the least sure arc beside it.
const NEIGHBOUR_WEIGHT: f32 = 0.3;

impl ToArcs {
    fn derived(&self) -> &Derived {
        self.derived.get_or_init(|| Derived {
            rules: HeadRules::from_text(&self.head_table).unwrap_or_default(),
            tags: self.tags.iter().cloned().collect(),
            phrases: self.phrases.iter().cloned().collect(),
        })
    }

    pub fn head_rules(&self) -> &HeadRules {
        &self.derived().rules
    }

    /// The words with their arcs, and how sure each arc is.
    pub fn convert(&self, tree: &Tree, context: &Context) -> Result<(Vec<Word>, Vec<f32>)> {
        if tree.word_nodes().is_empty() {
            return Err(Error::format("this tree has only traces, so it has no dependencies"));
        }
        let (mut words, mut confidences) = self.words(tree, context)?;
        let follows = context.conventions.follows_traces();
        let moves = if follows { traces::moves(tree) } else { Vec::new() };
        if !moves.is_empty() {
            let (moved, sureness) = self
                .words(&traces::restored(tree, &moves)?, &Context { evidence: None, ..*context })?;
            for each in &moves {
                let (inside, mut changed) = (tree.span(each.phrase), words.clone());
                // The phrase's own arcs, and those that its site's other words now have to it or had.
                let around = tree.parent(each.site).map_or(0..0, |parent| tree.span(parent));
                let points_in =
                    |at: &usize| moved[*at].head > 0 && inside.contains(&(moved[*at].head - 1));
                let leaves = |at: &usize| !points_in(at) && moved[*at].head != words[*at].head;
                let is_extraposed = !tree.text(each.phrase).starts_with("WH");
                let wanted = |at: &usize| leaves(at) || (!points_in(at) && !is_extraposed);
                let taken: Vec<_> = inside
                    .clone()
                    .filter(wanted)
                    .chain(around.filter(|at| !inside.contains(at)).filter(points_in))
                    .collect();
                taken.iter().for_each(|&at| changed[at] = moved[at].clone());
                if DependencyTree::check(&changed).is_ok() {
                    taken.iter().for_each(|&at| confidences[at] = sureness[at]);
                    words = changed;
                }
            }
        }
        Ok((words, confidences))
    }

    fn words(&self, tree: &Tree, context: &Context) -> Result<(Vec<Word>, Vec<f32>)> {
        let derived = self.derived();
        let (conventions, tag_set) = (context.conventions, context.conventions.tag_set());
        let mut phrases = DraftTree::new(tree, tag_set, derived, true);
        if phrases.lacks_tags() {
            let hints = phrases.hints();
            (context.tagger)()?.fill(&mut phrases.tokens, &hints, tag_set);
        }
        conventions.retag(&mut phrases);
        phrases.settle(derived);
        let mut arcs = DraftArcs::new(phrases, 0);
        let size = arcs.heads.len();
        let evidence = context.evidence.filter(|evidence| {
            conventions.takes_evidence() && evidence.heads.len() == size && tree.is_continuous()
        });
        match evidence {
            Some(evidence) => {
                let heads: Vec<_> = evidence.heads.iter().map(|head| head.checked_sub(1)).collect();
                attach::attach(
                    &mut arcs,
                    &derived.rules,
                    &mut Following::new(&Oracle::new(heads), None),
                )?;
                arcs.confidences.clone_from(&evidence.head_probabilities);
            }
            None => attach::attach(
                &mut arcs,
                &derived.rules,
                &mut Predicting::new(&self.attacher, conventions),
            )?,
        }
        let mut features = Features::default();
        self.label(&mut arcs, conventions, evidence, &mut features)?;
        self.punctuate(&mut arcs, conventions, &mut features)?;

        let mut words: Vec<_> = tree.words().map(|form| Word::new(form, 0, "")).collect();
        let mut confidences = vec![0.0; size];
        let positions = &arcs.phrases.positions;
        for (at, &position) in positions.iter().enumerate() {
            let word = &mut words[position];
            word.tag = arcs.phrases.shown_tag(at).into();
            word.head = arcs.heads[at].map_or(0, |head| positions[head] + 1);
            word.relation =
                if word.head == 0 { &self.root_relation } else { &arcs.relations[at] }.clone();
            let fits = |upos: &str| conventions.fits(&arcs, at, upos);
            self.morphology.fill(&arcs, at, word, &fits, &mut features);
            conventions.complete(&arcs, at, word);
            confidences[position] = arcs.confidences[at];
        }
        Ok((words, confidences))
    }

    fn label(
        &self,
        arcs: &mut DraftArcs,
        conventions: &dyn Conventions,
        evidence: Option<&Evidence>,
        features: &mut Features,
    ) -> Result<()> {
        let classes = self.labeller.classes();
        let (mut scores, mut probabilities) = (Vec::new(), Vec::new());
        let misattached = self.labeller.class(relations::MISATTACHED);
        for step in 0..arcs.order.len() {
            interrupt::check()?;
            let token = arcs.order[step];
            let Some(head) = arcs.heads[token] else { continue };
            if let Some(relation) = conventions.relation(arcs, token, head) {
                arcs.label(token, relation);
                continue;
            }
            relations::describe(arcs, token, head, features);
            self.labeller.score(features, &mut scores);
            if let Some(evidence) = evidence.filter(|evidence| evidence.heads[token] == head + 1) {
                for (score, class) in scores.iter_mut().zip(classes) {
                    let listed = evidence.relations[token].iter().find(|(name, _)| name == class);
                    *score =
                        LABELLER_WEIGHT * *score + listed.map_or(1e-4, |&(_, p)| p.max(1e-4)).ln();
                }
            }
            probabilities.clone_from(&scores);
            if let Some(class) = misattached {
                probabilities[class] += DOUBT;
            }
            softmax(&mut probabilities);
            let favourite = argmax(&scores);
            conventions.make_room_for(arcs, token, &classes[favourite]);
            let allowed = |name: &str| {
                name != relations::MISATTACHED && conventions.allows(arcs, token, head, name)
            };
            let mut best = Some(favourite);
            while let Some(class) = best.filter(|&class| !allowed(&classes[class])) {
                scores[class] = f32::NEG_INFINITY;
                best = Some(argmax(&scores)).filter(|&next| scores[next].is_finite());
            }
            arcs.confidences[token] *= best.map_or(0.0, |class| probabilities[class]);
            let name = best.map_or("dep", |class| &classes[class]);
            arcs.label(token, conventions.refined(arcs, head, name));
        }
        arcs.label(arcs.phrases.units[0].head, "root");
        Ok(())
    }

    fn punctuate(
        &self,
        arcs: &mut DraftArcs,
        conventions: &dyn Conventions,
        features: &mut Features,
    ) -> Result<()> {
        let (classes, mut scores) = (self.punctuator.classes(), Vec::new());
        let side = |class: &str| {
            punctuation::SIDES.iter().position(|&side| class.starts_with(side)).unwrap_or(1)
        };
        let misplaced = self.punctuator.class(punctuation::MISPLACED);
        for phrase in 0..arcs.phrases.units.len() {
            let mut earlier = None;
            for gap in punctuation::gaps(arcs, phrase) {
                interrupt::check()?;
                // Neighbouring marks take their sides in order, or their arcs would cross.
                let mut least = 0;
                for &mark in &gap.marks {
                    punctuation::describe(arcs, &gap, mark, earlier, features);
                    self.punctuator.score(features, &mut scores);
                    let open = |head: usize| conventions.takes_punctuation(arcs.base(head));
                    for (score, class) in scores.iter_mut().zip(classes) {
                        let at = side(class);
                        if at < least || !gap.heads[at].is_some_and(|head| at == 1 || open(head)) {
                            *score = f32::NEG_INFINITY;
                        }
                    }
                    scores.iter_mut().for_each(|score| *score *= TEMPERATURE);
                    softmax(&mut scores);
                    if let Some(class) = misplaced {
                        scores[class] = 0.0;
                    }
                    let best = Some(argmax(&scores)).filter(|&class| scores[class] > 0.0);
                    let (at, relation) = best.map_or((least.max(1), "punct"), |class| {
                        (side(&classes[class]), &classes[class][1..])
                    });
                    let head =
                        gap.heads[at].or(gap.heads[1]).unwrap_or(arcs.phrases.units[phrase].head);
                    arcs.attach(mark, head);
                    arcs.label(mark, relation);
                    // A mark is seldom right where the arcs around it are wrong.
                    let around = gap.heads.iter().flatten().map(|&other| arcs.confidences[other]);
                    let doubt = around.fold(1.0, f32::min).powf(NEIGHBOUR_WEIGHT);
                    arcs.confidences[mark] = best.map_or(0.0, |class| scores[class]) * doubt;
                    (least, earlier) = (at, Some((mark, head)));
                }
            }
        }
        Ok(())
    }
}
