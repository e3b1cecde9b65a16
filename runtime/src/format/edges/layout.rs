//! What an edge list does not say outright: its separator, and which column is which.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::fields::{Fields, SPACE, is_number, only_field, split};
use super::{EdgeColumn, Line};
use crate::format::document::excerpt;

/// In the order in which they win ties.
pub(super) const SEPARATORS: [char; 5] = ['\t', ',', ';', '|', SPACE];

/// Which fields of a line are `from`, `to` and `label`, and how many it may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Columns {
    pub places: [usize; 3],
    pub width: usize,
    /// Whether a fourth column may have the number that the `_i` of a label stands for, as in POCR's files.
    pub has_index: bool,
}

impl Columns {
    pub const USUAL: Self = Self { places: [0, 1, 2], width: 3, has_index: true };

    pub fn named(columns: &[EdgeColumn]) -> Option<Self> {
        let only = |wanted: EdgeColumn| {
            let mut places = (0..columns.len()).filter(|&at| columns[at] == wanted);
            places.next().filter(|_| places.next().is_none())
        };
        Some(Self {
            places: [only(EdgeColumn::From)?, only(EdgeColumn::To)?, only(EdgeColumn::Label)?],
            width: columns.len(),
            has_index: false,
        })
    }

    #[cfg_attr(on_demand, inline)]
    pub fn fits(&self, fields: &Fields<'_>) -> bool {
        let has_all = self.places.iter().all(|&at| fields.get(at).is_some_and(|field| !field.is_empty()));
        has_all && (fields.len() <= self.width || self.index_place(fields).is_some())
    }

    /// The label of a line that fits: `call_i` with the index 7 is `call_7`.
    #[cfg_attr(on_demand, inline)]
    pub fn label<'f>(&self, fields: &'f Fields<'_>) -> Cow<'f, str> {
        let label = &*fields[self.places[2]];
        match self.index_place(fields) {
            Some(at) => format!("{}_{}{}", &label[..at], fields[3], &label[at + "_i".len()..]).into(),
            None => label.into(),
        }
    }

    /// Where `_i` stands in the label of a line that has an index.
    #[cfg_attr(on_demand, inline)]
    fn index_place(&self, fields: &Fields<'_>) -> Option<usize> {
        let [_, _, label, index] = &fields[..] else { return None };
        if !self.has_index || !index.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        label.strip_suffix("_i").map(str::len).or_else(|| label.rfind("_i_"))
    }
}

/// The separator of a spreadsheet that took each line for one cell, and saved it quoted or padded.
pub(super) fn wrapper<'a>(text: &str, lines: impl Iterator<Item = Line<'a>> + Clone) -> Option<char> {
    let mut used = [';', ','].into_iter().filter(|&it| text.contains(it) || (it == ',' && text.contains('"')));
    used.find(|&separator| lines.clone().all(|(_, line)| only_field(line, separator).is_some()))
}

/// The separator under which most lines are edges.
pub(super) fn separator<'a>(
    text: &str,
    lines: impl Iterator<Item = Line<'a>> + Clone,
    columns: Columns,
) -> Result<char, (usize, String)> {
    let used: Vec<char> = SEPARATORS.into_iter().filter(|&it| it == SPACE || text.contains(it)).collect();
    if used.len() == 1 {
        return Ok(SPACE);
    }
    let rows = |separator: char| lines.clone().filter_map(move |(_, line)| split(line, separator).ok());
    // Where no line is an edge, the one that splits most lines gives the clearest messages.
    let score = |separator: char| {
        let mut fit = 0;
        let mut split = 0;
        for row in rows(separator) {
            fit += usize::from(columns.fits(&row));
            split += usize::from(row.len() > 1);
        }
        (fit, if fit == 0 { split } else { 0 })
    };
    let scores: Vec<(usize, usize)> = used.iter().map(|&separator| score(separator)).collect();
    let best = (0..used.len()).rev().max_by_key(|&at| scores[at]).unwrap_or_default();
    let Some(rival) = (best + 1..used.len()).find(|&at| scores[at] == scores[best] && scores[at].0 > 0) else {
        return Ok(used[best]);
    };
    // In `a, b, c` the spaces only pad. In `1,2 3,4 a` either may separate.
    let is_padded = |line: &str| line.split(used[best]).all(|field| !field.trim().contains(used[rival]));
    match lines.clone().next().filter(|_| used[best] != '\t' && !lines.clone().any(|(_, line)| is_padded(line))) {
        Some((number, line)) => {
            let [one, other] = [used[best], used[rival]].map(|it| format!("{it:?}"));
            let advice = "put the names in double quotes, or say which with the option `separator`";
            Err((
                number,
                format!("the separator is unclear: {} splits at {one} and at {other}; {advice}", excerpt(line)),
            ))
        }
        None => Ok(used[best]),
    }
}

/// Why the labels may not be in the third column, if the edges give cause to think so.
pub(super) fn doubt<'a>(edges: impl Iterator<Item = (&'a str, &'a str, &'a str)> + Clone) -> Option<String> {
    let column = |at: usize| edges.clone().map(move |edge| [edge.0, edge.1, edge.2][at]);
    let (suspect, cause) = match [2, 0, 1].map(|at| column(at).all(is_number)) {
        [true, true, false] => (1, "only the second column has words"),
        [true, false, true] => (0, "only the first column has words"),
        [_, true, true] => return None,
        _ => {
            let values = [0, 1, 2].map(|at| column(at).collect::<FxHashSet<&str>>());
            let shares = |one: usize, other: usize| !values[one].is_disjoint(&values[other]);
            let is_apart = |at: usize| !shares(at, 1 - at) && !shares(at, 2) && values[at].len() <= values[2].len();
            let suspect = [1, 0].into_iter().find(|&at| is_apart(at) && shares(1 - at, 2) && values[2].len() > 1)?;
            (suspect, "the third column shares names with another, as nodes do")
        }
    };
    let order = ["label,from,to", "from,label,to"][suspect];
    Some(format!(
        "the label column is unclear: {cause}; add a header, or set the option `columns` to `{order}` or `from,to,label`"
    ))
}

/// A warning if one number is spelt in two ways, as it is after a spreadsheet made floats of a column.
pub(super) fn twins<'a>(mut nodes: impl Iterator<Item = &'a str> + Clone) -> Option<String> {
    let whole_parts: FxHashSet<&str> = nodes.clone().filter_map(|node| node.strip_suffix(".0")).collect();
    let twin = nodes.find(|node| whole_parts.contains(node) && is_number(node))?;
    Some(format!("`{twin}` and `{twin}.0` are taken for two nodes, since a node is known by its text"))
}
