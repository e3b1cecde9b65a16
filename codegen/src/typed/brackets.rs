//! Which literals of a body open and close one another, so that an error can say where a bracket was opened.
//!
//! A literal with `)`, `]`, `}` or `>` closes the nearest open one with its mirror. A word or a quote that ends a body
//! after a nonterminal, as `"end"` does, closes the literals at the body's start.

const MIRRORS: [(char, char); 4] = [('(', ')'), ('[', ']'), ('{', '}'), ('<', '>')];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Element<'a> {
    Literal(&'a str),
    Token,
    Nonterminal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Role {
    pub is_closing: bool,
    /// The place of what it closes. A last nonterminal has one too, since it may end with what closes this body.
    pub opening: Option<usize>,
}

pub(super) fn roles(body: &[Element<'_>]) -> Vec<Role> {
    let mut roles = vec![Role::default(); body.len()];
    let mut open: Vec<(usize, char)> = Vec::new();
    for (at, element) in body.iter().enumerate() {
        let Element::Literal(text) = element else { continue };
        if let Some((opening, _)) = open.pop_if(|(_, closing)| text.contains(*closing)) {
            roles[at] = Role { is_closing: true, opening: Some(opening) };
        } else if let Some(&(_, closing)) = MIRRORS.iter().find(|(opening, _)| text.contains(*opening)) {
            open.push((at, closing));
        }
    }

    let leading = body.iter().take_while(|element| matches!(element, Element::Literal(_))).count();
    let is_free = |&at: &usize| roles.iter().all(|role| role.opening != Some(at)) && !roles[at].is_closing;
    let opening = (0..leading).rfind(is_free);
    let last = body.len().saturating_sub(1);
    match body {
        [.., Element::Nonterminal] => roles[last].opening = opening,
        [first, .., Element::Nonterminal, Element::Literal(text)]
            if !roles[last].is_closing && (text.starts_with(char::is_alphabetic) || *first == body[last]) =>
        {
            roles[last] = Role { is_closing: true, opening };
        }
        _ => {}
    }
    roles
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The places of each closing literal and its opening. Capitals are nonterminals.
    fn pairs(body: &str) -> Vec<(Option<usize>, usize)> {
        let element =
            |it| if str::starts_with(it, char::is_uppercase) { Element::Nonterminal } else { Element::Literal(it) };
        let roles = roles(&body.split(' ').map(element).collect::<Vec<_>>());
        roles.iter().enumerate().filter(|(_, role)| role.is_closing).map(|(at, role)| (role.opening, at)).collect()
    }

    #[test]
    fn brackets_words_and_quotes_close_but_separators_and_operators_do_not() {
        assert_eq!(pairs("if ( E ) { B }"), [(Some(1), 3), (Some(4), 6)]);
        assert_eq!(pairs("while E do B end"), [(Some(0), 4)]);
        assert_eq!(pairs("( P ) B end"), [(Some(0), 2), (None, 4)]);
        assert_eq!(pairs("' Text '"), [(Some(0), 2)]);
        assert_eq!(pairs("let N = E ;"), []);
        assert_eq!(pairs("E > E"), []);
    }
}
