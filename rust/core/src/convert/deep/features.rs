//! What each of the restorer's classifiers sees. A stored restorer depends on every call here.

use smallvec::SmallVec;

use super::Senses;
use super::movement::Filler;
use super::view::{Binder, MAX_CHILDREN, View};
use crate::draft::{Antecedent, Empty, Gap, Token, bucket};
use crate::learn::{Features, Value, pair, value};

fn lexical(view: &View, token: &Token) -> [Value; 4] {
    [token.word, token.tag, token.class, view.phrases.tag_set.verb_frame(token.word)]
}

/// The labels of a phrase's children, with a mark at one place.
fn sequence(view: &View, phrase: usize, place: usize) -> Value {
    let children = view.unit(phrase).children.iter().take(8).enumerate();
    let labels = children.filter(|&(_, &child)| !view.phrases.is_mark(child));
    labels.fold(view.unit(phrase).label, |all, (at, &child)| {
        pair(pair(all, (at < place).into()), view.unit(child).label)
    })
}

/// The nearest word that governs the phrase from above, such as its auxiliary, and the one above that.
fn governors<'a>(view: &View<'a>, phrase: usize) -> [Option<&'a Token>; 2] {
    let above = view.phrases.ancestors(phrase).take(5).filter_map(|above| view.governor(above));
    let mut words = above.filter(|token| !token.traits.is_conjunction);
    [words.next(), words.next()]
}

/// Where a phrase stands, and under which words.
fn setting(view: &View, phrase: usize, features: &mut Features) {
    let (own, phrases) = (view.unit(phrase), view.phrases);
    let above = view.unit(own.parent);
    features.add([
        own.label,
        above.label,
        pair(own.label, above.label),
        view.unit(above.parent).label,
    ]);
    let place = sequence(view, own.parent, own.rank);
    features.add([place, pair(own.label, place)]);
    features.add(phrases.around(own));
    let [near, far] = governors(view, phrase);
    features.maybe(near.map(|token| lexical(view, token)));
    features.maybe(near.map(|token| {
        [pair(token.word, own.label), pair(token.tag, far.map_or(0, |far| far.class))]
    }));
    features.maybe(far.map(|token| [token.word_or_tag(), token.class]));
    for offset in [-1, 1] {
        features.maybe(
            phrases.sibling(own, offset).map(|other| [other.label, pair(own.label, other.label)]),
        );
    }
}

/// What a phrase is made of.
fn content(view: &View, phrase: usize, features: &mut Features) {
    let (own, first, head) =
        (view.unit(phrase), view.phrases.first_token(phrase), view.head(phrase));
    features.add([first.word, first.tag, pair(own.label, first.word), sequence(view, phrase, 0)]);
    features.add([
        head.word,
        head.tag,
        head.class,
        head.suffix,
        head.shape,
        bucket(own.tokens.len()),
    ]);
    features.add([
        pair(first.word, head.word),
        pair(first.word, head.class),
        pair(first.word, head.tag),
    ]);
    let second = view.phrases.tokens[own.tokens.clone()].get(1);
    features.maybe(second.map(|token| [token.word_or_tag(), token.class]));
    let last = own.children.last().map_or(0, |&child| sequence(view, child, 0));
    features.add([last]);
}

pub fn function(view: &View, phrase: usize, senses: &Senses, features: &mut Features) {
    let (own, phrases) = (view.unit(phrase), view.phrases);
    features.clear();
    features.add([
        view.source,
        pair(view.source, own.label),
        pair(own.label, view.full_label(own.parent)),
    ]);
    setting(view, phrase, features);
    content(view, phrase, features);
    let first = phrases.first_token(phrase);
    features.maybe(governors(view, phrase)[0].map(|verb| {
        let stem = value(&verb.folded[..verb.folded.floor_char_boundary(4)]);
        [
            pair(verb.word, first.word),
            pair(stem, first.word),
            pair(verb.class, own.label),
            pair(verb.tag, first.word),
        ]
    }));
    let earlier = view.unit(own.parent).children[..own.rank].iter().rev().take(4);
    features.bag(earlier.map(|&sibling| view.full_label(sibling)));
    features.bag(
        phrases.tokens[own.tokens.clone()]
            .iter()
            .take(6)
            .map(|token| token.class)
            .filter(|&class| class != 0),
    );
    features.bag(phrases.tokens[own.tokens.clone()].iter().take(4).map(|token| token.word));
    let (head, opener) = (senses.of(view.head(phrase)), pair(own.label, first.word_or_tag()));
    features.add([
        head,
        pair(opener, head),
        pair(view.source, opener),
        pair(view.unit(own.parent).label, opener),
    ]);
    features.add([
        pair(pair(view.source, view.unit(own.parent).label), opener),
        pair(own.label, view.head(phrase).shape),
    ]);
    features.maybe(governors(view, phrase)[0].map(|verb| {
        let kind = senses.of(verb);
        [kind, pair(kind, opener), pair(pair(kind, opener), head)]
    }));
    features.add([
        senses.of(view.head(own.parent)),
        pair(phrases.around(own)[0], phrases.around(own)[1]),
    ]);
}

