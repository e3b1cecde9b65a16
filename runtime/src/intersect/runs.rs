//! The paths of an automaton that read one sentence, and their sum: the forward algorithm, with ε-cycles solved.

use super::input::{Given, Sentence};
use crate::automaton::{StateId, Wfsa, WordId};
use crate::error::{Error, Limits};
use crate::forest::{Edge, Implicit, Label, Region};
use crate::semiring::{Semiring, in_range, value_of};

impl Wfsa {
    /// Whether some path reads a text, split at white space, or a list of words. On a deterministic
    /// automaton, each word costs one lookup in a table.
    pub fn accepts(&self, sentence: impl Sentence) -> bool {
        self.machine().accepts(sentence.view().words())
    }

    /// The sum of the weights of the paths that read a text, split at white space, or a list of words.
    /// A string that has none has the value zero.
    ///
    /// Apart from solving ε-cycles, the time is at most the length times the size of the automaton.
    ///
    /// # Errors
    /// As for [`Forest::value`](crate::Forest::value).
    pub fn value<S: Semiring>(&self, sentence: impl Sentence) -> Result<S, Error> {
        let words: Option<Vec<WordId>> =
            sentence.view().words().iter().map(|it| self.machine().words.find(it)).collect();
        let Some(words) = words else { return Ok(S::zero()) };
        let mut runs = Runs { automaton: self, words };
        in_range(Region::whole(&mut runs)?.value(&runs, |label| value_of(self.weight(label)))?)
    }
}

impl Given<'_> {
    #[cfg(feature = "toolbox")]
    pub(crate) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The words of a sentence, where no lexer reads it.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn words(&self) -> Vec<&str> {
        match self {
            Self::Text(text) => text.split_whitespace().collect(),
            Self::Words(words) => words.clone(),
            _ => unreachable!("users give a sentence as text or as words"),
        }
    }
}

/// A node stands for the paths from a state that read all after some words, and `None` for the whole
/// paths. A node may have none; the solver leaves such nodes out.
struct Runs<'a> {
    automaton: &'a Wfsa,
    words: Vec<WordId>,
}

impl Implicit for Runs<'_> {
    type Node = Option<(usize, StateId)>;

    fn root(&self) -> Self::Node {
        None
    }

    #[cfg_attr(on_demand, inline)]
    fn edges(&mut self, node: Self::Node, edges: &mut Vec<Edge<Self::Node>>) {
        let machine = self.automaton.machine();
        let Some((read, state)) = node else {
            return edges.extend(machine.starts().map(|start| Edge::new(Label::Start(start), [Some((0, start))])));
        };
        let next = self.words.get(read).copied();
        if next.is_none() && machine.is_final(state) {
            edges.push(Edge::new(Label::Final(state), []));
        }
        for (arc, link) in machine.leaving(state).filter(|(_, link)| link.input.is_none() || link.input == next) {
            edges.push(Edge::new(Label::Arc(arc), [Some((read + usize::from(link.input.is_some()), link.target))]));
        }
    }

    fn name(&self, node: Self::Node) -> Option<String> {
        Some(self.automaton.machine().states.get(node?.1).to_owned())
    }

    fn limits(&self) -> &Limits {
        self.automaton.limits()
    }
}
