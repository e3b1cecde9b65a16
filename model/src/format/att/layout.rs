//! What the text does not say outright: which tool wrote it, and which column is which.

use super::Options;
use super::labels::HFST_EPSILONS;
use super::rows::{Row, is_numeric, is_surely_kaldi, is_whole, kaldi_costs, rows};
use crate::error::Diagnostic;
use crate::format::Document;
use crate::format::document::excerpt;
use crate::weight::Weight;

/// The label of k2's arcs into the final state.
pub(super) const K2_END: &str = "-1";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Variety {
    OpenFst,
    /// And foma. The start is the state 0.
    Hfst,
    /// Each arc's line ends in a tab, and `ε` is ε.
    Lttoolbox,
    /// A weight may be two costs, and the label 0 is ε.
    Kaldi,
    /// A weight is a log probability, and the labels 0 and −1 are ε.
    K2,
}

impl Variety {
    pub fn starts_at_zero(self) -> bool {
        matches!(self, Self::Hfst | Self::K2)
    }

    #[cfg_attr(on_demand, inline)]
    fn of(document: &Document, options: &Options) -> Self {
        let is_hfst = |row: &Row<'_>| row.len() > 3 && row[2..4].iter().any(|label| HFST_EPSILONS.contains(label));
        let is_lttoolbox = |(_, line): (usize, &str)| line.ends_with('\t') && line.matches('\t').count() == 5;
        let text = document.text();
        let has_minus_one = |table: &Document| rows(table).any(|(_, row)| row[0] == K2_END);
        if document.key().is_some() || (text.contains(',') && has_kaldi_weights(document)) {
            Self::Kaldi
        } else if text.contains(K2_END) && is_k2(document) && !options.input_symbols.iter().any(has_minus_one) {
            Self::K2
        } else if text.contains('ε') && document.numbered_lines().any(is_lttoolbox) {
            Self::Lttoolbox
        } else if text.contains('@') && rows(document).any(|(_, row)| is_hfst(&row)) {
            Self::Hfst
        } else {
            Self::OpenFst
        }
    }
}

#[cfg_attr(on_demand, inline)]
pub(super) fn has_kaldi_weights(document: &Document) -> bool {
    rows(document).any(|(_, row)| row.len() != 3 && row.last().is_some_and(|last| is_surely_kaldi(last)))
}

/// k2 has one final state, and just the arcs into it have the label −1.
#[cfg_attr(on_demand, inline)]
fn is_k2(document: &Document) -> bool {
    let mut finals = rows(document).filter(|(_, row)| row.len() <= 2);
    let (Some((_, end)), None) = (finals.next(), finals.next()) else { return false };
    let arcs = || rows(document).map(|(_, row)| row).filter(|row| row.len() > 2);
    // k2 writes spaces and every score, so a file with tabs and without scores has the word `-1`.
    let is_its_style = !document.text().contains('\t') || arcs().all(|arc| arc.len() > 3);
    end.len() == 1
        && is_its_style
        && arcs().any(|arc| arc[2] == K2_END)
        && arcs().all(|arc| arc[0] != end[0] && (arc[1] == end[0]) == (arc[2] == K2_END))
}

pub(super) struct Layout {
    pub variety: Variety,
    /// The columns of an arc's labels, which are one in an acceptor. The weight follows the output.
    pub input: usize,
    pub output: usize,
    pub zero_is_epsilon: Option<bool>,
}

impl Layout {
    #[cfg_attr(on_demand, inline)]
    pub fn new(document: &Document, options: &Options) -> Self {
        let variety = Variety::of(document, options);
        let is_transducer = options.is_transducer.unwrap_or_else(|| has_outputs(document, options, variety));
        // A lattice that is not compact reads the recogniser's own numbers, and has the words as outputs.
        let is_state_level = variety == Variety::Kaldi
            && is_transducer
            && options.is_transducer.is_none()
            && rows(document).any(|(_, row)| row.get(4).is_some_and(|weight| kaldi_costs(weight).is_some()));
        let is_own_zero = matches!(variety, Variety::Kaldi | Variety::K2);
        Self {
            variety,
            input: if is_state_level { 3 } else { 2 },
            output: if is_transducer { 3 } else { 2 },
            zero_is_epsilon: options.zero_is_epsilon.or(is_own_zero.then_some(true)),
        }
    }

    /// The weight of an arc or a final state, where it may be left out.
    #[cfg_attr(on_demand, inline)]
    pub fn weight(&self, text: Option<&str>) -> Result<Weight, String> {
        let text = text.unwrap_or("0");
        match self.variety {
            Variety::Kaldi => {
                let Some([graph, acoustic]) = kaldi_costs(text) else { return Weight::read(text, true) };
                Weight::read(graph, true)?.times(Weight::read(acoustic, true)?).map_err(|error| error.to_string())
            }
            Variety::K2 => match text.strip_prefix('-') {
                Some(cost) => Weight::read(cost, true),
                None => Weight::read(&format!("-{}", text.trim_start_matches('+')), true),
            },
            _ => Weight::read(text, true),
        }
    }

