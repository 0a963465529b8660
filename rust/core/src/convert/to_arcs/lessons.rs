//! Learns to convert trees, by making the right choice at each step of converting them.

use std::collections::BTreeSet;

use super::super::tagger::Hints;
use super::super::token::Token;
use super::analysis::Analysis;
use super::attach::{self, Guide};
use super::morphology::MorphologyLessons;
use super::skeleton::{Everything, Skeleton};
use super::{ToArcs, punctuation, relations};
use crate::heads::HeadRules;
use crate::lang::en::heads::TABLES;
use crate::learn::{Examples, Features, Settings, Value};
use crate::sentence::{DependencyTree, Tree};
use crate::{Result, Text};

pub struct ArcLessons {
    table: usize,
    root_relation: Text,
    tags: BTreeSet<Text>,
    phrases: BTreeSet<Text>,
    attacher: Examples,
    labeller: Examples,
    punctuator: Examples,
    morphology: MorphologyLessons,
}

/// A tree's tokens, with what the tree says about their tags.
pub fn tree_hints(tree: &Tree) -> (Vec<Token>, Vec<Hints<'static>>) {
    let skeleton = Skeleton::new(tree, &Everything, false);
    let hints = skeleton.hints();
    (skeleton.tokens, hints)
}

fn rules(table: usize) -> &'static HeadRules {
    crate::lang::en::heads::named(TABLES[table].0).unwrap_or(crate::lang::en::heads::collins())
}

impl ArcLessons {
    /// Takes the built-in head table that agrees best with a sample of the data.
    pub fn new(sample: &[(&Tree, &DependencyTree)]) -> Self {
        let agreement = |&table: &usize| -> usize {
            let right = |&(tree, arcs): &(&Tree, &DependencyTree)| {
                let guessed = super::super::by_heads::words(tree, rules(table));
                guessed.iter().zip(arcs.words()).filter(|(a, b)| a.head == b.head).count()
            };
            sample.iter().map(right).sum()
        };
        let root = sample.iter().flat_map(|(_, arcs)| arcs.words()).find(|word| word.head == 0);
        let mut attacher = Examples::default();
        attach::MOVES.iter().for_each(|name| _ = attacher.class(name));
        let mut punctuator = Examples::default();
        punctuator.class("^punct");
        Self {
            table: (0..TABLES.len()).max_by_key(agreement).unwrap_or(0),
            root_relation: root.map_or("root".into(), |word| word.relation.clone()),
            tags: BTreeSet::new(),
            phrases: BTreeSet::new(),
            attacher,
            labeller: Examples::default(),
            punctuator,
            morphology: MorphologyLessons::default(),
        }
    }

    /// `annotated` says whether function tags and traces are seen.
    pub fn add(
        &mut self,
        tree: &Tree,
        arcs: &DependencyTree,
        source: Value,
        annotated: bool,
    ) -> Result<()> {
        let mut skeleton = Skeleton::new(tree, &Everything, annotated);
        skeleton.settle(&Everything);
        for unit in &skeleton.units[1..] {
            let names = if unit.is_word() { &mut self.tags } else { &mut self.phrases };
            if unit.name != "_" && !names.contains(&unit.name) {
                names.insert(unit.name.clone());
            }
        }
        let mut token_at = vec![0; skeleton.positions.len()];
        skeleton
            .positions
            .iter()
            .enumerate()
            .for_each(|(token, &position)| token_at[position] = token);
        let words: Vec<_> =
            skeleton.positions.iter().map(|&position| &arcs.words()[position]).collect();
        let gold: Vec<_> =
            words.iter().map(|word| Some(token_at[word.head.checked_sub(1)?])).collect();
        let mut analysis = Analysis::new(skeleton, source);
        attach::attach(
            &mut analysis,
            rules(self.table),
            Guide::Gold(&super::gold::Gold::new(gold.clone()), Some(&mut self.attacher)),
        )?;

        let mut features = Features::default();
        for step in 0..analysis.order.len() {
            let token = analysis.order[step];
            let Some(head) = analysis.heads[token] else { continue };
            relations::describe(&analysis, token, head, &mut features);
            let right = gold[token] == Some(head);
            self.labeller.add(
                &features,
                if right { &words[token].relation } else { relations::MISATTACHED },
            );
            analysis.label(token, &words[token].relation);
        }
        analysis.label(analysis.skeleton.units[0].head, "root");
        for phrase in 0..analysis.skeleton.units.len() {
            let mut earlier = None;
            for gap in punctuation::gaps(&analysis, phrase) {
                for &mark in &gap.marks {
                    let side =
                        gap.heads.iter().position(|head| head.is_some() && *head == gold[mark]);
                    punctuation::describe(&analysis, &gap, mark, earlier, &mut features);
                    let class = side.map(|side| {
                        format!("{}{}", punctuation::SIDES[side], words[mark].relation)
                    });
                    self.punctuator
                        .add(&features, class.as_deref().unwrap_or(punctuation::MISPLACED));
                    let head = gap.heads[side.unwrap_or(1)].unwrap_or(0);
                    analysis.attach(mark, head);
                    analysis.label(mark, &words[mark].relation);
                    earlier = Some((mark, head));
                }
            }
        }
        for (at, word) in words.iter().enumerate() {
            self.morphology.add(&analysis, at, word, &mut features);
        }
        Ok(())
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
        let (first, second) = rayon::join(
            || (self.attacher.learn(settings(20_000)), self.morphology.learn()),
            || (self.labeller.learn(settings(30_000)), self.punctuator.learn(settings(2500))),
        );
        Ok(ToArcs {
            head_table: TABLES[self.table].1.into(),
            root_relation: self.root_relation,
            tags: self.tags.into_iter().collect(),
            phrases: self.phrases.into_iter().collect(),
            attacher: first.0?,
            morphology: first.1?,
            labeller: second.0?,
            punctuator: second.1?,
            derived: Default::default(),
        })
    }
}
