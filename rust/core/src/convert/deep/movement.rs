//! Finds the displaced phrases, and the gap that each has left.

use super::guidance::Guidance;
use super::view::View;
use super::{NOTHING, Restorer, features, odds};
use crate::draft::{Antecedent, EXPLETIVE, EXTRAPOSED, Empty, FRONTED, Gap, SHARED};
use crate::learn::{Features, Value, pair, value};
use crate::sentence::label;
use crate::{Result, Text, interrupt};

/// The most units that are searched for one phrase's gap, and how many phrases up an extraposed one
/// may have come from.
const MAX_SCOPE: usize = 200;
const MAX_RISE: usize = 5;
const KINDS: [&str; 4] = [FRONTED, EXTRAPOSED, EXPLETIVE, SHARED];

/// A phrase that belongs elsewhere. It is spoken, or it is a null relative pronoun.
pub struct Filler {
    pub antecedent: Antecedent,
    pub unit: Option<usize>,
    pub kind: &'static str,
    pub label: Value,
    /// The category that it has in its own place.
    pub category: Text,
    pub parent: usize,
    /// How many words stand before it.
    pub position: usize,
}

pub fn kind_named(name: &str) -> Option<&'static str> {
    KINDS.into_iter().find(|kind| *kind == name)
}

/// The kind of place that a phrase is in, as one that may be displaced.
pub fn filler_context(view: &View, unit: usize) -> Value {
    let own = view.unit(unit);
    pair(pair(value("filler"), own.label), view.unit(own.parent).label)
}

/// A closer view of that place. Training lists those where no phrase was ever displaced.
pub fn settled_context(view: &View, unit: usize) -> Value {
    let own = view.unit(unit);
    let label = |offset| view.phrases.sibling(own, offset).map_or(0, |other| other.label);
    let first = view.phrases.first_token(unit).word_or_tag();
    [label(-1), label(1), first].into_iter().fold(filler_context(view, unit), pair)
}

/// Whether the phrase is a wh-phrase that opens a clause. Such a one always has a trace.
pub fn is_operator(view: &View, unit: usize) -> bool {
    let (own, tag_set) = (view.unit(unit), view.phrases.tag_set);
    let parent = view.unit(own.parent);
    tag_set.without_wh(&own.name).is_some()
        && tag_set.without_wh(&parent.name).is_none()
        && parent.children[own.rank + 1..].iter().take(4).any(|&later| !view.unit(later).is_word())
}

impl Filler {
    pub fn new(view: &View, antecedent: Antecedent, kind: &'static str) -> Self {
        let (unit, name, parent, position) = match antecedent {
            Antecedent::Phrase(unit) => {
                let own = view.unit(unit);
                (Some(unit), &*own.name, own.parent, own.tokens.start)
            }
            Antecedent::Empty(empty) => {
                let own = &view.empties[empty];
                (None, label::category(own.label()), own.gap.parent, view.position(own.gap))
            }
        };
        let category = view.phrases.tag_set.without_wh(name).unwrap_or(name).into();
        Self { antecedent, unit, kind, label: value(name), category, parent, position }
    }

    /// Every gap where its trace could be: after a fronted phrase and under its parent, or before
    /// any other and not far above it.
    pub fn gaps(&self, view: &View) -> Vec<Gap> {
        let phrases = view.phrases;
        let own = self.unit.map_or(0..0, |unit| phrases.subtree(unit));
        let gaps: Vec<_> = if self.kind == FRONTED {
            let end = self.unit.map_or(self.position, |unit| view.unit(unit).tokens.end);
            let scope = phrases.subtree(self.parent);
            let later = own.end.max(self.parent + 1);
            let units =
                view.gaps_in(self.parent..self.parent + 1).filter(|gap| view.position(*gap) > end);
            units.chain(view.gaps_in(later..scope.end.min(later + MAX_SCOPE))).collect()
        } else {
            let top = phrases.ancestors(self.parent).take(MAX_RISE).last().unwrap_or(self.parent);
            let ended = |gap: &Gap| view.unit(gap.parent).tokens.end <= self.position;
            view.gaps_in(top.max(own.start.saturating_sub(MAX_SCOPE))..own.start)
                .filter(ended)
                .collect()
        };
        gaps
    }

    /// A trace of the filler's own category, for a gap where no learned shape fits.
    fn plain_trace(&self) -> Text {
        format!("({} ({} {}))", self.category, label::TRACE, self.kind).into()
    }
}

