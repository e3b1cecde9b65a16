//! The checks of a tree-adjoining grammar, and its translation to an LCFRS.
//!
//! Each elementary tree becomes a nonterminal with one rule: of one string if it is initial, and of the two
//! beside its foot if it is auxiliary. Its body has a helper for each node at which a tree can be attached,
//! whose rules choose that tree. A second pattern for each rule spells the derived tree, as its nodes in preorder.

use rustc_hash::FxHashMap;

use super::clauses::{Compiled, CompiledLcfrs, Draft, Named};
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
    body: Vec<SymbolId>,
    addresses: Vec<Vec<u32>>,
    words: Vec<Piece>,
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
    draft: Draft,
    /// A rule for each inner node.
    shapes: GrammarBuilder,
    /// The trees by their label, and by whether they are auxiliary.
    trees: FxHashMap<(&'a str, bool), Vec<NonterminalId>>,
    helpers: FxHashMap<Choice, SymbolId>,
    derived: Groups<Piece>,
    addresses: Groups<u32>,
}

/// Checks the trees and compiles them. Without `start`, the start label is that of the first initial tree.
pub fn compile_tag(start: Option<&Named>, trees: &[Elementary]) -> Compiled<CompiledTag> {
    let mut translator = Translator::default();
    let heads: Vec<_> = trees.iter().map(|tree| translator.declare(tree)).collect();
    let initial = trees.iter().find(|tree| tree.root.feet().is_empty());
    let first =
        initial.or(trees.first()).map(|it| Named { text: it.root.label().to_owned(), site: it.name.site.clone() });
    if let Some(start) = start.or(first.as_ref()) {
        translator.draft.builder.start = translator.substitution(start).nonterminal();
        translator.shapes.start(&start.text);
    }
    for (tree, head) in trees.iter().zip(heads) {
        let mut translation = Translation::default();
        translator.node(&tree.root, tree.weight, &mut Vec::new(), &mut translation);
        translation.push(Piece::End);
        translator.add(&tree.name, head, translation, tree.weight);
    }
    let Translator { draft, shapes, derived, addresses, .. } = translator;
    if !draft.found.is_empty() {
        return (None, draft.found);
    }
    let (lcfrs, found) = draft.finish();
    let tables = TagTables { derived: (&derived).into(), addresses: (&addresses).into() };
    (lcfrs.map(|lcfrs| CompiledTag { lcfrs, shapes: CompiledGrammar::new(shapes.freeze()), tables }), found)
}

impl<'a> Translator<'a> {
    fn declare(&mut self, Elementary { name, root, .. }: &'a Elementary) -> NonterminalId {
        let (feet, label) = (root.feet(), root.label());
        if self.draft.builder.nonterminals.find::<usize>(&name.text).is_some() {
            self.draft.refuse(&name.site, format!("there is a tree `{}` already; rename one", name.text));
        }
        if let Some(second) = feet.get(1) {
            self.draft
                .refuse(&second.site, format!("`{}` has a second foot, but an auxiliary tree has one", name.text));
        }
        if let Some(foot) = feet.first().filter(|foot| foot.text != label) {
            self.draft.refuse(&foot.site, format!("a foot has the label of its root; write `{label}*`"));
        }
        let head = self.draft.builder.named(&name.text);
        self.trees.entry((label, !feet.is_empty())).or_default().push(head);
        head
    }

    fn add(&mut self, name: &Named, head: NonterminalId, translation: Translation, weight: Weight) {
        let Translation { body, addresses, words, nodes } = translation;
        // There is a row for each symbol of each body, and the words come first.
        words.iter().filter(|piece| matches!(piece, Piece::Word(_))).for_each(|_| self.addresses.close());
        addresses.into_iter().for_each(|address| self.addresses.push_group(address));
        self.derived.push_group(nodes);
        self.draft.add(&name.site, head, body, words, weight);
    }

    /// `weight` is for the node's rule among the shapes.
    fn node(&mut self, node: &ElementaryNode, weight: Weight, address: &mut Vec<u32>, into: &mut Translation) {
        let mut attach = |helper: SymbolId| {
            into.body.push(helper);
            into.addresses.push(address.clone());
            into.body.len() - 1
        };
        match node {
            ElementaryNode::Word(word) => into.words.push(self.draft.word(word)),
            ElementaryNode::Foot(_) => into.push(Piece::End),
            ElementaryNode::Substitution(label) => {
                let argument = attach(self.substitution(label));
                into.push(Piece::Variable { argument, string: 0 });
            }
            ElementaryNode::Inner(label, constraint, children) => {
                let argument = self.adjunction(label, constraint).map(attach);
                argument.into_iter().for_each(|argument| into.push(Piece::Variable { argument, string: 0 }));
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
                argument.into_iter().for_each(|argument| into.push(Piece::Variable { argument, string: 1 }));
            }
        }
    }

    fn labelled(&self, label: &str, is_auxiliary: bool) -> Vec<NonterminalId> {
        self.trees.get(&(label, is_auxiliary)).cloned().unwrap_or_default()
    }

    fn substitution(&mut self, label: &Named) -> SymbolId {
        let trees = self.labelled(&label.text, false);
        if trees.is_empty() {
            self.draft.refuse(&label.site, format!("no initial tree has the root `{}`", label.text));
        }
        self.helper(label, Choice { trees, is_adjunction: false, is_optional: false })
    }

    fn adjunction(&mut self, label: &Named, constraint: &Adjunction) -> Option<SymbolId> {
        let mut trees = self.labelled(&label.text, true);
        if constraint.is_obligatory && constraint.only.is_none() && trees.is_empty() {
            let message = format!("adjunction is obligatory here, but no auxiliary tree has the root `{}`", label.text);
            self.draft.refuse(&label.site, message);
        }
        if let Some(only) = &constraint.only {
            let named: Vec<_> = only.iter().map(|name| self.draft.builder.nonterminals.find(&name.text)).collect();
            for (name, _) in only.iter().zip(&named).filter(|(_, tree)| !tree.is_some_and(|it| trees.contains(&it))) {
                let message = format!("`{}` is no auxiliary tree with the root `{}`", name.text, label.text);
                self.draft.refuse(&name.site, message);
            }
            trees.retain(|&tree| named.contains(&Some(tree)));
        }
        let choice = Choice { trees, is_adjunction: true, is_optional: !constraint.is_obligatory };
        (!choice.trees.is_empty()).then(|| self.helper(label, choice))
    }

    fn helper(&mut self, label: &Named, choice: Choice) -> SymbolId {
        if let Some(&helper) = self.helpers.get(&choice) {
            return helper;
        }
        let helper =
            self.draft.builder.helper(&format!("{}{}", label.text, if choice.is_adjunction { "*" } else { "↓" }));
        for tree in choice.trees.iter().map(Some).chain(choice.is_optional.then_some(None)) {
            let mut rule = Translation::default();
            rule.body.extend(tree.map(|tree| tree.symbol()));
            rule.addresses.extend(tree.map(|_| Vec::new()));
            for string in 0..=usize::from(choice.is_adjunction) {
                tree.into_iter().for_each(|_| rule.push(Piece::Variable { argument: 0, string }));
                rule.push(Piece::End);
            }
            self.add(label, helper, rule, Weight::ONE);
        }
        *self.helpers.entry(choice).or_insert(helper.symbol())
    }
}
