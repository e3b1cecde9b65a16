//! The checks of a tree-adjoining grammar, and its translation to an LCFRS.
//!
//! Each elementary tree becomes a nonterminal with one rule: of one string if it is initial, and of the two
//! beside its foot if it is auxiliary. Its body has a helper for each node at which a tree can be attached,
//! whose rules choose that tree. A second pattern for each rule spells the derived tree, as its nodes in preorder.

use rustc_hash::FxHashMap;

use super::clauses::{Compiled, CompiledLcfrs, LcfrsBuilder, Named};
use super::pattern::Piece;
use crate::grammar::{CompiledGrammar, GrammarBuilder, NonterminalId, SymbolId};
use crate::support::{Groups, Rows, tables};
use crate::weight::Weight;

/// An initial tree, or an auxiliary one if it has a foot.
#[derive(Clone, Debug)]
pub struct Elementary {
    /// What derivations call it.
    pub name: Named,
    /// An inner node.
    pub root: ElementaryNode,
    /// Its weight.
    pub weight: Weight,
}

/// A node, with those below it. The macro bounds the depth.
#[derive(Clone, Debug)]
pub enum ElementaryNode {
    /// A terminal.
    Word(String),
    /// A leaf at which an initial tree is put.
    Substitution(Named),
    /// The leaf that takes what was below the node of adjunction.
    Foot(Named),
    /// With no children, it derives ε.
    Inner(Named, Adjunction, Vec<ElementaryNode>),
}

/// The constraint on an inner node.
#[derive(Clone, Debug, Default)]
pub struct Adjunction {
    /// Whether some tree must be adjoined.
    pub is_obligatory: bool,
    /// The trees that may be; `None` for all that have the node's label.
    pub only: Option<Vec<Named>>,
}

tables! {
    /// What a tree-adjoining grammar has beyond its LCFRS.
    pub struct TagTables {
        /// For each rule, a pattern whose words are the rules of the shapes.
        pub derived: Rows<Piece>,
        /// For each symbol of each body, the node of the elementary tree that it stands for.
        pub addresses: Rows<u32>,
    }
}

#[derive(Debug)]
pub struct CompiledTag {
    pub lcfrs: CompiledLcfrs,
    /// A rule for each inner node of each elementary tree.
    pub shapes: CompiledGrammar,
    pub tables: TagTables,
}

impl ElementaryNode {
    fn label(&self) -> &str {
        match self {
            Self::Word(word) => word,
            Self::Substitution(label) | Self::Foot(label) | Self::Inner(label, ..) => &label.text,
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn feet(&self) -> Vec<&Named> {
        match self {
            Self::Foot(label) => vec![label],
            Self::Inner(_, _, children) => children.iter().flat_map(Self::feet).collect(),
            _ => Vec::new(),
        }
    }
}

/// What can be attached at a node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Choice {
    trees: Vec<NonterminalId>,
    is_adjunction: bool,
    is_optional: bool,
}

/// One elementary tree as a rule.
#[derive(Default)]
struct Translation {
    /// A helper for each node at which a tree can be attached.
    body: Vec<SymbolId>,
    /// The Gorn address of each of those nodes.
    addresses: Vec<Vec<u32>>,
    /// The pattern that spells the sentence.
    words: Vec<Piece>,
    /// The pattern that spells the derived tree.
    nodes: Vec<Piece>,
}

impl Translation {
    fn push(&mut self, piece: Piece) {
        self.words.push(piece);
        self.nodes.push(piece);
    }
}

#[derive(Default)]
struct Translator<'a> {
    lcfrs: LcfrsBuilder,
    /// A rule for each inner node.
    shapes: GrammarBuilder,
    /// The trees by their label, and by whether they are auxiliary.
    trees: FxHashMap<(&'a str, bool), Vec<NonterminalId>>,
    helpers: FxHashMap<Choice, SymbolId>,
    derived: Groups<Piece>,
    addresses: Groups<u32>,
}

/// Checks the trees and compiles them. Without `start`, the start label is that of the first initial tree.
#[cfg_attr(on_demand, inline)]
pub fn compile_tag(start: Option<&Named>, trees: &[Elementary]) -> Compiled<CompiledTag> {
    let mut translator = Translator::default();
    let heads: Vec<_> = trees.iter().map(|tree| translator.declare(tree)).collect();
    let initial = trees.iter().find(|tree| tree.root.feet().is_empty());
    let first =
        initial.or(trees.first()).map(|it| Named { text: it.root.label().to_owned(), site: it.name.site.clone() });
    if let Some(start) = start.or(first.as_ref()) {
        translator.lcfrs.builder.start = translator.substitution(start).nonterminal();
        translator.shapes.start(&start.text);
    }
    for (tree, head) in trees.iter().zip(heads) {
        let mut translation = Translation::default();
        translator.node(&tree.root, tree.weight, &mut Vec::new(), &mut translation);
        translation.push(Piece::End);
        translator.add(&tree.name, head, translation, tree.weight);
    }
    let Translator { lcfrs, shapes, derived, addresses, .. } = translator;
    if !lcfrs.found.is_empty() {
        return (None, lcfrs.found);
    }
    let (lcfrs, found) = lcfrs.finish();
    let tables = TagTables { derived: (&derived).into(), addresses: (&addresses).into() };
    (lcfrs.map(|lcfrs| CompiledTag { lcfrs, shapes: CompiledGrammar::new(shapes.freeze()), tables }), found)
}

impl<'a> Translator<'a> {
    #[cfg_attr(on_demand, inline)]
    fn declare(&mut self, Elementary { name, root, .. }: &'a Elementary) -> NonterminalId {
        let feet = root.feet();
        let label = root.label();
        if self.lcfrs.builder.nonterminals.find::<usize>(&name.text).is_some() {
            self.lcfrs.refuse(&name.site, format!("there is a tree `{}` already; rename one", name.text));
        }
        if let Some(second) = feet.get(1) {
            self.lcfrs
                .refuse(&second.site, format!("`{}` has a second foot, but an auxiliary tree has one", name.text));
        }
        if let Some(foot) = feet.first().filter(|foot| foot.text != label) {
            self.lcfrs.refuse(&foot.site, format!("a foot has the label of its root; write `{label}*`"));
        }
        let head = self.lcfrs.builder.named(&name.text);
        self.trees.entry((label, !feet.is_empty())).or_default().push(head);
        head
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, name: &Named, head: NonterminalId, translation: Translation, weight: Weight) {
        let Translation { body, addresses, words, nodes } = translation;
        // There is a row for each symbol of each body, and the words come first.
        for piece in &words {
            if matches!(piece, Piece::Word(_)) {
                self.addresses.close();
            }
        }
        for address in addresses {
            self.addresses.push_group(address);
        }
        self.derived.push_group(nodes);
        self.lcfrs.add(&name.site, head, body, words, weight);
    }

