//! Tree-adjoining grammars, and their two kinds of tree.

use std::fmt;
use std::sync::Arc;

use semigram_model::rewriting::{self, Compiled, CompiledTag, Elementary, Named, Piece, TagTables, children, spell};

use super::Lcfrs;
use crate::algebra::{Derivation, Derivations};
use crate::error::{Error, Limits};
use crate::forest::{Brackets, Label, Source, Tree, Words};
use crate::grammar::{Grammar, RuleId};
use crate::intersect::Input;
use crate::support::{Index, Shared};

/// A weighted tree-adjoining grammar.
///
/// Declare one with `grammar!` under `#![tag]`. It is cheap to clone, and can be shared by threads.
///
/// ```
/// static ENGLISH: semigram::Tag = semigram::grammar! {
///     #![tag]
///     sleeps = (S (NP "Kim") (VP "sleeps"));
///     often  = (VP "often" VP*);
/// };
///
/// let best = ENGLISH.derivations("Kim often sleeps")?.best()?.expect("not empty");
/// assert_eq!(ENGLISH.derivation_tree(&best)?.to_string(), "(sleeps (often@2))");
/// assert_eq!(ENGLISH.derived_tree(&best)?.to_string(), "(S (NP Kim) (VP often (VP sleeps)))");
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Tag {
    lcfrs: Lcfrs,
    /// A rule for each inner node of each elementary tree.
    shapes: Grammar,
    tables: Shared<TagTables>,
}

/// Checks the trees and compiles them at run time, as `grammar!` does at build time.
#[cfg_attr(on_demand, inline)]
pub fn compile_tag(start: Option<&Named>, trees: &[Elementary]) -> Compiled<Tag> {
    let (compiled, diagnostics) = rewriting::compile_tag(start, trees);
    (compiled.map(Tag::new), diagnostics)
}

impl Tag {
    #[cfg_attr(on_demand, inline)]
    fn new(CompiledTag { lcfrs, shapes, tables }: CompiledTag) -> Self {
        let shapes = Grammar::from_compiled(shapes, Limits::DEFAULT);
        Self { lcfrs: Lcfrs::new(lcfrs), shapes, tables: Shared::new(tables) }
    }

    /// All derivations of a sentence or an automaton, as for [`Lcfrs::derivations`].
    ///
    /// On n positions, a tree with s nodes for substitution and a nodes for adjunction is used up to nᵈ times,
    /// where d is s + 2a + 1, or one more for an auxiliary tree.
    ///
    /// # Errors
    /// As for [`Lcfrs::derivations`].
    pub fn derivations(&self, input: impl Input) -> Result<Derivations, Error> {
        self.lcfrs.derivations(input)
    }

    /// Which elementary tree a derivation attaches to which, and where.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the derivation is of another grammar.
    #[cfg_attr(on_demand, inline)]
    pub fn derivation_tree(&self, derivation: &Derivation) -> Result<DerivationTree, Error> {
        let model = self.lcfrs.grammar().model();
        let rules = self.lcfrs.rules_of(derivation)?;
        let children = children(model, rules);
        let mut attachments = Vec::new();
        // Each task is the rule of a helper, with the number of the tree that has it and its address there.
        let mut tasks = vec![(0, None, Vec::new())];
        while let Some((choice, parent, address)) = tasks.pop() {
            let Some(&node) = children.get(choice).first() else { continue };
            let rule = rules[node];
            let number = Some(attachments.len());
            let is_adjunction = self.tables.derived.get(rule).filter(|&piece| piece == Piece::End).count() == 2;
            let name = model.name(model.heads.get(rule)).to_owned();
            attachments.push(Attachment { name, parent, address, is_adjunction });
            for (&child, symbol) in children.get(node).iter().rev().zip(model.bodies.range(rule).rev()) {
                tasks.push((child, number, self.tables.addresses.get(symbol).map(|it| it as usize).collect()));
            }
        }
        Ok(DerivationTree(attachments))
    }

    /// The tree that a derivation builds. Its weight is the product of those of the elementary trees.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid) if the derivation is of another grammar.
    #[cfg_attr(on_demand, inline)]
    pub fn derived_tree(&self, derivation: &Derivation) -> Result<Tree, Error> {
        let nodes = spell(self.lcfrs.grammar().model(), &self.tables.derived, self.lcfrs.rules_of(derivation)?);
        let source = Source::Sentence(Arc::new(Words::list(self.lcfrs.words(derivation)?)));
        Ok(Tree::new(&self.shapes, &source, nodes.into_iter().map(|rule| Label::Rule(RuleId::new(rule))).collect()))
    }

    /// The LCFRS that it is parsed as, which is its language algebra.
    ///
    /// Each elementary tree is one rule, whose head is the tree's name. The rule has an argument for each node
    /// at which a tree can be attached, in preorder. That is a helper such as `NP↓` or `VP*`, with a rule for
    /// each of those trees, and an empty rule if adjunction is optional.
    pub fn lcfrs(&self) -> &Lcfrs {
        &self.lcfrs
    }

    /// The same grammar under other limits. The tables are shared, not copied.
    #[must_use]
    #[cfg_attr(on_demand, inline)]
    pub fn with(&self, limits: Limits) -> Self {
        Self { lcfrs: self.lcfrs.with(limits), ..self.clone() }
    }

    #[doc(hidden)]
    pub const fn from_static(lcfrs: Lcfrs, shapes: Grammar, tables: &'static TagTables) -> Self {
        Self { lcfrs, shapes, tables: Shared::Static(tables) }
    }
}

impl fmt::Debug for Tag {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tag").field(self.lcfrs.grammar()).finish()
    }
}

/// The elementary trees of one derivation of a [`Tag`].
///
/// `Display` writes it in brackets, each tree with its address: `(likes (john@1) (really@2) (mary@2.2))`. The
/// address of a root is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivationTree(Vec<Attachment>);

/// One use of an elementary tree in a [`DerivationTree`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attachment {
    /// The name of the tree.
    pub name: String,
    /// The place, among the [`attachments`](DerivationTree::attachments), of the tree that it is attached to.
    pub parent: Option<usize>,
    /// The way from the root of that tree to the node: each child by its number, from 1.
    pub address: Vec<usize>,
    /// Whether the tree is auxiliary.
    pub is_adjunction: bool,
}

impl DerivationTree {
    /// The trees, each before those that are attached to it, and these in the order of their addresses.
    pub fn attachments(&self) -> &[Attachment] {
        &self.0
    }
}

impl fmt::Display for DerivationTree {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The attachments are in preorder, so from the back each subtree is whole before its parent is reached.
        let mut sizes = vec![1; self.0.len()];
        for (at, attachment) in self.0.iter().enumerate().rev() {
            if let Some(parent) = attachment.parent {
                sizes[parent] += sizes[at];
            }
        }
        let mut brackets = Brackets::new(f);
        for (Attachment { name, parent, address, .. }, size) in self.0.iter().zip(sizes) {
            let steps: Vec<String> = address.iter().map(usize::to_string).collect();
            let label = match parent {
                None => name.clone(),
                Some(_) if steps.is_empty() => format!("{name}@0"),
                Some(_) => format!("{name}@{}", steps.join(".")),
            };
            brackets.inner(&label, size)?;
        }
        Ok(())
    }
}
