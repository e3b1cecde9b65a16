//! The useful rules of a grammar, in a form that is easy to rewrite: no names, no weights, no tables.

use super::{Model, NonterminalId, RuleId, SymbolId, TerminalId};
use crate::lex::Kind;
use crate::support::{Bits, Groups, Hypergraph, IdMap, Index, index_type};

index_type! {
    pub(crate) struct ProductionId;
}

/// For each rule that ends in `!X`, the terminals of `X`.
pub(crate) type Restrictions = IdMap<RuleId, Vec<TerminalId>>;

/// A rule of a [`PlainGrammar`].
#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub head: NonterminalId,
    pub body: Vec<SymbolId>,
    /// The kinds of tokens that it never ends just before.
    pub forbidden: Option<Bits>,
    /// The rule of the model that it comes from.
    pub origin: RuleId,
}

#[derive(Clone, Debug)]
pub(crate) struct PlainGrammar {
    /// The bound of a set of [`Kind`]s.
    pub kinds: usize,
    /// For each nonterminal, the one of the model that it comes from. The model's own come first.
    pub originals: Vec<NonterminalId>,
    pub starts: Vec<NonterminalId>,
    pub productions: Vec<Production>,
}

impl PlainGrammar {
    /// The rules that take part in some sentence of `starts`, in their order.
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, starts: &[NonterminalId], restrictions: &Restrictions) -> Self {
        let kinds = Kind::of(model.terminals.len()).index();
        let production = |rule: RuleId| Production {
            head: model.heads.get(rule),
            body: model.bodies.get(rule).collect(),
            forbidden: restrictions.get(rule).map(|terminals| Bits::of(kinds, terminals.iter().copied().map(Kind::of))),
            origin: rule,
        };
        Self {
            kinds,
            originals: model.nonterminal_ids().collect(),
            starts: starts.to_vec(),
            productions: model.usage_from(starts).rules.into_iter().map(production).collect(),
        }
    }

    /// The same symbols, with no production yet.
    pub fn emptied(&self) -> Self {
        Self {
            kinds: self.kinds,
            originals: self.originals.clone(),
            starts: self.starts.clone(),
            productions: Vec::new(),
        }
    }

    pub fn nonterminal_count(&self) -> usize {
        self.originals.len()
    }

    pub fn production(&self, id: ProductionId) -> &Production {
        &self.productions[id.index()]
    }

    pub fn production_ids(&self) -> impl Iterator<Item = ProductionId> + use<> {
        (0..self.productions.len()).map(ProductionId::new)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn by_head(&self) -> Groups<ProductionId> {
        Groups::by_key(self.nonterminal_count(), self.production_ids().map(|id| (self.production(id).head, id)))
    }

    /// For each nonterminal, the productions that have it in their body.
    #[cfg_attr(on_demand, inline)]
    pub fn users(&self) -> Groups<ProductionId> {
        let uses = |id: ProductionId| self.production(id).nonterminals().map(move |used| (used, id));
        Groups::by_key(self.nonterminal_count(), self.production_ids().flat_map(uses))
    }

    /// A new nonterminal, which comes from the same one as `nonterminal` does.
    pub fn add_copy(&mut self, nonterminal: NonterminalId) -> NonterminalId {
        self.originals.push(self.originals[nonterminal.index()]);
        NonterminalId::new(self.originals.len() - 1)
    }

    /// Its edges are labelled with their numbers of terminals.
    #[cfg_attr(on_demand, inline)]
    fn graph(&self) -> Hypergraph<u64> {
        let mut graph = Hypergraph::builder();
        for production in &self.productions {
            let terminals = (production.body.len() - production.nonterminals().count()) as u64;
            graph.add_edge(production.head.node(), terminals, production.nonterminals().map(NonterminalId::node));
        }
        graph.finish(self.nonterminal_count())
    }

    /// For each nonterminal, the fewest tokens that it derives, up to `u32::MAX`. Restrictions play no part.
    #[cfg_attr(on_demand, inline)]
    pub fn shortest_yields(&self) -> Vec<u32> {
        let lightest = self.graph().lightest(Some).into_iter();
        lightest.map(|it| it.and_then(|lightest| lightest.cost.try_into().ok()).unwrap_or(u32::MAX)).collect()
    }

    /// Drops the productions that derive no string.
    #[cfg_attr(on_demand, inline)]
    pub fn drop_unproductive(&mut self) {
        let productive = self.graph().derivable(|_| true).nodes;
        self.productions.retain(|production| production.nonterminals().all(|used| productive.contains(used)));
    }
}

impl Production {
    pub fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.body.iter().filter_map(|symbol| symbol.nonterminal())
    }
}
