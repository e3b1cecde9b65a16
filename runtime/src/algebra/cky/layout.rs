//! What a CKY table needs to know of a grammar: which symbols have one length, and in which order to fill the rest.
//!
//! A grammar is *linear* here if no body has two symbols whose length varies. A rule then fits a span in one
//! way at most, and needs only the last few lengths.

use std::ops::Range;

use super::hull;
use crate::error::{Limit, Limits};
use crate::grammar::{Model, NonterminalId, RuleId, SymbolId, Usage};
use crate::support::{Components, Groups, Index};

/// A longer body is left to the Earley chart, since it sets how many rows are kept, and how deep a table recurses.
const LONGEST_BODY: usize = 64;

pub(in crate::algebra) struct TableLayout {
    /// For each nonterminal, the length of all its strings, if they have one length.
    pub(super) lengths: Vec<Option<usize>>,
    /// Those that have one, with it, each after the symbols of its bodies.
    pub(super) fixed: Vec<(NonterminalId, usize)>,
    /// The others, each after those that it can derive over the same words.
    pub(super) varying: Vec<NonterminalId>,
    /// For each nonterminal, those of its useful rules.
    pub(super) bodies: Vec<Vec<Body>>,
    /// In a linear grammar, how many successive lengths of a symbol are needed at once.
    pub(super) window: Option<usize>,
}

pub(super) struct Body {
    pub rule: RuleId,
    pub symbols: Vec<SizedSymbol>,
    /// The words that the symbols of one length take.
    pub fixed_words: usize,
    /// The places of the symbols whose length varies.
    pub varying: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(super) struct SizedSymbol {
    pub symbol: SymbolId,
    /// `None` if it varies.
    pub length: Option<usize>,
}

impl Body {
    #[cfg_attr(on_demand, inline)]
    fn new(model: &Model, rule: RuleId, lengths: &[Option<usize>]) -> Self {
        let sized = |symbol: SymbolId| SizedSymbol { symbol, length: length_of(symbol, lengths) };
        let symbols: Vec<SizedSymbol> = model.bodies.get(rule).map(sized).collect();
        let fixed_words = symbols.iter().filter_map(|symbol| symbol.length).sum();
        let varying = (0..symbols.len()).filter(|&at| symbols[at].length.is_none()).collect();
        Self { rule, symbols, fixed_words, varying }
    }

    /// The symbols whose length varies, and which can take all the words of the body. Over one span, the head
    /// depends on these alone.
    fn unit_symbols<'a>(&'a self, usage: &'a Usage) -> impl Iterator<Item = NonterminalId> + 'a {
        let is_nullable = |at: usize| usage.is_nullable(self.symbols[at].symbol);
        let can_take_all = move |at: usize| (0..self.symbols.len()).all(|other| other == at || is_nullable(other));
        self.varying.iter().filter(move |&&at| can_take_all(at)).filter_map(|&at| self.symbols[at].symbol.nonterminal())
    }
}

fn length_of(symbol: SymbolId, lengths: &[Option<usize>]) -> Option<usize> {
    symbol.nonterminal().map_or(Some(1), |nonterminal| lengths[nonterminal.index()])
}

/// The length that these rules all derive, if there is one and it is short.
#[cfg_attr(on_demand, inline)]
fn common_length(model: &Model, rules: &[RuleId], lengths: &[Option<usize>]) -> Option<usize> {
    let length =
        |&rule: &RuleId| model.bodies.get(rule).map(|symbol| length_of(symbol, lengths)).sum::<Option<usize>>();
    let first = length(rules.first()?)?;
    let is_common = first <= LONGEST_BODY && rules.iter().all(|rule| length(rule) == Some(first));
    is_common.then_some(first)
}

impl TableLayout {
    /// `None` if no table serves the grammar: it has no sentence, a body is too long, or a symbol derives itself
    /// alone.
    #[cfg_attr(on_demand, inline)]
    pub fn of(model: &Model) -> Option<Self> {
        let count = model.nonterminals.len();
        let usage = model.usage();
        let rules = Groups::by_key(count, usage.rules.iter().map(|&rule| (model.heads.get(rule), rule)));
        let below = |head: NonterminalId| rules.get(head).iter().flat_map(|&rule| model.body_nonterminals(rule));
        let components = Components::new(count, below);

        // A recursive symbol counts as varying, which is always safe.
        let mut lengths = vec![None; count];
        let mut fixed = Vec::new();
        for &head in components.order() {
            if !components.on_cycle(head)
                && let Some(length) = common_length(model, rules.get(head), &lengths)
            {
                lengths[head.index()] = Some(length);
                fixed.push((head, length));
            }
        }

        let bodies: Vec<Vec<Body>> =
            rules.iter().map(|rules| rules.iter().map(|&rule| Body::new(model, rule, &lengths)).collect()).collect();
        let all_bodies = || bodies.iter().flatten();
        if all_bodies().any(|body| body.symbols.len().max(body.fixed_words) > LONGEST_BODY) {
            return None;
        }
        let units = Components::new(count, |head: NonterminalId| {
            bodies[head.index()].iter().flat_map(|body| body.unit_symbols(&usage))
        });
        if units.first_on_cycle().is_some() {
            return None;
        }
        let varying = units.order().iter().copied().filter(|head| lengths[head.index()].is_none()).collect();

        // In a linear grammar, a span's one varying child is shorter than it by the fixed words.
        let widest = all_bodies().map(|body| body.fixed_words + 1).max()?;
        let is_linear = all_bodies().all(|body| body.varying.len() <= 1);
        Some(Self { lengths, fixed, varying, window: is_linear.then_some(widest), bodies })
    }

