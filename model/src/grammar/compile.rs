//! From the [`Trie`] of bodies to [`Slots`], in linear time.
//!
//! The slots are renumbered in topological order of their unit steps, so that an engine can take the unit
//! closure of a span in one ascending pass. The members of a unit cycle get adjacent numbers.

use super::trie::{Trie, UnitStep};
use super::{Guard, Model, Shape, Slot, Slots, Traits, Via};
use crate::support::{Bits, Components, Groups, Index, Table, tables};

tables! {
    /// A grammar that has passed its checks, with all that the engines read.
    pub struct CompiledGrammar {
        pub model: Model,
        pub slots: Slots,
    }
}

impl CompiledGrammar {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: Model) -> Self {
        Self { slots: compile(&model), model }
    }
}

#[cfg_attr(on_demand, inline)]
fn compile(model: &Model) -> Slots {
    let trie = Trie::new(model);
    let count = trie.shapes.len();
    let steps = trie.unit_steps();
    let extensions = trie.extensions();

    // A component comes after all that it reaches. The edges are reversed, so sources come first.
    let unit_components = components(count, steps.iter().map(|step| (step.to, step.from)).collect());
    let order = unit_components.order();
    let mut new_numbers = vec![Slot::default(); count];
    for (new, old) in order.iter().enumerate() {
        new_numbers[old.index()] = Slot::new(new);
    }
    let renumbered = |old: Slot| new_numbers[old.index()];

    // A slot is right-recursive if it lies on a cycle of "is the last part of".
    let mut ends_of: Vec<(Slot, Slot)> = steps.iter().map(|step| (step.from, step.to)).collect();
    let mut awaited = Bits::new(count);
    for extension in &extensions {
        ends_of.push((extension.right, extension.pair));
        awaited.insert(extension.right);
    }
    let ending_components = components(count, ends_of);

    let (old_guards, guard_heads) = trie.guards(model);
    let mut shapes = Vec::with_capacity(count);
    let mut traits = Vec::with_capacity(count);
    let mut guards = Vec::with_capacity(count);
    for &old in order {
        shapes.push(match trie.shapes[old.index()] {
            Shape::Pair(left, right) => Shape::Pair(renumbered(left), renumbered(right)),
            symbol => symbol,
        });
        traits.push(
            (Traits::NULLABLE * u8::from(trie.nullable[old.index()]))
                | (Traits::AWAITED * u8::from(awaited.contains(old)))
                | (Traits::IN_UNIT_CYCLE * u8::from(unit_components.on_cycle(old)))
                | (Traits::RIGHT_RECURSIVE * u8::from(ending_components.on_cycle(old))),
        );
        guards.push(old_guards[old.index()]);
    }

    let mut unit_cycles = Vec::new();
    for members in unit_components.iter() {
        if unit_components.on_cycle(members[0]) {
            let first = renumbered(members[0]);
            unit_cycles.push((first, Slot::new(first.index() + members.len())));
        }
    }

    let rules = trie.rules.iter().map(|rule| (rule.head, (rule.id, rule.body.map(renumbered))));
    let rules = Groups::by_key(model.nonterminals.len(), rules);
    let extensions = extensions.iter().map(|it| (renumbered(it.left), (renumbered(it.right), renumbered(it.pair))));
    let extensions = Groups::by_key(count, extensions);
    let steps = StepTables::new(&steps, &new_numbers, &guards);
    Slots {
        shapes: Table::from(&shapes[..]),
        traits: Table::from(&traits[..]),
        of_terminal: Table::from(&new_numbers[..trie.terminals]),
        of_nonterminal: Table::from(&new_numbers[trie.terminals..][..model.nonterminals.len()]),
        rules: (&rules).into(),
        steps: (&steps.targets).into(),
        step_vias: Table::from(&steps.vias[..]),
        extensions: (&extensions).into(),
        guards: Table::from(&guards[..]),
        guard_heads: (&guard_heads).into(),
        guarded_steps: Table::from(&steps.guarded[..]),
        guarded_extensions: extensions
            .items()
            .iter()
            .map(|&(right, pair)| ((right, pair), guards[pair.index()]))
            .collect(),
        unit_cycles: Table::from(&unit_cycles[..]),
        word_classes: Table::from(&trie.word_classes()[..]),
    }
}