impl Restorer {
    pub(super) fn add_movement(
        &self,
        view: &mut View,
        guidance: Option<&Guidance>,
        features: &mut Features,
    ) -> Result<()> {
        let tag_set = view.phrases.tag_set;
        let stated: Vec<_> = view.empties.iter().filter_map(|empty| empty.antecedent).collect();
        let is_null_operator =
            |&empty: &usize| tag_set.without_wh(view.empties[empty].label()).is_some();
        let silent = (0..view.empties.len()).filter(is_null_operator);
        let mut fillers: Vec<_> =
            silent.map(|empty| Filler::new(view, Antecedent::Empty(empty), FRONTED)).collect();
        for unit in
            view.phrases_in_order().filter(|&unit| !stated.contains(&Antecedent::Phrase(unit)))
        {
            if let Some(kind) = self.displacement(view, unit, guidance, features) {
                fillers.push(Filler::new(view, Antecedent::Phrase(unit), kind));
            }
        }
        for filler in fillers {
            interrupt::check()?;
            for gap in self.gaps_of(view, &filler, guidance, features) {
                features::site(view, &filler, gap, features);
                let shape = self.shape_of(&filler, features);
                view.add(Empty { gap, shape, antecedent: Some(filler.antecedent) });
            }
        }
        Ok(())
    }

    /// The kind of trace that the phrase has left, if it has left one.
    fn displacement(
        &self,
        view: &View,
        unit: usize,
        guidance: Option<&Guidance>,
        features: &mut Features,
    ) -> Option<&'static str> {
        if is_operator(view, unit) {
            return Some(FRONTED);
        } else if let Some(kind) = guidance.and_then(|guidance| guidance.displacement(unit)) {
            return Some(kind);
        }
        let mut kind = NOTHING;
        if view.phrases.tag_set.is_extraposed(view.phrases, unit) {
            kind = EXTRAPOSED;
        } else if self.has_seen(filler_context(view, unit))
            && !self.has_seen(settled_context(view, unit))
        {
            features::filler(view, unit, features);
            kind = self.fillers.choose(features);
        }
        // Given arcs show every extraposition, and a given function tag says that there is none.
        let is_ruled_out =
            kind == EXTRAPOSED && (guidance.is_some() || view.unit(unit).function != 0);
        kind_named(kind).filter(|_| !is_ruled_out)
    }

    /// The best gap, or for a phrase that conjuncts share, the best one in each.
    fn gaps_of(
        &self,
        view: &View,
        filler: &Filler,
        guidance: Option<&Guidance>,
        features: &mut Features,
    ) -> Vec<Gap> {
        let stated =
            filler.unit.and_then(|unit| view.phrases.tag_set.stated_gap(view.phrases, unit));
        if let Some(gap) = stated.filter(|_| guidance.is_none()) {
            return vec![gap];
        }
        let mut gaps = filler.gaps(view);
        let keep = |gaps: &mut Vec<Gap>, test: &dyn Fn(&Gap) -> bool| {
            let any = gaps.iter().any(test);
            gaps.retain(|gap| !any || test(gap));
            any
        };
        let is_guided = guidance
            .zip(filler.unit)
            .is_some_and(|(guidance, unit)| keep(&mut gaps, &|gap| guidance.allows(unit, *gap)));
        let is_usual = keep(&mut gaps, &|gap| self.has_seen(view.gap_context(filler.kind, *gap)));
        if !is_guided && !is_usual {
            return Vec::new();
        }
        let mut scores = Vec::new();
        let score = |gap: Gap| {
            features::site(view, filler, gap, features);
            (odds(&self.sites, features, &mut scores), gap)
        };
        let mut ranked: Vec<_> = gaps.into_iter().map(score).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let best = ranked[0].1;
        if filler.kind != SHARED {
            return vec![best];
        }
        let apart = |gap: &Gap| view.position(*gap) != view.position(best);
        ranked
            .into_iter()
            .map(|(_, gap)| gap)
            .find(apart)
            .map_or(Vec::new(), |other| vec![best, other])
    }

    /// The best shape that is a trace of the filler's kind and category.
    fn shape_of(&self, filler: &Filler, features: &Features) -> Text {
        let (shapes, plain) = (self.traces.classes(), filler.plain_trace());
        let (start, end) = (&plain[..=filler.category.len()], &plain[filler.category.len() + 1..]);
        let fits = |&class: &usize| {
            let rest = shapes[class].strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
            rest.is_some_and(|tags| {
                tags.is_empty() || (tags.starts_with('-') && !tags.contains(' '))
            })
        };
        let fitting: Vec<_> = (0..shapes.len()).filter(fits).collect();
        self.traces
            .choose_among(features, &fitting)
            .map_or(plain.clone(), |class| shapes[class].clone())
    }
}
