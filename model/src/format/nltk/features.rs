//! The categories of NLTK's feature grammars: `NP[AGR=[NUM=?n], +def]/PP`, by recursive descent.

use super::printed::python_string;
use super::unbounded::Unbounded;
use super::{Category, Production, constraint};
use crate::error::Site;
use crate::format::document::{excerpt, typographic_quote};
use crate::grammar::{Bracketed, Constraint, DEEPEST_STRUCTURE, NO_SLASH, SLASH, TYPE, Wanted};

/// The feature that keeps lists of different lengths from unifying.
const LENGTH: &str = "*length*";

pub(super) struct CategoryParser<'p, 't> {
    rest: &'t str,
    site: &'p Site,
    /// The features that lead to the value at hand.
    path: Vec<&'t str>,
    /// A tag such as `(1)` holds in one category. How much text is left tells that from the others of its rule.
    scope: usize,
    tags: Vec<&'t str>,
    unbounded: &'p mut Vec<Unbounded>,
}

impl<'p, 't> CategoryParser<'p, 't> {
    pub fn new(text: &'t str, site: &'p Site, unbounded: &'p mut Vec<Unbounded>) -> Self {
        Self { rest: text, site, path: Vec::new(), scope: text.len(), tags: Vec::new(), unbounded }
    }

    /// The category that the text begins with, whose name is empty if there is none; and the rest.
    #[cfg_attr(on_demand, inline)]
    pub fn category(mut self) -> Result<(Category<'t>, &'t str), String> {
        if self.rest.starts_with('?') {
            return Err(unsupported("a variable in place of a category", self.rest));
        }
        let name = self.atom();
        let constraints = if name.is_empty() { Vec::new() } else { self.features_and_slash()? };
        Ok((Category { name, constraints }, self.rest.trim_start()))
    }

