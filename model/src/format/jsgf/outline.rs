//! What a file declares: its name, its imports and its rules, without their bodies.

use rustc_hash::FxHashMap;

use super::tokens::{Mistake, Placed, Token, statements};
use super::{NULL, VOID};
use crate::error::Error;
use crate::format::Document;
use crate::format::document::excerpt;

#[derive(Debug, Default)]
pub(super) struct Outline {
    /// With its package, as in `com.acme.cards`. It is empty if the file declares none.
    pub name: String,
    /// Each import's grammar, and its rule or `*`.
    pub imports: Vec<Placed<(String, String)>>,
    /// The names with a dot that bodies have, as in `<com.acme.cards.rank>`.
    qualified: Vec<Placed<String>>,
    /// Whether each rule is public.
    pub rules: FxHashMap<String, bool>,
    /// The public rules, in order.
    pub public: Vec<String>,
    /// Whether any alternative has a weight.
    pub has_weights: bool,
}

pub(super) struct Definition<'s, 'a> {
    pub line: usize,
    pub name: &'a str,
    pub is_public: bool,
    pub body: &'s [Placed<Token<'a>>],
}

impl<'s, 'a> Definition<'s, 'a> {
    pub fn of(statement: &'s [Placed<Token<'a>>]) -> Option<Self> {
        let is_public = statement[0].1 == Token::Word("public");
        match &statement[usize::from(is_public)..] {
            &[(line, Token::Name(name)), (_, Token::Mark('=')), ref body @ ..] => {
                Some(Self { line, name, is_public, body })
            }
            _ => None,
        }
    }
}

impl Outline {
    #[cfg_attr(on_demand, inline)]
    pub fn read(document: &Document) -> Result<Self, Error> {
        let mut outline = Self::default();
        document.report(statements(document.text()).filter_map(|it| it.and_then(|it| outline.add(&it)).err()))?;
        Ok(outline)
    }

    /// The grammars that bodies name. To Sphinx, a rule's own name may have a dot too.
    pub fn qualifiers(&self) -> impl DoubleEndedIterator<Item = Placed<&str>> {
        let foreign = self.qualified.iter().filter(|(_, name)| !self.rules.contains_key(name));
        foreign.filter_map(|(line, name)| Some((*line, name.rsplit_once('.')?.0)))
    }

    #[cfg_attr(on_demand, inline)]
    fn add(&mut self, statement: &[Placed<Token<'_>>]) -> Result<(), Mistake> {
        if let Some(definition) = Definition::of(statement) {
            return self.define(&definition);
        }
        let (line, first) = &statement[0];
        let rest = &statement[1..];
        let fail = |cause: &str| Err((*line, cause.to_owned()));
        let is_plain = |(at, token): &Placed<Token<'_>>| at == line && matches!(token, Token::Word(_));
        match (first, rest) {
            (Token::Word(header), _) if header.eq_ignore_ascii_case("#JSGF") => match rest {
                _ if rest.len() > 3 || !rest.iter().all(is_plain) => fail("the header lacks its `;`"),
                [(_, Token::Word(version)), ..] if !["1", "1.0"].contains(&version.trim_start_matches(['V', 'v'])) => {
                    fail(&format!("the version {} is not supported; only V1.0 is", excerpt(version)))
                }
                _ => Ok(()),
            },
            (Token::Word("grammar"), _) if !self.name.is_empty() => fail("a file holds one grammar"),
            (Token::Word("grammar"), &[(_, Token::Word(name))]) => {
                self.name = grammar_name(name).map_err(|cause| (*line, cause))?;
                Ok(())
            }
            (Token::Word("grammar"), _) => fail("expected one name and `;` after `grammar`"),
            (Token::Word("import"), &[(_, Token::Name(name))]) if name.contains('.') => {
                let (grammar, rule) = name.rsplit_once('.').unwrap_or_default();
                self.imports.push((*line, (grammar_name(grammar).map_err(|cause| (*line, cause))?, rule.to_owned())));
                Ok(())
            }
            (Token::Word("import"), _) => fail("expected `import <grammar.rule>;` or `import <grammar.*>;`"),
            (name @ Token::Name(_), _) | (Token::Word("public"), [(_, name @ Token::Name(_)), ..]) => {
                fail(&format!("expected `=` after {}", name.shown()))
            }
            _ => fail(&format!("expected a rule, such as `public <greeting> = hello;`, found {}", first.shown())),
        }
    }

    #[cfg_attr(on_demand, inline)]
    fn define(&mut self, &Definition { line, name, is_public, body }: &Definition<'_, '_>) -> Result<(), Mistake> {
        let fail = |cause: &str| Err((line, format!("{} {cause}", Token::Name(name).shown())));
        if name.is_empty() {
            return fail("cannot be defined: a rule needs a name");
        } else if [NULL, VOID].contains(&name) {
            return fail("cannot be defined: the name is reserved");
        }
        // A rule may be defined again. It is public if any definition is.
        let was_public = self.rules.entry(name.to_owned()).or_default();
        if is_public && !*was_public {
            *was_public = true;
            self.public.push(name.to_owned());
        }
        for (line, token) in body {
            match token {
                Token::Mark('=') => return fail("lacks its `;`, or has a `=` that is not in quotes"),
                Token::Name(name) => {
                    if let Some((grammar, _)) = name.rsplit_once('.') {
                        grammar_name(grammar).map_err(|cause| (*line, cause))?;
                        self.qualified.push((*line, (*name).to_owned()));
                    }
                }
                Token::Weight(_) => self.has_weights = true,
                _ => {}
            }
        }
        Ok(())
    }
}

/// A grammar's name becomes part of a path, so it can have nothing that leaves a folder.
#[cfg_attr(on_demand, inline)]
fn grammar_name(name: &str) -> Result<String, String> {
    let is_part = |part: &str| !part.is_empty() && !part.contains(['/', '\\', ':']);
    if name.split('.').all(is_part) {
        Ok(name.to_owned())
    } else {
        Err(format!("{} is no grammar's name, such as `cards` or `com.acme.cards`", excerpt(name)))
    }
}

/// A grammar's name without its package.
pub(super) fn simple_name(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(_, simple)| simple)
}
