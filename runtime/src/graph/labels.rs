//! Which labels of a graph each terminal stands for.

use rustc_hash::FxHashMap;

use super::Graph;
use super::edges::LabelId;
use crate::error::{Diagnostic, Error, Problem, Site};
use crate::grammar::{Model, NonterminalId, RuleId, SymbolId, TerminalId};
use crate::support::{Bits, Groups, Index, Interner, index_type, nearest, reach};

index_type! {
    /// The number in a label, such as the 7 of `call_7`. The default is no number.
    pub(super) struct Subscript;
}

/// Finding the nearest label reads them all, so only this many warnings name it.
const MOST_ADVICE: usize = 100;

/// A label that a terminal stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Match {
    pub subscript: Subscript,
    pub label: LabelId,
}

#[derive(Clone, Debug)]
pub(super) struct LabelMatches {
    /// The name of the index, such as `i`.
    index: Option<String>,
    /// For each terminal, its text around each mention of the index.
    pieces: Vec<Vec<String>>,
    /// For each terminal, sorted by subscript.
    matches: Groups<Match>,
}

impl LabelMatches {
    #[cfg_attr(on_demand, inline)]
    pub fn new(model: &Model, graph: &Graph, index: Option<&str>) -> Self {
        let pieces: Vec<Vec<String>> = model.terminals.iter().map(|word| split(word, index)).collect();
        let labels = || LabelId::all(graph.labels.len()).zip(graph.labels());
        // A terminal without the index matches a label as it would a word, so a token can match many.
        let plain = labels().filter_map(|(label, text)| Some((model.terminal_of(text)?, label)));
        let plain = Groups::by_key(pieces.len(), plain);

        let mut subscripts = Interner::default();
        let none: Subscript = subscripts.intern("");
        debug_assert_eq!(none, Subscript::default());
        let mut matches = Groups::default();
        for (terminal, pieces) in pieces.iter().enumerate() {
            if pieces.len() == 1 {
                matches.push_group(plain.get(terminal).iter().map(|&label| Match { subscript: none, label }));
                continue;
            }
            let mut numbered = Vec::new();
            for (label, text) in labels() {
                if let Some(number) = number_in(text, pieces) {
                    numbered.push(Match { subscript: subscripts.intern(number), label });
                }
            }
            numbered.sort_unstable();
            matches.push_group(numbered);
        }
        Self { index: index.map(str::to_owned), pieces, matches }
    }

    pub fn is_indexed(&self, symbol: SymbolId) -> bool {
        symbol.terminal().is_some_and(|terminal| self.pieces[terminal.index()].len() > 1)
    }

    pub fn matches(&self, terminal: TerminalId) -> &[Match] {
        self.matches.get(terminal)
    }

    pub fn label(&self, terminal: TerminalId, subscript: Subscript) -> Option<LabelId> {
        let matches = self.matches(terminal);
        let place = matches.binary_search_by_key(&subscript, |found| found.subscript).ok()?;
        Some(matches[place].label)
    }

    /// Refuses an index that has no clear meaning.
    #[cfg_attr(on_demand, inline)]
    pub fn check(&self, model: &Model) -> Result<(), Error> {
        let Some(index) = &self.index else { return Ok(()) };
        if index.is_empty() || !index.chars().all(char::is_alphanumeric) {
            let message = format!("`{}` is no name for an index; for `call_i` it is `i`", index.escape_debug());
            return Err(Error::malformed(&Site::Unknown, message));
        }
        if model.has_patterns() {
            return Err(Error::malformed(&Site::Unknown, "an index does not go with a `token`; write the labels out"));
        }
        if let Some(rule) = self.rule_with_several_scopes(model) {
            let advice = "write the alternatives out, or give the part that has an index of its own a rule";
            let message = format!("in `{}`, an index crosses a group or a repetition; {advice}", model.rule(rule));
            return Err(Error::malformed(&Site::Unknown, message));
        }
        Ok(())
    }

    /// The scope of an index is one rule, and sugar makes rules of its own. So where a written rule has the index
    /// on both sides of the border of some sugar, the two would not be the same number.
    #[cfg_attr(on_demand, inline)]
    fn rule_with_several_scopes(&self, model: &Model) -> Option<RuleId> {
        let count = model.nonterminals.len();
        let head = |rule: RuleId| model.heads.get(rule);
        let sugar_rules = || model.rule_ids().filter(|&rule| model.is_helper(head(rule)));
        let uses = sugar_rules().flat_map(|rule| model.body_nonterminals(rule).map(move |used| (used, head(rule))));
        let users = Groups::by_key(count, uses);
        let seeds = sugar_rules().filter(|&rule| self.has_index(model, rule)).map(head);
        let indexed_sugar = reach(count, seeds, |helper: NonterminalId| users.get(helper).iter().copied());
        model.rule_ids().find(|&rule| {
            // A repetition's use of itself is the next round, which has a number of its own.
            let inner = model.body_nonterminals(rule).filter(|&it| it != head(rule) && indexed_sugar.contains(it));
            inner.count() + usize::from(self.has_index(model, rule)) > 1
        })
    }

