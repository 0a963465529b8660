//! The two searches that a chart improves on, step by step, as far as their first parse.

use super::table::Leaves;
use crate::grammar::text;
use crate::grammar::{Binarized, Grammar, Item, Rule, SymbolId};
use crate::memory::Budget;
use crate::{Result, Text, interrupt};

pub struct Step {
    /// `expand`, `match`, `shift`, `reduce`, or `backtrack`, which does not count as a step.
    pub action: &'static str,
    /// The rule, the word, or the reason to go back.
    pub detail: String,
    /// What is still to be found, or what is on the stack, afterwards.
    pub symbols: String,
    /// How many words have been read.
    pub position: usize,
    /// How many steps lead here, this one included.
    pub depth: usize,
}

pub struct Trace {
    pub lines: Vec<Step>,
    pub steps: usize,
    /// `None` if the limit came first.
    pub parsed: Option<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    /// Top-down, something still to find. Bottom-up, a phrase that was found.
    Item(Item),
    /// A word that was shifted and not yet reduced.
    Shifted(usize),
    /// A phrase that the search is inside, and where that phrase began.
    Within(SymbolId, usize),
}

#[derive(Clone, Default)]
struct State {
    stack: Vec<Slot>,
    position: usize,
    /// Bottom-up, the symbols that the top of the stack has been.
    renamed: Vec<SymbolId>,
}

type Move = (&'static str, String, State);

pub struct Searcher<'a> {
    grammar: &'a Grammar,
    rules: &'a Binarized,
    leaves: &'a Leaves,
    words: &'a [Text],
    shortest: Vec<Option<usize>>,
    /// The rules other than those for one word, which `leaves` stands for.
    phrasal: Vec<&'a Rule>,
}

impl<'a> Searcher<'a> {
    pub fn new(
        grammar: &'a Grammar,
        rules: &'a Binarized,
        leaves: &'a Leaves,
        words: &'a [Text],
    ) -> Self {
        let mut shortest = grammar.shortest();
        // A given tag, or a model of unknown words, can put any symbol over a word.
        if leaves.iter().flatten().any(|(symbol, _)| {
            shortest
                .get(symbol.index())
                .is_some_and(|&length| length.is_none_or(|length| length > 1))
        }) {
            shortest.iter_mut().for_each(|length| *length = Some(length.unwrap_or(1).min(1)));
        }
        let phrasal =
            grammar.possible_rules().filter(|rule| !matches!(rule.children[..], [Item::Word(_)]));
        Self { grammar, rules, leaves, words, shortest, phrasal: phrasal.collect() }
    }

    fn is_helper(&self, symbol: SymbolId) -> bool {
        symbol.index() >= self.shortest.len()
    }

    /// Whether the item derives the word at this position in one step, or is that word.
    fn matches(&self, item: Item, position: usize) -> bool {
        let over = |symbol| {
            self.leaves.get(position).is_some_and(|leaf| leaf.iter().any(|leaf| leaf.0 == symbol))
        };
        match item {
            Item::Symbol(symbol) => over(symbol),
            Item::Word(word) => self.rules.lexicon[word.index()]
                .iter()
                .any(|&(symbol, _)| self.is_helper(symbol) && over(symbol)),
        }
    }

    fn length(&self, item: Item) -> usize {
        match item {
            Item::Symbol(symbol) => self.shortest[symbol.index()].unwrap_or(usize::MAX),
            Item::Word(_) => 1,
        }
    }

    fn spell(&self, slot: Slot) -> Option<String> {
        match slot {
            Slot::Item(Item::Symbol(symbol)) => {
                Some(text::symbol(self.grammar.symbol_name(symbol)))
            }
            Slot::Item(Item::Word(word)) => Some(text::word(self.grammar.word_name(word))),
            Slot::Shifted(position) => Some(text::word(&self.words[position])),
            Slot::Within(..) => None,
        }
    }

