//! Equal shares for the alternatives of a head, which make a grammar without weights a PCFG.

use rustc_hash::FxHashSet;

use super::GrammarBuilder;
use crate::error::Site;
use crate::support::Index;
use crate::weight::Weight;

impl GrammarBuilder {
    /// Gives each head's alternatives equal shares of 1, sugar's too. A rule of weight zero stays absent.
    #[cfg_attr(on_demand, inline)]
    pub fn make_uniform(&mut self) {
        self.share_equally(0, |_| true);
    }

    /// Runs `add`. Of the heads that it adds rules for, those whose weights are all 1 get equal shares.
    pub fn sharing_unweighted<T>(&mut self, add: impl FnOnce(&mut Self) -> T) -> T {
        // Sugar that is written elsewhere keeps its weights, so it cannot have the same helpers.
        let outer_sugar = std::mem::take(&mut self.helpers);
        let first = self.heads.len();
        let outcome = add(self);
        self.helpers = outer_sugar;

        let weighted = self.weighted_heads(first);
        self.share_equally(first, |head| !weighted.contains(&head));
        outcome
    }

    /// Where, from this rule on, a head first has two alternatives and no weight but 1.
    #[cfg_attr(on_demand, inline)]
    pub fn first_unweighted_choice(&self, first_rule: usize) -> Option<&Site> {
        let weighted = self.weighted_heads(first_rule);
        let is_second = |&rule: &usize| self.heads[rule] == self.heads[rule - 1];
        let mut seconds = (first_rule + 1..self.heads.len()).filter(is_second);
        seconds.find(|&rule| !weighted.contains(&self.heads[rule].index())).map(|rule| &self.rule_sites[rule])
    }

    #[cfg_attr(on_demand, inline)]
    fn weighted_heads(&self, first_rule: usize) -> FxHashSet<usize> {
        let weighted = (first_rule..self.heads.len()).filter(|&rule| !self.weights[rule].is_one());
        weighted.map(|rule| self.heads[rule].index()).collect()
    }

    fn share_equally(&mut self, first_rule: usize, is_chosen: impl Fn(usize) -> bool) {
        let mut counts = vec![0_usize; self.nonterminals.len()];
        let mut rules = Vec::new();
        for rule in first_rule..self.heads.len() {
            let head = self.heads[rule].index();
            if is_chosen(head) && !self.weights[rule].is_zero() {
                counts[head] += 1;
                rules.push(rule);
            }
        }
        for rule in rules {
            let count = counts[self.heads[rule].index()];
            self.weights[rule] = Weight::read(&format!("1/{count}"), false).expect("the head has this rule at least");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sugar_shares_too() {
        let mut builder = GrammarBuilder::of_rules("S -> 'a' | 'b'");
        let word = builder.terminal("c");
        let repeated = builder.plus(word);
        builder.rule("S", [repeated], Weight::ONE).rule("S", [], Weight::ZERO).make_uniform();
        let weights: Vec<String> = builder.weights.iter().map(Weight::to_string).collect();
        assert_eq!(weights, ["1/3", "1/3", "1/2", "1/2", "1/3", "0"]);
    }
}
