//! Trees and paths as text.

use std::fmt;

pub(crate) use semigram_model::grammar::Atom;

use super::{Node, Path, Tree};

/// Below this depth a drawing goes on in brackets, or its margins would take quadratic space.
const DEEPEST_DRAWN: usize = 40;

fn write_brackets(f: &mut fmt::Formatter<'_>, top: Node<'_>) -> fmt::Result {
    // For each open bracket, the number of the node that it closes after.
    let mut open = Vec::new();
    for (at, node) in top.descendants().enumerate() {
        f.write_str(if at == 0 { "" } else { " " })?;
        if node.rule().is_some() {
            f.write_str("(")?;
            open.push(at + node.descendants().len() - 1);
        }
        write!(f, "{}", Atom(node.label()))?;
        while open.pop_if(|last| *last == at).is_some() {
            f.write_str(")")?;
        }
    }
    Ok(())
}

fn write_drawing(f: &mut fmt::Formatter<'_>, top: Node<'_>) -> fmt::Result {
    let mut levels = Vec::new();
    let mut next = Some(top);
    loop {
        if let Some(node) = next {
            if node.rule().is_none() || levels.len() == DEEPEST_DRAWN {
                write_brackets(f, node)?;
            } else if node.children().all(|child| child.rule().is_none()) {
                write!(f, "{}:", Atom(node.label()))?;
                node.words().try_for_each(|word| write!(f, " {}", Atom(word)))?;
                f.write_str(if node.span().is_empty() { " ()" } else { "" })?;
            } else {
                write!(f, "{}", Atom(node.label()))?;
                levels.push(node.children().peekable());
            }
        }
        let Some(siblings) = levels.last_mut() else { return Ok(()) };
        next = siblings.next();
        if next.is_none() {
            levels.pop();
            continue;
        }
        f.write_str("\n")?;
        let depth = levels.len();
        for (level, siblings) in (1..).zip(&mut levels) {
            f.write_str(match (level == depth, siblings.peek().is_some()) {
                (true, true) => "├─ ",
                (true, false) => "└─ ",
                (false, true) => "│  ",
                (false, false) => "   ",
            })?;
        }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { write_drawing(f, *self) } else { write_brackets(f, *self) }
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_brackets(f, *self)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl fmt::Debug for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_brackets(f, self.root())
    }
}

/// Writes the states with the words between them: `q0 -The-> q1 -()-> q2`.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Atom(self.start().name()))?;
        self.arcs().try_for_each(|arc| match arc.word() {
            Some(word) => write!(f, " -{}-> {}", Atom(word), Atom(arc.target().name())),
            None => write!(f, " -()-> {}", Atom(arc.target().name())),
        })
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Path({self})")
    }
}
