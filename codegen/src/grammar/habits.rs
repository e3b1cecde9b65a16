//! Advice for a statement that does not parse because a `;` is missing, or because it is written as pest, lalrpop
//! or BNF would have it. It looks at the bare tokens, and only after the parser has failed.

use proc_macro2::{Delimiter, Spacing, TokenTree};

use super::trees::{is_group, is_ident, is_punct, skip_attributes};

const RUST_ITEMS: [&str; 8] = ["fn", "impl", "enum", "const", "static", "type", "mod", "trait"];
const DECLARATIONS: [&str; 9] =
    ["token", "tokens", "skip", "fragment", "context", "start", "include", "category", "struct"];

/// A better error than the parser's, if that says only what it expected.
pub(crate) fn explain(statement: &[TokenTree], error: syn::Error) -> syn::Error {
    let message = error.to_string();
    let is_bare = message.starts_with("expected") || message.starts_with("unexpected");
    if !is_bare || message.starts_with("expected `;` before") {
        return error;
    }
    let mut tokens = skip_attributes(statement);
    if let [first, rest @ ..] = tokens
        && is_ident(first, "pub")
    {
        tokens = &rest[usize::from(rest.first().is_some_and(|next| is_group(next, Delimiter::Parenthesis)))..];
    }
    habit(tokens).map_or(error, |(token, advice)| syn::Error::new(token.span(), advice))
}

type Advice<'a> = (&'a TokenTree, &'static str);

fn habit(tokens: &[TokenTree]) -> Option<Advice<'_>> {
    let [first, second, ..] = tokens else { return None };
    let is_named = matches!(second, TokenTree::Ident(_));
    if is_ident(first, "use") && (is_named || is_punct(second, ':')) {
        return Some((first, "write `use` outside the macro; types and actions see all that is in scope there"));
    } else if is_named && RUST_ITEMS.iter().any(|item| is_ident(first, item)) {
        return Some((first, "write Rust's items outside the macro; types and actions see all that is in scope there"));
    } else if is_ident(first, "grammar") && is_punct(second, ';') {
        return Some((first, "a typed parser begins with a header, such as `pub struct Parser;`"));
    }
    let mut arrows = (0..tokens.len()).filter(|&at| is_arrow(tokens, at));
    let is_declaration =
        DECLARATIONS.iter().any(|name| is_ident(first, name)) && !matches!(second, TokenTree::Punct(_));
    let mut body = 1;
    if !is_declaration {
        let arrow = arrows.next();
        let head = &tokens[..arrow.unwrap_or(tokens.len())];
        if let Some(advice) = other_arrow(head) {
            return Some(advice);
        }
        body = arrow? + 2;
    }
    let next_rule = arrows.next().map(|arrow| head_before(tokens, arrow)).filter(|&head| head >= body);
    let next_declaration = (body..tokens.len()).find(|&at| begins_declaration(&tokens[at..]));
    let end = next_rule.into_iter().chain(next_declaration).min();
    let in_body = if is_declaration { None } else { other_operator(&tokens[body..end.unwrap_or(tokens.len())]) };
    in_body
        .or(end
            .map(|end| (&tokens[end], "expected `;` before this: each statement ends with one, after an action too")))
}

/// Whether a rule's `->` stands here, and not that of a function's type.
fn is_arrow(tokens: &[TokenTree], at: usize) -> bool {
    let is_function = |name: &TokenTree| ["fn", "Fn", "FnMut", "FnOnce"].iter().any(|it| is_ident(name, it));
    matches!(&tokens[at..], [minus, angle, ..] if is_punct(minus, '-') && is_punct(angle, '>'))
        && !matches!(&tokens[..at], [.., name, TokenTree::Group(_)] if is_function(name))
}

/// Where the head of the rule with this arrow stands.
fn head_before(tokens: &[TokenTree], arrow: usize) -> usize {
    for at in (1..arrow).rev() {
        let token = &tokens[at];
        if matches!(token, TokenTree::Literal(_)) || is_group(token, Delimiter::Brace) || is_punct(token, '|') {
            break;
        } else if is_punct(token, ':') && !is_punct(&tokens[at - 1], ':') && !is_punct(&tokens[at + 1], ':') {
            return at - 1;
        }
    }
    arrow.saturating_sub(1)
}

fn begins_declaration(tokens: &[TokenTree]) -> bool {
    match tokens {
        [keyword, TokenTree::Literal(_), ..] if is_ident(keyword, "skip") => true,
        [keyword, TokenTree::Ident(_), ..] if is_ident(keyword, "struct") => true,
        [keyword, _, sign, ..] => {
            ["token", "fragment", "context"].iter().any(|name| is_ident(keyword, name))
                && (is_punct(sign, '=') || is_punct(sign, ':'))
        }
        _ => false,
    }
}

/// `=`, `::=` or `<-` after a head.
fn other_arrow(head: &[TokenTree]) -> Option<Advice<'_>> {
    let at = (1..head.len())
        .find(|&at| is_punct(&head[at], '=') || is_punct(&head[at], '-') && is_punct(&head[at - 1], '<'))?;
    let after = &head[at + 1..];
    let advice = match after {
        _ if after.iter().take(2).any(|token| is_group(token, Delimiter::Brace)) => {
            "a rule is written `Head -> A B | C;`, with `->` for `=`, and no braces around its body: braces hold \
             the action of one alternative"
        }
        [TokenTree::Literal(literal), ..] if literal.to_string().starts_with('r') => {
            "a token is declared with `token`, as in `token NUM = r\"[0-9]+\";`"
        }
        _ => "a rule is written with `->`, as in `Head -> A B | C;`",
    };
    Some((&head[at], advice))
}

fn other_operator(body: &[TokenTree]) -> Option<Advice<'_>> {
    let mut open_angles = 0_usize;
    for (at, token) in body.iter().enumerate() {
        let follows_name = at > 0 && matches!(body[at - 1], TokenTree::Ident(_));
        let mark = match token {
            TokenTree::Punct(mark) => mark,
            // A group's tokens cannot be borrowed, so the advice lands on the group.
            TokenTree::Group(group) if group.delimiter() == Delimiter::Parenthesis => {
                let is_fold = follows_name && is_ident(&body[at - 1], "fold");
                let inside: Vec<TokenTree> = group.stream().into_iter().collect();
                match other_operator(&inside).filter(|_| !is_fold) {
                    Some((_, advice)) => return Some((token, advice)),
                    None => continue,
                }
            }
            _ => continue,
        };
        let is_binding = body.get(at + 2).is_some_and(|colon| is_punct(colon, ':'));
        let advice = match mark.as_char() {
            '~' => "symbols follow one another with nothing between them; remove `~`",
            '/' => "alternatives are separated by `|`, and their order does not matter",
            '&' => "there is no `&`; `!X` at the end of a body says what may not follow it",
            ',' if open_angles == 0 => {
                "symbols follow one another with nothing between them; a comma in the input is `\",\"`"
            }
            '.' if mark.spacing() == Spacing::Joint => {
                "a range of characters is a token, as in `token LETTER = \"[a-z]\";`"
            }
            '<' if is_binding || !follows_name => "a value is bound as `name:Symbol`, with no angle brackets",
            '<' => {
                open_angles += 1;
                continue;
            }
            '>' => {
                open_angles = open_angles.saturating_sub(1);
                continue;
            }
            _ => continue,
        };
        return Some((token, advice));
    }
    None
}
