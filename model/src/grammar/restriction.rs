//! Follow restrictions, `!X`, compiled into the grammar, so that every engine honours them.
//!
//! ```text
//! S -> "if" S !"else"         S  -> "if" S | "if" S′ "else" S | "go"
//!    | "if" S "else" S        S′ ->          "if" S′ "else" S′ | "go"     (S′ is S before an "else")
//!    | "go"
//! ```
//!
//! A nonterminal is copied for each [`Context`] that it stands in: which restrictions the next token violates, and
//! which tokens it may begin with for the sake of the symbol before it. A tree and its tokens settle the context of
//! each node, so every tree that keeps to the restrictions has exactly one derivation, and the others have none.
//!
//! Contexts are made on demand, and only tell apart what some restriction on the nonterminal's right edge does. So a
//! real grammar grows by a few copies of the rules near its restrictions. A rule with k places at which it matters what
//! follows can have 2ᵏ copies, under the limit `grammar-size`.
//!
//! LR tables do not need this: they leave `X` out of the lookaheads.

use rustc_hash::FxHashMap;

use super::{FirstSets, GrammarBuilder, NonterminalId, PlainGrammar, Production, ProductionId, RuleId, SymbolId};
use crate::error::{Error, Limit, Limits};
use crate::lex::Kind;
use crate::support::{Bits, Groups, Index};

/// In a set of first tokens, this stands for no token at all.
const EMPTY: Kind = Kind::UNKNOWN;

#[doc(hidden)]
impl GrammarBuilder {
    /// Says that the rule that was added last never ends just before one of these terminals.
    #[cfg_attr(on_demand, inline)]
    pub fn not_before(&mut self, terminals: &[SymbolId]) -> &mut Self {
        if let Some(rule) = self.last_rule().filter(|_| !terminals.is_empty()) {
            self.restrictions
                .get_or_insert_with(rule, Vec::new)
                .extend(terminals.iter().filter_map(|symbol| symbol.terminal()));
        }
        self
    }

    /// Whether `!X` or yacc's way rules out some trees of the rules.
    pub fn has_restrictions(&self) -> bool {
        !self.restrictions.is_empty() || self.yacc.is_some()
    }

    /// Rewrites the rules so that they have only the trees that `!X` and yacc's way leave. Returns, for each rule that
    /// there is now, the one that it was before.
    ///
    /// # Errors
    /// If the copies exceed a limit, if no sentence is left, or if yacc's way meets other conflicts than were declared.
    #[cfg_attr(on_demand, inline)]
    pub fn resolve_restrictions(&mut self) -> Result<Vec<usize>, Error> {
        let settled = match self.settled_grammar()? {
            Some(settled) => settled,
            None if self.restrictions.is_empty() => {
                self.yacc = None;
                return Ok((0..self.heads.len()).collect());
            }
            None => PlainGrammar::new(&self.freeze(), &self.starts(), &self.restrictions),
        };
        let plain = without_restrictions(&settled, &self.limits)?;
        let has_rule = |grammar: &PlainGrammar, head| grammar.productions.iter().any(|it| it.head == head);
        if let Some(&start) = plain.starts.iter().find(|&&start| !has_rule(&plain, start)) {
            let site = self.heads.iter().position(|&head| head == start).map(|rule| &self.rule_sites[rule]);
            let name = self.nonterminals.get(start);
            let message = format!("`{name}` has no sentence: it has no tree, or each of its trees is ruled out");
            return Err(Error::malformed(site.unwrap_or(&self.site), message));
        }
        Ok(self.replace_rules(&plain))
    }
}

impl GrammarBuilder {
    pub(super) fn last_rule(&self) -> Option<RuleId> {
        self.heads.len().checked_sub(1).map(RuleId::new)
    }

    #[cfg_attr(on_demand, inline)]
    fn replace_rules(&mut self, plain: &PlainGrammar) -> Vec<usize> {
        let weights = std::mem::take(&mut self.weights);
        let sites = std::mem::take(&mut self.rule_sites);
        self.heads.clear();
        self.bodies.clear();
        // These were about the rules as written, which have been checked.
        self.mentions.clear();
        self.promises.clear();
        self.unranked.clear();
        self.restrictions.clear();
        self.yacc = None;

        // Only the copies that are left with a rule get a name.
        let mut symbols: Vec<Option<NonterminalId>> = NonterminalId::all(self.nonterminals.len()).map(Some).collect();
        symbols.resize(plain.nonterminal_count(), None);
        for production in &plain.productions {
            let head = production.head.index();
            if symbols[head].is_none() {
                symbols[head] = Some(self.copy_of(plain.originals[head]));
            }
        }
        let named = |nonterminal: NonterminalId| symbols[nonterminal.index()].expect("a productive symbol has a rule");
        for production in &plain.productions {
            let body = production.body.iter().map(|&it| it.nonterminal().map_or(it, |inner| named(inner).symbol()));
            self.site = sites[production.origin.index()].clone();
            self.add_rule(named(production.head), body, weights[production.origin.index()]);
        }
        plain.productions.iter().map(|production| production.origin.index()).collect()
    }
}

