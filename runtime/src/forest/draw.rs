//! Trees and paths as text.

use std::fmt;

use semigram_model::grammar::Atom;

use super::{Node, Path, Tree};

/// Below this depth a drawing goes on in brackets, or its margins would take quadratic space.
const DEEPEST_DRAWN: usize = 40;

/// Writes a tree in brackets, as `(S (Det The) (N cyclists))`, from its nodes in preorder.
pub(crate) struct Brackets<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    /// For each open bracket, the number of the node that it closes after.
    last_nodes: Vec<usize>,
    written: usize,
}

impl<'a, 'f> Brackets<'a, 'f> {
    pub fn new(f: &'a mut fmt::Formatter<'f>) -> Self {
        Self { f, last_nodes: Vec::new(), written: 0 }
    }

    /// A node whose subtree has `size` nodes, itself included.
    #[cfg_attr(on_demand, inline)]
    pub fn inner(&mut self, label: &str, size: usize) -> fmt::Result {
        self.last_nodes.push(self.written + size - 1);
        self.write("(", label)
    }

    #[cfg_attr(on_demand, inline)]
    pub fn word(&mut self, word: &str) -> fmt::Result {
        self.write("", word)
    }

    #[cfg_attr(on_demand, inline)]
    fn write(&mut self, bracket: &str, label: &str) -> fmt::Result {
        if self.written > 0 {
            self.f.write_str(" ")?;
        }
        self.f.write_str(bracket)?;
        fmt::Display::fmt(&Atom(label), self.f)?;
        while self.last_nodes.last() == Some(&self.written) {
            self.last_nodes.pop();
            self.f.write_str(")")?;
        }
        self.written += 1;
        Ok(())
    }
}

#[cfg_attr(on_demand, inline)]
fn write_brackets(f: &mut fmt::Formatter<'_>, top: Node<'_>) -> fmt::Result {
    let mut brackets = Brackets::new(f);
    for node in top.descendants() {
        match node.rule() {
            Some(_) => brackets.inner(node.label(), node.descendants().len())?,
            None => brackets.word(node.label())?,
        }
    }
    Ok(())
}

/// Writes a line for each node, with the branches in the margin.
#[cfg_attr(on_demand, inline)]
fn write_drawing(f: &mut fmt::Formatter<'_>, top: Node<'_>) -> fmt::Result {
    // For each ancestor of the node at hand, its children that are still to come.
    let mut levels = Vec::new();
    let mut node = top;
    loop {
        if node.rule().is_none() || levels.len() == DEEPEST_DRAWN {
            write_brackets(f, node)?;
        } else if node.children().all(|child| child.rule().is_none()) {
            write_preterminal(f, node)?;
        } else {
            write!(f, "{}", Atom(node.label()))?;
            levels.push(node.children().peekable());
        }

        node = loop {
            let Some(siblings) = levels.last_mut() else { return Ok(()) };
            if let Some(next) = siblings.next() {
                break next;
            }
            levels.pop();
        };

        f.write_str("\n")?;
        let innermost = levels.len() - 1;
        for (level, siblings) in levels.iter_mut().enumerate() {
            let goes_on = siblings.peek().is_some();
            f.write_str(match (level == innermost, goes_on) {
                (true, true) => "├─ ",
                (true, false) => "└─ ",
                (false, true) => "│  ",
                (false, false) => "   ",
            })?;
        }
    }
}

/// A node that has only words below it shares its line with them.
#[cfg_attr(on_demand, inline)]
fn write_preterminal(f: &mut fmt::Formatter<'_>, node: Node<'_>) -> fmt::Result {
    write!(f, "{}:", Atom(node.label()))?;
    if node.span().is_empty() {
        return f.write_str(" ()");
    }
    for word in node.words() {
        write!(f, " {}", Atom(word))?;
    }
    Ok(())
}

impl fmt::Display for Node<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if f.alternate() { write_drawing(f, *self) } else { write_brackets(f, *self) }
    }
}

impl fmt::Debug for Node<'_> {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_brackets(f, *self)
    }
}

impl fmt::Display for Tree {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.root(), f)
    }
}

impl fmt::Debug for Tree {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_brackets(f, self.root())
    }
}

/// Writes the states with the words between them: `q0 -The-> q1 -()-> q2`.
impl fmt::Display for Path {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Atom(self.start().name()))?;
        for arc in self.arcs() {
            let target = Atom(arc.target().name());
            match arc.word() {
                Some(word) => write!(f, " -{}-> {target}", Atom(word))?,
                None => write!(f, " -()-> {target}")?,
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Path {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Path({self})")
    }
}
