//! Optional parts, repetitions and groups.
//!
//! Each becomes one helper nonterminal with the rules of its plain expansion, so the grammar grows
//! linearly. A helper is named by the sugar that it stands for, so messages read as the source does.
//! Equal sugar shares its helper, which spares an LR parser the choice between two copies.

use super::rule::write_body;
use super::{GrammarBuilder, NonterminalId, SymbolId};
use crate::weight::Weight;

type Alternative = (Vec<SymbolId>, Weight);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Sugar {
    Optional(SymbolId),
    Star(SymbolId),
    Plus(SymbolId),
    SeparatedStar(SymbolId, SymbolId),
    SeparatedPlus(SymbolId, SymbolId),
    /// Its alternatives, and for each the terminals of its `!X`.
    Group(Vec<Alternative>, Vec<Vec<SymbolId>>),
}

/// A longer name is cut, or nested sugar would need quadratic space.
const LONGEST_NAME: usize = 200;

impl GrammarBuilder {
    /// `X?`, which is `X | ()`.
    #[cfg_attr(on_demand, inline)]
    pub fn optional(&mut self, item: SymbolId) -> SymbolId {
        let sugar = Sugar::Optional(self.own(item));
        self.expand(sugar)
    }

    /// `X*`, which is `() | X* X`.
    #[cfg_attr(on_demand, inline)]
    pub fn star(&mut self, item: SymbolId) -> SymbolId {
        let sugar = Sugar::Star(self.own(item));
        self.expand(sugar)
    }

    /// `X+`, which is `X | X+ X`.
    #[cfg_attr(on_demand, inline)]
    pub fn plus(&mut self, item: SymbolId) -> SymbolId {
        let sugar = Sugar::Plus(self.own(item));
        self.expand(sugar)
    }

    /// `X ** S`, which is `() | X ++ S`.
    #[cfg_attr(on_demand, inline)]
    pub fn separated_star(&mut self, item: SymbolId, separator: SymbolId) -> SymbolId {
        let sugar = Sugar::SeparatedStar(self.own(item), self.own(separator));
        self.expand(sugar)
    }

    /// `X ++ S`, which is `X | (X ++ S) S X`.
    #[cfg_attr(on_demand, inline)]
    pub fn separated_plus(&mut self, item: SymbolId, separator: SymbolId) -> SymbolId {
        let sugar = Sugar::SeparatedPlus(self.own(item), self.own(separator));
        self.expand(sugar)
    }

    /// `( … | … )`: one of these bodies, each with its weight.
    pub fn group(&mut self, alternatives: impl IntoIterator<Item = (Vec<SymbolId>, Weight)>) -> SymbolId {
        self.restricted_group(alternatives, Vec::new())
    }

    /// A group whose alternatives, in their order, never end just before the terminals in `forbidden`.
    pub fn restricted_group(
        &mut self,
        alternatives: impl IntoIterator<Item = (Vec<SymbolId>, Weight)>,
        mut forbidden: Vec<Vec<SymbolId>>,
    ) -> SymbolId {
        let mut alternatives: Vec<Alternative> = alternatives.into_iter().collect();
        for symbol in alternatives.iter_mut().flat_map(|(body, _)| body) {
            *symbol = self.own(*symbol);
        }
        forbidden.resize(alternatives.len(), Vec::new());
        self.expand(Sugar::Group(alternatives, forbidden))
    }

    /// The helper of `X+`, if there is one and `star` is that of `X*`.
    #[cfg_attr(on_demand, inline)]
    pub(crate) fn plus_beside_star(&self, star: NonterminalId, item: SymbolId) -> Option<NonterminalId> {
        let is_plain_star = self.helpers.get(&Sugar::Star(item)) == Some(&star.symbol());
        self.helpers.get(&Sugar::Plus(item)).filter(|_| is_plain_star)?.nonterminal()
    }

    #[cfg_attr(on_demand, inline)]
    fn expand(&mut self, sugar: Sugar) -> SymbolId {
        if let Some(&helper) = self.helpers.get(&sugar) {
            return helper;
        }
        let helper = self.helper(&self.spell(&sugar));
        let this = helper.symbol();
        let plain = |bodies: [Vec<SymbolId>; 2]| bodies.map(|body| (body, Weight::ONE)).to_vec();
        let alternatives = match sugar {
            Sugar::Optional(item) => plain([vec![item], vec![]]),
            Sugar::Star(item) => plain([vec![], vec![this, item]]),
            Sugar::Plus(item) => plain([vec![item], vec![this, item]]),
            Sugar::SeparatedStar(item, separator) => plain([vec![], vec![self.separated_plus(item, separator)]]),
            Sugar::SeparatedPlus(item, separator) => plain([vec![item], vec![this, separator, item]]),
            Sugar::Group(ref alternatives, _) => alternatives.clone(),
        };
        for (at, (body, weight)) in alternatives.into_iter().enumerate() {
            self.add_rule(helper, body, weight);
            if let Sugar::Group(_, forbidden) = &sugar {
                self.not_before(&forbidden[at]);
            }
        }
        self.helpers.insert(sugar, this);
        this
    }

    #[cfg_attr(on_demand, inline)]
    fn spell(&self, sugar: &Sugar) -> String {
        let name = |&symbol: &SymbolId| self.symbol(symbol);
        let text = match sugar {
            Sugar::Optional(item) => format!("{}?", name(item)),
            Sugar::Star(item) => format!("{}*", name(item)),
            Sugar::Plus(item) => format!("{}+", name(item)),
            Sugar::SeparatedStar(item, separator) => format!("({} ** {})", name(item), name(separator)),
            Sugar::SeparatedPlus(item, separator) => format!("({} ++ {})", name(item), name(separator)),
            Sugar::Group(alternatives, forbidden) => {
                let spell = |((body, weight), forbidden): (&Alternative, &Vec<SymbolId>)| {
                    let mut text = String::new();
                    write_body(&mut text, body.iter().map(name), *weight).expect("a string takes any text");
                    let forbidden: Vec<String> = forbidden.iter().map(|symbol| name(symbol).to_string()).collect();
                    match &forbidden[..] {
                        [] => text,
                        [one] => format!("{text} !{one}"),
                        several => format!("{text} !({})", several.join(" | ")),
                    }
                };
                format!("({})", alternatives.iter().zip(forbidden).map(spell).collect::<Vec<_>>().join(" | "))
            }
        };
        match text.char_indices().nth(LONGEST_NAME) {
            Some((cut, _)) => format!("{}…{})", &text[..cut], self.nonterminals.len()),
            None => text,
        }
    }
}
