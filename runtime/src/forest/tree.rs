//! One derivation, as a user sees it: a parse tree, with its path through the input.

use std::ops::Range;

use super::{FlatNode, Label, NodeKind, Part, Path, Source, outline};
use crate::automaton::{Arc, ArcId};
use crate::grammar::{Grammar, Rule, Symbol};
use crate::semiring::{Semiring, value_of};

/// A derivation of the grammar, with the path that it takes through the input.
///
/// `Display` writes it in brackets, as `(S (Det The) (N cyclists))`, and `{:#}` draws it on several
/// lines. A name or a word that has a space, a bracket, a quote or a backslash in it is quoted.
///
/// ```
/// let grammar = semigram::grammar! { S -> Det N [0.5]; Det -> "the"; N -> "cat"; };
/// let tree = grammar.parse("the cat")?.best()?.expect("it parsed");
/// assert_eq!(tree.to_string(), "(S (Det the) (N cat))");
/// assert!(tree.words().eq(["the", "cat"]));
/// assert_eq!(tree.ln_weight(), 0.5_f64.ln());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone)]
pub struct Tree {
    grammar: Grammar,
    source: Source,
    /// Every rule from the left, and the path from its start, mixed.
    labels: Vec<Label>,
    nodes: Vec<FlatNode>,
    /// For each word, the arc that reads it; empty for a sentence.
    word_arcs: Vec<ArcId>,
}

impl Tree {
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn new(grammar: &Grammar, source: &Source, labels: Vec<Label>) -> Self {
        let reads_word = |arc: &ArcId| source.automaton().is_some_and(|it| it.machine().arc(*arc).word().is_some());
        let word_arcs = labels.iter().filter_map(Label::arc).filter(reads_word).collect();
        let nodes = outline(grammar.model(), labels.iter().filter_map(Label::rule));
        Self { grammar: grammar.clone(), source: source.clone(), labels, nodes, word_arcs }
    }

    /// The node of the start symbol.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, at: 0 }
    }

    /// Every node, words included, each before its children.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> + ExactSizeIterator {
        self.root().descendants()
    }

    /// The rules of the leftmost derivation, in order, those that sugar stands for included.
    pub fn rules(&self) -> impl DoubleEndedIterator<Item = Rule<'_>> {
        self.labels.iter().filter_map(Label::rule).map(|rule| self.grammar.rule(rule))
    }

    /// The words that it derives.
    pub fn words(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator {
        self.root().words()
    }

    /// Its path through the automaton; `None` if the input was a sentence.
    #[cfg_attr(on_demand, inline)]
    pub fn path(&self) -> Option<Path> {
        Path::new(self.source.automaton()?, &self.labels)
    }

    /// Everything that its weight is the product of.
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = Part<'_>> {
        self.labels.iter().filter_map(|&label| Part::of(label, &self.grammar, &self.source))
    }

    /// The natural logarithm of the product of its written weights, those of its path included.
    #[cfg_attr(on_demand, inline)]
    pub fn ln_weight(&self) -> f64 {
        self.parts().fold(0.0, |sum, part| sum + part.weight().ln())
    }

    /// The product of its written weights in a semiring.
    pub fn value<S: Semiring>(&self) -> S {
        self.parts().map(|part| value_of(part.weight())).fold(S::one(), S::mul)
    }

    fn word(&self, word: usize) -> &str {
        let text = match &self.source {
            Source::Sentence(words) => words.get(word),
            Source::Automaton(automaton) => automaton.machine().arc(self.word_arcs[word]).word(),
        };
        text.expect("a tree derives the words of its input")
    }
}

/// A nonterminal or a word in a [`Tree`]. It prints as a tree does.
///
/// ```
/// let grammar = semigram::grammar! { S -> Det N; Det -> "the"; N -> "cat"; };
/// let tree = grammar.parse("the cat")?.best()?.expect("it parsed");
/// assert!(tree.root().children().map(|child| child.label()).eq(["Det", "N"]));
///
/// let noun = tree.nodes().find(|node| node.label() == "N").expect("it has one");
/// assert_eq!((noun.span(), noun.text_span()), (1..2, Some(4..7)));
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'t> {
    tree: &'t Tree,
    at: usize,
}

impl<'t> Node<'t> {
    fn flat(self) -> &'t FlatNode {
        &self.tree.nodes[self.at]
    }

    /// The symbol of the grammar that stands here.
    pub fn symbol(self) -> Symbol<'t> {
        match self.flat().kind {
            NodeKind::Rule(rule) => Symbol::Nonterminal(self.tree.grammar.rule(rule).head()),
            NodeKind::Word(terminal) => self.tree.grammar.model().symbol(terminal.symbol()),
        }
    }

    /// The name of the nonterminal, or the word.
    pub fn label(self) -> &'t str {
        self.rule().map_or_else(|| self.tree.word(self.span().start), Rule::head)
    }

    /// The rule that was applied here; `None` for a word.
    pub fn rule(self) -> Option<Rule<'t>> {
        match self.flat().kind {
            NodeKind::Rule(rule) => Some(self.tree.grammar.rule(rule)),
            NodeKind::Word(_) => None,
        }
    }

    /// The nodes directly below it. What sugar matched stands here, with no node of its own.
    pub fn children(self) -> impl Iterator<Item = Node<'t>> + Clone {
        // In preorder, a node's next sibling comes right after its last descendant.
        let within = move |at: usize| (at < self.flat().end).then_some(Node { at, ..self });
        std::iter::successors(within(self.at + 1), move |child| within(child.flat().end))
    }

    /// This node and all below it, each before its children.
    pub fn descendants(self) -> impl DoubleEndedIterator<Item = Node<'t>> + ExactSizeIterator + Clone {
        (self.at..self.flat().end).map(move |at| Node { at, ..self })
    }

    /// Which of the tree's words it covers, counted from 0.
    pub fn span(self) -> Range<usize> {
        self.flat().words.clone()
    }

    /// Which bytes it covers, if the input was text.
    pub fn text_span(self) -> Option<Range<usize>> {
        match &self.tree.source {
            Source::Sentence(words) if words.is_text => Some(words.bytes(self.span())),
            _ => None,
        }
    }

    /// The words that it covers.
    pub fn words(self) -> impl DoubleEndedIterator<Item = &'t str> + ExactSizeIterator + Clone {
        self.span().map(move |word| self.tree.word(word))
    }

    /// For a word of an automaton, the arc that reads it.
    pub fn arc(self) -> Option<Arc<'t>> {
        let machine = self.tree.source.automaton()?.machine();
        match self.flat().kind {
            NodeKind::Word(_) => Some(machine.arc(self.tree.word_arcs[self.span().start])),
            NodeKind::Rule(_) => None,
        }
    }
}
