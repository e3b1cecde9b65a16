//! Drawings. Each is text, in which users' names and words are escaped.

mod dot;
mod svg;

/// A text with escapes in place of the characters that cannot be seen, or that XML cannot hold.
#[cfg_attr(on_demand, inline)]
fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}') {
            shown.extend(letter.escape_default());
        } else {
            shown.push(letter);
        }
    }
    shown
}
