//! OpenFst's text: `source target input [output] [cost]` for an arc, and `state [cost]` for an end.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Document;
use super::document::excerpt;
use crate::automaton::WfsaBuilder;
use crate::error::{Error, Limit};
use crate::support::Index;
use crate::weight::Weight;

pub const EPSILON: &str = "<eps>";
/// What Thrax, foma and HFST write for ε. Without a symbol table that says so, these are words.
const OTHER_EPSILONS: [&str; 3] = ["<epsilon>", "@0@", "@_EPSILON_SYMBOL_@"];

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub is_transducer: Option<bool>,
    pub zero_is_epsilon: Option<bool>,
    pub input_symbols: Option<Document>,
    pub output_symbols: Option<Document>,
}

type Columns<'a> = SmallVec<[&'a str; 5]>;

pub(super) fn read(document: &Document, options: &Options, builder: &mut WfsaBuilder) -> Result<(), Error> {
    let rows = || rows(document);
    let has_output = |row: &Columns<'_>| row.len() == 5 || (row.len() == 4 && !is_numeric(row[3]));
    let may_have_output = |row: &Columns<'_>| row.len() <= 2 || row.get(3).is_some_and(|it| is_whole(it));
    let is_transducer = options.is_transducer.unwrap_or_else(|| {
        rows().any(|(_, row)| has_output(&row))
            || (options.output_symbols.is_some() && rows().all(|(_, row)| may_have_output(&row)))
    });
    let last_label = 2 + usize::from(is_transducer);
    let column = |at: usize| rows().filter_map(move |(_, row)| row.get(at).copied());
    let output_symbols = options.output_symbols.as_ref().or(options.input_symbols.as_ref());
    let inputs = Labels::new(options.input_symbols.as_ref(), options.zero_is_epsilon, column(2))?;
    let outputs = Labels::new(output_symbols, options.zero_is_epsilon, column(last_label))?;

    let (mut is_first, mut passed, mut other_epsilon) = (true, Ok(()), None);
    document.for_each(rows(), |site, row| {
        let cost = |at: usize| match row.get(at).copied().unwrap_or("0") {
            text if is_kaldi_weight(text) => Err(format!(
                "{} looks like a weight of a Kaldi lattice, which is not one number; convert the lattice with \
                 `lattice-to-fst`",
                excerpt(text)
            )),
            text => Weight::read(text, true),
        };
        let (limits, here) = (builder.limits, &site);
        let mut state = |text| {
            let name = state_name(text)?;
            if passed.is_ok() {
                passed = limits.check(Limit::StateNumber, name.parse().unwrap_or(usize::MAX)).map_err(|it| it.at(here));
            }
            Ok::<_, String>(name)
        };
        let source = state(row[0])?;
        let target = if row.len() > 2 { state(row[1])? } else { source };
        builder.at(site);
        if std::mem::take(&mut is_first) {
            builder.start(source, Weight::ONE);
        }
        if row.len() <= 2 {
            // As in OpenFst, the last line for a state decides.
            let state = builder.state(source);
            builder.final_weights[state.index()] = Some(cost(1)?);
        } else if row.len() <= last_label || row.len() > last_label + 2 {
            let (kind, columns) = if is_transducer { ("a transducer", "4 or 5") } else { ("an acceptor", "3 or 4") };
            return Err(format!("the file is read as {kind}, whose arcs have {columns} columns, but this one has not"));
        } else {
            let input = inputs.word(row[2])?;
            let output = if is_transducer { outputs.word(row[3])? } else { input };
            other_epsilon =
                other_epsilon.or([input, output].into_iter().flatten().find(|it| OTHER_EPSILONS.contains(it)));
            builder.transducer_arc(source, target, input, output, cost(last_label + 1)?);
        }
        Ok(())
    })?;
    passed?;
    if is_first {
        return Err(Error::malformed(
            &document.site(None),
            "there is no line; for no string at all, write `0 Infinity`",
        ));
    }

    if let Some(word) = other_epsilon.filter(|_| output_symbols.is_none()) {
        let message = format!(
            "`{word}` is taken for a word; for ε, write `{EPSILON}`, or give it the number 0 in a symbol table"
        );
        builder.diagnostics.push(document.guess(None, message));
    }
    if let Some((line, _)) = (1..).zip(document.text().lines()).find(|(_, line)| has_space_for_label(line)) {
        let message = "a space separates columns, as a tab does; to make it a label, give it a name such as `<space>`";
        builder.diagnostics.push(document.guess(Some(line), message.to_owned()));
    }
    let is_settled = options.is_transducer.is_some() && (options.zero_is_epsilon.is_some() || output_symbols.is_some());
    if !is_settled && column(2).next().is_some() && column(2).chain(column(last_label)).all(is_whole) {
        let kind = if is_transducer { "a transducer" } else { "an acceptor" };
        let zero = if matches!(inputs.word("0"), Ok(None)) { "ε" } else { "a word, not ε" };
        let message = format!(
            "all labels are whole numbers; the file is read as {kind}, and the label 0 as {zero}; \
             the options `acceptor`, `transducer` and `zero-is-epsilon` settle it"
        );
        builder.diagnostics.push(document.guess(None, message));
    }
    Ok(())
}

