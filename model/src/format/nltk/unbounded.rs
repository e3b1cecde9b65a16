//! The features that have infinitely many values, such as a sentence's meaning.
//!
//! No context-free grammar can hold them, so they are dropped, with a warning. That changes no
//! sentence's trees as long as the rules only pass such a feature up, and never test it.

use rustc_hash::FxHashMap;

use super::{Category, Production};
use crate::error::{Diagnostic, Problem, Site};
use crate::format::Document;
use crate::format::document::excerpt;
use crate::grammar::{Constraint, Wanted};

/// A place where a feature gets such a value.
pub(super) struct Unbounded {
    pub feature: String,
    /// With the features that it is nested in, as in `SEM.CORE`.
    pub path: String,
    /// What its values are, for the warning.
    pub values: &'static str,
    pub site: Site,
}

/// Drops each feature that is among `found`, or that grows and is never tested. Returns the warnings.
#[cfg_attr(on_demand, inline)]
pub(super) fn drop_features(
    document: &Document,
    found: Vec<Unbounded>,
    productions: &mut [Production<'_>],
    start: &mut Category<'_>,
) -> Vec<Diagnostic> {
    let mut growing = FxHashMap::default();
    let mut tested = FxHashMap::default();
    for production in productions.iter() {
        let occurrences = Occurrences::in_body(production);
        for constraint in occurrences.all.iter().filter(|constraint| occurrences.is_test(constraint)) {
            tested.entry(constraint.feature.clone()).or_insert(production.line);
        }
        for constraint in production.head.constraints.iter().filter(|constraint| occurrences.grows(constraint)) {
            growing.entry(constraint.feature.clone()).or_insert(production.line);
        }
    }

    let mut dropped = FxHashMap::default();
    // One that grows and is tested may still have finitely many values, so it is left to the expansion.
    for (feature, line) in growing.into_iter().filter(|(feature, _)| !tested.contains_key(feature)) {
        let values = "structures that rules nest ever deeper";
        let unbounded =
            Unbounded { feature: feature.clone(), path: feature.clone(), values, site: document.site(Some(line)) };
        dropped.insert(feature, unbounded);
    }
    for unbounded in found {
        dropped.entry(unbounded.feature.clone()).or_insert(unbounded);
    }
    if dropped.is_empty() {
        return Vec::new();
    }

    for production in productions {
        let mut removed = String::new();
        for category in production.categories_mut() {
            remove(&mut category.constraints, &dropped, &mut removed);
        }
        production.dropped = removed;
    }
    remove(&mut start.constraints, &dropped, &mut String::new());

    let mut features: Vec<&str> = dropped.keys().map(String::as_str).collect();
    features.sort_unstable();
    let warn = |feature: &str| {
        let Unbounded { path, values, site, .. } = &dropped[feature];
        let mut message =
            format!("the grammar is read without the feature {}, whose values are {values}", excerpt(path));
        if let Some(line) = tested.get(feature) {
            message += &format!("; line {line} tests it, so more may be accepted than NLTK accepts");
        }
        Diagnostic::warning(Problem::Guessed, site, message)
    };
    features.into_iter().map(warn).collect()
}

#[cfg_attr(on_demand, inline)]
fn remove(constraints: &mut Vec<Constraint>, dropped: &FxHashMap<String, Unbounded>, removed: &mut String) {
    constraints.retain_mut(|constraint| {
        if dropped.contains_key(&constraint.feature) {
            *removed += &format!("{constraint};");
            return false;
        }
        if let Wanted::Structure { constraints, .. } = &mut constraint.value {
            remove(constraints, dropped, removed);
        }
        true
    });
}

/// Some constraints, with those that are nested in them.
#[derive(Default)]
struct Occurrences<'c> {
    all: Vec<&'c Constraint>,
    /// For each variable, the features that it is the value of.
    variables: FxHashMap<&'c str, Vec<&'c str>>,
}

impl<'c> Occurrences<'c> {
    #[cfg_attr(on_demand, inline)]
    fn in_body(production: &'c Production<'_>) -> Self {
        let mut occurrences = Self::default();
        for child in production.children() {
            occurrences.add(&child.constraints);
        }
        occurrences
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, constraints: &'c [Constraint]) {
        for constraint in constraints {
            self.all.push(constraint);
            match &constraint.value {
                Wanted::Variable(name) => self.variables.entry(name).or_default().push(&constraint.feature),
                Wanted::Structure { constraints, .. } => self.add(constraints),
                Wanted::OneOf(_) | Wanted::AsHead => {}
            }
        }
    }

    /// Only a variable that stands once in the body takes any value.
    #[cfg_attr(on_demand, inline)]
    fn is_test(&self, constraint: &Constraint) -> bool {
        !matches!(&constraint.value, Wanted::Variable(name) if self.variables[name.as_str()].len() == 1)
    }

    /// Whether a feature of the head wraps a child's value of that same feature, as in `S[F=[G=?x]] -> S[F=?x]`.
    #[cfg_attr(on_demand, inline)]
    fn grows(&self, of_head: &Constraint) -> bool {
        let Wanted::Structure { constraints, .. } = &of_head.value else { return false };
        let mut inside = Occurrences::default();
        inside.add(constraints);
        let mut sources = inside.variables.keys().filter_map(|name| self.variables.get(*name)).flatten();
        sources.any(|&feature| feature == of_head.feature)
    }
}
