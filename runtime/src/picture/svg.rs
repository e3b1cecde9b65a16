//! A tree as SVG.
//!
//! Each node gets a strip as wide as its label or its children's strips, whichever is more, so no two
//! labels overlap. Widths are counted in the columns of a monospaced font.

use std::fmt::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::forest::{Node, Tree};

/// In pixels.
const FONT: f64 = 14.0;
const COLUMN: f64 = 0.6 * FONT;
const GAP: f64 = 16.0;
const ROW: f64 = 48.0;

impl Tree {
    /// A picture of the tree: a whole SVG document. A node that has no children gets an ε below it.
    /// The time is linear.
    ///
    /// ```
    /// let grammar = semigram::grammar! { S -> "hello"; };
    /// let picture = grammar.parse("hello")?.best()?.expect("it parsed").to_svg();
    /// assert!(picture.starts_with("<svg") && picture.contains(">hello<"));
    /// # Ok::<(), semigram::Error>(())
    /// ```
    #[cfg_attr(on_demand, inline)]
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        write_svg(&mut svg, &lay_out(self)).expect("a string takes any text");
        svg
    }
}

/// A node of the picture, with its strip.
struct Strip {
    label: String,
    is_word: bool,
    parent: Option<usize>,
    depth: usize,
    width: f64,
    /// The width of its children's strips together.
    below: f64,
    middle: f64,
}

/// Each strip comes before its children, so sums go backwards and places forwards.
#[cfg_attr(on_demand, inline)]
fn lay_out(tree: &Tree) -> Vec<Strip> {
    let mut strips: Vec<Strip> = Vec::new();
    let mut pending = vec![(tree.root(), None)];
    while let Some((node, parent)) = pending.pop() {
        let own = Some(strips.len());
        let is_word = node.rule().is_none();
        add_strip(&mut strips, node.label(), is_word, parent);
        let children: Vec<Node<'_>> = node.children().collect();
        if children.is_empty() && !is_word {
            add_strip(&mut strips, "ε", true, own);
        }
        pending.extend(children.into_iter().rev().map(|child| (child, own)));
    }
    for at in (0..strips.len()).rev() {
        strips[at].width = strips[at].width.max(strips[at].below);
        if let Some(parent) = strips[at].parent {
            strips[parent].below += strips[at].width;
        }
    }
    // For each strip, where that of its next child begins.
    let mut free = Vec::with_capacity(strips.len());
    for strip in &mut strips {
        let mut left = 0.0;
        if let Some(parent) = strip.parent {
            left = free[parent];
            free[parent] = left + strip.width;
        }
        strip.middle = left + strip.width / 2.0;
        free.push(strip.middle - strip.below / 2.0);
    }
    strips
}

/// Adds a strip that is as wide as its label, and has no place yet.
#[cfg_attr(on_demand, inline)]
fn add_strip(strips: &mut Vec<Strip>, label: &str, is_word: bool, parent: Option<usize>) {
    let label = super::visible(label);
    let width = label.width() as f64 * COLUMN + GAP;
    let depth = parent.map_or(0, |parent| strips[parent].depth + 1);
    strips.push(Strip { label, is_word, parent, depth, width, below: 0.0, middle: 0.0 });
}

#[cfg_attr(on_demand, inline)]
fn write_svg(svg: &mut String, strips: &[Strip]) -> fmt::Result {
    let baseline = |strip: &Strip| strip.depth as f64 * ROW + GAP / 2.0 + FONT;
    let width = strips[0].width.ceil();
    let height = strips.iter().map(baseline).fold(0.0, f64::max) + GAP;
    let size = format!(r#"width="{width}" height="{height}""#);
    writeln!(svg, r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}">"#)?;
    writeln!(svg, r#"<rect {size} fill="white"/>"#)?;
    writeln!(svg, r#"<g stroke="gray">"#)?;
    for (strip, parent) in strips.iter().filter_map(|strip| Some((strip, &strips[strip.parent?]))) {
        let x1 = parent.middle;
        let y1 = baseline(parent) + FONT / 2.0;
        let x2 = strip.middle;
        let y2 = baseline(strip) - FONT;
        writeln!(svg, r#"<line x1="{x1:.1}" y1="{y1}" x2="{x2:.1}" y2="{y2}"/>"#)?;
    }
    writeln!(svg, "</g>")?;
    writeln!(svg, r#"<g font-family="monospace" font-size="{FONT}" text-anchor="middle" xml:space="preserve">"#)?;
    for strip in strips {
        let style = if strip.is_word { r#" fill="navy" font-style="italic""# } else { "" };
        let label = strip.label.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        writeln!(svg, r#"<text x="{:.1}" y="{}"{style}>{label}</text>"#, strip.middle, baseline(strip))?;
    }
    writeln!(svg, "</g>\n</svg>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strip_is_as_wide_as_its_label_looks() {
        let mut strips = Vec::new();
        // Two wide letters, two with combining accents, and two narrow ones that lie beyond the wide scripts.
        for label in ["日本", "e\u{301}e\u{301}", "ｱｲ"] {
            add_strip(&mut strips, label, true, None);
        }
        let columns: Vec<f64> = strips.iter().map(|strip| ((strip.width - GAP) / COLUMN).round()).collect();
        assert_eq!(columns, [4.0, 2.0, 2.0]);
    }
}