    #[cfg_attr(on_demand, inline)]
    pub fn warnings(&self, model: &Model, graph: &Graph) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        for terminal in TerminalId::all(model.terminals.len()).filter(|&terminal| self.matches(terminal).is_empty()) {
            let message = if model.has_patterns() && model.is_token(terminal) {
                format!("no edge has a label that the token `{}` matches", model.symbol(terminal.symbol()))
            } else {
                let word = model.terminals.get(terminal);
                let advice = if warnings.len() < MOST_ADVICE { advice(word, graph) } else { String::new() };
                format!("no edge has the label `{}`{advice}", word.escape_debug())
            };
            warnings.push(Diagnostic::warning(Problem::UndefinedSymbol, &Site::Unknown, message));
        }
        for nonterminal in model.nonterminal_ids().filter(|&nonterminal| !model.is_helper(nonterminal)) {
            let name = model.name(nonterminal);
            if split(name, self.index.as_deref()).len() > 1 {
                let name = name.escape_debug();
                let message =
                    format!("`{name}` is a nonterminal, so it shares no index with its rule; only terminals do");
                warnings.push(Diagnostic::warning(Problem::Guessed, &Site::Unknown, message));
            }
        }
        for message in self.near_misses(model, graph) {
            warnings.push(Diagnostic::warning(Problem::Guessed, &Site::Unknown, message));
        }
        warnings
    }

    /// The labels that no terminal stands for, though one would but for case, spaces, quotes or dashes.
    #[cfg_attr(on_demand, inline)]
    fn near_misses(&self, model: &Model, graph: &Graph) -> Vec<String> {
        let loosely = |text: &str| {
            let text = text.trim_matches(|letter: char| letter.is_whitespace() || "\"'<>:,;".contains(letter));
            text.to_lowercase().replace(['-', ' '], "_")
        };
        let mut plain = FxHashMap::default();
        let mut indexed = Vec::new();
        // A terminal that matches nothing has its own warning, which names the nearest label.
        for terminal in TerminalId::all(model.terminals.len()).filter(|&terminal| !self.matches(terminal).is_empty()) {
            let word = model.terminals.get(terminal);
            match split(&loosely(word), self.index.as_deref()) {
                pieces if pieces.len() > 1 => indexed.push((pieces, word)),
                _ => _ = plain.insert(loosely(word), word),
            }
        }
        let matched = Bits::of(graph.labels().len(), self.matches.items().iter().map(|found| found.label));
        let mut messages = Vec::new();
        for (_, label) in graph.labels().enumerate().filter(|&(at, _)| !matched.contains(at)) {
            let loose = loosely(label);
            let numbered = || indexed.iter().find(|(pieces, _)| number_in(&loose, pieces).is_some());
            if let Some(word) = plain.get(&loose).or_else(|| numbered().map(|(_, word)| word)) {
                let [label, word] = [label, word].map(str::escape_debug);
                messages.push(format!("no terminal matches the label `{label}`, though it is nearly `{word}`"));
            }
            if messages.len() == MOST_ADVICE {
                break;
            }
        }
        messages
    }

    /// Whether one of a rule's own terminals has the index.
    pub fn has_index(&self, model: &Model, rule: RuleId) -> bool {
        model.bodies.get(rule).any(|symbol| self.is_indexed(symbol))
    }
}

/// For the index `i`, `f_i_r` is `f_` and `_r`, and `is_in` is one piece.
#[cfg_attr(on_demand, inline)]
fn split(word: &str, index: Option<&str>) -> Vec<String> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (at, _) in word.match_indices('_') {
        let rest = index.and_then(|index| word[at + 1..].strip_prefix(index));
        if let Some(rest) = rest.filter(|rest| !rest.starts_with(char::is_alphanumeric)) {
            pieces.push(word[start..=at].to_owned());
            start = word.len() - rest.len();
        }
    }
    pieces.push(word[start..].to_owned());
    pieces
}

/// The digits that make `label` when they are put between the pieces.
#[cfg_attr(on_demand, inline)]
fn number_in<'a>(label: &'a str, pieces: &[String]) -> Option<&'a str> {
    let rest = label.strip_prefix(&pieces[0])?;
    let number = &rest[..rest.bytes().take_while(u8::is_ascii_digit).count()];
    let end = pieces[1..].iter().try_fold(rest, |rest, piece| rest.strip_prefix(number)?.strip_prefix(piece))?;
    (!number.is_empty() && end.is_empty()).then_some(number)
}

/// The nearest label to a terminal that has none, and the likely cause.
#[cfg_attr(on_demand, inline)]
fn advice(word: &str, graph: &Graph) -> String {
    let Some(other) = nearest(word, graph.labels()) else { return String::new() };
    let has_match = |pieces: &[String]| graph.labels().any(|label| number_in(label, pieces).is_some());
    let is_index = |name: &&str| name.len() == 1 && has_match(&split(word, Some(name))) && name.parse::<u8>().is_err();
    let cause = if word.strip_suffix("_r").is_some() && !graph.labels().any(|label| label.ends_with("_r")) {
        ", and the graph has no reversed edges".to_owned()
    } else if let Some(name) = word.split('_').skip(1).find(is_index) {
        format!(", and `{name}` is not named as the index")
    } else if graph.nodes.find::<usize>(word).is_some() {
        ", and a node has that name: are the columns in another order?".to_owned()
    } else {
        String::new()
    };
    format!("; the nearest is `{}`{cause}", other.escape_debug())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_index_is_a_whole_part_of_a_name() {
        assert_eq!(split("f_i_r", Some("i")), ["f_", "_r"]);
        assert_eq!(split("is_in", Some("i")), ["is_in"]);
        assert_eq!(split("f_i", None), ["f_i"]);
    }

    #[test]
    fn each_mention_of_the_index_stands_for_the_same_digits() {
        let pieces = split("f_i_to_i", Some("i"));
        assert_eq!(number_in("f_12_to_12", &pieces), Some("12"));
        assert_eq!(number_in("f_12_to_1", &pieces), None);
        assert_eq!(number_in("f__to_", &pieces), None);
    }
}
