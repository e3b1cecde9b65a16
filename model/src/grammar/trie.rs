//! The prefix trie of a grammar's useful bodies, which binarises it from the left.
//!
//! ```text
//! S -> A B C | A B D     becomes     S -> ((A B) C) | ((A B) D), with one slot for (A B)
//! ```
//!
//! Here slots are numbered as they are found: terminals, then nonterminals, then pairs. `compile` puts them in
//! order. Everything takes linear time.

use rustc_hash::FxHashMap;

use super::{Guard, Model, NonterminalId, RuleId, Shape, Slot, SymbolId, SymbolKind, TerminalId, Via};
use crate::support::{Bits, Groups, Index, reach};

pub(super) struct Trie {
    pub terminals: usize,
    pub shapes: Vec<Shape>,
    pub nullable: Vec<bool>,
    /// Sorted by head.
    pub rules: Vec<BinarisedRule>,
    pairs: Vec<Pair>,
    /// Each nonterminal's slot with that nonterminal, and each pair with each head whose body begins with it.
    heads: Vec<(Slot, NonterminalId)>,
}

pub(super) struct BinarisedRule {
    pub id: RuleId,
    pub head: NonterminalId,
    /// `None` is ε.
    pub body: Option<Slot>,
}

/// The slot `pair` is the slot `left`, followed by the symbol `right`.
#[derive(Clone, Copy)]
pub(super) struct Pair {
    pub left: Slot,
    pub right: Slot,
    pub pair: Slot,
}

/// Whatever `from` derives, `to` derives too.
#[derive(Clone, Copy)]
pub(super) struct UnitStep {
    pub from: Slot,
    pub to: Slot,
    pub via: Via,
}

impl Trie {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model) -> Self {
        let usage = model.usage();
        let mut trie = Self {
            terminals: model.terminals.len(),
            shapes: Vec::new(),
            nullable: Vec::new(),
            rules: Vec::with_capacity(usage.rules.len()),
            pairs: Vec::new(),
            heads: Vec::new(),
        };
        for terminal in TerminalId::all(trie.terminals) {
            trie.add(Shape::Terminal(terminal), false);
        }
        for nonterminal in model.nonterminal_ids() {
            let slot = trie.add(Shape::Nonterminal(nonterminal), usage.nullable.contains(nonterminal));
            trie.heads.push((slot, nonterminal));
        }
        // Each pair, with the head that used it last. Rules come head by head, so none is noted twice.
        let mut known: FxHashMap<(Slot, Slot), (Slot, Option<NonterminalId>)> = FxHashMap::default();
        for &id in model.rules_by_head(&usage.rules).items() {
            let head = model.heads.get(id);
            let mut body = None;
            for symbol in model.bodies.get(id) {
                let right = trie.slot_of(symbol);
                let Some(left) = body.replace(right) else { continue };
                let (pair, last_head) =
                    known.entry((left, right)).or_insert_with(|| (trie.add_pair(left, right), None));
                if last_head.replace(head) != Some(head) {
                    trie.heads.push((*pair, head));
                }
                body = Some(*pair);
            }
            trie.rules.push(BinarisedRule { id, head, body });
        }
        trie
    }

    fn add(&mut self, shape: Shape, is_nullable: bool) -> Slot {
        self.shapes.push(shape);
        self.nullable.push(is_nullable);
        Slot::new(self.shapes.len() - 1)
    }

    fn add_pair(&mut self, left: Slot, right: Slot) -> Slot {
        let pair = self.add(Shape::Pair(left, right), self.nullable[left.index()] && self.nullable[right.index()]);
        self.pairs.push(Pair { left, right, pair });
        pair
    }

    fn slot_of(&self, symbol: SymbolId) -> Slot {
        match symbol.kind() {
            SymbolKind::Terminal(terminal) => Slot::new(terminal.index()),
            SymbolKind::Nonterminal(nonterminal) => Slot::new(self.terminals + nonterminal.index()),
        }
    }

    /// From each body to its head.
    fn rule_steps(&self) -> Vec<UnitStep> {
        let mut steps = Vec::new();
        for rule in &self.rules {
            if let Some(body) = rule.body {
                steps.push(UnitStep { from: body, to: self.slot_of(rule.head.symbol()), via: Via::Rule(rule.id) });
            }
        }
        steps
    }

    /// From each body to its head, and from one half of a pair to the pair where the other is nullable.
    #[cfg_attr(on_demand, inline)]
    pub fn unit_steps(&self) -> Vec<UnitStep> {
        let mut steps = self.rule_steps();
        for &Pair { left, right, pair } in &self.pairs {
            for (half, other) in [(left, right), (right, left)] {
                if self.nullable[other.index()] {
                    steps.push(UnitStep { from: half, to: pair, via: Via::Empty(other) });
                }
            }
        }
        steps
    }

    /// The pairs whose halves can both have words.
    #[cfg_attr(on_demand, inline)]
    pub fn extensions(&self) -> Vec<Pair> {
        let mut users = Vec::new();
        for &Pair { left, right, pair } in &self.pairs {
            users.push((left, pair));
            users.push((right, pair));
        }
        for step in self.rule_steps() {
            users.push((step.from, step.to));
        }
        let users = Groups::by_key(self.shapes.len(), users);
        let has_words = reach(self.shapes.len(), Slot::all(self.terminals), |slot| users.get(slot).iter().copied());
        let mut extensions = self.pairs.clone();
        extensions.retain(|pair| has_words.contains(pair.left) && has_words.contains(pair.right));
        extensions
    }

    /// The guard of each slot, and the heads of each guard. Equal sets of heads share one.
    #[cfg_attr(on_demand, inline)]
    pub fn guards(&self, model: &Model) -> (Vec<Guard>, Groups<NonterminalId>) {
        let mut guard_heads = Groups::default();
        for alone in model.nonterminal_ids() {
            guard_heads.push(alone);
            guard_heads.close();
        }
        let heads_of_slots = Groups::by_key(self.shapes.len(), self.heads.clone());
        let mut shared = FxHashMap::default();
        let mut guards = Vec::with_capacity(self.shapes.len());
        for heads in heads_of_slots.iter() {
            guards.push(match heads {
                // This is a terminal, whose guard is never asked for.
                [] => Guard::default(),
                [alone] => Guard::new(alone.index()),
                _ => *shared.entry(heads).or_insert_with(|| {
                    guard_heads.push_group(heads.iter().copied());
                    Guard::new(guard_heads.len() - 1)
                }),
            });
        }
        (guards, guard_heads)
    }

    /// For each terminal, the first of its class.
    ///
    /// Words that only stand alone in rules, under the same heads, look the same from outside. So a lexicon
    /// of any size has about as many classes as parts of speech.
    #[cfg_attr(on_demand, inline)]
    pub fn word_classes(&self) -> Vec<TerminalId> {
        let mut in_pairs = Bits::new(self.shapes.len());
        for pair in &self.pairs {
            in_pairs.insert(pair.left);
            in_pairs.insert(pair.right);
        }
        let mut lexical = Vec::new();
        for step in self.rule_steps() {
            if step.from.index() < self.terminals {
                lexical.push((step.from, step.to));
            }
        }
        let heads = Groups::by_key(self.terminals, lexical);
        let mut first_with_heads = FxHashMap::default();
        let mut classes = Vec::with_capacity(self.terminals);
        for word in TerminalId::all(self.terminals) {
            let is_its_own_class = in_pairs.contains(word);
            classes.push(if is_its_own_class {
                word
            } else {
                *first_with_heads.entry(heads.get(word)).or_insert(word)
            });
        }
        classes
    }
}
