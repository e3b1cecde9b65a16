//! An independent check of a tree. It reads the written rules and arcs, and nothing that an engine made.
//!
//! So it has a replay of its own: the one that builds trees trusts its rules, and a fault there must not hide here.

use crate::automaton::Wfsa;
use crate::error::{Error, Site};
use crate::forest::Tree;
use crate::grammar::{Grammar, RuleId, SymbolKind};
use crate::support::Index;

/// How far a claimed logarithm may lie from the true one, relative to the size of its terms.
const TOLERANCE: f64 = 1e-9;

/// A derivation and its path as plain numbers, which can be stored, sent, and checked without
/// trusting whatever found them.
///
/// ```
/// # use semigram_runtime as semigram;
/// let grammar: semigram::Grammar = "S -> 'a' S [0.5] | 'b'".parse()?;
/// let mut certificate = grammar.parse("a b")?.best()?.unwrap().certificate();
/// assert_eq!(certificate.check_sentence(&grammar, ["a", "b"])?, 0.5_f64.ln());
///
/// certificate.rules.remove(0);
/// assert!(certificate.check_sentence(&grammar, ["a", "b"]).is_err());
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Certificate {
    /// The [`index`](crate::Rule::index) of each rule of the leftmost derivation, in order.
    pub rules: Vec<usize>,
    /// The [`index`](crate::State::index) of the path's first state; `None` for a sentence.
    pub start: Option<usize>,
    /// The [`index`](crate::Arc::index) of each arc of the path, ε-arcs included.
    pub arcs: Vec<usize>,
    /// The natural logarithm of the weight that is claimed for the derivation and the path together.
    pub ln_weight: f64,
}

impl Tree {
    /// What a checker needs to confirm this tree.
    #[cfg_attr(on_demand, inline)]
    pub fn certificate(&self) -> Certificate {
        let path = self.path();
        Certificate {
            rules: self.rules().map(|rule| rule.index()).collect(),
            start: path.as_ref().map(|path| path.start().index()),
            arcs: path.iter().flat_map(|path| path.arcs().map(|arc| arc.index())).collect(),
            ln_weight: self.ln_weight(),
        }
    }
}

impl Certificate {
    /// Confirms that the rules derive, from the start symbol, the words that the path reads from a
    /// start state to a final one, and that the two have the claimed weight. Returns the logarithm of
    /// that weight, computed anew. The time is linear in the certificate.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid), with the first flaw.
    #[cfg_attr(on_demand, inline)]
    pub fn check(&self, grammar: &Grammar, automaton: &Wfsa) -> Result<f64, Error> {
        let mut lns = Vec::new();
        let words = self.walk(automaton, &mut lns)?;
        self.derive(grammar, words, lns)
    }

    /// As [`check`](Self::check), for the derivation of a list of words, which has no path.
    ///
    /// # Errors
    /// [`Invalid`](crate::ErrorKind::Invalid), with the first flaw.
    pub fn check_sentence(
        &self,
        grammar: &Grammar,
        words: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<f64, Error> {
        if self.start.is_some() || !self.arcs.is_empty() {
            return Err(flaw("it has a path, but a sentence has none"));
        }
        self.derive(grammar, words, Vec::new())
    }

    /// The words of the path. The logarithms of its weights go to `lns`.
    #[cfg_attr(on_demand, inline)]
    fn walk<'a>(&self, automaton: &'a Wfsa, lns: &mut Vec<f64>) -> Result<Vec<&'a str>, Error> {
        let machine = automaton.machine();
        let start = self.start.ok_or_else(|| flaw("it has no path"))?;
        if start >= machine.states.len() {
            return Err(flaw(format!("there is no state number {start}")));
        }
        let mut state = machine.state(Index::new(start));
        let mut words = Vec::new();
        if state.start_weight().is_zero() {
            return Err(flaw(format!("`{state}` is no start state")));
        }
        lns.push(state.start_weight().ln());
        for &number in &self.arcs {
            // What weighs zero is absent.
            if number >= machine.links.len() || machine.arc(Index::new(number)).weight().is_zero() {
                return Err(flaw(format!("there is no arc number {number}")));
            }
            let arc = machine.arc(Index::new(number));
            if arc.source().index() != state.index() {
                return Err(flaw(format!("the arc `{arc}` does not leave `{state}`")));
            }
            words.extend(arc.word());
            lns.push(arc.weight().ln());
            state = arc.target();
        }
        if state.final_weight().is_zero() {
            return Err(flaw(format!("the path ends in `{state}`, which is not final")));
        }
        lns.push(state.final_weight().ln());
        Ok(words)
    }

    /// Replays the rules against the words, and weighs them together with `lns`.
    fn derive(
        &self,
        grammar: &Grammar,
        words: impl IntoIterator<Item = impl AsRef<str>>,
        mut lns: Vec<f64>,
    ) -> Result<f64, Error> {
        let model = grammar.model();
        let mut rules = self.rules.iter();
        let mut words = words.into_iter();
        let mut pending = vec![model.start().symbol()];
        while let Some(symbol) = pending.pop() {
            let name = model.symbol(symbol);
            match symbol.kind() {
                SymbolKind::Terminal(terminal) => {
                    let word = words.next().ok_or_else(|| flaw(format!("the rules derive {name} after the end")))?;
                    model.require_fixed_terminals(&mut [word.as_ref()].into_iter(), "a certificate")?;
                    if model.terminal_of(word.as_ref()) != Some(terminal) {
                        return Err(flaw(format!("the rules derive {name} where the input has {:?}", word.as_ref())));
                    }
                }
                SymbolKind::Nonterminal(head) => {
                    let &number = rules.next().ok_or_else(|| flaw(format!("the rules end before `{name}` has one")))?;
                    if number >= model.rule_count() || model.rule(RuleId::new(number)).weight().is_zero() {
                        return Err(flaw(format!("there is no rule number {number}")));
                    }
                    let rule = model.rule(RuleId::new(number));
                    if model.heads.get(rule.id) != head {
                        return Err(flaw(format!("the rule `{rule}` is applied to `{name}`")));
                    }
                    lns.push(rule.weight().ln());
                    pending.extend(model.bodies.get(rule.id).rev());
                }
            }
        }
        if let Some(word) = words.next() {
            return Err(flaw(format!("the derivation ends before the word {:?}", word.as_ref())));
        }
        if rules.next().is_some() {
            return Err(flaw("rules are left when the derivation is complete"));
        }
        let ln = lns.iter().fold(0.0, |sum, ln| sum + ln);
        // The terms may cancel, so their rounding is measured against their sizes, and not against their sum.
        let size = lns.iter().fold(1.0, |size, ln| size + ln.abs());
        if (ln - self.ln_weight).abs() <= TOLERANCE * size {
            Ok(ln)
        } else {
            Err(flaw(format!("the logarithm of its weight is {ln}, not {}", self.ln_weight)))
        }
    }
}

fn flaw(cause: impl AsRef<str>) -> Error {
    Error::malformed(&Site::Unknown, format!("the certificate is false: {}", cause.as_ref()))
}
