//! The Parikh image: all bags of a grammar, as a semilinear set.

use std::fmt;

use super::saturate::Saturation;
use super::semilinear::{Arithmetic, Linear, plus};
use crate::error::Error;
use crate::grammar::{Grammar, NonterminalId};
use crate::support::{Components, Groups, Index};

/// The bags of words of a grammar's sentences, as a union of [`LinearSet`]s.
/// [`Grammar::parikh_image`] gives one.
///
/// `Display` writes one set a line, as `{a, 2 b} + {a, c}*`: its offset, and then each period.
#[derive(Clone)]
pub struct ParikhImage {
    grammar: Grammar,
    sets: Vec<LinearSet>,
}

/// The bags that are an offset plus any number of each period. Each is a count for each of the image's
/// [`words`](ParikhImage::words).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearSet(Linear);

impl LinearSet {
    /// Its least bag.
    pub fn offset(&self) -> &[u64] {
        &self.0.offset
    }

    /// What can be added any number of times.
    pub fn periods(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.0.periods.iter().map(Vec::as_slice)
    }
}

impl Grammar {
    /// The bags of words of all sentences. Weights play no part, and a token counts as one word.
    ///
    /// The result can be exponentially large, so this is for small grammars.
    ///
    /// ```
    /// # use semigram_runtime as semigram;
    /// use semigram::Grammar;
    ///
    /// let grammar: Grammar = "S -> 'a' S 'b' 'b' | 'c'".parse()?;
    /// let image = grammar.parikh_image()?;
    /// assert_eq!(image.to_string(), "{c} + {a, 2 b}*\n");
    /// assert!(image.contains([("a", 500_000), ("b", 1_000_000), ("c", 1)])?);
    /// # Ok::<(), semigram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the sets are too large or take too many steps, and
    /// [`Overflow`](crate::ErrorKind::Overflow) if a count exceeds a `u64`.
    #[cfg_attr(on_demand, inline)]
    pub fn parikh_image(&self) -> Result<ParikhImage, Error> {
        let model = self.model();
        let count = self.model().nonterminals.len();
        let rules = Groups::by_key(count, model.usage().rules.into_iter().map(|rule| (model.heads.get(rule), rule)));
        let below = |head: NonterminalId| rules.get(head).iter().flat_map(|&rule| model.body_nonterminals(rule));
        let components = Components::new(count, below);
        let arithmetic = Arithmetic::new(self.limits(), model.terminals.len());
        let mut saturation = Saturation { model, rules: &rules, arithmetic, bags: vec![Vec::new(); count] };
        // The vectors in all sets so far.
        let mut held = 0;
        for members in components.iter() {
            saturation.solve(members)?;
            held += members
                .iter()
                .flat_map(|it| &saturation.bags[it.index()])
                .map(|it| 1 + it.periods.len())
                .sum::<usize>();
            saturation.arithmetic.room_for(held)?;
        }
        let sets = saturation.bags.swap_remove(model.start().index()).into_iter().map(LinearSet).collect();
        Ok(ParikhImage { grammar: self.clone(), sets })
    }
}

impl ParikhImage {
    /// What the counts stand for: the grammar's [`terminals`](Grammar::terminals).
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.grammar.terminals()
    }

    /// The sets whose union it is. They may overlap, and there may be a way to do with fewer.
    pub fn sets(&self) -> &[LinearSet] {
        &self.sets
    }

    /// Whether some sentence has each of these words so many times, and no others.
    ///
    /// # Errors
    /// [`Limit`](crate::ErrorKind::Limit) if the search among the periods takes too long, and
    /// [`Overflow`](crate::ErrorKind::Overflow) if a word's counts add up to more than a `u64`.
    pub fn contains(&self, bag: impl IntoIterator<Item = (impl AsRef<str>, u64)>) -> Result<bool, Error> {
        let mut counts = vec![0; self.words().len()];
        for (word, count) in bag.into_iter().filter(|&(_, count)| count > 0) {
            self.grammar.model().require_fixed_terminals(&mut [word.as_ref()].into_iter(), "a bag of words")?;
            let Some(terminal) = self.grammar.model().terminal_of(word.as_ref()) else { return Ok(false) };
            counts[terminal.index()] = plus(&[counts[terminal.index()]], &[count])?[0];
        }
        let mut arithmetic = Arithmetic::new(self.grammar.limits(), counts.len());
        for set in &self.sets {
            if arithmetic.has(&set.0, &counts)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[cfg_attr(on_demand, inline)]
    fn show(&self, bag: &[u64]) -> String {
        let is_plain = |word: &str| !word.is_empty() && word.chars().all(char::is_alphabetic);
        let entry = |(word, &count): (&str, &u64)| {
            let word = if is_plain(word) { word.to_owned() } else { format!("{word:?}") };
            if count == 1 { word } else { format!("{count} {word}") }
        };
        format!(
            "{{{}}}",
            self.words().zip(bag).filter(|(_, count)| **count > 0).map(entry).collect::<Vec<_>>().join(", ")
        )
    }
}

impl fmt::Display for ParikhImage {
    #[cfg_attr(on_demand, inline)]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for set in &self.sets {
            f.write_str(&self.show(set.offset()))?;
            for period in set.periods() {
                write!(f, " + {}*", self.show(period))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl fmt::Debug for ParikhImage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ParikhImage").field("sets", &self.sets).finish_non_exhaustive()
    }
}
