//! Learns to convert trees, by making the right choice at each step of converting them.

use std::collections::BTreeSet;

use super::super::deep::Restorer;
use super::attach::{self, Following};
use super::morphology::MorphologyTrainer;
use super::oracle::Oracle;
use super::rearrange::{self, DECISIONS, MAKE};
use super::{Core, Shortcuts, ToArcs, punctuation, relations};
use crate::draft::{Conventions, DraftArcs, DraftTree, Everything, Token};
use crate::heads::HeadRules;
use crate::learn::{Examples, Features, RuleCounts, Settings, Value};
use crate::sentence::{DependencyTree, Tree, Word};
use crate::{Result, Text};

pub struct ArcTrainer<'a> {
    /// Present if the scheme restores traces.
    restorer: Option<&'a Restorer>,
    rearranger: Examples,
    conventions: &'a dyn Conventions,
    rules: &'a HeadRules,
    root_relation: Text,
    tags: BTreeSet<Text>,
    phrases: BTreeSet<Text>,
    attacher: Examples,
    moves: RuleCounts,
    labeller: Examples,
    relations: RuleCounts,
    punctuator: Examples,
    morphology: MorphologyTrainer,
}

/// The given words in the draft's order, and their heads as its tokens.
fn by_token<'a>(
    phrases: &DraftTree,
    given: &'a DependencyTree,
) -> (Vec<&'a Word>, Vec<Option<usize>>) {
    let token_at = phrases.token_at();
    let words: Vec<_> =
        phrases.positions.iter().map(|&position| &given.words()[position]).collect();
    let heads = words.iter().map(|word| Some(token_at[word.head.position()?])).collect();
    (words, heads)
}

impl<'a> ArcTrainer<'a> {
    /// Takes the built-in head table that agrees best with a sample of the data.
    pub fn new(
        conventions: &'a dyn Conventions,
        restorer: Option<&'a Restorer>,
        sample: &[(&Tree, &DependencyTree)],
    ) -> Self {
        let agreement = |rules: &&HeadRules| -> usize {
            let right = |&(tree, arcs): &(&Tree, &DependencyTree)| {
                let guessed = super::super::by_heads::words(tree, rules);
                guessed.iter().zip(arcs.words()).filter(|(a, b)| a.head == b.head).count()
            };
            sample.iter().map(right).sum()
        };
        let tag_set = conventions.tag_set();
        let root =
            sample.iter().flat_map(|(_, arcs)| arcs.words()).find(|word| word.head.is_root());
        let mut attacher = Examples::default();
        attach::MOVES.iter().for_each(|name| _ = attacher.class(name));
        let mut rearranger = Examples::default();
        DECISIONS.iter().for_each(|name| _ = rearranger.class(name));
        let mut punctuator = Examples::default();
        punctuator.class("^punct");
        Self {
            conventions,
            restorer,
            rearranger,
            rules: tag_set
                .head_tables()
                .into_iter()
                .max_by_key(agreement)
                .unwrap_or(tag_set.syntactic_heads()),
            root_relation: root.map_or("root".into(), |word| word.relation.clone()),
            tags: BTreeSet::new(),
            phrases: BTreeSet::new(),
            attacher,
            moves: RuleCounts::default(),
            labeller: Examples::default(),
            relations: RuleCounts::default(),
            punctuator,
            morphology: MorphologyTrainer::default(),
        }
    }

