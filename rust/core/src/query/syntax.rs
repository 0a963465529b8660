//! The grammar that Tregex and Semgrex patterns share. A [`Language`] reads the rest.
//!
//! ```text
//! pattern   = node ("|" node)*
//! node      = target relations?
//! target    = ("(" pattern ")" | description group*) ("=" name)?  |  "=" name  |  "~" name
//! group     = "#" number "%" name
//! relations = all ("|" all)*
//! all       = one ("&"? one)*
//! one       = ("!" | "?") one  |  "[" relations "]"  |  "(" relations ")"  |  relation target
//!           |  relation ("=" name | "~" name)* target
//!           |  "<..." "{" pattern (";" pattern)* "}"
//! ```

use super::cursor::Cursor;
use crate::error::quoted;
use crate::{Result, Text};

/// Reading and matching recurse over the pattern, so these bound the stack.
const MAX_NESTING: usize = 40;
const MAX_CONDITIONS: usize = 400;

pub trait Language: Sized {
    /// What a node must look like, whatever is around it.
    type Description: Send + Sync;
    type Relation: Send + Sync;

    fn description(cursor: &mut Cursor) -> Result<Self::Description>;
    fn starts_relation(text: &str) -> bool;
    fn relation(cursor: &mut Cursor) -> Result<Self::Relation>;

    /// The relation to the child of this number, from 0, if children are in order.
    fn nth_child(_index: usize) -> Option<Self::Relation> {
        None
    }

    /// How many groups a description that is one regular expression has, with the whole as one.
    fn groups(_description: &Self::Description) -> Option<usize> {
        None
    }

    /// For a relation of one arc, whether it leads down to that arc's dependent, and a description
    /// whose group 0 is a word's relation.
    fn arc(_relation: &Self::Relation) -> Option<(bool, Self::Description)> {
        None
    }

    /// The relation that `:` has to the next pattern, if that is no relation of the language.
    fn partition() -> Option<Self::Relation> {
        None
    }
}

pub type Id = usize;

/// A condition on one node of a tree. It refers only to conditions before it in the list.
pub enum Condition<L: Language> {
    Described(L::Description),
    Related(L::Relation, Id),
    All(Vec<Id>),
    Any(Vec<Id>),
    Not(Id),
    Optional(Id),
    /// Takes the name, or is the node that already has it.
    Named(usize),
    /// Is the node of that name.
    Same(usize),
    /// Has the label of the node of that name.
    Alike(usize),
    /// A group of that description's regular expression gives the variable its value, or has the
    /// value that it was given.
    Captured {
        described: Id,
        group: usize,
        variable: usize,
    },
}

pub struct Conditions<L: Language> {
    /// The last is the whole pattern.
    pub list: Vec<Condition<L>>,
    pub names: Vec<Text>,
    /// The places of the names that stand for arcs. Each is borne by the arc's dependent.
    pub arcs: Vec<usize>,
    pub variables: Vec<Text>,
}

/// The name's place in the list, to which it is added if it is new.
fn number_of(name: &str, list: &mut Vec<Text>) -> usize {
    list.iter().position(|known| known == name).unwrap_or_else(|| {
        list.push(name.into());
        list.len() - 1
    })
}

struct Reader<'a, L: Language> {
    cursor: Cursor<'a>,
    read: Conditions<L>,
    depth: usize,
}

pub fn read<L: Language>(pattern: &str) -> Result<Conditions<L>> {
    let (list, names, arcs, variables) = Default::default();
    let read = Conditions { list, names, arcs, variables };
    let mut reader = Reader::<L> { cursor: Cursor::new(pattern), read, depth: 0 };
    let mut parts = vec![reader.pattern()?];
    while let Some(anywhere) = L::partition().filter(|_| reader.cursor.eat(":")) {
        let part = reader.pattern()?;
        parts.push(reader.add(Condition::Related(anywhere, part))?);
    }
    reader.join(parts, Condition::All)?;
    match reader.cursor.peek() {
        None => Ok(reader.read),
        Some(')' | ']') => Err(reader.cursor.fault("this bracket closes nothing; remove it")),
        Some(_) => Err(reader.cursor.expected("a relation, such as \"<\" or \">\",")),
    }
}

