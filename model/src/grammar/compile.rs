//! From rules to [`Slots`], in linear time.

use rustc_hash::FxHashMap;

use super::{Guard, Model, NonterminalId, RuleId, Shape, Slot, Slots, SymbolId, SymbolKind, TerminalId, Traits, Via};
use crate::support::{Bits, Components, Groups, Index, Table, reach, tables};

tables! {
    /// A grammar that has passed its checks, with all that the engines read.
    pub struct CompiledGrammar {
        pub model: Model,
        pub slots: Slots,
    }
}

impl CompiledGrammar {
    pub fn new(model: Model) -> Self {
        Self { slots: compile(&model), model }
    }
}

fn compile(model: &Model) -> Slots {
    let trie = Trie::new(model);
    let steps = trie.steps();
    let count = trie.shapes.len();

    let sources = Groups::by_key(count, steps.iter().map(|&(from, to, _)| (to, from)));
    let components = Components::new(count, |slot: Slot| sources.get(slot).iter().copied());
    let order = components.order();
    let mut ranks = vec![Slot::default(); count];
    order.iter().zip(Slot::all(count)).for_each(|(slot, rank)| ranks[slot.index()] = rank);
    let rank = |slot: Slot| ranks[slot.index()];

    let extensions = trie.extensions();
    let awaited = Bits::of(count, extensions.iter().map(|&(_, right, _)| right));
    let endings = steps.iter().map(|&(from, to, _)| (from, to));
    let endings = Groups::by_key(count, endings.chain(extensions.iter().map(|&(_, right, pair)| (right, pair))));
    let endings = Components::new(count, |slot: Slot| endings.get(slot).iter().copied());
    let traits = |&slot: &Slot| {
        (Traits::NULLABLE * u8::from(trie.nullable[slot.index()]))
            | (Traits::AWAITED * u8::from(awaited.contains(slot)))
            | (Traits::IN_UNIT_CYCLE * u8::from(components.on_cycle(slot)))
            | (Traits::RIGHT_RECURSIVE * u8::from(endings.on_cycle(slot)))
    };

    let shape = |slot: &Slot| match trie.shapes[slot.index()] {
        Shape::Pair(left, right) => Shape::Pair(rank(left), rank(right)),
        symbol => symbol,
    };
    let via = |via: Via| match via {
        Via::Empty(slot) => Via::Empty(rank(slot)),
        rule => rule,
    };
    let steps = Groups::by_key(count, steps.iter().map(|&(from, to, by)| (rank(from), (rank(to), via(by)))));
    let extensions = extensions.iter().map(|&(left, right, pair)| (rank(left), (rank(right), rank(pair))));
    let extensions = Groups::by_key(count, extensions);
    let (guards, guard_heads) = trie.guards(model);
    let guard = |ranked: Slot| guards[order[ranked.index()].index()];
    let rules = trie.rules.iter().map(|&(head, rule, body)| (head, (rule, body.map(rank))));
    let cycles = components.iter().filter(|members| components.on_cycle(members[0]));
    Slots {
        shapes: order.iter().map(shape).collect(),
        traits: order.iter().map(traits).collect(),
        of_terminal: ranks[..trie.terminals].iter().copied().collect(),
        of_nonterminal: ranks[trie.terminals..][..model.nonterminals.len()].iter().copied().collect(),
        rules: (&Groups::by_key(model.nonterminals.len(), rules)).into(),
        steps: steps.iter().map(|steps| steps.iter().map(|step| step.0)).collect(),
        step_vias: steps.items().iter().map(|step| step.1).collect(),
        extensions: (&extensions).into(),
        guards: Slot::all(count).map(guard).collect(),
        guard_heads: (&guard_heads).into(),
        guarded_steps: steps.items().iter().map(|&(to, _)| (to, guard(to))).collect(),
        guarded_extensions: extensions.items().iter().map(|&it| (it, guard(it.1))).collect(),
        unit_cycles: cycles
            .map(|members| (rank(members[0]), Slot::new(rank(members[0]).index() + members.len())))
            .collect(),
        word_classes: trie.word_classes(),
    }
}

/// The slots before they are put in order: terminals, then nonterminals, then pairs.
struct Trie {
    terminals: usize,
    shapes: Vec<Shape>,
    nullable: Vec<bool>,
    /// Sorted by head.
    rules: Vec<(NonterminalId, RuleId, Option<Slot>)>,
    heads: Vec<(Slot, NonterminalId)>,
}

