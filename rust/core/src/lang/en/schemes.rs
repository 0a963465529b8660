//! The relations of the English dependency schemes, without subtypes.

use crate::lang::universal::relations;

pub const STANFORD: &str = "abbrev acomp advcl advmod amod appos attr aux auxpass cc ccomp complm conj \
    cop csubj csubjpass dep det discourse dobj expl goeswith infmod iobj mark mwe neg nn npadvmod \
    nsubj nsubjpass num number parataxis partmod pcomp pobj poss possessive preconj predet prep prt \
    punct purpcl quantmod rcmod rel root tmod vmod xcomp";

pub const SPACY: &str = "acl acomp advcl advmod agent amod appos attr aux auxpass case cc ccomp \
    compound conj csubj csubjpass dative dep det dobj expl intj mark meta neg nmod npadvmod nsubj \
    nsubjpass nummod oprd parataxis pcomp pobj poss preconj predet prep prt punct quantmod relcl \
    root xcomp";

/// Today's name of a relation in English UD.
pub fn current_name(relation: &str) -> &str {
    match relation {
        "nmod:tmod" | "nmod:npmod" => "nmod:unmarked",
        "obl:tmod" | "obl:npmod" => "obl:unmarked",
        _ => relations::renamed(relation).unwrap_or(relation),
    }
}
