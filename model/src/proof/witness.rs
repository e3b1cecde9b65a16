//! The search for an input with two trees: a *unifying counterexample* for a conflict of an LR parser.
//!
//! A conflict is a prefix of symbols, and two items that are both valid after it. Let two parsers read that
//! prefix alike, and give each one of the items. If they can go on to accept the same words, those words have
//! two trees, since the parsers differ in their next action. With `S -> "if" S | "if" S "else" S | "go"`:
//!
//! ```text
//! prefix         "if" "if" S
//! one parser     S -> "if" S •               has nothing left to read, so it must climb to a parent
//!                S -> "if" S • "else" S      the parent that it takes; this one begins at the first "if"
//! the other      S -> "if" S • "else" S      both have `"else" S` left, and read it together
//! ```
//!
//! So a parser is the symbols that it has yet to read, and the nonterminal that they finish. The search makes
//! one of three moves on a pair of parsers:
//!
//! - **climb**: a parser with nothing left takes an item of the prefix that waits for its nonterminal;
//! - **expand**: a parser replaces its next symbol by the body of a rule;
//! - **read**: both have the same next symbol, and take its smallest derivation.
//!
//! The search is A*. A move costs its *detour*: how much it adds to the smallest tree that its parser can
//! still finish. The estimate is thus part of each cost, and the queue adds none. So short examples come first.
//! FIRST sets drop the pairs that cannot agree on the next word.
//! Ambiguity is undecidable, so the search gives up after some number of moves. It knows nothing of `!X`,
//! so the caller checks each find; what it returns is always right.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::prefix::{DottedRule, Prediction, Prefix};
use super::useful::UsefulRules;
use crate::grammar::{NonterminalId, ProductionId, SymbolId, SymbolKind, TerminalId};
use crate::lex::Kind;
use crate::support::Bits;

/// A parser with more symbols left is dropped, which bounds the memory of each move.
const MOST_SYMBOLS_LEFT: usize = 100;

/// Two derivations of the same words.
pub(super) struct Witness {
    /// The rules of each, in preorder.
    pub derivations: [Vec<ProductionId>; 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Parser {
    /// What it has yet to read of its rules, with the next symbol last.
    left: Vec<SymbolId>,
    /// What those symbols finish; `None` for the whole sentence.
    goal: Option<Prediction>,
}

/// Each `usize` says which parser moves.
#[derive(Clone, Copy)]
enum Move {
    Climb(usize, DottedRule),
    Expand(usize, ProductionId),
    Read(SymbolId),
}

/// A pair of parsers that the search has reached.
struct Pair {
    parsers: [Parser; 2],
    /// The sum of the detours so far.
    cost: u64,
    /// The number of the pair before it, and the move from there.
    origin: Option<(usize, Move)>,
    /// Whether they have read a word since the prefix.
    has_read: bool,
}

struct WitnessSearch<'a> {
    rules: &'a UsefulRules<'a>,
    prefix: &'a Prefix<'a>,
    /// The contested token, which must come first after the prefix.
    token: Kind,
    pairs: Vec<Pair>,
    /// The cost and the number of each pair that is yet to move. Of equal costs the newest comes first,
    /// so that one way is followed to its end before its like are begun.
    agenda: BinaryHeap<(Reverse<u64>, usize)>,
    moves_left: &'a mut usize,
    /// The pairs that have moved, each with whether it had read a word.
    seen: FxHashSet<([Parser; 2], bool)>,
}

impl Witness {
    /// Both `items` are valid after `symbols`, and each is complete or has a terminal next. The witness has `token`
    /// after those symbols, and both its derivations pass `is_valid`.
    #[cfg_attr(on_demand, inline)]
    pub fn find(
        rules: &UsefulRules<'_>,
        start: NonterminalId,
        symbols: &[SymbolId],
        items: [DottedRule; 2],
        token: Kind,
        is_valid: &dyn Fn(&[ProductionId]) -> bool,
        moves_left: &mut usize,
    ) -> Option<Self> {
        let prefix = Prefix::new(rules, start, symbols)?;
        let mut search = WitnessSearch {
            rules,
            prefix: &prefix,
            token,
            pairs: Vec::new(),
            agenda: BinaryHeap::new(),
            moves_left,
            seen: FxHashSet::default(),
        };
        search.add(items.map(|item| search.parser_in(item, symbols.len())), 0, None);
        loop {
            let last = search.run()?;
            let found = search.witness(items, last);
            if let Some(witness) = found.filter(|it| it.derivations.iter().all(|derivation| is_valid(derivation))) {
                return Some(witness);
            }
        }
    }
}

impl Parser {
    fn has_accepted(&self) -> bool {
        self.left.is_empty() && self.goal.is_none()
    }