    /// A warning for each thing that might have been read otherwise.
    #[cfg_attr(on_demand, inline)]
    pub fn guesses(&self, document: &Document, options: &Options) -> Vec<Diagnostic> {
        let mut guesses = Vec::new();
        let mut warn = |line: Option<usize>, message: &str| guesses.push(document.guess(line, message.to_owned()));
        let arcs = || rows(document).filter(|(_, row)| row.len() > 2);
        let is_space_lost = |&(_, line): &(usize, &str)| {
            line.contains("\t \t") && line.split('\t').nth(2) == Some(" ") && !super::rows::split(line).contains(&" ")
        };
        if document.text().contains("\t \t")
            && let Some((line, _)) = document.numbered_lines().find(is_space_lost)
        {
            warn(Some(line), "a space separates columns, as a tab does; to make it a label, write `@_SPACE_@`");
        }
        if self.variety == Variety::K2 {
            let message = "the label -1 leads to the final state, so the file is read as k2's: the labels -1 and 0 \
                           are ε, and a weight is a score, not a cost; a symbol table that has `-1` makes it a word";
            warn(None, message);
        }
        if matches!(self.variety, Variety::K2 | Variety::Kaldi) || arcs().next().is_none() {
            return guesses;
        }

        let has_table = options.input_symbols.is_some() || options.output_symbols.is_some();
        let is_settled = options.is_transducer.is_some() && (options.zero_is_epsilon.is_some() || has_table);
        let is_cost_like =
            |row: &Row<'_>| row.len() == 4 && row[3] != row[2] && !is_whole(row[3]) && is_numeric(row[3]);
        if !is_settled && arcs().all(|(_, row)| is_whole(row[2]) && is_whole(row[self.output])) {
            let kind = if self.output == 3 { "a transducer" } else { "an acceptor" };
            let zero = if self.zero_is_epsilon.unwrap_or(has_table) { "ε" } else { "a word, not ε" };
            let message = format!(
                "all labels are whole numbers; the file is read as {kind}, and the label 0 as {zero}; \
                 the options `--acceptor`, `--transducer` and `--zero-is-epsilon` settle it"
            );
            warn(None, &message);
        } else if options.is_transducer.is_some() {
            // The user said what the fourth column is.
        } else if self.output == 2 && arcs().all(|(_, row)| row.get(3).is_some_and(|fourth| is_whole(fourth))) {
            let message = "the fourth column has whole numbers, which are taken for costs, not for output labels; \
                           the option `--acceptor` or `--transducer` settles it";
            warn(None, message);
        } else if let Some((line, row)) = arcs().find(|(_, row)| self.output == 3 && is_cost_like(row)) {
            let message = format!(
                "{} is taken for an output label, not for a cost; the option `--acceptor` or `--transducer` settles it",
                excerpt(row[3])
            );
            warn(Some(line), &message);
        }
        guesses
    }
}

/// Whether the fourth column has output labels, and not costs.
#[cfg_attr(on_demand, inline)]
fn has_outputs(document: &Document, options: &Options, variety: Variety) -> bool {
    let mut has_five_columns = false;
    let mut has_word = false;
    let mut has_likely_word = false;
    let mut has_cost = false;
    let mut are_all_whole = true;
    for (_, row) in rows(document).filter(|(_, row)| row.len() > 2) {
        has_five_columns |= row.len() == 5;
        are_all_whole &= row.get(3).is_some_and(|fourth| is_whole(fourth));
        let [_, _, input, fourth] = row[..] else { continue };
        if !is_numeric(fourth) {
            has_word = true;
        } else if fourth.eq_ignore_ascii_case("nan") || (input == fourth && fourth.chars().all(char::is_alphabetic)) {
            // `nan` and `infinity` are words too, unless other arcs have costs in this column.
            has_likely_word = true;
        } else {
            has_cost |= input != fourth;
        }
    }
    // Kaldi prints only compact lattices as acceptors, and their weights have commas.
    let expects_outputs = options.output_symbols.is_some() || variety == Variety::Kaldi;
    has_five_columns || has_word || (has_likely_word && !has_cost) || (expects_outputs && are_all_whole)
}

#[cfg(test)]
#[test]
fn a_word_that_spells_a_number_yields_to_the_costs_of_other_arcs() {
    let is_transducer = |text: &str| has_outputs(&Document::new(text), &Options::default(), Variety::OpenFst);
    assert!(is_transducer("0 1 infinity infinity\n1 2 7 7\n2"));
    assert!(!is_transducer("0 1 Infinity Infinity\n0 1 a 1.5\n1"));
}