/// The gap in its phrase, by labels and words alone.
fn gap(view: &View, gap: Gap, features: &mut Features) {
    let (parent, place) = (view.unit(gap.parent), sequence(view, gap.parent, gap.at));
    let [before, after] =
        view.neighbours(gap).map(|child| child.map_or(0, |child| view.unit(child).label));
    features.add([
        place,
        pair(parent.label, before),
        pair(parent.label, after),
        pair(pair(parent.label, before), after),
    ]);
    for child in view.neighbours(gap) {
        features.maybe(child.map(|child| {
            let first = view.phrases.first_token(child);
            [first.word_or_tag(), first.tag, view.head(child).class, view.head(child).word]
        }));
    }
    let own = view.governor(gap.parent);
    features.maybe(own.map(|token| lexical(view, token)));
    let auxiliary = governors(view, gap.parent)[0].map_or(0, |token| token.class);
    features.maybe(own.map(|token| {
        [pair(token.word, after), pair(token.tag, auxiliary), pair(token.word, before)]
    }));
    let children = parent.children.iter().take(MAX_CHILDREN).enumerate();
    features.bag(children.map(|(at, &child)| pair(view.unit(child).label, (at < gap.at).into())));
    setting(view, gap.parent, features);
}

/// For the steps that add empty elements to a gap.
pub fn empty(view: &View, place: Gap, features: &mut Features) {
    let parent = view.unit(place.parent);
    features.clear();
    features.add([view.source, view.full_label(place.parent), view.full_label(parent.parent)]);
    gap(view, place, features);
    let children = parent.children.iter().take(MAX_CHILDREN).enumerate();
    features.bag(children.map(|(at, &child)| pair(view.full_label(child), (at < place.at).into())));
    let shape = |(_, empty): (usize, &Empty)| {
        pair(value(&empty.shape), empty.gap.at.cmp(&place.at) as Value)
    };
    features.bag(view.empties_in(place.parent).map(shape));
    features.bag(
        view.phrases
            .ancestors(place.parent)
            .take(3)
            .flat_map(|above| view.empties_in(above))
            .map(|(_, empty)| value(&empty.shape)),
    );
    // A null relative pronoun shows in the noun before the clause, and in a gap inside it.
    let before = view.phrases.tokens[..parent.tokens.start].last();
    features.maybe(before.map(|token| [token.word, token.class, token.tag]));
    features.bag(unfinished(view, place.parent));
}

/// The shapes of the phrases below this one that end in a verb or a function word.
fn unfinished(view: &View, top: usize) -> impl Iterator<Item = Value> {
    let phrases = view.phrases.subtree(top).take(4 * MAX_CHILDREN).map(|unit| view.unit(unit));
    let last = phrases.filter_map(|phrase| Some((phrase, *phrase.children.last()?)));
    let words = last.filter(|&(_, child)| view.unit(child).is_word());
    let ends = words.map(|(phrase, child)| (phrase, view.phrases.first_token(child)));
    let open = ends.filter(|(_, token)| {
        token.traits.is_verb || (token.traits.is_closed && !token.is_punctuation)
    });
    open.take(3).map(|(phrase, token)| pair(phrase.label, token.traits.is_verb.into()))
}

/// For whether a phrase is displaced.
pub fn filler(view: &View, phrase: usize, features: &mut Features) {
    features.clear();
    features.add([view.source]);
    setting(view, phrase, features);
    content(view, phrase, features);
    // The phrases before it and above it, among which are the subject and any expletive.
    let above = std::iter::once(phrase).chain(view.phrases.ancestors(phrase)).take(5);
    let mut earlier = SmallVec::<[usize; 16]>::new();
    for own in above.map(|unit| view.unit(unit)) {
        let siblings = &view.unit(own.parent).children[own.rank.saturating_sub(3)..own.rank];
        for &unit in siblings.iter().rev().filter(|&&unit| !view.unit(unit).is_word()) {
            earlier.push(unit);
        }
    }
    earlier.truncate(5);
    let label = view.unit(phrase).label;
    features.bag(earlier.iter().map(|&unit| pair(view.unit(unit).label, view.head(unit).word)));
    features.bag(earlier.iter().map(|&unit| pair(sequence(view, unit, 0), label)));
    let own = view.unit(phrase);
    let before = view
        .phrases
        .sibling(own, -1)
        .and_then(|_| view.unit(own.parent).children.get(own.rank - 1));
    features.bag(before.into_iter().flat_map(|&sibling| unfinished(view, sibling)));
}

