//! What a rule's name means in one file.
//!
//! A rule of the first file is a nonterminal of its own name, and any other is `grammar.rule`.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::imports::File;
use super::outline::simple_name;
use super::tokens::Token;
use crate::error::Error;
use crate::format::document::excerpt;

/// Some files, by their numbers.
type Owners = SmallVec<[usize; 1]>;

pub(super) struct Scope<'a> {
    files: &'a [File<'a>],
    /// For each file, what its nonterminals begin with.
    prefixes: &'a [String],
    own: usize,
    /// For each imported rule, the files that it is imported from.
    imported: FxHashMap<&'a str, Owners>,
    /// For the full and the simple name of each grammar that is used, the files that have it.
    grammars: FxHashMap<&'a str, Owners>,
}

/// No two files share a prefix, even if they share a name.
#[cfg_attr(on_demand, inline)]
pub(super) fn prefixes(files: &[File<'_>]) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let prefix = |(number, file): (usize, &'_ File<'_>)| match number {
        0 => String::new(),
        _ if taken.insert(file.name.clone()) => format!("{}.", file.name),
        _ => format!("{}:{number}.", file.name),
    };
    files.iter().enumerate().map(prefix).collect()
}

impl<'a> Scope<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(files: &'a [File<'a>], prefixes: &'a [String], own: usize) -> Result<Self, Error> {
        let mut scope = Self { files, prefixes, own, imported: FxHashMap::default(), grammars: FxHashMap::default() };
        let add = |owners: &mut Owners, file: usize| {
            if !owners.contains(&file) {
                owners.push(file);
            }
        };
        let file = &files[own];
        let mut mistakes = Vec::new();
        let mut seen = FxHashSet::default();
        for (line, (grammar, rule)) in file.outline.imports.iter().filter(|(_, import)| seen.insert(import)) {
            let other = file.uses[grammar];
            add(scope.grammars.entry(simple_name(grammar)).or_default(), other);
            let rules = if rule == "*" { &files[other].outline.public } else { std::slice::from_ref(rule) };
            for rule in rules {
                if let Err(cause) = scope.rule_of(other, rule) {
                    mistakes.push((*line, cause));
                }
                add(scope.imported.entry(rule).or_default(), other);
            }
        }
        for (grammar, &other) in &file.uses {
            add(scope.grammars.entry(grammar).or_default(), other);
        }
        file.document.report(mistakes).map(|()| scope)
    }

    /// The nonterminal for what stands between `<` and `>`. A rule of the file hides an imported one.
    #[cfg_attr(on_demand, inline)]
    pub fn resolve(&self, name: &str) -> Result<String, String> {
        let file = &self.files[self.own];
        let (owners, rule) = match name.rsplit_once('.') {
            _ if file.outline.rules.contains_key(name) => (None, name),
            Some((grammar, rule)) if file.is_called(grammar) && !self.grammars.contains_key(grammar) => (None, rule),
            Some((grammar, rule)) if file.is_called(grammar) && file.outline.rules.contains_key(rule) => (None, rule),
            Some((grammar, rule)) => (self.grammars.get(grammar), rule),
            None => (self.imported.get(name), name),
        };
        let Some(owners) = owners else { return self.rule_of(self.own, rule) };
        let mut having = owners.iter().filter(|&&owner| self.rule_of(owner, rule).is_ok());
        match (having.next(), having.next()) {
            (Some(&one), Some(&other)) => {
                let [one, other] = [one, other].map(|it| excerpt(&format!("<{}.{rule}>", self.files[it].name)));
                Err(format!("{} is ambiguous; write {one} or {other}", Token::Name(name).shown()))
            }
            (only, _) => self.rule_of(*only.unwrap_or(&owners[0]), rule),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn rule_of(&self, owner: usize, rule: &str) -> Result<String, String> {
        let shown = || Token::Name(rule).shown();
        let grammar = || excerpt(&self.files[owner].name);
        match (self.files[owner].outline.rules.get(rule), owner == self.own) {
            // With a dot, a rule of one file could pass for a rule of another.
            (Some(_), true) | (Some(true), _) if rule.contains('.') && self.files.len() > 1 => {
                Ok(format!("{}<{rule}>", self.prefixes[owner]))
            }
            (Some(_), true) | (Some(true), _) => Ok(format!("{}{rule}", self.prefixes[owner])),
            (Some(false), false) => Err(format!("{} is not public in the grammar {}", shown(), grammar())),
            (None, false) => Err(format!("the grammar {} has no rule {}", grammar(), shown())),
            (None, true) => Err(format!("{} is neither defined nor imported", shown())),
        }
    }
}
