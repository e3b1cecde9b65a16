//! `beta = (S[NA] "a" (S "b" S* "c") "d") [0.5]`

use semigram_model::error::Site;
use semigram_model::rewriting::{Adjunction, CompiledTag, Elementary, ElementaryNode, Named, compile_tag};
use semigram_model::weight::Weight;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Ident, Lit, Token, bracketed, parenthesized, token};

use super::clauses::epsilon;
use super::named;
use crate::grammar::body::deeper;
use crate::report::Report;
use crate::settings::Settings;
use crate::syntax::{Name, Number, word};

pub(super) struct WrittenTree {
    name: Name,
    root: Node,
    weight: Option<Number>,
}

enum Node {
    Word(String),
    Substitution(Name),
    Foot(Name),
    Inner(Name, Constraint, Vec<Node>),
}

#[derive(Default)]
struct Constraint {
    is_obligatory: bool,
    only: Option<Vec<Name>>,
}

impl Parse for WrittenTree {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if !(input.peek(Ident::peek_any) && input.peek2(Token![=]) && input.peek3(token::Paren)) {
            return Err(input.error("expected a tree with its name, such as `sleeps = (S NP (VP \"sleeps\"));`"));
        }
        let name = input.parse()?;
        input.parse::<Token![=]>()?;
        Ok(Self { name, root: inner(input, 0)?, weight: Number::parse_optional(input)? })
    }
}

fn inner(input: ParseStream<'_>, depth: usize) -> syn::Result<Node> {
    let inside;
    parenthesized!(inside in input);
    let label: Name =
        inside.parse().map_err(|error| syn::Error::new(error.span(), "expected the label of this node"))?;
    let constraint = constraint(&inside)?;
    let depth = deeper(depth, label.span)?;
    let mut children = Vec::new();
    loop {
        if inside.peek(Lit) {
            children.push(Node::Word(word(&inside)?.value()));
        } else if inside.peek(Ident::peek_any) {
            children.push(leaf(&inside)?);
        } else if !inside.peek(token::Paren) {
            return Err(
                inside.error("expected a word in double quotes, a label, a foot such as `S*`, a tree, or `()` for ε")
            );
        } else if !epsilon(&inside)? {
            children.push(inner(&inside, depth)?);
        }
        if inside.is_empty() {
            return Ok(Node::Inner(label, constraint, children));
        }
    }
}

fn leaf(input: ParseStream<'_>) -> syn::Result<Node> {
    let label = input.parse()?;
    let star = input.parse::<Option<Token![*]>>()?;
    if input.peek(token::Bracket) {
        return Err(input.error("nothing adjoins at a leaf, so it has no constraint; put a node above it"));
    }
    Ok(if star.is_some() { Node::Foot(label) } else { Node::Substitution(label) })
}

fn constraint(input: ParseStream<'_>) -> syn::Result<Constraint> {
    if !input.peek(token::Bracket) {
        return Ok(Constraint::default());
    }
    let (inside, names);
    let span = bracketed!(inside in input).span.join();
    let kind = inside.parse::<Option<Ident>>()?.map(|kind| kind.to_string());
    let mut only = None;
    if inside.peek(token::Paren) {
        parenthesized!(names in inside);
        only = Some(Punctuated::<Name, Token![,]>::parse_separated_nonempty(&names)?.into_iter().collect());
    }
    match (kind.as_deref(), only) {
        (Some("NA"), None) => Ok(Constraint { is_obligatory: false, only: Some(Vec::new()) }),
        (Some("SA"), only @ Some(_)) => Ok(Constraint { is_obligatory: false, only }),
        (Some("OA"), only) => Ok(Constraint { is_obligatory: true, only }),
        _ => Err(syn::Error::new(span, "expected `[NA]`, `[OA]`, `[SA(tree, …)]` or `[OA(tree, …)]`")),
    }
}

impl Node {
    fn lower(&self, report: &mut Report) -> ElementaryNode {
        match self {
            Self::Word(word) => ElementaryNode::Word(word.clone()),
            Self::Substitution(label) => ElementaryNode::Substitution(named(label, report)),
            Self::Foot(label) => ElementaryNode::Foot(named(label, report)),
            Self::Inner(label, Constraint { is_obligatory, only }, children) => {
                let only = only.as_ref().map(|names| names.iter().map(|name| named(name, report)).collect());
                let children = children.iter().map(|child| child.lower(report)).collect();
                ElementaryNode::Inner(
                    named(label, report),
                    Adjunction { is_obligatory: *is_obligatory, only },
                    children,
                )
            }
        }
    }
}

impl WrittenTree {
    pub fn lower(&self, settings: &Settings, report: &mut Report) -> Elementary {
        let name = named(&self.name, report);
        let root = self.root.lower(report);
        Elementary { name, root, weight: settings.weight(self.weight.as_ref(), report) }
    }
}

/// After an error, this keeps the uses of a grammar compiling.
pub(super) fn stub() -> CompiledTag {
    let name = Named { text: "S".to_owned(), site: Site::Unknown };
    let root = ElementaryNode::Inner(name.clone(), Adjunction::default(), Vec::new());
    compile_tag(None, &[Elementary { name, root, weight: Weight::ONE }]).0.expect("the stub is a grammar")
}
