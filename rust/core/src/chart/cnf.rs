//! Chomsky normal form that keeps the language and every sentence's probability.

use std::collections::hash_map::Entry as Slot;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::chart::forest::{ForestGrammar, PackedForest};
use crate::chart::kbest::{Derivations, Piece, build};
use crate::chart::semiring::{Semiring, Total};
use crate::chart::table::Weights;
use crate::grammar::{Binarized, Grammar, Item, Rule, SymbolId};
use crate::memory::Budget;
use crate::sentence::{Builder, Tree};
use crate::{Error, Result, interrupt};

/// How far rounding may take a probability past 1.
const ROUNDING: f64 = 1e-6;
/// About what a rule of the result takes, with its text and its copies on the way.
const RULE_BYTES: usize = 500;

pub struct NormalForm {
    /// What each stage does, and the grammar after it. Symbols keep their ids throughout.
    pub stages: Vec<(&'static str, Grammar)>,
    /// The last stage whose derivations are the original's, one to one.
    binary: Grammar,
    ranked: Arc<ForestGrammar>,
}

impl NormalForm {
    pub fn new(original: &Grammar) -> Result<Self> {
        let mut useful = original.clone();
        remove_useless(&mut useful)?;
        let started = with_own_start(useful.clone());
        let separated = with_words_alone(started.clone());
        let binary = with_short_rules(separated.clone());
        let mut rules = Binarized::new(&binary);
        rules.labels[original.symbols.all().len()..].fill(None);
        let solid = without_empty_rules(&binary, &Weights::new(&rules)?.empty)?;
        let mut strict = without_unit_rules(&solid)?;
        if strict.rules.iter().any(|rule| !(0.0..=1.0 + ROUNDING).contains(&rule.probability)) {
            return Err(Error::grammar(
                "a rule of the normal form would have a probability above 1, because this grammar's \
                 sum to more than 1; use `normalize` first",
            ));
        }
        strict.rules.iter_mut().for_each(|rule| rule.probability = rule.probability.min(1.0));
        let stages = vec![
            ("Remove the rules that no sentence uses", useful),
            ("Add a start symbol, if the old one can be empty and is on a right side", started),
            ("Give each word in a longer rule a symbol of its own", separated),
            ("Split rules with more than two children", binary.clone()),
            ("Remove empty rules", solid),
            ("Remove unit rules, and the symbols that only they reached", strict),
        ];
        Ok(Self { stages, binary, ranked: ForestGrammar::new(&rules)? })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.stages[self.stages.len() - 1].1
    }

