//! The questions that `parse` and `intersect` take, and their answers, for people and for programs.

use std::fmt;

use clap::Args;
use semigram::semiring::{Count, Inside, Viterbi, Zero};
use semigram::{Error, ErrorKind, Forest, Strategy, Tree};
use serde_json::{Value, json};

#[derive(Args)]
pub struct Questions {
    /// Count the derivations
    #[arg(long)]
    count: bool,

    /// Sum the weights of all derivations
    #[arg(long)]
    inside: bool,

    /// Give the K best derivations [default: 1, if nothing else is asked]
    #[arg(long, value_name = "K")]
    best: Option<usize>,

    /// Also say which method answered each question, and why
    #[arg(long)]
    explain: bool,
}

/// Each field is there if it was asked for.
pub struct Answer {
    refusal: Option<Box<dyn fmt::Display>>,
    count: Option<Count>,
    inside: Option<Sum<Inside>>,
    best: Option<Sum<Vec<Tree>>>,
    strategies: Option<Vec<Strategy>>,
}

/// A divergence is an answer, not a failure.
enum Sum<T> {
    Finite(T),
    Diverges(Error),
}

impl<T> Sum<T> {
    fn new(outcome: Result<T, Error>) -> Result<Self, Error> {
        match outcome {
            Err(error) if matches!(error.kind(), ErrorKind::Diverges { .. }) => Ok(Self::Diverges(error)),
            other => other.map(Self::Finite),
        }
    }

    fn to_json(&self, finite: impl FnOnce(&T) -> String) -> String {
        match self {
            Self::Finite(value) => finite(value),
            Self::Diverges(_) => json!("diverges").to_string(),
        }
    }
}

impl Questions {
    fn trees_wanted(&self) -> Option<usize> {
        self.best.or((!self.count && !self.inside).then_some(1))
    }

    pub fn ask(&self, forest: &Forest) -> Result<Answer, Error> {
        Ok(Answer {
            refusal: None,
            count: self.count.then(|| forest.value()).transpose()?,
            inside: self.inside.then(|| Sum::new(forest.value())).transpose()?,
            best: self.trees_wanted().map(|wanted| Sum::new(forest.k_best(wanted))).transpose()?,
            // This comes last, when every other question has been answered.
            strategies: self.explain.then(|| forest.strategies()),
        })
    }

    /// `forest` is the empty one, if there is any.
    pub fn refuse(&self, reason: impl fmt::Display + 'static, forest: Option<&Forest>) -> Answer {
        Answer {
            refusal: Some(Box::new(reason)),
            count: self.count.then(Count::zero),
            inside: self.inside.then(|| Sum::Finite(Inside::zero())),
            best: self.trees_wanted().map(|_| Sum::Finite(Vec::new())),
            strategies: self.explain.then(|| forest.map(Forest::strategies).unwrap_or_default()),
        }
    }
}

impl Answer {
    /// The lines to print. `title` names the input for people.
    pub fn render(&self, title: impl fmt::Display, as_json: bool) -> String {
        if as_json { format!("{}\n", self.to_json()) } else { format!("{title}\n{self}") }
    }

    /// Each tree becomes text at once, since a `Value` for each word takes far more memory.
    fn to_json(&self) -> String {
        let list = |trees: &Vec<Tree>| joined('[', trees.iter().map(|tree| tree_json(tree).to_string()), ']');
        let fields = [
            ("accepted", Some(json!(self.refusal.is_none()).to_string())),
            ("count", self.count.as_ref().map(|count| json!(count.to_string()).to_string())),
            // JSON has no −∞, so the logarithm of zero becomes `null`.
            ("ln_inside", self.inside.as_ref().map(|inside| inside.to_json(|it| json!(it.ln()).to_string()))),
            ("best", self.best.as_ref().map(|best| best.to_json(list))),
            ("methods", self.strategies.as_ref().map(|it| Value::from_iter(it.iter().map(strategy_json)).to_string())),
        ];
        joined('{', fields.into_iter().filter_map(|(name, value)| Some(format!("\"{name}\":{}", value?))), '}')
    }
}

fn joined(open: char, parts: impl Iterator<Item = String>, close: char) -> String {
    let mut text = String::from(open);
    for (at, part) in parts.enumerate() {
        if at > 0 {
            text.push(',');
        }
        text.push_str(&part);
    }
    text.push(close);
    text
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for strategy in self.strategies.iter().flatten() {
            writeln!(f, "  method: {strategy}")?;
        }
        if let Some(reason) = &self.refusal {
            return writeln!(f, "  refused: {reason}");
        }
        if let Some(count) = &self.count {
            writeln!(f, "  count: {count}")?;
        }
        match &self.inside {
            Some(Sum::Finite(inside)) => writeln!(f, "  inside: {inside}")?,
            Some(Sum::Diverges(error)) => writeln!(f, "  inside: {error}")?,
            None => {}
        }
        match &self.best {
            Some(Sum::Finite(trees)) => (1..).zip(trees).try_for_each(|(rank, tree)| write_tree(f, rank, tree)),
            Some(Sum::Diverges(error)) => writeln!(f, "  best: {error}"),
            None => Ok(()),
        }
    }
}

fn strategy_json(strategy: &Strategy) -> Value {
    json!({
        "question": strategy.question().to_string(),
        "method": strategy.method().to_string(),
        "reason": strategy.reason(),
    })
}

pub fn tree_json(tree: &Tree) -> Value {
    json!({ "ln_weight": tree.ln_weight(), "words": Value::from_iter(tree.words()), "tree": tree.to_string() })
}

fn write_tree(f: &mut fmt::Formatter<'_>, rank: usize, tree: &Tree) -> fmt::Result {
    write!(f, "  tree {rank}, weight {}", tree.value::<Viterbi>())?;
    if tree.path().is_some() {
        write!(f, ": {}", tree.words().collect::<Vec<_>>().join(" "))?;
    }
    writeln!(f)?;
    format!("{tree:#}").lines().try_for_each(|line| writeln!(f, "    {line}"))
}
