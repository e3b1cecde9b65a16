//! Each rule as one feature graph, with links from its categories' features to the graph's nodes.
//!
//! ```text
//! S[n=?x] -> NP[n=?x] VP      becomes      S(x) -> "NP[n=?x]"(x) any-VP
//! ```

use rustc_hash::FxHashMap;

use super::structure::{Graph, Link, SetId, Sets, Value, ValueId};
use super::{Constraint, Feature, TwinsId, Wanted, no_such_feature};
use crate::error::{Diagnostic, Error, Limit, Problem};
use crate::grammar::{GrammarBuilder, NonterminalId, RuleId};
use crate::support::{IdMap, Index};

/// A rule, as unification needs it.
pub(super) struct Scheme<'a> {
    /// `None` for the rule of a category's [`any`](Schemes::any).
    pub rule: Option<RuleId>,
    pub twins: Option<TwinsId>,
    /// What the values may be before anything is known of the body.
    pub graph: Graph<'a>,
    pub head: NonterminalId,
    /// The node of each feature of the head.
    pub head_values: Vec<ValueId>,
    /// The nonterminals of the body.
    pub body: Vec<Child>,
}

pub(super) struct Child {
    pub nonterminal: NonterminalId,
    /// Sorted by feature.
    pub links: Vec<Link>,
}

/// A feature of a category, or a variable within a helper.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column {
    pub name: String,
    /// The values that it may have.
    pub domain: SetId,
}

pub(super) struct Schemes<'a> {
    /// In the order of the rules.
    pub all: Vec<Scheme<'a>>,
    /// The features of each nonterminal.
    pub features: Vec<Vec<Column>>,
    /// A nonterminal, numbered after the builder's, stands for each of these with any values.
    pub any: Vec<NonterminalId>,
    any_of: IdMap<NonterminalId, NonterminalId>,
    pub sets: Sets<'a>,
}

enum Outcome<'a> {
    Scheme(Scheme<'a>),
    /// The rule's own constraints cannot hold.
    Clash,
    /// The body has `feature = !`, and the head has no such feature.
    HeadLacks(String),
}

