//! Precedence in the grammar beside an operator-precedence parser.

use std::cell::Cell;
use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use semigram::plumbing::Associativity;
use semigram::semiring::Weight;
use semigram::{Grammar, GrammarBuilder, Node};

use super::engines::tracer;
use super::trees::assert_engines_agree;
use crate::random::check;

const SIGNS: [&str; 7] = ["+", "-", "*", "/", "^", "!", "~"];

#[derive(Clone, Copy, Debug)]
struct Operator {
    sign: &'static str,
    has_left: bool,
    has_right: bool,
    level: u32,
    associativity: Associativity,
}

fn operators() -> impl Strategy<Value = Vec<Operator>> {
    let sides = select(vec![(true, true), (true, true), (false, true), (true, false)]);
    let levels = vec(select(vec![Associativity::Left, Associativity::Right, Associativity::Neither]), 5);
    (vec((sides, 0..5u32), 1..=SIGNS.len()), levels).prop_map(|(operators, levels)| {
        let operator = |(((has_left, has_right), level), sign)| Operator {
            sign,
            has_left,
            has_right,
            level,
            associativity: levels[level as usize],
        };
        operators.into_iter().zip(SIGNS).map(operator).collect()
    })
}

/// Where an operator's precedence is written.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Spelling {
    /// `E -> #[left(1)] E "+" E`
    Direct,
    /// `E -> E X E; X -> #[left(1)] "+"`
    OnSign,
    /// `E -> X; X -> #[left(1)] E "+" E`
    OwnRule,
}

fn builder(operators: &[Operator], spelling: Spelling) -> GrammarBuilder {
    let mut builder = Grammar::builder();
    let operand = builder.nonterminal("E");
    let number = builder.terminal("n");
    builder.rule("E", [number], Weight::ONE);
    let mut known = BTreeSet::new();
    for it in operators {
        let body =
            |sign| [it.has_left.then_some(operand), Some(sign), it.has_right.then_some(operand)].into_iter().flatten();
        let sign = builder.terminal(it.sign);
        // Operators of one shape share their nonterminal.
        let name = format!("X{}{}", u8::from(it.has_left), u8::from(it.has_right));
        if spelling != Spelling::Direct && known.insert(name.clone()) {
            let inner = builder.nonterminal(&name);
            builder.rule(
                "E",
                if spelling == Spelling::OnSign { body(inner).collect() } else { vec![inner] },
                Weight::ONE,
            );
        }
        match spelling {
            Spelling::Direct => builder.rule("E", body(sign), Weight::ONE),
            Spelling::OnSign => builder.rule(&name, [sign], Weight::ONE),
            Spelling::OwnRule => builder.rule(&name, body(sign), Weight::ONE),
        }
        .precedence(it.associativity, it.level);
    }
    builder.resolve_precedence().unwrap();
    builder
}

/// A tree without the nodes that a spelling adds.
fn plain(node: Node<'_>) -> String {
    let children: Vec<String> = node.children().map(plain).collect();
    match node.label() {
        "E" => format!("(E {})", children.join(" ")),
        name if name.starts_with('X') => children.join(" "),
        word => word.to_owned(),
    }
}

/// A well-formed expression, with its tree by the shunting yard; `None` if two `nonassoc` meet.
fn expression(operators: &[Operator], choices: &[Index]) -> (Vec<&'static str>, Option<String>) {
    let (mut words, mut operands, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
    let apply = |operator: Operator, operands: &mut Vec<String>| {
        let take = |is_there| if is_there { format!(" {}", operands.pop().unwrap()) } else { String::new() };
        let [right, left] = [operator.has_right, operator.has_left].map(take);
        operands.push(format!("(E{left} {}{right})", operator.sign));
    };
    let (mut needs_operand, mut is_refused) = (true, false);
    for operator in choices.iter().map(|choice| Some(*choice.get(operators))).chain([None]) {
        if needs_operand && operator.is_none_or(|operator| operator.has_left) {
            words.push("n");
            operands.push("(E n)".to_owned());
            needs_operand = false;
        }
        let Some(next) = operator.filter(|operator| operator.has_left != needs_operand) else { continue };
        let goes_first = |last: &mut Operator| {
            next.has_left
                && (last.level > next.level || last.level == next.level && next.associativity != Associativity::Right)
        };
        while let Some(last) = waiting.pop_if(goes_first) {
            is_refused |= last.level == next.level && next.associativity == Associativity::Neither;
            apply(last, &mut operands);
        }
        words.push(next.sign);
        needs_operand = next.has_right;
        if next.has_right { waiting.push(next) } else { apply(next, &mut operands) }
    }
    waiting.into_iter().rev().for_each(|operator| apply(operator, &mut operands));
    (words, operands.pop().filter(|_| !is_refused))
}

#[test]
fn operators_give_one_tree_on_both_engines() {
    let spellings = select(vec![Spelling::Direct, Spelling::OnSign, Spelling::OwnRule]);
    check(120, (operators(), spellings, vec(vec(any::<Index>(), 0..9), 20)), |(operators, spelling, expressions)| {
        let builder = builder(&operators, spelling);
        let (grammar, traces) = (builder.build().unwrap(), tracer(&builder));
        for (words, tree) in expressions.iter().map(|choices| expression(&operators, choices)) {
            let trees = grammar.parse(&words).into_iter().flat_map(|forest| forest.trees());
            assert_eq!(trees.map(|tree| plain(tree.unwrap().root())).collect::<Vec<_>>(), tree.as_slice(), "{words:?}");
            let (by_table, by_chart) = traces(&words);
            assert_eq!(by_table, Some(by_chart), "{words:?}");
        }
    });
}

/// `E -> E "-" E | "-" E | E E | E? ".." E? | "n"`, on any levels, and with either operand of `..` optional or not.
#[test]
fn juxtaposition_and_optional_operands_give_one_tree_on_every_engine() {
    let associativity = || select(vec![Associativity::Left, Associativity::Right, Associativity::Neither]);
    let levels = Just(vec![0, 1, 2, 3]).prop_shuffle();
    let trees = Cell::new(0);
    check(24, (levels, vec(associativity(), 4), any::<[bool; 2]>()), |(levels, associativities, are_optional)| {
        let mut builder = Grammar::builder();
        let operand = builder.nonterminal("E");
        let [number, minus, dots] = ["n", "-", ".."].map(|word| builder.terminal(word));
        let [left, right] =
            are_optional.map(|is_optional| if is_optional { builder.optional(operand) } else { operand });
        let bodies =
            [vec![operand, minus, operand], vec![minus, operand], vec![operand, operand], vec![left, dots, right]];
        builder.rule("E", [number], Weight::ONE);
        for (at, body) in bodies.into_iter().enumerate() {
            builder.rule("E", body, Weight::ONE).precedence(associativities[at], levels[at]);
        }
        builder.resolve_precedence().unwrap();
        builder.prove_unambiguous().unwrap_or_else(|error| panic!("{error}"));
        trees.set(trees.get() + assert_engines_agree(&builder, &["n", "-", ".."], 4));
    });
    assert!(trees.get() > 300, "{trees:?} trees are too few");
}