    /// What may follow a name.
    #[cfg_attr(on_demand, inline)]
    fn features_and_slash(&mut self) -> Result<Vec<Constraint>, String> {
        let mut constraints = Vec::new();
        // A weight has a space before its bracket, and features have none.
        if let Some(inside) = self.rest.strip_prefix('[') {
            self.rest = inside;
            while !self.eat("]") {
                let next = self.feature()?;
                if !self.eat(",") && !self.rest.trim_start().starts_with(']') {
                    let found = excerpt(self.rest.trim_start());
                    return Err(format!("expected `,` or `]` after the feature `{}`, found {found}", next.feature));
                }
                constraints.push(next);
            }
        }
        if self.eat("/") {
            let value = self.within(SLASH, Self::structure)?;
            constraints.push(constraint(SLASH, value, self.site));
        }
        let mut names: Vec<&str> = constraints.iter().map(|it| it.feature.as_str()).collect();
        names.sort_unstable();
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(format!("the feature `{}` is given twice", pair[0])),
            None => Ok(constraints),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn feature(&mut self) -> Result<Constraint, String> {
        let text = self.rest.trim_start();
        let truth = [("+", "True"), ("-", "False")].into_iter().find(|(sign, _)| self.eat(sign));
        self.rest = self.rest.trim_start();
        let written = self.take_while(|letter| !letter.is_whitespace() && !"()<>\"'=[],".contains(letter));
        let feature = match written {
            "*slash*" => SLASH,
            TYPE if !self.path.is_empty() => TYPE,
            _ if written.starts_with(['*', '/']) => return Err(unsupported("a special feature", text)),
            _ => written,
        };
        let value = match truth {
            Some((_, truth)) if !feature.is_empty() => one(truth),
            None if !feature.is_empty() && self.eat("->") => self.reference()?,
            None if !feature.is_empty() && self.eat("=") => self.within(feature, Self::value)?,
            _ => return Err(format!("expected a feature, such as `NUM=sg`, or `]`, found {}", excerpt(text))),
        };
        Ok(constraint(feature, value, self.site))
    }

    #[cfg_attr(on_demand, inline)]
    fn within(&mut self, feature: &'t str, read: fn(&mut Self) -> Result<Wanted, String>) -> Result<Wanted, String> {
        if self.path.len() == DEEPEST_STRUCTURE {
            return Err(format!("features are nested more than {DEEPEST_STRUCTURE} deep"));
        }
        self.path.push(feature);
        self.rest = self.rest.trim_start();
        let value = read(self);
        self.path.pop();
        value
    }

    #[cfg_attr(on_demand, inline)]
    fn value(&mut self) -> Result<Wanted, String> {
        let text = self.rest;
        if let Some(complaint) = text.chars().next().and_then(typographic_quote) {
            return Err(complaint);
        }
        if let Some(literal) = python_string(text) {
            let (value, rest) = literal?;
            self.rest = rest;
            // To NLTK, `'sg'` is `sg`, but `'3'` is not `3`.
            let is_constant = value.parse::<i64>().is_ok() || ["True", "False", "None"].contains(&&*value);
            return Ok(if is_constant { one(&format!("'{value}'")) } else { one(&value) });
        }
        self.tag();
        self.atom_or_variable();
        let is_structure = self.rest.starts_with('[');
        self.rest = text;
        match text.chars().next() {
            _ if is_structure => self.structure(),
            Some('<') => self.expression(),
            Some('(') => self.sequence("(", ")"),
            Some('{') => self.sequence("{", "}"),
            _ => match self.atom_or_variable() {
                Some(Wanted::OneOf(atom)) => {
                    Ok(atom[0].parse::<i64>().map_or(one(&atom[0]), |it| one(&it.to_string())))
                }
                Some(variable) => Ok(variable),
                None => Err(format!("expected the value of a feature, found {}", excerpt(text))),
            },
        }
    }

    /// `(1)NP[NUM=sg]/PP`, of which only the name or the brackets must be there; or a list.
    #[cfg_attr(on_demand, inline)]
    fn structure(&mut self) -> Result<Wanted, String> {
        let tag = self.tag();
        if let Some(tag) = tag {
            if self.tags.contains(&tag) {
                return Err(format!("the tag `({tag})` is given twice"));
            }
            self.tags.push(tag);
        }
        let name = self.atom_or_variable();
        let mut constraints = match &name {
            None if !self.rest.starts_with('[') => {
                return Err(format!("expected a category, found {}", excerpt(self.rest)));
            }
            None if self.is_list() => self.list()?,
            _ => self.features_and_slash()?,
        };
        if let Some(name) = name {
            if constraints.iter().any(|it| it.feature == TYPE) {
                return Err(format!("the feature `{TYPE}` is given twice"));
            }
            constraints.push(constraint(TYPE, name, self.site));
        }
        Ok(Wanted::Structure { tag: tag.map(|tag| self.variable_for(tag)), constraints })
    }

    /// Whether the bracket at hand opens `[a, b]` and not `[a=b]`, `[+a]` or `[]`.
    #[cfg_attr(on_demand, inline)]
    fn is_list(&self) -> bool {
        let inside = self.rest[1..].trim_start();
        let is_signed = inside.starts_with(['+', '-']) && !inside[1..].starts_with(|it: char| it.is_ascii_digit());
        let end = inside.find(['=', '>', ',', ']', '[', '(', '{', '<', '\'', '"']).unwrap_or(0);
        !(is_signed || inside.starts_with(']') || inside[end..].starts_with(['=', '>']))
    }

    /// A list is a structure whose features are its places.
    #[cfg_attr(on_demand, inline)]
    fn list(&mut self) -> Result<Vec<Constraint>, String> {
        let feature = self.path.last().copied().unwrap_or_default();
        let mut places = Vec::new();
        self.eat("[");
        while !self.eat("]") {
            let value = if self.eat("->") { self.reference()? } else { self.within(feature, Self::value)? };
            places.push(constraint(&places.len().to_string(), value, self.site));
            if !self.eat(",") && !self.rest.trim_start().starts_with(']') {
                return Err(format!("expected `,` or `]` in a list, found {}", excerpt(self.rest.trim_start())));
            }
        }
        places.push(constraint(LENGTH, one(&places.len().to_string()), self.site));
        Ok(places)
    }

    /// A tuple or a set. It is one plain value, unless a rule builds it from others.
    #[cfg_attr(on_demand, inline)]
    fn sequence(&mut self, open: &str, close: &str) -> Result<Wanted, String> {
        let feature = self.path.last().copied().unwrap_or_default();
        let mut members = Vec::new();
        self.eat(open);
        // `(/)` is empty.
        self.eat("/");
        let mut is_built = false;
        while !self.eat(close) {
            let member = constraint("", self.within(feature, Self::value)?, self.site);
            members.push(Bracketed(&[member]).to_string());
            is_built |= self.eat("+");
            self.eat(",");
        }
        for member in &mut members {
            is_built |= member.contains("=?");
            *member = member["[=".len()..member.len() - 1].to_owned();
        }
        if is_built {
            self.note_unbounded("tuples or sets that rules build");
        } else if open == "{" {
            members.sort_unstable();
            members.dedup();
        }
        Ok(one(&format!("{open}{}{close}", members.join(","))))
    }

    /// A logical expression ends at the first `>` that is no part of an arrow.
    #[cfg_attr(on_demand, inline)]
    fn expression(&mut self) -> Result<Wanted, String> {
        let text = self.rest;
        let end = text.match_indices('>').map(|(at, _)| at).find(|&at| !text[..at].ends_with('-'));
        let end = end.ok_or_else(|| format!("{} lacks its closing `>`", excerpt(text)))?;
        self.rest = &text[end + 1..];
        self.note_unbounded("logical expressions");
        Ok(one(&text[..=end].split_whitespace().collect::<Vec<_>>().join(" ")))
    }

    #[cfg_attr(on_demand, inline)]
    fn note_unbounded(&mut self, values: &'static str) {
        let mut path = self.path.clone();
        path.dedup();
        let feature = path.last().copied().unwrap_or_default();
        self.unbounded.push(Unbounded {
            feature: feature.to_owned(),
            path: path.join("."),
            values,
            site: self.site.clone(),
        });
    }

    /// What follows `->`.
    #[cfg_attr(on_demand, inline)]
    fn reference(&mut self) -> Result<Wanted, String> {
        self.rest = self.rest.trim_start();
        let text = self.rest;
        match self.tag() {
            Some(tag) if self.tags.contains(&tag) => Ok(Wanted::Variable(self.variable_for(tag))),
            _ => Err(format!("expected a tag of this category, such as `(1)`, after `->`, found {}", excerpt(text))),
        }
    }

    fn variable_for(&self, tag: &str) -> String {
        format!("({tag}:{})", self.scope)
    }

    /// The number in `(1)`.
    #[cfg_attr(on_demand, inline)]
    fn tag(&mut self) -> Option<&'t str> {
        let inside = self.rest.strip_prefix('(')?;
        let (tag, rest) = inside.split_at(inside.find(|letter: char| !letter.is_ascii_digit())?);
        self.rest = rest.strip_prefix(')').filter(|_| !tag.is_empty())?.trim_start();
        Some(tag)
    }

