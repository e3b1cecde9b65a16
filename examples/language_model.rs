//! A grammar meets a language model.
//!
//! A bigram model knows which words tend to follow which, and nothing of sentences. A grammar knows
//! sentences, and nothing of what people say. Their intersection has infinitely many sentences, and
//! both kinds of knowledge.

use std::collections::BTreeMap;

use semigram::semiring::{Inside, Weight};
use semigram::{Error, Grammar, Wfsa, grammar};

/// It has no weights and no ambiguity, so a sentence weighs just what the model gives it.
static ENGLISH: Grammar = grammar! {
    S  -> NP VP;
    NP -> Det Adj* N ("that" VP)?;
    VP -> "sleeps" | "barks" | V Det Adj* N;
    V  -> "sees" | "chases";
    Det -> "the" | "a";
    Adj -> "old" | "grey";
    N  -> "dog" | "cat" | "bird";
};

const CORPUS: [&str; 7] = [
    "the dog barks",
    "the old dog sleeps",
    "the dog chases the cat",
    "the grey cat sees a bird",
    "a cat that sees the dog sleeps",
    "the cat sleeps",
    "the dog that barks chases a grey bird",
];

/// What is taken from the count of each pair of words, for the pairs that were never seen.
const DISCOUNT: f64 = 0.4;
const END: &str = ".";

/// A state is the last word. Each has arcs for the words that were seen after it, and an ε-arc that backs
/// off to a state in which any word can come.
fn bigram_model() -> Result<Wfsa, Error> {
    let mut followers: BTreeMap<&str, BTreeMap<&str, f64>> = BTreeMap::new();
    for sentence in CORPUS {
        let mut last = "start";
        for word in sentence.split(' ').chain([END]) {
            for context in [last, "back-off"] {
                *followers.entry(context).or_default().entry(word).or_default() += 1.0;
            }
            last = word;
        }
    }

    let mut model = Wfsa::builder();
    model.start("start", Weight::ONE);
    for (&context, counts) in &followers {
        let total: f64 = counts.values().sum();
        let discount = if context == "back-off" { 0.0 } else { DISCOUNT };
        for (&word, count) in counts {
            let probability = Weight::new((count - discount) / total)?;
            if word == END {
                model.accept(context, probability);
            } else {
                model.arc(context, word, Some(word), probability);
            }
        }
        if discount > 0.0 {
            model.arc(context, "back-off", None, Weight::new(discount * counts.len() as f64 / total)?);
        }
    }
    model.build()
}

fn main() -> Result<(), Error> {
    let model = bigram_model()?;

    println!("The likeliest paths of the model alone:");
    for path in model.paths().take(4) {
        let path = path?;
        println!("  {:.4}  {}", path.ln_weight().exp(), path.words().collect::<Vec<_>>().join(" "));
    }

    // Trees are found as they are taken. A sentence can come again, by a path that backs off.
    let forest = ENGLISH.intersect(&model)?;
    println!("The likeliest that the grammar agrees with:");
    for tree in forest.trees().take(6) {
        let tree = tree?;
        println!("  {:.4}  {}", tree.ln_weight().exp(), tree.words().collect::<Vec<_>>().join(" "));
    }

    // Both are sums over infinitely many paths.
    let grammatical = forest.value::<Inside>()?.share_of(model.total::<Inside>()?);
    println!("{:.1}% of the model's mass is grammatical.", 100.0 * grammatical);

    for strategy in forest.strategies() {
        println!("  {strategy}");
    }
    Ok(())
}