impl<'a> Schemes<'a> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(builder: &'a GrammarBuilder) -> Result<Self, Error> {
        let categories = builder.categories();
        builder.check_width(&categories)?;
        let mut sets = Sets::new();
        let mut column = |feature: &Feature<'a>| Column {
            name: feature.name.to_owned(),
            domain: feature.values.map_or(SetId::default(), |values| sets.of(values)),
        };
        let features = categories.iter().map(|features| features.iter().map(&mut column).collect()).collect();
        let mut schemes = Self { all: Vec::new(), features, any: Vec::new(), any_of: IdMap::default(), sets };
        schemes.give_helpers_features(builder);

        let mut mistakes = Vec::new();
        let mut size = 0;
        for rule in RuleId::all(builder.heads.len()) {
            match schemes.scheme(builder, rule) {
                Outcome::Scheme(scheme) => {
                    size += scheme.graph.len();
                    schemes.all.push(scheme);
                }
                Outcome::Clash => {}
                Outcome::HeadLacks(feature) => {
                    let head = builder.heads[rule.index()];
                    let lack = no_such_feature(builder.nonterminals.get(head), &feature, &categories[head.index()]);
                    let message = format!("the body has `{feature} = !`, but {lack}");
                    mistakes.push(Diagnostic::error(Problem::Malformed, &builder.rule_sites[rule.index()], message));
                }
            }
            builder.limits.check(Limit::GrammarSize, size)?;
        }
        Error::unless_clean(mistakes)?;
        Ok(schemes)
    }

    /// One pass is enough, since a helper's rules come after those of the helpers within it.
    #[cfg_attr(on_demand, inline)]
    fn give_helpers_features(&mut self, builder: &GrammarBuilder) {
        for rule in RuleId::all(builder.heads.len()) {
            let head = builder.heads[rule.index()];
            if !is_helper(builder, head) {
                continue;
            }
            let mut variables = Vec::new();
            if let Some(own) = builder.features.constraints.get(rule) {
                collect_variables(&own.constraints, &mut variables);
            }
            for inner in body(builder, rule).filter(|&symbol| is_helper(builder, symbol)) {
                variables.extend(self.features[inner.index()].iter().map(|feature| feature.name.clone()));
            }
            let features = &mut self.features[head.index()];
            features.extend(variables.into_iter().map(|name| Column { name, domain: SetId::default() }));
            features.sort_unstable();
            features.dedup();
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn scheme(&mut self, builder: &'a GrammarBuilder, rule: RuleId) -> Outcome<'a> {
        let head = builder.heads[rule.index()];
        let twins = builder.features.twins.get(rule).copied();
        let mut variables = Variables::default();
        let mut head_links = Vec::new();
        let mut children = Vec::new();
        match builder.features.constraints.get(rule) {
            // The helper that stands for a constrained category.
            Some(own) if own.category != head => {
                children.push(self.child(own.category, &own.constraints, &mut variables));
            }
            own => {
                if let Some(own) = own {
                    head_links = self.child(head, &own.constraints, &mut variables).links;
                }
                for symbol in body(builder, rule) {
                    children.push(match twins {
                        Some(_) => self.child_of_twin(builder, symbol, &mut variables),
                        None => self.child_as_written(builder, symbol, &mut variables),
                    });
                }
            }
        }

        let mut head_values = Vec::new();
        for (at, feature) in self.features[head.index()].iter().enumerate() {
            let value = variables.graph.add(Value::OneOf(feature.domain));
            let own = head_links.iter().find(|link| link.feature == at).map(|link| link.value);
            let shared = if is_helper(builder, head) {
                Some(variables.named(&feature.name))
            } else {
                variables.names.remove(&format!("!{}", feature.name))
            };
            for other in own.into_iter().chain(shared) {
                if !variables.graph.unify(&mut self.sets, value, other) {
                    return Outcome::Clash;
                }
            }
            head_values.push(value);
        }
        let unshared = variables.names.keys().filter_map(|name| name.strip_prefix('!')).min();
        if let Some(feature) = unshared.filter(|_| !is_helper(builder, head)) {
            return Outcome::HeadLacks(feature.to_owned());
        }
        Outcome::Scheme(Scheme { rule: Some(rule), twins, graph: variables.graph, head, head_values, body: children })
    }

    /// A category under these constraints. A feature that it does not have is open, and gets no link.
    #[cfg_attr(on_demand, inline)]
    fn child(
        &mut self,
        category: NonterminalId,
        constraints: &'a [Constraint],
        variables: &mut Variables<'a>,
    ) -> Child {
        let mut links = Vec::new();
        for constraint in constraints {
            let value = variables.value(constraint, &mut self.sets);
            let place = self.features[category.index()].iter().position(|it| it.name == constraint.feature);
            if let Some(feature) = place {
                links.push(Link { feature, value });
            }
        }
        links.sort_by_key(|link| link.feature);
        Child { nonterminal: category, links }
    }

    /// A helper hides all that the rule does not ask about, so that the rule gets few copies.
    #[cfg_attr(on_demand, inline)]
    fn child_as_written(
        &mut self,
        builder: &GrammarBuilder,
        symbol: NonterminalId,
        variables: &mut Variables<'a>,
    ) -> Child {
        let features = &self.features[symbol.index()];
        if !features.is_empty() && !is_helper(builder, symbol) {
            return Child { nonterminal: self.any_of(symbol), links: Vec::new() };
        }
        let link = |(feature, column): (usize, &Column)| Link { feature, value: variables.named(&column.name) };
        Child { nonterminal: symbol, links: features.iter().enumerate().map(link).collect() }
    }

    /// Twins are compared child by child, so no helper may hide which instance a child is.
    #[cfg_attr(on_demand, inline)]
    fn child_of_twin(
        &mut self,
        builder: &'a GrammarBuilder,
        symbol: NonterminalId,
        variables: &mut Variables<'a>,
    ) -> Child {
        match builder.features.rule_of_helper.get(symbol) {
            Some(rule) => {
                let wrapped = &builder.features.constraints[*rule];
                self.child(wrapped.category, &wrapped.constraints, variables)
            }
            None => Child { nonterminal: symbol, links: Vec::new() },
        }
    }

    /// What the root of a tree must agree with.
    #[cfg_attr(on_demand, inline)]
    pub fn of_start(&mut self, builder: &'a GrammarBuilder) -> (Graph<'a>, Vec<Link>) {
        let mut variables = Variables::default();
        let links = match &builder.features.start {
            Some(start) if Some(start.category) == builder.start => {
                self.child(start.category, &start.constraints, &mut variables).links
            }
            _ => Vec::new(),
        };
        (variables.graph, links)
    }

    #[cfg_attr(on_demand, inline)]
    fn any_of(&mut self, category: NonterminalId) -> NonterminalId {
        *self.any_of.get_or_insert_with(category, || {
            let head = NonterminalId::new(self.features.len());
            self.features.push(Vec::new());
            self.any.push(category);
            let body = vec![Child { nonterminal: category, links: Vec::new() }];
            self.all.push(Scheme {
                rule: None,
                twins: None,
                graph: Graph::default(),
                head,
                head_values: Vec::new(),
                body,
            });
            head
        })
    }
}

/// The graph of one rule, while it is built. `?x` names a user's variable, and `!f` the head's feature `f`.
#[derive(Default)]
struct Variables<'a> {
    graph: Graph<'a>,
    names: FxHashMap<String, ValueId>,
}

impl<'a> Variables<'a> {
    #[cfg_attr(on_demand, inline)]
    fn named(&mut self, name: &str) -> ValueId {
        *self.names.entry(name.to_owned()).or_insert_with(|| self.graph.add_variable())
    }

    #[cfg_attr(on_demand, inline)]
    fn value(&mut self, constraint: &'a Constraint, sets: &mut Sets<'a>) -> ValueId {
        match &constraint.value {
            Wanted::OneOf(values) => self.graph.add(Value::OneOf(sets.of(values))),
            Wanted::Variable(name) => self.named(&format!("?{name}")),
            Wanted::AsHead => self.named(&format!("!{}", constraint.feature)),
            Wanted::Structure { tag, constraints } => {
                let mut features = Vec::new();
                for inner in constraints {
                    features.push((inner.feature.as_str(), self.value(inner, sets)));
                }
                features.sort_unstable();
                let structure = self.graph.add(Value::Structure(features));
                if let Some(tag) = tag {
                    let variable = self.named(&format!("?{tag}"));
                    let is_unified = self.graph.unify(sets, variable, structure);
                    debug_assert!(is_unified, "a tag is given to one structure");
                }
                structure
            }
        }
    }
}

/// The names that [`Variables::value`] gives to the variables within some constraints.
fn collect_variables(constraints: &[Constraint], names: &mut Vec<String>) {
    for constraint in constraints {
        match &constraint.value {
            Wanted::OneOf(_) => {}
            Wanted::Variable(name) => names.push(format!("?{name}")),
            Wanted::AsHead => names.push(format!("!{}", constraint.feature)),
            Wanted::Structure { constraints, .. } => collect_variables(constraints, names),
        }
    }
}

pub(super) fn is_helper(builder: &GrammarBuilder, nonterminal: NonterminalId) -> bool {
    builder.shown_as.get(nonterminal.index()).is_none_or(Option::is_none)
}

fn body(builder: &GrammarBuilder, rule: RuleId) -> impl Iterator<Item = NonterminalId> {
    builder.bodies.get(rule).iter().filter_map(|symbol| symbol.nonterminal())
}
