//! The columns of each line, and what kind of text stands in one.

use smallvec::SmallVec;

use crate::format::Document;
use crate::format::document::excerpt;
use crate::weight::Weight;

/// A sixth column is enough to refuse a line.
const MOST_COLUMNS: usize = 6;

pub(super) type Row<'a> = SmallVec<[&'a str; 5]>;

/// Each line that is not blank, with its number.
pub(super) fn rows(document: &Document) -> impl Iterator<Item = (usize, Row<'_>)> + Clone {
    document.numbered_lines().map(|(number, line)| (number, split(line))).filter(|(_, row)| !row.is_empty())
}

#[cfg_attr(on_demand, inline)]
pub(super) fn split(line: &str) -> Row<'_> {
    let has_tabs = line.contains('\t') && !line.trim().is_empty();
    if has_tabs && let Some(row) = with_spaces_in_labels(line) {
        row
    } else if has_tabs || line.is_ascii() {
        // OpenFst writes tabs, and to it a space that is not ASCII is a letter.
        line.split_ascii_whitespace().take(MOST_COLUMNS).collect()
    } else {
        line.split_whitespace().take(MOST_COLUMNS).collect()
    }
}

/// foma and lttoolbox write a space in a label as it is, between tabs. `None` if OpenFst could mean the line.
#[cfg_attr(on_demand, inline)]
fn with_spaces_in_labels(line: &str) -> Option<Row<'_>> {
    if !line.contains(' ') {
        return None;
    }
    let row: Row<'_> = line.trim_end_matches('\t').split('\t').take(MOST_COLUMNS).collect();
    let [source, target, input, output, ref cost @ ..] = row[..] else { return None };
    let is_label = |label: &str| label == " " || (!label.is_empty() && label.trim() == label);
    let has_room = match cost {
        [] => !is_numeric(output) && (input == " " || output == " " || line.split_whitespace().count() > 5),
        [cost] => is_numeric(cost.trim()) && (input.contains(' ') || output.contains(' ')),
        _ => false,
    };
    (is_whole(source) && is_whole(target) && is_label(input) && is_label(output) && has_room).then_some(row)
}

pub(super) fn is_whole(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Counts a mistyped cost as a cost, so that it is reported, and does not become an output label.
#[cfg_attr(on_demand, inline)]
pub(super) fn is_numeric(text: &str) -> bool {
    text.parse::<f64>().is_ok()
        || text.replace(',', "").replace('−', "-").parse::<f64>().is_ok()
        || text == "BadNumber"
        || kaldi_costs(text).is_some()
        || Weight::read(text, true).is_ok()
}

/// The two costs of `1.5,2` or, in a compact lattice, of `1.5,2,4_4_7`.
#[cfg_attr(on_demand, inline)]
pub(super) fn kaldi_costs(text: &str) -> Option<[&str; 2]> {
    let mut parts = text.splitn(3, ',');
    let costs = [parts.next()?, parts.next()?];
    let has_alignment = parts.next().is_none_or(|ids| ids.is_empty() || ids.split('_').all(is_whole));
    (has_alignment && costs.iter().all(|cost| cost.parse::<f64>().is_ok())).then_some(costs)
}

/// Whether only Kaldi can mean this. `1,5` and `1.000,5` may have a decimal comma.
#[cfg_attr(on_demand, inline)]
pub(super) fn is_surely_kaldi(text: &str) -> bool {
    let is_no_fraction = |[_, second]: [&str; 2]| !is_whole(second) || text.matches(',').count() == 2;
    kaldi_costs(text).is_some_and(is_no_fraction)
}

/// A state's number, without leading zeros.
#[cfg_attr(on_demand, inline)]
pub(in crate::format) fn state_name(text: &str) -> Result<&str, String> {
    if !is_whole(text) {
        return Err(format!("expected the number of a state, found {}", excerpt(text)));
    }
    Ok(&text[text.find(|digit| digit != '0').unwrap_or(text.len() - 1)..])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_space_is_a_label_only_where_it_cannot_be_a_separator() {
        assert_eq!(split("0\t1\t \t \t0.5\t")[2..], [" ", " ", "0.5"]);
        assert_eq!(split("0\t1\tNew York\tx\t0")[2..], ["New York", "x", "0"]);
        assert_eq!(split("0\t1\t \tb")[2..], [" ", "b"]);
        assert_eq!(split("0\t1\ta b\t0.5")[2..], ["a", "b", "0.5"]);
        assert_eq!(split("0\t1\ta\tb ")[2..], ["a", "b"]);
    }
}
