//! Features with finite values, as in the appendix of Pereira and Wright.
//!
//! A builder holds the rules without their features, and the constraints beside them. A category with
//! constraints in a body is a helper with one rule. A helper's features are the variables within it,
//! so a variable means the same in a whole written rule, its sugar included.
//!
//! 1. `scheme` makes each rule one graph of feature `structure`s.
//! 2. `instances` finds, from the words up, what each category can be.
//! 3. `expand` writes the instances that the start symbol uses as a plain grammar, and `spelling` names them.

#[cfg(feature = "full")]
mod expand;
#[cfg(feature = "full")]
mod instances;
#[cfg(feature = "full")]
mod scheme;
#[cfg(feature = "full")]
mod spelling;
#[cfg(feature = "full")]
mod structure;

use std::borrow::Cow;
use std::fmt;

use rustc_hash::FxHashMap;

use super::{GrammarBuilder, NonterminalId, RuleId, SymbolId};
use crate::error::{Diagnostic, Error, Limit, Problem, Site};
use crate::support::{IdMap, Index, index_type, nearest};
use crate::weight::Weight;

/// The feature that NLTK writes after a slash.
pub const SLASH: &str = "/";
/// Its value where there is no slash.
pub const NO_SLASH: &str = "False";
/// The feature that NLTK writes before the bracket of a nested structure, as `NP` in `[gap=NP[n=s]]`.
pub const TYPE: &str = "*type*";
/// How deep feature structures may be nested, as in NLTK. It bounds the recursion on them.
pub const DEEPEST_STRUCTURE: usize = 100;

index_type! {
    /// Some rules that count once wherever their features come out equal, as they do in NLTK.
    pub struct TwinsId;
}

/// What a rule asks of one feature.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// Its name.
    pub feature: String,
    /// What its value must be.
    pub value: Wanted,
    /// Where that was written.
    pub site: Site,
}

/// The right side of a [`Constraint`].
#[derive(Clone, Debug)]
pub enum Wanted {
    /// Any of these.
    OneOf(Vec<String>),
    /// The same wherever this variable stands in the rule.
    Variable(String),
    /// The same as that of the head's feature of this name.
    AsHead,
    /// A nested feature structure.
    Structure {
        /// A variable that stands for it elsewhere in the same category.
        tag: Option<String>,
        /// Each on a feature of its own.
        constraints: Vec<Constraint>,
    },
}

#[derive(Clone, Copy)]
struct Feature<'a> {
    name: &'a str,
    /// The values that it may have, if they were declared.
    values: Option<&'a [String]>,
}

#[derive(Clone, Debug)]
struct Constrained {
    category: NonterminalId,
    constraints: Vec<Constraint>,
}

#[derive(Clone, Debug, Default)]
pub struct Features {
    /// For each declared category, its features with their values.
    declared: IdMap<NonterminalId, Vec<(String, Vec<String>)>>,
    /// By rule: the category that is constrained, and how. That is the head, or a helper's one symbol.
    constraints: IdMap<RuleId, Constrained>,
    /// The helper for each constrained category, by its spelling.
    helpers: FxHashMap<String, SymbolId>,
    rule_of_helper: IdMap<NonterminalId, RuleId>,
    twins: IdMap<RuleId, TwinsId>,
    /// What a file asks of the root of a tree, if that is this category.
    #[cfg(feature = "full")]
    start: Option<Constrained>,
}

impl Features {
    pub fn is_empty(&self) -> bool {
        self.constraints.is_empty()
    }

    /// A rule's own constraints, as they were written.
    #[cfg_attr(on_demand, inline)]
    pub fn of_rule(&self, rule: RuleId) -> Vec<String> {
        self.constraints.get(rule).iter().flat_map(|it| &it.constraints).map(Constraint::to_string).collect()
    }
}

#[doc(hidden)]
impl GrammarBuilder {
    /// Says which features a category has, and which values each can take.
    #[cfg_attr(on_demand, inline)]
    pub fn declare_category(&mut self, name: &str, features: Vec<(String, Vec<String>)>) {
        let category = self.nonterminal(name).nonterminal().expect("it is one");
        for (at, (feature, _)) in features.iter().enumerate() {
            if features[..at].iter().any(|(earlier, _)| earlier == feature) {
                self.complain(format!("the feature `{feature}` is declared twice"));
                break;
            }
        }
        if self.features.declared.insert(category, features).is_some() {
            self.complain(format!("`{name}` is declared twice"));
        }
    }

    /// A category with constraints, for the body of a rule.
    #[cfg_attr(on_demand, inline)]
    pub fn constrained(&mut self, name: &str, constraints: Vec<Constraint>) -> SymbolId {
        let category = self.nonterminal(name);
        let Some(id) = category.nonterminal().filter(|_| !constraints.is_empty()) else { return category };
        let spelled = format!("{name}{}", Bracketed(&constraints));
        if let Some(&helper) = self.features.helpers.get(&spelled) {
            return helper;
        }
        let helper = self.helper(&spelled);
        let rule = RuleId::new(self.heads.len());
        self.features.constraints.insert(rule, Constrained { category: id, constraints });
        self.features.rule_of_helper.insert(helper, rule);
        self.add_rule(helper, [category], Weight::ONE);
        *self.features.helpers.entry(spelled).or_insert(helper.symbol())
    }