/// A grammar with no restrictions that has just the trees which keep to those of `grammar`.
#[cfg_attr(on_demand, inline)]
fn without_restrictions(grammar: &PlainGrammar, limits: &Limits) -> Result<PlainGrammar, Error> {
    let mut rewriter = Rewriter::new(grammar);
    // Each nonterminal keeps its number for the context of a start symbol: it begins in any way, and ends the input.
    for nonterminal in NonterminalId::all(grammar.nonterminal_count()) {
        let on_right_edge = rewriter.on_right_edge[nonterminal.index()].iter::<usize>();
        let violated = on_right_edge.filter(|&restriction| rewriter.restrictions[restriction].contains(Kind::END));
        let context = Context {
            nonterminal,
            violated: Bits::of(rewriter.restrictions.len(), violated),
            first: rewriter.beginnings(&[nonterminal.symbol()]),
        };
        rewriter.copies.insert(context.clone(), nonterminal);
        rewriter.contexts.push(context);
    }
    let by_head = grammar.by_head();
    let mut done = 0;
    while let Some(context) = rewriter.contexts.get(done).cloned() {
        for &production in by_head.get(context.nonterminal) {
            rewriter.add_copies(NonterminalId::new(done), &context, production, limits)?;
        }
        done += 1;
    }
    rewriter.result.drop_unproductive();
    Ok(rewriter.result)
}

/// Where a nonterminal stands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Context {
    nonterminal: NonterminalId,
    /// The restrictions that the next token violates, among those that can lie on the nonterminal's right edge.
    violated: Bits,
    /// The tokens that it may begin with, and [`EMPTY`] if it may be empty; among those that are possible at all.
    first: Bits,
}

/// The first symbols of a copy of a production.
struct PartialBody {
    symbols: Vec<SymbolId>,
    /// How the other symbols may begin, as in [`Context::first`].
    first_of_rest: Bits,
}

struct Rewriter<'g> {
    grammar: &'g PlainGrammar,
    first_sets: FirstSets,
    /// The distinct sets of forbidden tokens.
    restrictions: Vec<&'g Bits>,
    /// For each production, its place in `restrictions`.
    restriction_of: Vec<Option<usize>>,
    /// For each nonterminal, the restrictions of the productions that can end where it ends.
    on_right_edge: Vec<Bits>,
    /// For each nonterminal of the result.
    contexts: Vec<Context>,
    copies: FxHashMap<Context, NonterminalId>,
    result: PlainGrammar,
    size: usize,
}

