//! Rules with numbered variables. A constant is a variable that begins with one value.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Constraint, Wanted, no_such_feature};
use crate::error::{Diagnostic, Error, Limit, Problem};
use crate::grammar::{GrammarBuilder, NonterminalId, RuleId};
use crate::support::{Index, index_type};

index_type! {
    /// A set of values in a [`Sets`].
    pub(super) struct SetId;
}

/// Sets of values, each with one number. The first is that of all values.
pub(super) struct Sets<'a> {
    members: Vec<BTreeSet<&'a str>>,
    numbers: FxHashMap<BTreeSet<&'a str>, SetId>,
    meets: FxHashMap<(SetId, SetId), Option<SetId>>,
}

impl<'a> Sets<'a> {
    fn number(&mut self, set: BTreeSet<&'a str>) -> SetId {
        *self.numbers.entry(set).or_insert_with_key(|set| {
            self.members.push(set.clone());
            SetId::new(self.members.len() - 1)
        })
    }

    fn of(&mut self, values: Option<&'a [String]>) -> SetId {
        values.map_or(SetId::default(), |values| self.number(values.iter().map(String::as_str).collect()))
    }

    /// Empty for the set of all values.
    pub fn members(&self, set: SetId) -> &BTreeSet<&'a str> {
        &self.members[set.index()]
    }

    /// The intersection, unless it is empty.
    pub fn meet(&mut self, one: SetId, other: SetId) -> Option<SetId> {
        let (low, high) = (one.min(other), one.max(other));
        if low == high || low == SetId::default() {
            return Some(high);
        }
        if self.members(low).len() == 1 {
            return self.members(low).is_subset(self.members(high)).then_some(low);
        }
        if !self.meets.contains_key(&(low, high)) {
            let common = self.members(low) & self.members(high);
            let meet = (!common.is_empty()).then(|| self.number(common));
            self.meets.insert((low, high), meet);
        }
        self.meets[&(low, high)]
    }
}

/// A feature by its place in its category, with the variable that it must equal.
pub(super) type Link = (usize, usize);

pub(super) struct Scheme {
    /// `None` for the rule of a category's [`any`](Schemes::any).
    pub rule: Option<RuleId>,
    pub head: NonterminalId,
    /// For each variable, what it may be before anything is known of the body.
    pub variables: Vec<SetId>,
    /// The variable of each feature of the head.
    pub head_variables: Vec<usize>,
    /// The nonterminals of the body.
    pub body: Vec<(NonterminalId, Vec<Link>)>,
}

pub(super) struct Schemes<'a> {
    /// In the order of the rules.
    pub all: Vec<Scheme>,
    /// For each nonterminal, its features with their values.
    pub features: Vec<Vec<(String, SetId)>>,
    /// A nonterminal, numbered after the builder's, stands for each of these with any values.
    pub any: Vec<NonterminalId>,
    pub sets: Sets<'a>,
}

/// A constraint's variable. One that is shared with the head has a name that no user's has.
fn variable_of(constraint: &Constraint) -> Option<String> {
    match &constraint.value {
        Wanted::OneOf(_) => None,
        Wanted::Variable(name) => Some(format!("?{name}")),
        Wanted::AsHead => Some(format!("!{}", constraint.feature)),
    }
}

impl<'a> Schemes<'a> {
    pub fn new(builder: &'a GrammarBuilder) -> Result<Self, Error> {
        let mut sets =
            Sets { members: vec![BTreeSet::new()], numbers: FxHashMap::default(), meets: FxHashMap::default() };
        let categories = builder.categories();
        builder.check_width(&categories)?;
        let mut number = |features: &Vec<(&str, _)>| {
            features.iter().map(|&(name, values)| (name.to_owned(), sets.of(values))).collect()
        };
        let features = categories.iter().map(&mut number).collect();
        let mut schemes = Self { all: Vec::new(), features, any: Vec::new(), sets };
        // A helper's rules come after those of the helpers within it.
        for rule in RuleId::all(builder.heads.len()).filter(|rule| is_helper(builder, builder.heads[rule.index()])) {
            let own = builder.features.constraints.get(&rule).into_iter().flat_map(|it| &it.1).filter_map(variable_of);
            let within =
                body(builder, rule).filter(|&it| is_helper(builder, it)).flat_map(|it| &schemes.features[it.index()]);
            let variables: Vec<String> = own.chain(within.map(|it| it.0.clone())).collect();
            let features = &mut schemes.features[builder.heads[rule.index()].index()];
            features.extend(variables.into_iter().map(|name| (name, SetId::default())));
            features.sort_unstable();
            features.dedup();
        }
        let (mut any, mut mistakes, mut size) = (FxHashMap::default(), Vec::new(), 0);
        for rule in RuleId::all(builder.heads.len()) {
            let (head, site) = (builder.heads[rule.index()], &builder.rule_sites[rule.index()]);
            match schemes.scheme(builder, rule, &mut any) {
                Ok(scheme) => {
                    size += scheme.as_ref().map_or(0, |scheme| scheme.variables.len());
                    schemes.all.extend(scheme);
                }
                Err(feature) => {
                    let lack = no_such_feature(builder.nonterminals.get(head), &feature, &categories[head.index()]);
                    mistakes.push(Diagnostic::error(
                        Problem::Malformed,
                        site,
                        format!("the body has `{feature} = !`, but {lack}"),
                    ));
                }
            }
            builder.limits.check(Limit::GrammarSize, size)?;
        }
        Error::unless_clean(mistakes).map(|()| schemes)
    }