/// The strongly connected components of a graph of slots, whose edges lead from the first to the second.
#[cfg_attr(on_demand, inline)]
fn components(count: usize, edges: Vec<(Slot, Slot)>) -> Components<Slot> {
    let successors = Groups::by_key(count, edges);
    Components::new(count, |slot: Slot| successors.get(slot).iter().copied())
}

/// The unit steps by their sources, under the new numbers. The three have their entries in one order.
#[derive(Default)]
struct StepTables {
    targets: Groups<Slot>,
    vias: Vec<Via>,
    guarded: Vec<(Slot, Guard)>,
}

impl StepTables {
    #[cfg_attr(on_demand, inline)]
    fn new(steps: &[UnitStep], new_numbers: &[Slot], guards: &[Guard]) -> Self {
        let by_source = Groups::by_key(guards.len(), steps.iter().map(|&step| (new_numbers[step.from.index()], step)));
        let mut tables = Self::default();
        for steps in by_source.iter() {
            for step in steps {
                let target = new_numbers[step.to.index()];
                tables.targets.push(target);
                tables.guarded.push((target, guards[target.index()]));
                tables.vias.push(match step.via {
                    Via::Empty(slot) => Via::Empty(new_numbers[slot.index()]),
                    rule => rule,
                });
            }
            tables.targets.close();
        }
        tables
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grammar::{GrammarBuilder, NonterminalId, TerminalId};

    fn compiled(rules: &str) -> CompiledGrammar {
        GrammarBuilder::of_rules(rules).compile().unwrap()
    }

    fn traits_of(grammar: &CompiledGrammar, name: &str) -> Traits {
        let nonterminal: NonterminalId = grammar.model.nonterminals.find(name).unwrap();
        grammar.slots.traits(grammar.slots.of_nonterminal.get(nonterminal))
    }

    #[test]
    fn bodies_share_their_prefixes() {
        // Four terminals, one nonterminal, and the pairs `ab`, `abc` and `abd`.
        assert_eq!(compiled("S -> 'a' 'b' 'c' | 'a' 'b' 'd' | 'a' 'b'").slots.len(), 8);
    }

    #[test]
    fn unit_steps_lead_upwards_or_stay_in_their_cycle() {
        let grammar = compiled("S -> A N 'x'\nA -> B | 'a'\nB -> N A\nN -> 'n' |");
        let slots = &grammar.slots;
        let mut downward = 0;
        for source in Slot::all(slots.len()) {
            for target in slots.steps.get(source).filter(|&target| target <= source) {
                assert!(slots.unit_cycle(source).1.contains(&target.index()));
                downward += 1;
            }
        }
        assert!(downward > 0);
        let in_cycle = ["S", "A", "B", "N"].map(|name| traits_of(&grammar, name).has(Traits::IN_UNIT_CYCLE));
        assert_eq!(in_cycle, [false, true, true, false]);
    }

    #[test]
    fn only_recursion_in_last_place_is_right_recursive() {
        let grammar = compiled("S -> L R M\nL -> L 'a' | 'a'\nR -> 'a' R | 'a'\nM -> 'a' M 'a' | 'a'");
        let found = ["L", "R", "M"].map(|name| traits_of(&grammar, name).has(Traits::RIGHT_RECURSIVE));
        assert_eq!(found, [false, true, false]);
    }

    #[test]
    fn words_under_the_same_heads_are_one_class() {
        let grammar = compiled("S -> N 'and' V\nN -> 'cats' | 'dogs' | 'fish'\nV -> 'fish'");
        let class = |word| grammar.slots.word_classes.get(grammar.model.terminals.find::<TerminalId>(word).unwrap());
        assert_eq!(class("cats"), class("dogs"));
        assert_ne!(class("cats"), class("fish"));
    }
}