impl Trie {
    fn new(model: &Model) -> Self {
        let mut usage = model.usage();
        usage.rules.sort_by_key(|&rule| model.heads.get(rule));
        let terminals = model.terminals.len();
        let mut trie = Self {
            terminals,
            shapes: TerminalId::all(terminals).map(Shape::Terminal).collect(),
            nullable: vec![false; terminals],
            rules: Vec::with_capacity(usage.rules.len()),
            heads: Vec::new(),
        };
        for nonterminal in model.nonterminal_ids() {
            let slot = trie.add(Shape::Nonterminal(nonterminal), usage.nullable.contains(nonterminal));
            trie.heads.push((slot, nonterminal));
        }
        // Each pair, with the head that used it last.
        let mut pairs: FxHashMap<(Slot, Slot), (Slot, Option<NonterminalId>)> = FxHashMap::default();
        for &rule in &usage.rules {
            let head = model.heads.get(rule);
            let symbols = model.bodies.get(rule).map(|symbol| slot_of(symbol, terminals));
            let body = symbols.reduce(|left, right| {
                let (pair, last_head) = pairs.entry((left, right)).or_insert_with(|| {
                    let nullable = trie.nullable[left.index()] && trie.nullable[right.index()];
                    (trie.add(Shape::Pair(left, right), nullable), None)
                });
                if last_head.replace(head) != Some(head) {
                    trie.heads.push((*pair, head));
                }
                *pair
            });
            trie.rules.push((head, rule, body));
        }
        trie
    }

    fn add(&mut self, shape: Shape, nullable: bool) -> Slot {
        self.shapes.push(shape);
        self.nullable.push(nullable);
        Slot::new(self.shapes.len() - 1)
    }

    /// Each pair as (left, right, pair).
    fn pairs(&self) -> impl Iterator<Item = (Slot, Slot, Slot)> {
        self.shapes.iter().zip(Slot::all(self.shapes.len())).filter_map(|(shape, pair)| match *shape {
            Shape::Pair(left, right) => Some((left, right, pair)),
            _ => None,
        })
    }

    fn rule_steps(&self) -> impl Iterator<Item = (Slot, Slot, Via)> {
        let step = |&(head, rule, body): &(NonterminalId, _, Option<Slot>)| {
            Some((body?, slot_of(head.symbol(), self.terminals), Via::Rule(rule)))
        };
        self.rules.iter().filter_map(step)
    }

    fn steps(&self) -> Vec<(Slot, Slot, Via)> {
        let halves = self.pairs().flat_map(|(left, right, pair)| [(left, right, pair), (right, left, pair)]);
        let over_empty = halves.filter(|(_, other, _)| self.nullable[other.index()]);
        self.rule_steps().chain(over_empty.map(|(half, other, pair)| (half, pair, Via::Empty(other)))).collect()
    }

    /// The pairs whose halves can both have words.
    fn extensions(&self) -> Vec<(Slot, Slot, Slot)> {
        let halves = self.pairs().flat_map(|(left, right, pair)| [(left, pair), (right, pair)]);
        let users = halves.chain(self.rule_steps().map(|(body, head, _)| (body, head)));
        let users = Groups::by_key(self.shapes.len(), users);
        let wordy = reach(self.shapes.len(), Slot::all(self.terminals), |slot| users.get(slot).iter().copied());
        self.pairs().filter(|&(left, right, _)| wordy.contains(left) && wordy.contains(right)).collect()
    }

    /// The guard of each slot, and the heads of each guard. A terminal's guard is never asked for.
    fn guards(&self, model: &Model) -> (Vec<Guard>, Groups<NonterminalId>) {
        let heads = Groups::by_key(self.shapes.len(), self.heads.iter().copied());
        let mut sets: Groups<NonterminalId> = model.nonterminal_ids().map(|alone| [alone]).collect();
        let mut numbers = FxHashMap::default();
        let guards = heads.iter().map(|heads| match heads {
            [] => Guard::default(),
            [alone] => Guard::new(alone.index()),
            _ => *numbers.entry(heads).or_insert_with(|| {
                sets.push_group(heads.iter().copied());
                Guard::new(sets.len() - 1)
            }),
        });
        (guards.collect(), sets)
    }

    /// Words that only stand alone in rules, under the same heads, look the same from outside. So a
    /// lexicon of any size has about as many classes as parts of speech.
    fn word_classes(&self) -> Table<TerminalId> {
        let in_pairs = Bits::of(self.shapes.len(), self.pairs().flat_map(|(left, right, _)| [left, right]));
        let lexical = self.rule_steps().filter(|(body, ..)| body.index() < self.terminals);
        let heads = Groups::by_key(self.terminals, lexical.map(|(word, head, _)| (word, head)));
        let mut classes = FxHashMap::default();
        let class = |word: TerminalId| {
            if in_pairs.contains(word) { word } else { *classes.entry(heads.get(word)).or_insert(word) }
        };
        TerminalId::all(self.terminals).map(class).collect()
    }
}

fn slot_of(symbol: SymbolId, terminals: usize) -> Slot {
    match symbol.kind() {
        SymbolKind::Terminal(terminal) => Slot::new(terminal.index()),
        SymbolKind::Nonterminal(nonterminal) => Slot::new(terminals + nonterminal.index()),
    }
}