/// The columns of each line that is not blank. A sixth is enough to refuse a line.
fn rows(document: &Document) -> impl Iterator<Item = (usize, Columns<'_>)> + Clone {
    fn split(line: &str) -> Columns<'_> {
        // OpenFst writes tabs, and to it a space that is not ASCII is a letter.
        if line.is_ascii() || (line.contains('\t') && !line.trim().is_empty()) {
            line.split_ascii_whitespace().take(6).collect()
        } else {
            line.split_whitespace().take(6).collect()
        }
    }
    (1..).zip(document.text().lines().map(split)).filter(|(_, row)| !row.is_empty())
}

fn is_whole(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Counts a mistyped cost as a cost, so that it is reported, and does not become an output label.
fn is_numeric(text: &str) -> bool {
    text.parse::<f64>().is_ok()
        || text.replace(',', "").replace('−', "-").parse::<f64>().is_ok()
        || text == "BadNumber"
        || is_kaldi_weight(text)
        || Weight::read(text, true).is_ok()
}

/// Two costs, and in a compact lattice some numbers with `_` between them, as in `1.5,2.5,1_2_3`.
fn is_kaldi_weight(text: &str) -> bool {
    let mut parts = text.splitn(3, ',');
    let has_costs = (0..2).all(|_| parts.next().is_some_and(|cost| cost.parse::<f64>().is_ok()));
    // `1,5` and `1.000,5` have a decimal comma.
    has_costs
        && parts.next().map_or(text.split(',').skip(1).all(|it| it.contains('.')), |ids| ids.split('_').all(is_whole))
}

/// Whether a space stands alone between tabs, where a label would.
fn has_space_for_label(line: &str) -> bool {
    line.contains("\t \t") && line.split('\t').skip(2).take(2).any(|column| column == " ")
}

pub(super) fn state_name(text: &str) -> Result<&str, String> {
    if !is_whole(text) {
        return Err(format!("expected the number of a state, found {}", excerpt(text)));
    }
    Ok(&text[text.find(|digit| digit != '0').unwrap_or(text.len() - 1)..])
}

/// What the labels of one column mean.
enum Labels<'a> {
    Words {
        zero_is_epsilon: bool,
    },
    /// By the symbols of a table, or by their numbers.
    Table {
        words: FxHashMap<&'a str, Option<&'a str>>,
        are_numbers: bool,
    },
}

impl<'a> Labels<'a> {
    fn new(
        table: Option<&'a Document>,
        zero_is_epsilon: Option<bool>,
        mut labels: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<Self, Error> {
        let Some(table) = table else { return Ok(Self::Words { zero_is_epsilon: zero_is_epsilon == Some(true) }) };
        let (mut by_symbol, mut by_number) = (FxHashMap::default(), FxHashMap::default());
        if zero_is_epsilon != Some(false) {
            by_number.insert("0", None);
        }
        table.for_each(rows(table), |_, row| match *row {
            [symbol, number] if is_whole(number) => {
                let number = state_name(number)?;
                let is_epsilon = symbol == EPSILON || (number == "0" && zero_is_epsilon != Some(false));
                by_symbol.insert(symbol, (!is_epsilon).then_some(symbol));
                match by_number.insert(number, (!is_epsilon).then_some(symbol)) {
                    Some(Some(other)) if other != symbol => Err(format!("{} has this number already", excerpt(other))),
                    _ => Ok(()),
                }
            }
            _ => Err(format!("expected a symbol and its number, found {}", excerpt(&row.join(" ")))),
        })?;
        let are_numbers = labels.clone().all(is_whole) && !labels.all(|label| by_symbol.contains_key(label));
        Ok(Self::Table { words: if are_numbers { by_number } else { by_symbol }, are_numbers })
    }

    fn word(&self, label: &'a str) -> Result<Option<&'a str>, String> {
        match self {
            Self::Words { zero_is_epsilon } => {
                Ok((label != EPSILON && !(*zero_is_epsilon && label == "0")).then_some(label))
            }
            Self::Table { words, are_numbers } => {
                let key = if *are_numbers { state_name(label)? } else { label };
                words.get(key).copied().ok_or_else(|| format!("{} is not in the symbol table", excerpt(label)))
            }
        }
    }
}