    /// `annotated` says whether function tags and traces are seen.
    pub fn add(
        &mut self,
        tree: &Tree,
        given: &DependencyTree,
        source: Value,
        annotated: bool,
    ) -> Result<()> {
        let mut phrases = DraftTree::new(tree, self.conventions.tag_set(), &Everything, annotated);
        phrases.settle(&Everything);
        for unit in &phrases.units[1..] {
            let names = if unit.is_word() { &mut self.tags } else { &mut self.phrases };
            if unit.name != "_" && !names.contains(&unit.name) {
                names.insert(unit.name.clone());
            }
        }
        let (conventions, mut features) = (self.conventions, Features::default());
        super::arrange(&mut phrases, conventions, annotated, self.restorer, |phrases, change| {
            let (words, gold) = by_token(phrases, given);
            let relations: Vec<_> = words.iter().map(|word| &*word.relation).collect();
            let decision =
                rearrange::right_decision(phrases, change, conventions, &gold, &relations);
            rearrange::describe(phrases, change, source, &mut features);
            self.rearranger.add(&features, DECISIONS[decision]);
            if self.restorer.is_some() { decision } else { MAKE }
        })?;
        let (words, gold) = by_token(&phrases, given);
        let mut arcs = DraftArcs::new(phrases, source);
        let oracle = Oracle::new(gold.clone());
        attach::attach(
            &mut arcs,
            self.rules,
            &mut Following::new(&oracle, &mut self.attacher, &mut self.moves),
        )?;

        conventions.reattach(&mut arcs);
        for step in 0..arcs.order.len() {
            let token = arcs.order[step];
            let Some(head) = arcs.heads[token] else { continue };
            relations::describe(&arcs, token, head, &mut features);
            let right = gold[token] == Some(head);
            self.labeller.add(
                &features,
                if right { &words[token].relation } else { relations::MISATTACHED },
            );
            if right {
                let class = self.labeller.class(&words[token].relation);
                self.relations.add(relations::context(&arcs, token, head), class);
            }
            arcs.label(token, &words[token].relation);
        }
        arcs.label(arcs.root, "root");
        for phrase in 0..arcs.phrases.units.len() {
            let mut earlier = None;
            for gap in punctuation::gaps(&arcs, phrase) {
                for &mark in &gap.marks {
                    let side =
                        gap.heads.iter().position(|head| head.is_some() && *head == gold[mark]);
                    punctuation::describe(&arcs, &gap, mark, earlier, &mut features);
                    let class = side.map(|side| {
                        format!("{}{}", punctuation::SIDES[side], words[mark].relation)
                    });
                    self.punctuator
                        .add(&features, class.as_deref().unwrap_or(punctuation::MISPLACED));
                    let head = gap.heads[side.unwrap_or(1)].unwrap_or(0);
                    arcs.attach(mark, head);
                    arcs.label(mark, &words[mark].relation);
                    earlier = Some((mark, head));
                }
            }
        }
        for (at, word) in words.iter().enumerate() {
            self.morphology.add(&arcs, at, word, &mut features);
        }
        Ok(())
    }

    /// Adds an inflected word's lemma, from a lexicon.
    pub fn add_lemma(&mut self, form: &str, tag: &str, lemma: &str) {
        self.morphology.add_lemma(Token::new(form, tag, self.conventions.tag_set()), form, lemma);
    }

    pub fn learn(self) -> Result<ToArcs> {
        let settings = |max_features| Settings {
            epochs: 10,
            max_features,
            dropout: 0.2,
            rarity: 4.0,
            learning_rate: 0.025,
            thinned: true,
        };
        let rules = Shortcuts {
            moves: self.moves.rules(),
            relations: self.relations.rules(),
            morphology: self.morphology.rules.rules(),
        };
        let (first, second) = rayon::join(
            || (self.attacher.learn(settings(24_000)), self.morphology.learn()),
            || (self.labeller.learn(settings(30_000)), self.punctuator.learn(settings(2500))),
        );
        let rearranger =
            self.restorer.map(|_| self.rearranger.learn(settings(4000))).transpose()?;
        let core = Core {
            head_table: self.rules.text().into(),
            root_relation: self.root_relation,
            tags: self.tags.into_iter().collect(),
            phrases: self.phrases.into_iter().collect(),
            attacher: first.0?,
            morphology: first.1?,
            labeller: second.0?,
            punctuator: second.1?,
        };
        Ok(ToArcs { core, rearranger, rules, derived: Default::default() })
    }
}