    pub fn is_linear(&self) -> bool {
        self.window.is_some()
    }

    /// How many lengths a table keeps of each symbol whose length varies.
    pub(super) fn rows_per_symbol(&self, words: usize) -> usize {
        self.window.unwrap_or(words + 1)
    }

    /// Whether a table is sure to keep within the limits. A linear one is, as far as its size goes.
    #[cfg_attr(on_demand, inline)]
    pub fn fits(&self, words: usize, limits: &Limits) -> bool {
        // A full table is a triangle, and so as large as half as many full rows.
        let rows = self.window.unwrap_or(words / 2 + 1) * self.varying.len() + self.fixed.len();
        limits.check(Limit::ChartItems, rows.saturating_mul(words + 1)).is_ok()
            && (self.is_linear() || self.most_steps(words) <= limits.get(Limit::ChartSteps))
    }

    /// The ways to place the ends of each rule, and the borders between its symbols of varying length.
    #[cfg_attr(on_demand, inline)]
    pub fn most_steps(&self, words: usize) -> u64 {
        // The binomial coefficient of words + borders over borders.
        let ways = |borders: usize| (1..=borders).map(|nth| (words + nth) as f64 / nth as f64).product::<f64>();
        self.bodies.iter().flatten().map(|body| ways(body.varying.len() + 1)).sum::<f64>() as u64
    }

    /// Top-down prediction, in a linear grammar: for each length and nonterminal, the first words of the spans
    /// that the whole sentence can ask for.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn predict(&self, start: NonterminalId, words: usize) -> Option<Predictions> {
        if !self.is_linear() {
            return None;
        }
        let nonterminals = self.lengths.len();
        let mut predictions = Predictions { nonterminals, starts: vec![0..0; nonterminals * (words + 1)] };
        predictions.add(start, words, 0..1);
        for length in (0..=words).rev() {
            for &head in self.varying.iter().rev() {
                let starts = predictions.starts(head, length);
                if starts.is_empty() {
                    continue;
                }
                for body in self.bodies[head.index()].iter().filter(|body| body.fixed_words <= length) {
                    let Some(&at) = body.varying.first() else { continue };
                    let child = body.symbols[at].symbol.nonterminal().expect("a terminal has one length");
                    let before: usize = body.symbols[..at].iter().filter_map(|symbol| symbol.length).sum();
                    predictions.add(child, length - body.fixed_words, starts.start + before..starts.end + before);
                }
            }
        }
        Some(predictions)
    }
}

/// Where the spans of each nonterminal and length may start.
pub(super) struct Predictions {
    nonterminals: usize,
    starts: Vec<Range<usize>>,
}

impl Predictions {
    #[inline]
    pub fn starts(&self, head: NonterminalId, length: usize) -> Range<usize> {
        self.starts[length * self.nonterminals + head.index()].clone()
    }

    fn add(&mut self, head: NonterminalId, length: usize, starts: Range<usize>) {
        self.starts[length * self.nonterminals + head.index()] = hull(self.starts(head, length), starts);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Grammar;

    fn layout(rules: &str) -> Option<TableLayout> {
        TableLayout::of(rules.parse::<Grammar>().unwrap().model())
    }

    #[test]
    fn a_symbol_of_one_length_keeps_a_grammar_linear() {
        let linear = layout("S -> P S 'c' | 'd'\nP -> 'a' 'a' | 'b' 'b'").unwrap();
        assert_eq!(linear.lengths, [None, Some(2)]);
        assert_eq!(linear.window, Some(4));
        assert!(!layout("S -> P S 'c' | 'd'\nP -> 'a' 'a' | 'b'").unwrap().is_linear());
    }

    #[test]
    fn no_table_serves_a_symbol_that_derives_itself_alone() {
        assert!(layout("S -> S S | 'a'").is_some());
        assert!(layout("S -> S S | 'a' |").is_none());
    }

    #[test]
    fn a_right_linear_grammar_predicts_only_suffixes() {
        let start = NonterminalId::new(0);
        let predictions = layout("S -> 'a' S | 'a'").unwrap().predict(start, 5).unwrap();
        for length in 1..=5 {
            assert_eq!(predictions.starts(start, length), 5 - length..6 - length);
        }
    }
}