    #[cfg_attr(on_demand, inline)]
    fn atom_or_variable(&mut self) -> Option<Wanted> {
        let is_variable = self.rest.starts_with('?') && self.eat("?");
        match self.atom() {
            "" => None,
            name if is_variable => Some(Wanted::Variable(name.to_owned())),
            atom => Some(one(atom)),
        }
    }

    /// A name or a bare value, which may be empty.
    #[cfg_attr(on_demand, inline)]
    fn atom(&mut self) -> &'t str {
        self.take_while(|letter| letter.is_alphanumeric() || "_-".contains(letter))
    }

    /// It stops at an arrow too.
    fn take_while(&mut self, is_part: fn(char) -> bool) -> &'t str {
        let text = self.rest;
        let end = text.char_indices().find(|&(at, letter)| !is_part(letter) || text[at..].starts_with("->"));
        let (taken, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
        self.rest = rest;
        taken
    }

    /// Skips white space and `mark`, if that comes next.
    fn eat(&mut self, mark: &str) -> bool {
        let Some(rest) = self.rest.trim_start().strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }
}

/// To NLTK, a structure that is written without a slash has none; it does not leave that open.
#[cfg_attr(on_demand, inline)]
pub(super) fn deny_slashes(productions: &mut [Production<'_>], start: &mut Category<'_>, site: &Site) {
    let categories = productions.iter_mut().flat_map(Production::categories_mut);
    let mut categories: Vec<&mut Vec<Constraint>> = categories.map(|category| &mut category.constraints).collect();
    categories.push(&mut start.constraints);
    let in_categories = categories.iter().any(|constraints| has_slash(constraints));
    let in_structures = categories.iter().any(|constraints| has_nested_slash(constraints));
    for constraints in categories {
        if in_structures {
            deny_nested_slashes(constraints, site);
        }
        if in_categories && !has_slash(constraints) {
            constraints.push(constraint(SLASH, one(NO_SLASH), site));
        }
    }
}

fn has_slash(constraints: &[Constraint]) -> bool {
    constraints.iter().any(|it| it.feature == SLASH)
}

fn has_nested_slash(constraints: &[Constraint]) -> bool {
    constraints.iter().any(|outer| match &outer.value {
        Wanted::Structure { constraints, .. } => has_slash(constraints) || has_nested_slash(constraints),
        _ => false,
    })
}

#[cfg_attr(on_demand, inline)]
fn deny_nested_slashes(constraints: &mut [Constraint], site: &Site) {
    for outer in constraints {
        if let Wanted::Structure { constraints, .. } = &mut outer.value {
            deny_nested_slashes(constraints, site);
            if !has_slash(constraints) {
                constraints.push(constraint(SLASH, one(NO_SLASH), site));
            }
        }
    }
}

fn one(value: &str) -> Wanted {
    Wanted::OneOf(vec![value.to_owned()])
}

#[cfg_attr(on_demand, inline)]
fn unsupported(what: &str, text: &str) -> String {
    format!("{} is {what}, which is not supported", excerpt(text))
}