    /// Constrains the head of the last rule.
    pub fn constrain_head(&mut self, constraints: Vec<Constraint>) {
        if let Some(&head) = self.heads.last().filter(|_| !constraints.is_empty()) {
            self.features
                .constraints
                .insert(RuleId::new(self.heads.len() - 1), Constrained { category: head, constraints });
        }
    }

    /// Makes the last rule one of these twins, which must all have the same categories and words.
    pub fn join_twins(&mut self, twins: TwinsId) {
        self.features.twins.insert(RuleId::new(self.heads.len() - 1), twins);
    }

    /// The same grammar with no features. The checks must have passed.
    #[cfg_attr(on_demand, inline)]
    pub fn without_features(&self) -> Result<Cow<'_, Self>, Error> {
        if self.features.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        #[cfg(feature = "full")]
        return expand::expand(self).map(Cow::Owned).map_err(|error| error.at(&self.site));
        #[cfg(not(feature = "full"))]
        Err(Error::malformed(&self.site, "features need the package `semigram`"))
    }
}

impl GrammarBuilder {
    /// Names the start symbol, and what a whole sentence must agree with.
    #[cfg(feature = "full")]
    #[cfg_attr(on_demand, inline)]
    pub fn constrained_start(&mut self, name: &str, constraints: Vec<Constraint>) {
        self.features.start = self.start(name).start.map(|category| Constrained { category, constraints });
    }

    /// Each category's features with their values. In a file a feature exists by being used, and
    /// takes any value.
    #[cfg_attr(on_demand, inline)]
    fn categories(&self) -> Vec<Vec<Feature<'_>>> {
        let mut categories = vec![Vec::new(); self.nonterminals.len()];
        for (category, features) in self.features.declared.iter() {
            categories[category.index()]
                .extend(features.iter().map(|(name, values)| Feature { name, values: Some(values) }));
        }
        let mut used = Vec::new();
        for (_, Constrained { category, constraints }) in self.features.constraints.iter() {
            let in_files = constraints.iter().filter(|it| matches!(it.site, Site::Text { .. }));
            used.extend(in_files.map(|it| (*category, it.feature.as_str())));
        }
        used.sort_unstable();
        used.dedup();
        for (category, feature) in used {
            if !self.features.declared.contains_key(category) {
                categories[category.index()].push(Feature { name: feature, values: None });
            }
        }
        categories
    }

    /// A category's features are compared in pairs, so each pair counts as an entry of the grammar.
    #[cfg_attr(on_demand, inline)]
    fn check_width(&self, categories: &[Vec<Feature<'_>>]) -> Result<(), Error> {
        let widest = categories.iter().map(Vec::len).max().unwrap_or(0);
        self.limits.check(Limit::GrammarSize, widest.saturating_mul(widest))
    }

    /// Unknown features and values.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn check_features(&self) -> Vec<Diagnostic> {
        if self.features.is_empty() {
            return Vec::new();
        }
        let categories = self.categories();
        let mut found = Vec::new();
        if self.check_width(&categories).is_err() {
            // The expansion reports it.
            return found;
        }
        for (rule, Constrained { category, constraints }) in self.features.constraints.iter() {
            let name = self.nonterminals.get(*category);
            let features = &categories[category.index()];
            for (at, constraint) in constraints.iter().enumerate() {
                let feature = constraint.feature.as_str();
                let message = match (features.iter().find(|it| it.name == feature), &constraint.value) {
                    (None, _) => no_such_feature(name, feature, features),
                    _ if constraints[..at].iter().any(|other| other.feature == feature) => {
                        format!("the feature `{feature}` is given twice")
                    }
                    (_, Wanted::AsHead) if self.heads[rule.index()] == *category => {
                        "`!` stands for the head's value, so it belongs in the body".to_owned()
                    }
                    (Some(Feature { values: Some(known), .. }), Wanted::OneOf(values)) => {
                        let Some(value) = values.iter().find(|value| !known.contains(value)) else { continue };
                        format!("`{value}` is no value of `{feature}` in `{name}`; there are `{}`", known.join("`, `"))
                    }
                    _ => continue,
                };
                found.push(Diagnostic::error(Problem::Malformed, &constraint.site, message));
            }
        }
        found
    }
}

#[cfg_attr(on_demand, inline)]
fn no_such_feature(category: &str, feature: &str, features: &[Feature<'_>]) -> String {
    match nearest(feature, features.iter().map(|it| it.name)) {
        Some(other) => format!("`{category}` has no feature `{feature}`; the nearest is `{other}`"),
        None => format!("`{category}` has no features; declare them, as in `category {category}[{feature} = (a, b)];`"),
    }
}

impl fmt::Display for Constraint {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Wanted::OneOf(values) => write!(f, "{}={}", self.feature, values.join("|")),
            Wanted::Variable(name) => write!(f, "{}=?{name}", self.feature),
            Wanted::AsHead => write!(f, "{}=!", self.feature),
            Wanted::Structure { tag, constraints } => {
                write!(f, "{}={}{}", self.feature, tag.as_deref().unwrap_or_default(), Bracketed(constraints))
            }
        }
    }
}

/// Some constraints as they are written: `[n=s, p=?x]`.
#[derive(Debug)]
pub struct Bracketed<'a>(pub &'a [Constraint]);

impl fmt::Display for Bracketed<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("[")?;
        for (at, constraint) in self.0.iter().enumerate() {
            write!(f, "{}{constraint}", if at == 0 { "" } else { ", " })?;
        }
        f.write_str("]")
    }
}
