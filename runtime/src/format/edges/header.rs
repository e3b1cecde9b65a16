//! The lines above the edges: a header, which names the columns, and titles.

use super::Line;
use super::fields::{Fields, is_number, split};
use super::layout::{Columns, SEPARATORS};

/// A header is looked for in this many lines, and those before it are titles.
pub(super) const MOST_TITLES: usize = 5;
/// Among this many edges, one that shares nothing with the others stands out.
const SEVERAL_EDGES: usize = 2;

const FROM_NAMES: [&str; 7] = ["from", "source", "src", "subject", "subj", "start", "origin"];
const TO_NAMES: [&str; 8] = ["to", "target", "dst", "dest", "destination", "object", "obj", "end"];
/// These say that a column has nodes, and leave it to the order which comes first.
const NODE_NAMES: [&str; 8] = ["head", "tail", "node1", "node2", "vertex1", "vertex2", "id1", "id2"];
/// From the surest down: beside `label`, a column `type` is something else.
const LABEL_NAMES: [&str; 11] =
    ["label", "predicate", "relation", "relationship", "rel", "pred", "terminal", "symbol", "type", "kind", "edge"];
/// The first so many of those are seldom labels themselves.
const SURE_LABEL_NAMES: usize = 4;
/// People give these names to nodes too.
const COMMON_NAMES: [&str; 3] = ["start", "origin", "head"];
const INDEX_NAMES: [&str; 4] = ["index", "idx", "i", "labelindex"];

#[derive(Clone, Copy)]
pub(super) struct Header<'a> {
    pub line: Line<'a>,
    pub separator: char,
    pub columns: Columns,
    /// Whether all three names are known.
    is_complete: bool,
    /// Whether it cannot well be an edge.
    pub is_sure: bool,
}

impl<'a> Header<'a> {
    /// The header that a line is, if any. `data` has the lines that are no comments.
    pub fn of_line(line: Line<'a>, given: Option<char>, data: impl Iterator<Item = Line<'a>> + Clone) -> Option<Self> {
        let (_, text) = line;
        let is_comment = text.starts_with('#');
        for separator in given.into_iter().chain(SEPARATORS.into_iter().filter(|_| given.is_none())) {
            let Ok(fields) = split(text.trim_start_matches('#'), separator) else { continue };
            let Some(mut header) = Self::of_fields(line, separator, &fields) else { continue };
            if is_comment {
                // After a `#`, any other line is more likely prose.
                if header.columns.width == 3 && header.is_complete {
                    return Some(Self { is_sure: true, ..header });
                }
                continue;
            }
            let others = data.clone().filter(|&(_, other)| other != text);
            let edges =
                others.filter_map(|(_, other)| split(other, separator).ok()).filter(|it| header.columns.fits(it));
            let [from, to, label] = header.columns.places;
            let is_numbered = |edge: Fields<'_>| is_number(&edge[from]) && is_number(&edge[to]);
            if edges.clone().next().is_some() && edges.clone().all(is_numbered) {
                header.is_sure = header.is_complete;
            } else if header.columns.width == 3 {
                let has_label = |edge: &Fields<'_>| edge[label] == fields[label];
                let has_node = |edge: &Fields<'_>| !header.is_sure && shares_node(edge, &fields, [from, to]);
                let follows_edge = data.clone().next().is_some_and(|(number, first)| {
                    number < line.0 && split(first, separator).is_ok_and(|first| header.columns.fits(&first))
                });
                if (follows_edge && !header.is_sure) || edges.clone().any(|edge| has_label(&edge) || has_node(&edge)) {
                    return None;
                }
            }
            return Some(header);
        }
        None
    }