    /// The prediction that it has just finished, if it has.
    fn finished(&self) -> Option<Prediction> {
        self.goal.filter(|_| self.left.is_empty())
    }
}

impl WitnessSearch<'_> {
    /// The number of the next pair in which both parsers have accepted.
    #[cfg_attr(on_demand, inline)]
    fn run(&mut self) -> Option<usize> {
        while *self.moves_left > 0 {
            let (_, number) = self.agenda.pop()?;
            let parsers = self.pairs[number].parsers.clone();
            if parsers.iter().all(Parser::has_accepted) {
                return Some(number);
            }
            if self.seen.insert((parsers, self.pairs[number].has_read)) {
                self.move_on(number);
            }
        }
        None
    }

    #[cfg_attr(on_demand, inline)]
    fn move_on(&mut self, number: usize) {
        let parsers = &self.pairs[number].parsers;
        // A parser's next symbol is not known until it has climbed.
        for (side, parser) in parsers.iter().enumerate() {
            if let Some(finished) = parser.finished() {
                return self.climb(number, side, finished);
            }
        }
        let next = parsers.each_ref().map(|parser| parser.left.last().copied());
        for (side, symbol) in next.into_iter().enumerate() {
            if let Some(head) = symbol.and_then(SymbolId::nonterminal) {
                self.expand(number, side, head);
            }
        }
        if let [Some(one), Some(other)] = next
            && one == other
        {
            self.read(number, one);
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn climb(&mut self, number: usize, side: usize, finished: Prediction) {
        for (parent, detour) in self.prefix.parents(finished) {
            let mut parsers = self.pairs[number].parsers.clone();
            parsers[side] = self.parser_in(parent.advanced(), finished.position + 1);
            self.add(parsers, detour, Some((number, Move::Climb(side, parent))));
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn expand(&mut self, number: usize, side: usize, head: NonterminalId) {
        let rules = self.rules;
        for &rule in rules.of(head).iter().rev() {
            let mut parsers = self.pairs[number].parsers.clone();
            parsers[side].left.pop();
            parsers[side].left.extend(rules.body(rule).rev());
            // Even the smallest rule costs a little, so that a symbol is read whole where it can be.
            self.add(parsers, rules.detour(rule).saturating_add(1), Some((number, Move::Expand(side, rule))));
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn read(&mut self, number: usize, symbol: SymbolId) {
        let mut parsers = self.pairs[number].parsers.clone();
        for parser in &mut parsers {
            parser.left.pop();
        }
        self.add(parsers, 0, Some((number, Move::Read(symbol))));
    }

    /// The parser that is at the dot of `item`, which stands after `position` symbols.
    #[cfg_attr(on_demand, inline)]
    fn parser_in(&self, item: DottedRule, position: usize) -> Parser {
        let mut left = self.prefix.body(item).split_off(item.dot);
        left.reverse();
        Parser { left, goal: self.prefix.prediction_of(item, position) }
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, parsers: [Parser; 2], detour: u64, origin: Option<(usize, Move)>) {
        *self.moves_left = self.moves_left.saturating_sub(1);
        let had_read = origin.is_some_and(|(before, _)| self.pairs[before].has_read);
        let word = if let Some((_, Move::Read(symbol))) = origin { self.first_word(symbol) } else { None };
        let has_read = had_read || word.is_some();
        let is_wrong_word = !had_read && word.is_some_and(|word| Kind::of(word) != self.token);
        if is_wrong_word
            || parsers.iter().any(|parser| parser.left.len() > MOST_SYMBOLS_LEFT)
            || !self.can_agree(&parsers, has_read)
        {
            return;
        }
        let cost = origin.map_or(0, |(before, _)| self.pairs[before].cost).saturating_add(detour);
        self.agenda.push((Reverse(cost), self.pairs.len()));
        self.pairs.push(Pair { parsers, cost, origin, has_read });
    }

    /// Whether the same token may come next for both. Until they have read one, that must be the contested token.
    #[cfg_attr(on_demand, inline)]
    fn can_agree(&self, [one, other]: &[Parser; 2], has_read: bool) -> bool {
        if !has_read {
            return [one, other].iter().all(|parser| self.lookaheads(parser).is_none_or(|it| it.contains(self.token)));
        }
        match (self.lookaheads(one), self.lookaheads(other)) {
            (Some(one), Some(other)) => one.meets(&other),
            _ => true,
        }
    }

    /// The kinds of token that a parser can read next; `None` if that depends on where it climbs.
    #[cfg_attr(on_demand, inline)]
    fn lookaheads(&self, parser: &Parser) -> Option<Bits> {
        let left: Vec<SymbolId> = parser.left.iter().rev().copied().collect();
        let mut first = self.rules.first(&left);
        if first.is_nullable() {
            if parser.goal.is_some() {
                return None;
            }
            first.tokens.insert(Kind::END);
        }
        Some(first.tokens)
    }

    /// Replays the moves that led to a pair.
    #[cfg_attr(on_demand, inline)]
    fn witness(&self, items: [DottedRule; 2], mut number: usize) -> Option<Witness> {
        let mut moves = Vec::new();
        while let Some((before, step)) = self.pairs[number].origin {
            moves.push(step);
            number = before;
        }
        moves.reverse();
        let derivations = [self.derivation(0, items[0], &moves)?, self.derivation(1, items[1], &moves)?];
        Some(Witness { derivations })
    }

    /// One parser's rules in preorder, unless they are too many to show.
    #[cfg_attr(on_demand, inline)]
    fn derivation(&self, side: usize, item: DottedRule, moves: &[Move]) -> Option<Vec<ProductionId>> {
        // First come the rules that were open at the conflict, from the outermost in, each with its part of
        // the prefix.
        let mut open = vec![item];
        for step in moves {
            if let Move::Climb(mover, parent) = *step
                && mover == side
            {
                open.push(parent);
            }
        }
        let mut derivation = Vec::new();
        for &item in open.iter().rev() {
            derivation.extend(item.rule);
            for &symbol in &self.prefix.body(item)[..item.dot] {
                self.rules.add_smallest(symbol, &mut derivation)?;
            }
        }
        // What follows the prefix was derived from left to right, which is preorder.
        for step in moves {
            match *step {
                Move::Expand(mover, rule) if mover == side => derivation.push(rule),
                Move::Read(symbol) => self.rules.add_smallest(symbol, &mut derivation)?,
                Move::Expand(..) | Move::Climb(..) => {}
            }
        }
        Some(derivation)
    }

    /// The first word of a symbol's smallest derivation, if that has any.
    #[cfg_attr(on_demand, inline)]
    fn first_word(&self, symbol: SymbolId) -> Option<TerminalId> {
        // An empty derivation can be exponentially large, and is not walked.
        let mut open = vec![symbol];
        loop {
            let symbol = open.pop()?;
            match symbol.kind() {
                SymbolKind::Nonterminal(_) if self.rules.first(&[symbol]).is_nullable() => {}
                SymbolKind::Terminal(word) => return Some(word),
                SymbolKind::Nonterminal(head) => {
                    open.extend(self.rules.body(self.rules.smallest_rule(head)).rev());
                }
            }
        }
    }
}