impl<'g> Rewriter<'g> {
    #[cfg_attr(on_demand, inline)]
    fn new(grammar: &'g PlainGrammar) -> Self {
        let mut restrictions = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut number = |forbidden: &'g Bits| {
            *numbers.entry(forbidden).or_insert_with(|| {
                restrictions.push(forbidden);
                restrictions.len() - 1
            })
        };
        let restriction_of: Vec<_> =
            grammar.productions.iter().map(|it| it.forbidden.as_ref().map(&mut number)).collect();
        let first_sets = FirstSets::new(grammar);
        Self {
            grammar,
            on_right_edge: right_edges(grammar, &first_sets, &restriction_of, restrictions.len()),
            first_sets,
            restrictions,
            restriction_of,
            contexts: Vec::new(),
            copies: FxHashMap::default(),
            result: grammar.emptied(),
            size: 0,
        }
    }

    /// The tokens that some symbols can begin with, and [`EMPTY`] if they can be empty.
    #[cfg_attr(on_demand, inline)]
    fn beginnings(&self, symbols: &[SymbolId]) -> Bits {
        let mut first = self.first_sets.of(symbols);
        if first.is_nullable() {
            first.tokens.insert(EMPTY);
        }
        first.tokens
    }

    /// Gives `head` a copy of the production for each way to assign contexts to its symbols.
    #[cfg_attr(on_demand, inline)]
    fn add_copies(
        &mut self,
        head: NonterminalId,
        context: &Context,
        id: ProductionId,
        limits: &Limits,
    ) -> Result<(), Error> {
        if self.restriction_of[id.index()].is_some_and(|restriction| context.violated.contains(restriction)) {
            return Ok(());
        }
        let production = self.grammar.production(id);
        let mut first_of_rest = self.beginnings(&production.body);
        first_of_rest.intersect(&context.first);
        let mut partials = vec![PartialBody { symbols: Vec::new(), first_of_rest }];
        partials.retain(|partial| !partial.first_of_rest.is_empty());
        for (at, &symbol) in production.body.iter().enumerate() {
            let rest = self.beginnings(&production.body[at + 1..]);
            let mut longer = Vec::new();
            for partial in partials {
                self.extend(partial, symbol, &rest, &context.violated, &mut longer);
                limits.check(Limit::GrammarSize, self.size + longer.len() * (at + 2))?;
            }
            partials = longer;
        }
        for partial in partials {
            self.size += 1 + partial.symbols.len();
            let copy = Production { head, body: partial.symbols, forbidden: None, origin: production.origin };
            self.result.productions.push(copy);
        }
        Ok(())
    }

    /// Adds one more symbol to a body, in each context that it can have. `rest` is how the symbols after it can
    /// begin, and `outer` is what the token after the whole production violates.
    #[cfg_attr(on_demand, inline)]
    fn extend(
        &mut self,
        mut partial: PartialBody,
        symbol: SymbolId,
        rest: &Bits,
        outer: &Bits,
        longer: &mut Vec<PartialBody>,
    ) {
        let Some(nonterminal) = symbol.nonterminal() else {
            // The set is not empty, and holds only what is possible, so it holds this terminal.
            partial.symbols.push(symbol);
            return longer.push(PartialBody { symbols: partial.symbols, first_of_rest: rest.clone() });
        };
        for (first, first_of_rest) in self.share_out(&partial.first_of_rest, symbol, rest) {
            for (violated, first_of_rest) in self.partition(first_of_rest, nonterminal, outer) {
                let copy = self.copy(Context { nonterminal, violated, first: first.clone() });
                let symbols = partial.symbols.iter().copied().chain([copy.symbol()]).collect();
                longer.push(PartialBody { symbols, first_of_rest });
            }
        }
    }

    /// The disjoint ways in which a symbol and the rest can together begin as `allowed` says: for each way, how the
    /// symbol may begin and how the rest may.
    #[cfg_attr(on_demand, inline)]
    fn share_out(&self, allowed: &Bits, symbol: SymbolId, rest: &Bits) -> Vec<(Bits, Bits)> {
        let mut own = self.beginnings(&[symbol]);
        own.intersect(allowed);
        own.remove(EMPTY);
        let mut ways = Vec::new();
        if self.first_sets.is_nullable(symbol) {
            if rest.is_subset(allowed) {
                // The rest may begin in any way, so it need not know whether the symbol is empty.
                own.insert(EMPTY);
            } else {
                let mut narrowed = rest.clone();
                narrowed.intersect(allowed);
                ways.push((Bits::of(self.grammar.kinds, [EMPTY]), narrowed));
            }
        }
        ways.push((own, rest.clone()));
        ways.retain(|(own, rest)| !own.is_empty() && !rest.is_empty());
        ways
    }

    /// Groups the tokens that can follow a nonterminal by the restrictions that they violate. Gives those
    /// restrictions, and then the tokens.
    #[cfg_attr(on_demand, inline)]
    fn partition(&self, following: Bits, nonterminal: NonterminalId, outer: &Bits) -> Vec<(Bits, Bits)> {
        let mut blocks = vec![(Bits::new(self.restrictions.len()), following)];
        for restriction in self.on_right_edge[nonterminal.index()].iter::<usize>() {
            let mut violators = self.restrictions[restriction].clone();
            // After an empty rest comes the token that follows the whole production.
            if outer.contains(restriction) {
                violators.insert(EMPTY);
            }
            for at in 0..blocks.len() {
                let (violated, tokens) = &mut blocks[at];
                if tokens.is_subset(&violators) {
                    violated.insert(restriction);
                } else if tokens.meets(&violators) {
                    let mut also_violated = violated.clone();
                    let mut split_off = tokens.clone();
                    also_violated.insert(restriction);
                    split_off.intersect(&violators);
                    tokens.subtract(&violators);
                    blocks.push((also_violated, split_off));
                }
            }
        }
        blocks
    }

    #[cfg_attr(on_demand, inline)]
    fn copy(&mut self, context: Context) -> NonterminalId {
        *self.copies.entry(context).or_insert_with_key(|context| {
            self.contexts.push(context.clone());
            self.result.add_copy(context.nonterminal)
        })
    }
}

/// For each nonterminal, the restrictions of the productions that can end where it ends.
#[cfg_attr(on_demand, inline)]
fn right_edges(
    grammar: &PlainGrammar,
    first_sets: &FirstSets,
    restriction_of: &[Option<usize>],
    count: usize,
) -> Vec<Bits> {
    let mut edges = vec![Bits::new(count); grammar.nonterminal_count()];
    let mut endings = Vec::new();
    for (production, restriction) in grammar.productions.iter().zip(restriction_of) {
        if let Some(restriction) = restriction {
            edges[production.head.index()].insert(*restriction);
        }
        for &symbol in production.body.iter().rev() {
            endings.extend(symbol.nonterminal().map(|last| (last, production.head)));
            if !first_sets.is_nullable(symbol) {
                break;
            }
        }
    }
    let ended_by = Groups::by_key(grammar.nonterminal_count(), endings);
    let mut worklist: Vec<NonterminalId> = NonterminalId::all(grammar.nonterminal_count()).collect();
    while let Some(last) = worklist.pop() {
        let inner = edges[last.index()].clone();
        for &head in ended_by.get(last) {
            if edges[head.index()].grow(&inner) {
                worklist.push(head);
            }
        }
    }
    edges
}
