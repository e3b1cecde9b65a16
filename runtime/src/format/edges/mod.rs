//! Edge lists: `from to label` a line, as programs and spreadsheets write them.

mod fields;
mod header;
mod layout;

use std::str::FromStr;

use self::fields::{Fields, only_field, split};
use self::header::{Header, MOST_TITLES};
use self::layout::Columns;
use super::Document;
use super::document::excerpt;
use crate::error::{Error, Site};
use crate::graph::Graph;

/// What a column of an edge list holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EdgeColumn {
    /// The node that an edge leaves.
    From,
    /// The node that it enters.
    To,
    /// Its label.
    Label,
    /// Anything else, which is not read.
    Skip,
}

/// Reads `from`, `to`, `label` or `skip`.
impl FromStr for EdgeColumn {
    type Err = Error;

    #[cfg_attr(on_demand, inline)]
    fn from_str(name: &str) -> Result<Self, Error> {
        match name.trim().to_lowercase().as_str() {
            "from" => Ok(Self::From),
            "to" => Ok(Self::To),
            "label" => Ok(Self::Label),
            "skip" => Ok(Self::Skip),
            _ => Err(Error::malformed(&Site::Unknown, "a column is `from`, `to`, `label` or `skip`")),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Options {
    pub separator: Option<char>,
    pub columns: Option<Vec<EdgeColumn>>,
}

type Line<'a> = (usize, &'a str);

#[cfg_attr(on_demand, inline)]
pub(super) fn read(document: &Document, options: &Options) -> Result<Graph, Error> {
    let fail = |line: Option<usize>, cause: String| Error::malformed(&document.site(line), cause);
    let incomplete = || Error::malformed(&Site::Unknown, "the columns must have `from`, `to` and `label`, each once");
    let given = options.columns.as_deref().map(|columns| Columns::named(columns).ok_or_else(incomplete)).transpose()?;

    // Excel may name its separator in a line of its own, and writes an empty row as separators alone.
    let declared = document.lines().next().and_then(|(_, line)| line.strip_prefix("sep=")?.parse::<char>().ok());
    let is_empty = |line: &str| line.bytes().all(|byte| b",;|\" \t".contains(&byte));
    let lines = document.lines().skip(declared.iter().len()).filter(|(_, line)| !is_empty(line));
    let wrapper = layout::wrapper(document.text(), lines.clone()).filter(|_| options.separator.is_none());
    let lines = lines.map(|(at, line)| (at, wrapper.and_then(|it| only_field(line, it)).unwrap_or(line)));
    let data = lines.clone().filter(|(_, line)| !line.starts_with('#'));
    let separator = options.separator.or(declared.filter(|_| declared != wrapper));

    let last_chance = data.clone().nth(MOST_TITLES).map_or(usize::MAX, |(number, _)| number);
    let mut opening = lines.clone().take_while(|&(number, _)| number < last_chance);
    let header = opening.find_map(|line| Header::of_line(line, separator, data.clone()));
    let columns = given.or(header.map(|header| header.columns)).unwrap_or(Columns::USUAL);
    let separator =
        match separator.or(header.filter(|header| header.columns.width > 3).map(|header| header.separator)) {
            Some(separator) => separator,
            None => layout::separator(document.text(), data.clone(), columns)
                .map_err(|(at, cause)| fail(Some(at), cause))?,
        };

    // Files that were joined end to end repeat their header.
    let (header_number, header_text) = header.map(|header| header.line).unzip();
    let data = data.filter(|&(_, line)| Some(line) != header_text);
    let titles = header::titles(data.clone(), separator, columns, header_number);
    let mut graph = Graph::new();
    document.for_each(data.clone().skip(titles.count), |_, line| {
        let fields = split(line, separator)?;
        if !columns.fits(&fields) {
            return Err(misfit(line, &fields, columns));
        }
        let [from, to, _] = columns.places;
        graph.add_edge(&fields[from], &fields[to], &columns.label(&fields));
        Ok(())
    })?;
    if given.is_none()
        && header.is_none()
        && let Some(cause) = layout::doubt(graph.edges())
    {
        return Err(fail(None, cause));
    }

    let mut warnings = document.warnings().to_vec();
    let mut warn = |(number, line): Line<'_>, guess: &str| {
        warnings.push(document.guess(Some(number), format!("{} {guess}", excerpt(line))));
    };
    for line in data.take(titles.count) {
        warn(line, "is taken for a title, not an edge");
    }
    if let Some(header) = header.filter(|header| !header.is_sure) {
        let mut order = ["from", "to", "label"];
        for (name, place) in ["from", "to", "label"].into_iter().zip(header.columns.places) {
            order[place] = name;
        }
        let advice = "if it is an edge, put the line `from to label` above it";
        warn(header.line, &format!("is taken for a header of the columns `{}`; {advice}", order.join(",")));
    }
    if let Some(line) = titles.doubtful {
        warn(line, "is taken for an edge; if it is a title or a header, put `#` before it");
    }
    if document.text().contains('#') {
        let is_edge = |line: &str| split(line, separator).is_ok_and(|fields| columns.fits(&fields));
        let mut comments = lines.filter(|&(at, line)| line.starts_with('#') && Some(at) != header_number);
        if let Some(line) = comments.find(|(_, line)| !line.starts_with("# ") && is_edge(line)) {
            warn(line, "is taken for a comment; put a name that begins with `#` in quotes");
        }
    }
    warnings.extend(layout::twins(graph.nodes()).map(|cause| document.guess(None, cause)));
    graph.warnings = warnings;
    Ok(graph)
}

#[cfg_attr(on_demand, inline)]
fn misfit(line: &str, fields: &Fields<'_>, columns: Columns) -> String {
    let line = excerpt(line);
    let found = fields.len();
    let width = columns.width;
    let missing = (0..3).find(|&role| fields.get(columns.places[role]).is_none_or(|field| field.is_empty()));
    match missing.filter(|_| found <= width) {
        Some(role) => format!("{line} lacks its {}", ["first node", "second node", "label"][role]),
        None => {
            let advice = "put a name that has the separator in double quotes, or set the option `columns`";
            format!("{line} has {found} columns, not {width}; {advice}")
        }
    }
}