    fn lexical_rule(&self, symbol: SymbolId, position: usize) -> String {
        format!(
            "{} -> {}",
            text::symbol(self.grammar.symbol_name(symbol)),
            text::word(&self.words[position])
        )
    }

    /// Recursive descent: the leftmost symbol is expanded, by its rules in their order.
    pub fn top_down(&self, limit: usize) -> Result<Trace> {
        let start =
            State { stack: vec![Slot::Item(Item::Symbol(self.grammar.start))], ..State::default() };
        let done = |state: &State| {
            state.position == self.words.len()
                && state.stack.iter().all(|slot| matches!(slot, Slot::Within(..)))
        };
        let show =
            |state: &State| state.stack.iter().rev().filter_map(|&slot| self.spell(slot)).collect();
        search(start, limit, |state| self.expansions(state), done, show)
    }

    fn expansions(&self, state: &State) -> Result<Vec<Move>, String> {
        let (mut rest, position) = (state.clone(), state.position);
        while rest.stack.pop_if(|slot| matches!(slot, Slot::Within(..))).is_some() {}
        let left = self.words.len() - position;
        // This is what makes left recursion safe.
        let needed = rest.stack.iter().fold(0usize, |sum, slot| match *slot {
            Slot::Item(item) => sum.saturating_add(self.length(item)),
            _ => sum,
        });
        let Some(slot @ Slot::Item(goal)) = rest.stack.pop() else {
            return Err("words are left over".into());
        };
        let name = self.spell(slot).unwrap_or_default();
        if needed == usize::MAX {
            return Err("a symbol here derives no sentence".into());
        } else if needed > left {
            return Err(format!("too few words: {needed} needed, {left} left"));
        }
        let mut moves = Vec::new();
        if self.matches(goal, position) {
            let detail = match goal {
                Item::Symbol(symbol) => self.lexical_rule(symbol, position),
                Item::Word(_) => name.clone(),
            };
            moves.push(("match", detail, State { position: position + 1, ..rest.clone() }));
        }
        if let Item::Symbol(symbol) = goal {
            // Phrases of one symbol that start at one word need only be tried with different ends.
            let within = Slot::Within(symbol, position);
            if rest.stack.iter().filter(|&&slot| slot == within).count() > left {
                return Err(format!("{name} is going round a cycle"));
            }
            for rule in self.phrasal.iter().filter(|rule| rule.parent == symbol) {
                let mut next = rest.clone();
                next.stack.push(within);
                next.stack.extend(rule.children.iter().rev().map(|&child| Slot::Item(child)));
                moves.push(("expand", text::rule(self.grammar, rule), next));
            }
        }
        if moves.is_empty() {
            let word = self.words.get(position).map_or("the end".into(), |word| text::word(word));
            return Err(format!("{name} does not match {word}"));
        }
        Ok(moves)
    }

    /// Shift-reduce: every reduction is tried before a shift.
    pub fn bottom_up(&self, limit: usize) -> Result<Trace> {
        let top = Item::Symbol(self.grammar.start);
        let done = |state: &State| {
            state.position == self.words.len()
                && (state.stack == [Slot::Item(top)]
                    || (self.words.is_empty() && self.length(top) == 0))
        };
        let show =
            |state: &State| state.stack.iter().filter_map(|&slot| self.spell(slot)).collect();
        search(State::default(), limit, |state| self.reductions(state), done, show)
    }

    /// How many slots at the top of the stack the rule can take. Empty phrases are never put on
    /// the stack, where there would be no end to them: a rule may pass over them instead.
    fn handles(&self, rule: &Rule, stack: &[Slot]) -> Vec<usize> {
        let fits = |child: Item, taken: usize| match stack.iter().nth_back(taken) {
            Some(&Slot::Shifted(position)) => {
                matches!(child, Item::Word(_)) && self.matches(child, position)
            }
            slot => slot == Some(&Slot::Item(child)),
        };
        if rule.children.last().is_none_or(|&last| self.length(last) > 0 && !fits(last, 0)) {
            return Vec::new();
        }
        let mut sizes = vec![0];
        for &child in rule.children.iter().rev() {
            let longer: Vec<_> =
                sizes.iter().filter(|&&taken| fits(child, taken)).map(|taken| taken + 1).collect();
            sizes.retain(|_| self.length(child) == 0);
            sizes.extend(longer);
            sizes.sort_unstable();
            sizes.dedup();
        }
        sizes.retain(|&size| size > 0);
        sizes
    }