    /// `None` if the head's constraints cannot hold. Fails with a feature that `!` needs and the head lacks.
    fn scheme(
        &mut self,
        builder: &'a GrammarBuilder,
        rule: RuleId,
        any: &mut FxHashMap<NonterminalId, NonterminalId>,
    ) -> Result<Option<Scheme>, String> {
        let (head, constraints) = (builder.heads[rule.index()], builder.features.constraints.get(&rule));
        let mut variables = Variables::default();
        let mut links = Vec::new();
        for constraint in constraints.iter().flat_map(|it| &it.1) {
            let features = &self.features[constraints.map_or(head, |it| it.0).index()];
            let feature = features.iter().position(|it| it.0 == constraint.feature).expect("the checks passed");
            links.push((feature, variables.of(constraint, &mut self.sets)));
        }
        let is_wrapper = constraints.is_some_and(|it| it.0 != head);
        let mut symbols = Vec::new();
        for symbol in body(builder, rule) {
            symbols.push(match &self.features[symbol.index()] {
                _ if is_wrapper => (symbol, std::mem::take(&mut links)),
                features if features.is_empty() || is_helper(builder, symbol) => {
                    (symbol, features.iter().map(|feature| variables.named(&feature.0)).enumerate().collect())
                }
                _ => (*any.entry(symbol).or_insert_with(|| self.add_any(symbol)), Vec::new()),
            });
        }

        let (features, mut head_variables) = (&self.features[head.index()], Vec::new());
        for (at, (name, values)) in features.iter().enumerate() {
            let own = links.iter().find(|link| link.0 == at).map(|link| link.1);
            let shared = if is_helper(builder, head) {
                Some(variables.named(name))
            } else {
                variables.names.remove(&format!("!{name}"))
            };
            let variable = own.or(shared).unwrap_or_else(|| variables.fresh(SetId::default()));
            let links = symbols.iter_mut().flat_map(|symbol| &mut symbol.1);
            links.filter(|link| Some(link.1) == shared).for_each(|link| link.1 = variable);
            let Some(meet) = self.sets.meet(variables.sets[variable], *values) else { return Ok(None) };
            variables.sets[variable] = meet;
            head_variables.push(variable);
        }
        match variables.names.keys().filter_map(|name| name.strip_prefix('!')).min() {
            Some(feature) if !is_helper(builder, head) => Err(feature.to_owned()),
            _ => Ok(Some(Scheme { rule: Some(rule), head, variables: variables.sets, head_variables, body: symbols })),
        }
    }

    /// The variables of the start symbol's constraints, and their links. A feature that no rule gives it
    /// is open, and so has none.
    pub fn of_start(&mut self, builder: &'a GrammarBuilder) -> (Vec<SetId>, Vec<Link>) {
        let (mut variables, mut links) = (Variables::default(), Vec::new());
        for (start, constraints) in builder.features.start.iter().filter(|it| Some(it.0) == builder.start) {
            for constraint in constraints {
                let feature = self.features[start.index()].iter().position(|it| it.0 == constraint.feature);
                links.extend(feature.map(|feature| (feature, variables.of(constraint, &mut self.sets))));
            }
        }
        (variables.sets, links)
    }

    fn add_any(&mut self, category: NonterminalId) -> NonterminalId {
        let head = NonterminalId::new(self.features.len());
        self.features.push(Vec::new());
        self.any.push(category);
        self.all.push(Scheme {
            rule: None,
            head,
            variables: Vec::new(),
            head_variables: Vec::new(),
            body: vec![(category, Vec::new())],
        });
        head
    }
}

#[derive(Default)]
struct Variables {
    sets: Vec<SetId>,
    names: FxHashMap<String, usize>,
}

impl Variables {
    fn fresh(&mut self, set: SetId) -> usize {
        self.sets.push(set);
        self.sets.len() - 1
    }

    fn of<'a>(&mut self, constraint: &'a Constraint, sets: &mut Sets<'a>) -> usize {
        match &constraint.value {
            Wanted::OneOf(values) => self.fresh(sets.of(Some(values))),
            _ => self.named(&variable_of(constraint).unwrap_or_default()),
        }
    }

    fn named(&mut self, name: &str) -> usize {
        let variable = self.names.get(name).copied().unwrap_or_else(|| self.fresh(SetId::default()));
        *self.names.entry(name.to_owned()).or_insert(variable)
    }
}

pub(super) fn is_helper(builder: &GrammarBuilder, nonterminal: NonterminalId) -> bool {
    builder.shown_as.get(nonterminal.index()).is_none_or(Option::is_none)
}

fn body(builder: &GrammarBuilder, rule: RuleId) -> impl Iterator<Item = NonterminalId> {
    builder.bodies.get(rule).iter().filter_map(|symbol| symbol.nonterminal())
}
