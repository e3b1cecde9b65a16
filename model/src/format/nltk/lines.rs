//! From lines to statements.

use std::borrow::Cow;

use super::printed::Printed;
use crate::format::Document;

/// The lines that are no comments, with their numbers. One that ends in a backslash is joined to the next.
#[cfg_attr(on_demand, inline)]
pub(super) fn statements<'d>(document: &'d Document, printed: Option<&Printed<'_>>) -> Vec<(usize, Cow<'d, str>)> {
    let mut statements = Vec::new();
    let mut lines = document.lines().peekable();
    while let Some((first, line)) = lines.next() {
        if line.starts_with('#') && !printed.is_some_and(|printed| printed.has_head(line)) {
            continue;
        }
        let mut statement = Cow::Borrowed(line);
        let mut last = first;
        let mut last_line = line;
        let mut quote = None;
        while last_line.ends_with('\\') && !has_comment(last_line, &mut quote) {
            let kept = statement[..statement.len() - 1].trim_end().len();
            statement.to_mut().truncate(kept);
            // A blank line ends the statement.
            let Some((_, line)) = lines.next_if(|&(next, _)| next == last + 1) else { break };
            statement.to_mut().extend([" ", line]);
            last += 1;
            last_line = line;
        }
        statements.push((first, statement));
    }
    statements
}

/// Whether a line has a `#` outside quotes. `quote` is the one that is open, before and after.
fn has_comment(line: &str, quote: &mut Option<char>) -> bool {
    for letter in line.chars() {
        match *quote {
            None if letter == '#' => return true,
            None if matches!(letter, '\'' | '"') => *quote = Some(letter),
            Some(open) if letter == open => *quote = None,
            _ => {}
        }
    }
    false
}