    fn reductions(&self, state: &State) -> Result<Vec<Move>, String> {
        let mut moves = Vec::new();
        let mut reduce = |parent: SymbolId, size: usize, detail: String| {
            let mut next = state.clone();
            next.renamed.retain(|_| size == 1);
            if !next.renamed.contains(&parent) {
                next.renamed.push(parent);
                next.stack.truncate(state.stack.len() - size);
                next.stack.push(Slot::Item(Item::Symbol(parent)));
                moves.push(("reduce", detail, next));
            }
        };
        // A word may stay on the stack only if some longer rule names it.
        let mut may_shift = true;
        if let Some(&Slot::Shifted(position)) = state.stack.last() {
            let symbols = self.leaves[position].iter().map(|leaf| leaf.0);
            may_shift = symbols.clone().any(|symbol| self.is_helper(symbol));
            for symbol in symbols.filter(|&symbol| !self.is_helper(symbol)) {
                reduce(symbol, 1, self.lexical_rule(symbol, position));
            }
        }
        for rule in &self.phrasal {
            for size in self.handles(rule, &state.stack) {
                reduce(rule.parent, size, text::rule(self.grammar, rule));
            }
        }
        if let Some(word) = self.words.get(state.position).filter(|_| may_shift) {
            let stack = [&state.stack[..], &[Slot::Shifted(state.position)]].concat();
            moves.push((
                "shift",
                text::word(word),
                State { stack, position: state.position + 1, renamed: Vec::new() },
            ));
        }
        if moves.is_empty() { Err("no rule applies".into()) } else { Ok(moves) }
    }
}

/// Depth first. `moves` gives the ways on from a state, or the reason that there is none.
fn search(
    start: State,
    limit: usize,
    moves: impl Fn(&State) -> Result<Vec<Move>, String>,
    done: impl Fn(&State) -> bool,
    show: impl Fn(&State) -> Vec<String>,
) -> Result<Trace> {
    let mut trace = Trace { lines: Vec::new(), steps: 0, parsed: Some(true) };
    let mut untried: Vec<(usize, Move)> = Vec::new();
    // About what a move and its line take, and each symbol on its stack.
    const MOVE_BYTES: usize = 300;
    const SLOT_BYTES: usize = 32;
    let mut budget = Budget::new("this trace", "lower `max_steps`");
    let (mut state, mut depth) = (start, 0);
    let line = |action, detail, state: &State, depth| Step {
        action,
        detail,
        symbols: show(state).join(" "),
        position: state.position,
        depth,
    };
    while !done(&state) {
        interrupt::check()?;
        match moves(&state) {
            Ok(moves) => {
                let bytes = |next: &Move| MOVE_BYTES + next.2.stack.len() * SLOT_BYTES;
                budget.spend(moves.iter().map(bytes).sum())?;
                untried.extend(moves.into_iter().rev().map(|next| (depth + 1, next)));
            }
            Err(reason) => trace.lines.push(line("backtrack", reason, &state, depth)),
        }
        let Some((level, (action, detail, next))) = untried.pop() else {
            return Ok(Trace { parsed: Some(false), ..trace });
        };
        if trace.steps == limit {
            return Ok(Trace { parsed: None, ..trace });
        }
        (state, depth) = (next, level);
        trace.steps += 1;
        trace.lines.push(line(action, detail, &state, depth));
    }
    Ok(trace)
}
