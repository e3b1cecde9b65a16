//! Writes out the sugar that would cost lookahead.
//!
//! `"mut"? N "=" | N "("` is not LR(1) with a helper for `"mut"?`: the parser would have to reduce the empty helper before
//! it has seen what follows `N`. With one rule for each choice it is, but k options would make 2ᵏ rules. So the rule
//! becomes a right-linear chain of *links* instead, which is as small as the rule:
//!
//! ```text
//! A -> x B? y C?       A  -> x L₁
//!                      L₁ -> B y L₂ | y L₂
//!                      L₂ -> C | ()
//! ```
//!
//! All links are reduced at the end of the rule, on the lookahead of the rule itself. So the chain has a conflict just
//! if the 2ᵏ rules have one. `X*` counts as `X+ | ()`.
//!
//! Each link has a script, from which the core's `in_written_order` makes the reductions of the rules as they were
//! written. That costs a little time, so only the sugar that takes part in a conflict is written out.

use semigram_core::lr::Step;

use super::Analysis;
use crate::error::{Error, Limit, Limits};
use crate::grammar::{GrammarBuilder, Model, NonterminalId, PlainGrammar, Production, ProductionId, SymbolId};
use crate::support::{Bits, Components, Groups, IdMap, Index};

/// Writing out some sugar can show a conflict in the next. After this many rounds, all of it is written out.
const CAREFUL_ROUNDS: usize = 2;
/// Sugar is written out by recursion. A macro's is never nested this deep, though a file's may be.
const DEEPEST: usize = 200;

/// A production that is a piece of a written rule.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub script: Vec<Step>,
    /// For each symbol of the body, the place in the written rule that it comes from.
    pub places: Vec<usize>,
}

pub(super) struct WrittenOut {
    pub grammar: PlainGrammar,
    /// For each production.
    pub links: Vec<Option<Link>>,
}

impl WrittenOut {
    #[cfg_attr(on_demand, inline)]
    pub fn unchanged(grammar: PlainGrammar) -> Self {
        Self { links: vec![None; grammar.productions.len()], grammar }
    }
}

/// `X* -> () | X* X`
#[derive(Clone, Copy)]
struct Star {
    empty: ProductionId,
    longer: ProductionId,
    /// `X+`, if the grammar has that too. The two then share their rules, and their values have one type.
    plus: Option<NonterminalId>,
}

/// The helpers of a grammar, and which of them are written out.
pub(super) struct Sugar<'g> {
    model: &'g Model,
    plain: &'g PlainGrammar,
    by_head: Groups<ProductionId>,
    stars: IdMap<NonterminalId, Star>,
    /// Those that can be written out.
    candidates: Bits,
    chosen: Bits,
    rounds: usize,
}

/// The end of a link, which is put together from right to left. Its parts are in that order.
#[derive(Clone, Default)]
struct Tail {
    body: Vec<SymbolId>,
    places: Vec<usize>,
    script: Vec<Step>,
}

impl<'g> Sugar<'g> {
    #[cfg_attr(on_demand, inline)]
    pub fn new(builder: &GrammarBuilder, model: &'g Model, plain: &'g PlainGrammar) -> Self {
        let count = plain.nonterminal_count();
        let by_head = plain.by_head();
        let mut stars = IdMap::default();
        let mut shallow = Bits::new(count);
        for helper in model.nonterminal_ids().filter(|&it| model.is_helper(it) && !plain.starts.contains(&it)) {
            let ids = by_head.get(helper);
            // A restriction is about the end of the helper, which a chain does not mark.
            if ids.iter().any(|&id| plain.production(id).forbidden.is_some()) {
                continue;
            }
            if let &[empty, longer] = ids
                && plain.production(empty).body.is_empty()
                && let &[first, item] = &plain.production(longer).body[..]
                && first == helper.symbol()
            {
                let plus = builder.plus_beside_star(helper, item).filter(|&plus| !by_head.get(plus).is_empty());
                stars.insert(helper, Star { empty, longer, plus });
            }
            shallow.insert(helper);
        }

        // The helpers that writing one out leads to. It stops at the list that a star becomes.
        let nested = |helper: NonterminalId| {
            let is_entered = shallow.contains(helper) && !stars.contains_key(helper);
            let ids = by_head.get(helper).iter().filter(move |_| is_entered);
            ids.flat_map(|&id| plain.production(id).nonterminals())
        };
        let components = Components::new(count, nested);
        let mut depths = vec![0; count];
        let mut candidates = Bits::new(count);
        for &helper in components.order().iter().filter(|&&it| shallow.contains(it) && !components.on_cycle(it)) {
            depths[helper.index()] = 1 + nested(helper).map(|inner| depths[inner.index()]).max().unwrap_or(0);
            if depths[helper.index()] <= DEEPEST {
                candidates.insert(helper);
            }
        }
        Self { model, plain, by_head, stars, candidates, chosen: Bits::new(count), rounds: 0 }
    }