    /// `weight` is for the node's rule among the shapes.
    #[cfg_attr(on_demand, inline)]
    fn node(&mut self, node: &ElementaryNode, weight: Weight, address: &mut Vec<u32>, into: &mut Translation) {
        let mut attach = |helper: SymbolId| {
            into.body.push(helper);
            into.addresses.push(address.clone());
            into.body.len() - 1
        };
        match node {
            ElementaryNode::Word(word) => into.words.push(self.lcfrs.word(word)),
            ElementaryNode::Foot(_) => into.push(Piece::End),
            ElementaryNode::Substitution(label) => {
                let argument = attach(self.substitution(label));
                into.push(Piece::Variable { argument, string: 0 });
            }
            ElementaryNode::Inner(label, constraint, children) => {
                let argument = self.adjunction(label, constraint).map(attach);
                // What is adjoined here wraps the node in its two strings.
                if let Some(argument) = argument {
                    into.push(Piece::Variable { argument, string: 0 });
                }
                let shape = |child: &ElementaryNode| match child {
                    ElementaryNode::Word(word) => self.shapes.terminal(word),
                    _ => self.shapes.nonterminal(child.label()),
                };
                let shape: Vec<SymbolId> = children.iter().map(shape).collect();
                into.nodes.push(Piece::Word(self.shapes.rule_sites.len()));
                self.shapes.rule(&label.text, shape, weight);
                for (number, child) in (1..).zip(children) {
                    address.push(number);
                    self.node(child, Weight::ONE, address, into);
                    address.pop();
                }
                if let Some(argument) = argument {
                    into.push(Piece::Variable { argument, string: 1 });
                }
            }
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn labelled(&self, label: &str, is_auxiliary: bool) -> Vec<NonterminalId> {
        self.trees.get(&(label, is_auxiliary)).cloned().unwrap_or_default()
    }

    #[cfg_attr(on_demand, inline)]
    fn substitution(&mut self, label: &Named) -> SymbolId {
        let trees = self.labelled(&label.text, false);
        if trees.is_empty() {
            self.lcfrs.refuse(&label.site, format!("no initial tree has the root `{}`", label.text));
        }
        self.helper(label, Choice { trees, is_adjunction: false, is_optional: false })
    }

    #[cfg_attr(on_demand, inline)]
    fn adjunction(&mut self, label: &Named, constraint: &Adjunction) -> Option<SymbolId> {
        let mut trees = self.labelled(&label.text, true);
        if constraint.is_obligatory && constraint.only.is_none() && trees.is_empty() {
            let message = format!("adjunction is obligatory here, but no auxiliary tree has the root `{}`", label.text);
            self.lcfrs.refuse(&label.site, message);
        }
        if let Some(only) = &constraint.only {
            let named: Vec<_> = only.iter().map(|name| self.lcfrs.builder.nonterminals.find(&name.text)).collect();
            for (name, _) in only.iter().zip(&named).filter(|(_, tree)| !tree.is_some_and(|it| trees.contains(&it))) {
                let message = format!("`{}` is no auxiliary tree with the root `{}`", name.text, label.text);
                self.lcfrs.refuse(&name.site, message);
            }
            trees.retain(|&tree| named.contains(&Some(tree)));
        }
        let choice = Choice { trees, is_adjunction: true, is_optional: !constraint.is_obligatory };
        (!choice.trees.is_empty()).then(|| self.helper(label, choice))
    }

    /// The nonterminal that has a rule for each tree of a choice, and an empty one if it is optional.
    #[cfg_attr(on_demand, inline)]
    fn helper(&mut self, label: &Named, choice: Choice) -> SymbolId {
        if let Some(&helper) = self.helpers.get(&choice) {
            return helper;
        }
        let helper =
            self.lcfrs.builder.helper(&format!("{}{}", label.text, if choice.is_adjunction { "*" } else { "↓" }));
        let fan_out = if choice.is_adjunction { 2 } else { 1 };
        for tree in &choice.trees {
            let mut rule = Translation { body: vec![tree.symbol()], addresses: vec![Vec::new()], ..Default::default() };
            for string in 0..fan_out {
                rule.push(Piece::Variable { argument: 0, string });
                rule.push(Piece::End);
            }
            self.add(label, helper, rule, Weight::ONE);
        }
        if choice.is_optional {
            let mut rule = Translation::default();
            for _ in 0..fan_out {
                rule.push(Piece::End);
            }
            self.add(label, helper, rule, Weight::ONE);
        }
        self.helpers.insert(choice, helper.symbol());
        helper.symbol()
    }
}
