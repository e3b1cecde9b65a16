//! Files that hold several automata.

use super::document::Boundary;
use super::{Document, Format, att, htk};

/// The parts of an archive, in order; none if the document is no archive.
#[cfg_attr(on_demand, inline)]
pub(super) fn parts(document: &Document, format: Format) -> Vec<Document> {
    let boundaries = match format {
        _ if document.is_part() => Vec::new(),
        Format::Att => att::split(document),
        Format::Htk => htk::split(document),
        _ => Vec::new(),
    };
    let mut parts = Vec::new();
    if boundaries.is_empty() {
        return parts;
    }
    // The part that is being read: its first line, its key and its text. Before a first key there is none.
    let mut open = if matches!(boundaries[0], Boundary::Key(..)) { None } else { Some((1, None, String::new())) };
    let mut boundaries = boundaries.into_iter().peekable();
    for (number, line) in document.numbered_lines() {
        let boundary = boundaries.next_if(|boundary| boundary.line() == number);
        if let Some(boundary) = boundary {
            if let Some((first_line, key, text)) = open.take() {
                parts.push(document.part(format, first_line, key, text));
            }
            open = match boundary {
                Boundary::Key(_, key) => Some((number + 1, Some(key), String::new())),
                Boundary::After(_) => Some((number + 1, None, String::new())),
                Boundary::At(_) => Some((number, None, String::new())),
                Boundary::End(_) => None,
            };
        }
        if let (Some((.., text)), None | Some(Boundary::At(_))) = (&mut open, boundary) {
            text.extend([line, "\n"]);
        }
    }
    if let Some((first_line, key, text)) = open {
        parts.push(document.part(format, first_line, key, text));
    }
    // A doubt about the encoding is said once.
    parts[0].inherit_warnings(document);
    parts
}