    /// Chooses the helpers whose reductions are in conflict. Returns whether there is a new one.
    #[cfg_attr(on_demand, inline)]
    pub fn choose_more(&mut self, analysis: &Analysis) -> bool {
        let items = analysis.conflicts.iter().flat_map(|conflict| [Some(conflict.item), conflict.rival]).flatten();
        let productions = items.filter_map(|item| analysis.items.get(item).production);
        let heads = productions.map(|id| self.model.heads.get(analysis.grammar.production(id).origin));
        let has_grown = self.chosen.grow_within(&Bits::of(self.plain.nonterminal_count(), heads), &self.candidates);
        self.rounds += 1;
        if has_grown && self.rounds > CAREFUL_ROUNDS {
            self.chosen.union(&self.candidates);
        }
        has_grown
    }

    #[cfg_attr(on_demand, inline)]
    pub fn write_out(&self, limits: &Limits) -> Result<WrittenOut, Error> {
        let mut writer = Writer { sugar: self, limits, result: WrittenOut::unchanged(self.plain.emptied()), size: 0 };
        for id in self.plain.production_ids() {
            let production = self.plain.production(id);
            if !self.chosen.contains(production.head) {
                writer.add_rule(production, 0)?;
            } else if let Some(star) = self.stars.get(production.head)
                && star.plus.is_none()
                && star.longer == id
            {
                writer.add_list(*star)?;
            }
        }
        Ok(writer.result)
    }

    fn reduction(production: &Production) -> Step {
        Step::Reduce { rule: production.origin, length: production.body.len() as u32 }
    }
}

struct Writer<'s, 'g> {
    sugar: &'s Sugar<'g>,
    limits: &'s Limits,
    result: WrittenOut,
    size: usize,
}

impl Tail {
    fn prepend(&mut self, symbol: SymbolId, place: usize) {
        self.body.push(symbol);
        self.places.push(place);
        self.script.push(Step::Symbol(symbol.index() as u32));
    }
}

impl Writer<'_, '_> {
    fn is_chosen(&self, symbol: SymbolId) -> bool {
        symbol.nonterminal().is_some_and(|nonterminal| self.sugar.chosen.contains(nonterminal))
    }

    /// Adds a production, as it is or as a chain. Its first `kept` symbols are not written out.
    #[cfg_attr(on_demand, inline)]
    fn add_rule(&mut self, production: &Production, kept: usize) -> Result<(), Error> {
        if !production.body[kept..].iter().any(|&symbol| self.is_chosen(symbol)) {
            self.result.grammar.productions.push(production.clone());
            self.result.links.push(None);
            return Ok(());
        }
        let mut tail = self.chain(production, kept)?;
        for place in (0..kept).rev() {
            tail.prepend(production.body[place], place);
        }
        self.add_link(production.head, production, tail)
    }

    /// Makes the helper of `X*` stand for `X+`: `X* X` stays, and `X` takes the place of `()`.
    #[cfg_attr(on_demand, inline)]
    fn add_list(&mut self, star: Star) -> Result<(), Error> {
        let longer = self.sugar.plain.production(star.longer);
        let mut single = self.chain(longer, 1)?;
        single.script.push(Sugar::reduction(self.sugar.plain.production(star.empty)));
        self.add_link(longer.head, longer, single)?;
        self.add_rule(longer, 1)
    }

    /// The first link for a production's symbols from `start` on. The later links are added.
    #[cfg_attr(on_demand, inline)]
    fn chain(&mut self, production: &Production, start: usize) -> Result<Tail, Error> {
        let mut tail = Tail { script: vec![Sugar::reduction(production)], ..Tail::default() };
        for place in (start..production.body.len()).rev() {
            tail = self.prepend(production.body[place], tail, production, place)?;
        }
        Ok(tail)
    }

    /// Puts a symbol before a tail. It lies at `place` in `owner`, or within the sugar there.
    #[cfg_attr(on_demand, inline)]
    fn prepend(&mut self, symbol: SymbolId, mut tail: Tail, owner: &Production, place: usize) -> Result<Tail, Error> {
        let Some(helper) = symbol.nonterminal().filter(|_| self.is_chosen(symbol)) else {
            tail.prepend(symbol, place);
            return Ok(tail);
        };
        let sugar = self.sugar;
        let link = self.result.grammar.add_copy(helper);
        for &id in sugar.by_head.get(helper) {
            let mut branch = tail.clone();
            if let Some(star) = sugar.stars.get(helper).filter(|star| star.longer == id) {
                branch.prepend(star.plus.unwrap_or(helper).symbol(), place);
            } else {
                let alternative = sugar.plain.production(id);
                branch.script.push(Sugar::reduction(alternative));
                for &inner in alternative.body.iter().rev() {
                    branch = self.prepend(inner, branch, owner, place)?;
                }
            }
            self.add_link(link, owner, branch)?;
        }
        Ok(Tail { body: vec![link.symbol()], places: vec![place], script: Vec::new() })
    }

    #[cfg_attr(on_demand, inline)]
    fn add_link(&mut self, head: NonterminalId, owner: &Production, tail: Tail) -> Result<(), Error> {
        let Tail { mut body, mut places, mut script } = tail;
        if head == owner.head {
            script.push(Step::Replay);
        }
        body.reverse();
        places.reverse();
        script.reverse();
        self.size += 1 + script.len();
        self.result.grammar.productions.push(Production { head, body, ..owner.clone() });
        self.result.links.push(Some(Link { script, places }));
        self.limits.check(Limit::ParserItems, self.size)
    }
}