    #[cfg_attr(on_demand, inline)]
    fn of_fields(line: Line<'a>, separator: char, fields: &Fields<'_>) -> Option<Self> {
        let key = |field: &str| field.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "");
        let keys: Vec<String> = fields.iter().map(|field| key(field)).collect();
        let find = |names: &[&str]| names.iter().find_map(|name| keys.iter().position(|key| is_named(key, name)));
        let mut either = (0..keys.len()).filter(|&at| NODE_NAMES.contains(&keys[at].as_str()));
        let nodes = find(&FROM_NAMES).zip(find(&TO_NAMES)).or_else(|| either.next().zip(either.next()));
        let is_common = |at: usize| COMMON_NAMES.contains(&keys[at].as_str());
        // Of three columns, those that are known say what the others are.
        let may_infer = keys.len() == 3 && !fields.iter().any(|field| is_number(field));
        let (places, is_complete) = match (nodes, find(&LABEL_NAMES)) {
            (Some((from, to)), Some(label)) => ([from, to, label], true),
            (Some((from, to)), None) if may_infer && !is_common(from) => ([from, to, 3 - from - to], false),
            (None, _) if may_infer => {
                let label = find(&LABEL_NAMES[..SURE_LABEL_NAMES])?;
                let [one, other] = [[1, 2], [0, 2], [0, 1]][label];
                let is_reversed = find(&TO_NAMES) == Some(one) || find(&FROM_NAMES) == Some(other);
                (if is_reversed { [other, one, label] } else { [one, other, label] }, false)
            }
            _ => return None,
        };
        let has_index = places[2] == 2 && keys.get(3).is_none_or(|key| INDEX_NAMES.contains(&key.as_str()));
        let is_sure = is_complete && (keys.len() > 3 || find(&LABEL_NAMES[..SURE_LABEL_NAMES]).is_some());
        Some(Self { line, separator, columns: Columns { places, width: keys.len(), has_index }, is_complete, is_sure })
    }
}

/// Whether a key is the name, perhaps with `edge` before it and a word such as `id` after it.
fn is_named(key: &str, name: &str) -> bool {
    let rest = key.strip_prefix("edge").filter(|rest| !rest.is_empty()).unwrap_or(key).strip_prefix(name);
    matches!(rest, Some("" | "id" | "node" | "nodeid" | "vertex" | "name" | "type"))
}

fn shares_node(one: &Fields<'_>, other: &Fields<'_>, places: [usize; 2]) -> bool {
    places.iter().any(|&at| places.iter().any(|&other_at| one[at] == other[other_at]))
}

/// What the first lines are.
pub(super) struct Titles<'a> {
    pub count: usize,
    /// The line after them, if it is read as an edge but may be a title too.
    pub doubtful: Option<Line<'a>>,
}

/// Tells the titles from edges, good or bad. `lines` is without the header, whose line has the number `header`.
pub(super) fn titles<'a>(
    mut lines: impl Iterator<Item = Line<'a>> + Clone,
    separator: char,
    columns: Columns,
    header: Option<usize>,
) -> Titles<'a> {
    let [from, to, label] = columns.places;
    let is_numbered = |fields: Fields<'_>| is_number(&fields[from]) && is_number(&fields[to]);
    for count in 0..MOST_TITLES {
        let Some(line @ (number, text)) = lines.next() else { return Titles { count: 0, doubtful: None } };
        let fields = split(text, separator).unwrap_or_else(|_| Fields::from_iter([text.into()]));
        let fits = columns.fits(&fields);
        let rows = lines.clone().filter_map(|(_, line)| split(line, separator).ok());
        let edges = rows.filter(|fields| columns.fits(fields));
        let is_joined = || {
            let names = if fits { &fields[..] } else { &fields[..fields.len().min(2)] };
            // A title may have a number that is a node's name by chance.
            let counts = |name: &_| !is_number(name) || fields.len() == columns.width || fits;
            edges.clone().any(|edge| {
                fields.get(label) == edge.get(label) || names.iter().any(|name| counts(name) && edge.contains(name))
            })
        };
        let is_below_header = header.is_some_and(|header| header < number);
        if is_below_header || fields.first().is_some_and(|first| is_number(first)) || is_joined() {
            return Titles { count, doubtful: None };
        }
        if header.is_some() {
            continue;
        }
        let edge_count = edges.clone().take(SEVERAL_EDGES).count();
        if edge_count == 0 || (fits && !edges.clone().all(is_numbered)) {
            return Titles { count, doubtful: (edge_count == SEVERAL_EDGES).then_some(line) };
        }
    }
    Titles { count: MOST_TITLES, doubtful: None }
}