/// For a gap as the place of a filler's trace, and for that trace's shape.
pub fn site(view: &View, filler: &Filler, place: Gap, features: &mut Features) {
    let (phrases, own) = (view.phrases, pair(value(filler.kind), filler.label));
    features.clear();
    features.add([view.source, value(filler.kind), own, view.unit(filler.parent).label]);
    gap(view, place, features);
    let word = filler.unit.map_or(0, |unit| phrases.first_token(unit).word);
    features.add([
        word,
        pair(own, sequence(view, place.parent, place.at)),
        pair(word, view.unit(place.parent).label),
    ]);
    features.maybe(view.governor(place.parent).map(|token| {
        [
            pair(own, token.word),
            pair(word, token.word),
            pair(own, phrases.tag_set.verb_frame(token.word)),
        ]
    }));
    features.maybe(filler.unit.map(|unit| {
        [view.head(unit).word_or_tag(), view.head(unit).class, sequence(view, unit, 0)]
    }));
    let noun = phrases.tokens[..view.unit(filler.parent).tokens.start]
        .iter()
        .rfind(|token| !token.is_punctuation);
    features.maybe(noun.map(|token| [token.word, token.class, token.tag]));

    // The way down to the gap from the phrase that holds both. A chain of auxiliaries counts once.
    let way = std::iter::once(place.parent).chain(phrases.ancestors(place.parent));
    let (mut path, mut last, mut steps, mut crossed) =
        (0, 0, 0, Vec::with_capacity(3 * MAX_CHILDREN));
    for unit in
        way.take(MAX_CHILDREN).take_while(|&unit| !phrases.subtree(unit).contains(&filler.parent))
    {
        let phrase = view.unit(unit);
        if std::mem::replace(&mut last, phrase.label) != last {
            (path, steps) = (pair(path, last), steps + 1);
        }
        let earlier = &view.unit(phrase.parent).children[..phrase.rank];
        let is_later_conjunct =
            earlier.iter().rev().take(4).any(|&other| view.unit(other).is_conjunction);
        let opener = phrase.children.first().map_or(0, |&first| view.unit(first).label);
        crossed.extend([
            pair(phrase.label, view.unit(phrase.parent).label),
            pair(phrase.label, opener),
        ]);
        crossed.extend(is_later_conjunct.then_some(1));
    }
    features.add([
        path,
        pair(own, path),
        pair(own, bucket(steps)),
        pair(path, view.gap_context("", place)),
    ]);
    features.bag(crossed);
    features.add([pair(own, bucket(view.position(place).abs_diff(filler.position)))]);
    features.bag(unfinished(view, filler.parent).map(|shape| pair(own, shape)));
    features.bag(unfinished(view, place.parent));
    features.add([
        pair(value(filler.kind), view.head(place.parent).word),
        pair(word, view.head(place.parent).tag),
    ]);
    // A clause below whose subject is missing shows by the label that it starts with.
    let below = phrases.subtree(filler.parent).take(4 * MAX_CHILDREN).map(|unit| view.unit(unit));
    let starts = below
        .filter(|phrase| phrase.children.len() == 1 && !view.unit(phrase.children[0]).is_word());
    features.bag(
        starts.take(3).map(|phrase| pair(phrase.label, phrases.tokens[phrase.tokens.start].tag)),
    );
}

/// The kind of empty element that this is, as one that may have an antecedent.
pub fn bound_context(empty: &Empty) -> Value {
    pair(value("bound"), value(empty.kind()))
}

pub fn antecedent(view: &View, empty: usize, binder: &Binder, features: &mut Features) {
    let Empty { gap, shape, .. } = &view.empties[empty];
    let (shape, phrase) = (value(shape), view.unit(gap.parent));
    let own = pair(binder.label, binder.is_before.into());
    features.clear();
    features.add([view.source, shape, own, binder.path, binder.nearer, binder.rivals]);
    features.add([
        pair(own, binder.path),
        pair(own, shape),
        pair(own, binder.nearer),
        pair(own, binder.rivals),
    ]);
    let setting = pair(view.full_label(gap.parent), view.full_label(phrase.parent));
    features.add([
        setting,
        pair(own, setting),
        pair(pair(own, shape), pair(binder.path, binder.nearer)),
    ]);
    features.add([
        view.phrases.first_token(gap.parent).tag,
        pair(own, sequence(view, phrase.parent, phrase.rank)),
    ]);
    for token in governors(view, gap.parent) {
        features.maybe(token.map(|token| {
            [token.word, pair(own, token.word), pair(own, token.tag), pair(own, token.class)]
        }));
    }
    features.maybe(view.governor(binder.parent).map(|token| [token.word, token.tag]));
    features.maybe(binder.antecedent.map(|antecedent| match antecedent {
        Antecedent::Phrase(unit) => {
            [view.head(unit).word, view.head(unit).tag, sequence(view, unit, 0)]
        }
        Antecedent::Empty(other) => [value(&view.empties[other].shape); 3],
    }));
}