impl<L: Language> Reader<'_, L> {
    fn add(&mut self, condition: Condition<L>) -> Result<Id> {
        if self.read.list.len() == MAX_CONDITIONS {
            let cause = format!("a pattern may have {MAX_CONDITIONS} parts; split this one up");
            return Err(self.cursor.fault(&cause));
        }
        self.read.list.push(condition);
        Ok(self.read.list.len() - 1)
    }

    fn join(&mut self, parts: Vec<Id>, how: fn(Vec<Id>) -> Condition<L>) -> Result<Id> {
        if let [only] = parts[..] { Ok(only) } else { self.add(how(parts)) }
    }

    fn nested(&mut self, read: fn(&mut Self) -> Result<Id>) -> Result<Id> {
        if self.depth == MAX_NESTING {
            let cause = format!("a pattern may nest {MAX_NESTING} deep; flatten this one");
            return Err(self.cursor.fault(&cause));
        }
        self.depth += 1;
        let id = read(self);
        self.depth -= 1;
        id
    }

    fn at_relation(&mut self, skipped: &str) -> bool {
        let opens = |c: char| c.is_whitespace() || "!?[(".contains(c);
        let rest = self.cursor.rest().strip_prefix(skipped);
        rest.is_some_and(|rest| L::starts_relation(rest.trim_start_matches(opens)))
    }

    fn pattern(&mut self) -> Result<Id> {
        let mut choices = Vec::new();
        while choices.is_empty() || self.cursor.eat("|") {
            let mut parts = vec![self.target()?];
            if self.at_relation("") {
                parts.push(self.relations()?);
            }
            choices.push(self.join(parts, Condition::All)?);
        }
        self.join(choices, Condition::Any)
    }

    fn known_name(&mut self) -> Result<usize> {
        let place = self.cursor.clone();
        let name = self.cursor.name()?;
        let known = self.read.names.iter().position(|known| known == name);
        known.ok_or_else(|| place.fault(&format!("no node before this is named {}", quoted(name))))
    }

    fn target(&mut self) -> Result<Id> {
        let open = self.cursor.clone();
        let node = if self.cursor.eat("=") {
            return self.known_name().and_then(|name| self.add(Condition::Same(name)));
        } else if self.cursor.eat("~") {
            self.known_name().and_then(|name| self.add(Condition::Alike(name)))?
        } else if self.cursor.eat("(") {
            let inside = self.nested(Self::pattern)?;
            self.cursor.close(")", &open)?;
            inside
        } else {
            self.described()?
        };
        if self.cursor.rest().starts_with("==") || !self.cursor.eat("=") {
            return Ok(node);
        }
        let number = number_of(self.cursor.name()?, &mut self.read.names);
        let named = self.add(Condition::Named(number))?;
        self.add(Condition::All(vec![node, named]))
    }

    /// A description with its variable groups.
    fn described(&mut self) -> Result<Id> {
        let description = L::description(&mut self.cursor)?;
        let groups = L::groups(&description);
        let described = self.add(Condition::Described(description))?;
        let mut parts = vec![described];
        while self.cursor.peek() == Some('#') {
            let place = self.cursor.clone();
            self.cursor.take(1);
            let Some(group) = self.cursor.number().filter(|_| self.cursor.eat("%")) else {
                return Err(place.expected("a variable group, such as #1%name,"));
            };
            match groups {
                None => {
                    return Err(place.fault("a variable group follows one /regular expression/"));
                }
                Some(count) if group >= count => {
                    let cause = format!("the regular expression has no group {group}; add (...)");
                    return Err(place.fault(&cause));
                }
                Some(_) => {}
            }
            let variable = number_of(self.cursor.name()?, &mut self.read.variables);
            parts.push(self.add(Condition::Captured { described, group, variable })?);
        }
        self.join(parts, Condition::All)
    }

    /// What follows `<...`: each child in turn, and no further one.
    fn children(&mut self) -> Result<Id> {
        let open = self.cursor.clone();
        if !self.cursor.eat("{") {
            return Err(open.expected("the children in braces, as in <... { DT ; NN },"));
        }
        let mut children = vec![self.pattern()?];
        while self.cursor.eat(";") {
            children.push(self.pattern()?);
        }
        self.cursor.close("}", &open)?;
        children.push(self.add(Condition::All(Vec::new()))?);
        let mut parts = Vec::new();
        for (relation, child) in (0..).map_while(L::nth_child).zip(children) {
            parts.push(self.add(Condition::Related(relation, child))?);
        }
        if let Some(further) = parts.pop() {
            parts.push(self.add(Condition::Not(further))?);
        }
        self.join(parts, Condition::All)
    }

    fn relations(&mut self) -> Result<Id> {
        let mut choices = Vec::new();
        loop {
            let mut parts = vec![self.one()?];
            while self.cursor.eat("&") || self.at_relation("") {
                parts.push(self.one()?);
            }
            choices.push(self.join(parts, Condition::All)?);
            if !(self.at_relation("|") && self.cursor.eat("|")) {
                return self.join(choices, Condition::Any);
            }
        }
    }

    fn one(&mut self) -> Result<Id> {
        for (mark, modify) in [("!", Condition::Not as fn(_) -> _), ("?", Condition::Optional)] {
            if self.cursor.eat(mark) {
                let inside = self.nested(Self::one)?;
                return self.add(modify(inside));
            }
        }
        let open = self.cursor.clone();
        for (opener, closer) in [("[", "]"), ("(", ")")] {
            if self.cursor.eat(opener) {
                let inside = self.nested(Self::relations)?;
                self.cursor.close(closer, &open)?;
                return Ok(inside);
            }
        }
        if L::nth_child(0).is_some() && self.cursor.eat("<...") {
            return self.nested(Self::children);
        }
        let relation = L::relation(&mut self.cursor)?;
        let (mut here, mut there) = (Vec::new(), Vec::new());
        while self.at_arc_name() {
            let Some((is_down, description)) = L::arc(&relation) else {
                return Err(self.cursor.fault("only a relation of one arc, such as >, has a name"));
            };
            let named = self.arc_name(description)?;
            (if is_down { &mut there } else { &mut here }).push(named);
        }
        there.insert(0, self.target()?);
        let target = self.join(there, Condition::All)?;
        here.insert(0, self.add(Condition::Related(relation, target))?);
        self.join(here, Condition::All)
    }

    /// Whether `=name` or `~name` comes next, and a word after it. Alone, it is the word itself.
    fn at_arc_name(&self) -> bool {
        let rest = self.cursor.rest().strip_prefix(['=', '~']).map(str::trim_start);
        let after = |rest: &str| {
            let rest = rest.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
            let opens = |c: char| c.is_whitespace() || "(![".contains(c);
            rest.starts_with(['=', '~']) || rest.trim_start_matches(opens).starts_with('{')
        };
        L::partition().is_some() && rest.is_some_and(after)
    }

    /// `=name` names the arc, and `~name` its relation.
    fn arc_name(&mut self, description: L::Description) -> Result<Id> {
        if self.cursor.take(1) == "=" {
            let name = number_of(self.cursor.name()?, &mut self.read.names);
            self.read.arcs.push(name);
            return self.add(Condition::Named(name));
        }
        let variable = number_of(self.cursor.name()?, &mut self.read.variables);
        let described = self.add(Condition::Described(description))?;
        self.add(Condition::Captured { described, group: 0, variable })
    }
}