    /// The best of the original grammar's trees that this tree of the normal form stands for,
    /// and its log probability.
    pub fn restore(&self, tree: &Tree) -> Result<(Tree, f64)> {
        let uses = self.grammar().uses_in(tree)?;
        if let Some(unknown) = uses.iter().find(|found| found.rule.is_none()) {
            return Err(Error::usage(format!(
                "{} is not a rule of this normal form",
                unknown.text
            )));
        }
        let mut sources = FxHashMap::<_, Vec<_>>::default();
        for rule in &self.binary.rules {
            sources
                .entry(&rule.children[..])
                .or_default()
                .push((rule.parent, rule.probability.ln()));
        }
        let (mut builder, mut words, mut logprob) = (Builder::default(), tree.words(), 0.0);
        let mut rules =
            uses.iter().filter_map(|found| found.rule).map(|at| &self.grammar().rules[at]);
        // `None` stands for the next rule of the tree.
        let mut pending = vec![None];
        while let Some(step) = pending.pop() {
            if let Some(piece) = step {
                build(&mut builder, &self.ranked, piece, |_| {
                    words.next().unwrap_or_default().into()
                });
                continue;
            }
            let Some(rule) = rules.next() else { break };
            // What the rule stands for is the best parse of its right side, taken as one word.
            let leaves: Vec<_> = sources
                .get(&rule.children[..])
                .filter(|_| !rule.children.is_empty())
                .cloned()
                .into_iter()
                .collect();
            let mut forest = PackedForest::new(&self.ranked, &leaves)?;
            let mut search = Derivations::new(&forest, forest.table.whole(rule.parent), false);
            let best = search.next(&mut forest)?.unwrap_or_default();
            logprob += best.logprob;
            for piece in best.pieces.into_iter().rev() {
                match piece {
                    Piece::Word(_) if rule.children.len() == 2 => pending.extend([None, None]),
                    piece => pending.push(Some(piece)),
                }
            }
        }
        Ok((builder.finish()?, logprob))
    }
}

/// A new symbol, with a name that NLTK can read. `number` is the first suffix to try.
fn fresh(grammar: &mut Grammar, stem: &str, number: &mut usize) -> SymbolId {
    loop {
        let name = format!("{stem}{number}");
        *number += 1;
        if grammar.symbols.id(&name).is_none() {
            return SymbolId(grammar.symbols.add(&name));
        }
    }
}

fn remove_useless(grammar: &mut Grammar) -> Result<()> {
    interrupt::check()?;
    let shortest = grammar.shortest();
    interrupt::check()?;
    let productive = |rule: &Rule| rule.symbols().all(|child| shortest[child.index()].is_some());
    grammar.rules.retain(|rule| rule.probability != 0.0 && productive(rule));
    let reachable = grammar.reachable();
    grammar.rules.retain(|rule| reachable[rule.parent.index()]);
    interrupt::check()
}

fn with_own_start(mut grammar: Grammar) -> Grammar {
    let old = grammar.start;
    if grammar.shortest()[old.index()] == Some(0) && grammar.uses(old) {
        let stem = grammar.symbol_name(old).to_owned();
        grammar.start = fresh(&mut grammar, &stem, &mut 0);
        let children = vec![Item::Symbol(old)];
        grammar.rules.insert(0, Rule { parent: grammar.start, children, probability: 1.0 });
    }
    grammar
}

fn with_words_alone(mut grammar: Grammar) -> Grammar {
    let mut rules = std::mem::take(&mut grammar.rules);
    let (mut over, mut number) = (FxHashMap::default(), 1);
    for child in
        rules.iter_mut().filter(|rule| rule.children.len() > 1).flat_map(|rule| &mut rule.children)
    {
        let Item::Word(word) = *child else { continue };
        *child = Item::Symbol(*over.entry(word).or_insert_with(|| {
            let name = format!("W_{}", grammar.word_name(word));
            let free =
                name[2..].chars().all(char::is_alphanumeric) && grammar.symbols.id(&name).is_none();
            let parent = if free {
                SymbolId(grammar.symbols.add(&name))
            } else {
                fresh(&mut grammar, "W", &mut number)
            };
            grammar.rules.push(Rule { parent, children: vec![Item::Word(word)], probability: 1.0 });
            parent
        }));
    }
    grammar.rules.splice(..0, rules);
    grammar
}

fn with_short_rules(mut grammar: Grammar) -> Grammar {
    let mut rules = std::mem::take(&mut grammar.rules);
    let (mut over, mut number) = (FxHashMap::default(), 1);
    for Rule { children, .. } in &mut rules {
        while let [_, .., left, right] = children[..] {
            children.truncate(children.len() - 2);
            children.push(Item::Symbol(*over.entry((left, right)).or_insert_with(|| {
                let parent = fresh(&mut grammar, "X", &mut number);
                grammar.rules.push(Rule { parent, children: vec![left, right], probability: 1.0 });
                parent
            })));
        }
    }
    grammar.rules.splice(..0, rules);
    grammar
}

/// The grammar with other rules, given with log probabilities. Those that are alike become one.
fn with_rules(grammar: &Grammar, rules: Vec<(SymbolId, Vec<Item>, f64)>) -> Result<Grammar> {
    let mut result = Grammar { rules: Vec::new(), ..grammar.clone() };
    let mut places = FxHashMap::with_capacity_and_hasher(rules.len(), Default::default());
    for (parent, children, logprob) in rules {
        interrupt::check()?;
        let probability = if grammar.probabilistic { logprob.exp() } else { 1.0 };
        // No rule has more than two children by now.
        match places.entry((parent, children.first().copied(), children.get(1).copied())) {
            Slot::Vacant(slot) => {
                slot.insert(result.rules.len());
                result.rules.push(Rule { parent, children, probability });
            }
            Slot::Occupied(slot) if grammar.probabilistic => {
                result.rules[*slot.get()].probability += probability
            }
            Slot::Occupied(_) => {}
        }
    }
    // Logarithms leave noise in the last digits, which would turn 0.12 into 0.12000000000000001.
    for Rule { probability, .. } in result.rules.iter_mut().filter(|_| grammar.probabilistic) {
        interrupt::check()?;
        *probability = format!("{probability:.13e}").parse().unwrap_or(*probability);
    }
    result.rules.sort_by_key(|rule| (rule.parent != grammar.start, rule.parent));
    remove_useless(&mut result)?;
    Ok(result)
}

/// Each symbol's rules are conditioned on its not being empty, so a proper grammar stays proper.
fn without_empty_rules(grammar: &Grammar, empty: &[Total]) -> Result<Grammar> {
    let solid = |symbol: SymbolId| match empty[symbol.index()].0 {
        empty if empty < Total::NEARLY_ONE && symbol != grammar.start => (-empty.exp_m1()).ln(),
        _ => 0.0,
    };
    let mut rules = Vec::new();
    for rule in grammar.rules.iter().filter(|rule| !rule.children.is_empty()) {
        let own = rule.probability.ln() - solid(rule.parent);
        rules.push((
            rule.parent,
            rule.children.clone(),
            own + rule.symbols().map(solid).sum::<f64>(),
        ));
        if let [Item::Symbol(left), Item::Symbol(right)] = rule.children[..] {
            for (kept, dropped) in [(left, right), (right, left)] {
                let dropped = empty[dropped.index()];
                if !dropped.is_zero() {
                    rules.push((
                        rule.parent,
                        vec![Item::Symbol(kept)],
                        own + solid(kept) + dropped.0,
                    ));
                }
            }
        }
    }
    let whole = empty[grammar.start.index()];
    rules.extend((!whole.is_zero()).then_some((grammar.start, Vec::new(), whole.0)));
    with_rules(grammar, rules)
}

fn without_unit_rules(grammar: &Grammar) -> Result<Grammar> {
    let is_unit = |rule: &&Rule| matches!(rule.children[..], [Item::Symbol(_)]);
    let units = Grammar {
        rules: grammar.rules.iter().filter(is_unit).cloned().collect(),
        ..grammar.clone()
    };
    let chains = Weights::<Total>::new(&Binarized::new(&units))?.within_cell;
    let others: Vec<_> = grammar.rules.iter().filter(|rule| !is_unit(rule)).collect();
    // A symbol that only unit rules reach would lose its new rules again.
    let mut needed = vec![false; grammar.symbols.all().len()];
    for symbol in others.iter().flat_map(|rule| rule.symbols()).chain([grammar.start]) {
        needed[symbol.index()] = true;
    }
    let mut rules = Vec::new();
    let mut budget = Budget::new("the normal form", "parse with the grammar as it is");
    for own in others.chunk_by(|a, b| a.parent == b.parent) {
        interrupt::check()?;
        let mut above = vec![Total::ZERO; grammar.symbols.all().len()];
        above[own[0].parent.index()] = Total::rule(0.0);
        chains.solve(&mut above);
        let parents = grammar.symbol_ids().zip(above);
        for (parent, chain) in parents.filter(|(id, chain)| needed[id.index()] && !chain.is_zero())
        {
            budget.spend(own.len() * RULE_BYTES)?;
            rules.extend(
                own.iter()
                    .map(|rule| (parent, rule.children.clone(), chain.0 + rule.probability.ln())),
            );
        }
    }
    with_rules(grammar, rules)
}
