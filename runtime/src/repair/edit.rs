//! What a repair costs, and what it does.

use std::fmt;

use super::noise::Step;
use crate::error::{Error, Site};

/// Beyond this ratio, rounding could hide a cheap edit beside dear ones.
const WIDEST_RATIO: f64 = 1e6;

/// The cost of each kind of edit. The default is 1 for each. An infinite cost forbids its kind.
///
/// ```
/// use semigram::EditCosts;
///
/// let brackets = semigram::grammar! { S -> "(" S ")" | "x"; };
/// let never_insert = EditCosts { insert: f64::INFINITY, ..EditCosts::default() };
/// assert_eq!(brackets.repair_with("( x", never_insert)?.expect("a deletion will do").words(), ["x"]);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EditCosts {
    /// Of adding a word that the input lacks.
    pub insert: f64,
    /// Of dropping a word of the input.
    pub delete: f64,
    /// Of putting another word in the place of one.
    pub substitute: f64,
}

impl Default for EditCosts {
    fn default() -> Self {
        Self { insert: 1.0, delete: 1.0, substitute: 1.0 }
    }
}

impl EditCosts {
    /// Whether a repair can use them.
    ///
    /// # Errors
    /// If a cost is negative or not a number, or if two that are finite and above 0 differ by a factor
    /// of more than a million.
    #[cfg_attr(on_demand, inline)]
    pub fn check(self) -> Result<(), Error> {
        let scaled = self.scaled();
        let kinds = [
            ("an insertion", self.insert, scaled.insert),
            ("a deletion", self.delete, scaled.delete),
            ("a substitution", self.substitute, scaled.substitute),
        ];
        for (kind, cost, ratio) in kinds {
            let cause = if cost.is_nan() || cost < 0.0 {
                "it must be at least 0"
            } else if cost.is_finite() && ratio > WIDEST_RATIO {
                "that is over a million times another cost; to forbid the edit, make it infinite"
            } else {
                continue;
            };
            return Err(Error::malformed(&Site::Unknown, format!("the cost of {kind} is {cost:?}, but {cause}")));
        }
        Ok(())
    }

    /// In units of the least cost above 0, so that ties do not depend on the scale.
    #[cfg_attr(on_demand, inline)]
    pub(super) fn scaled(self) -> Self {
        let costs = [self.insert, self.delete, self.substitute];
        let unit = costs.into_iter().filter(|&cost| cost > 0.0).fold(f64::MAX, f64::min);
        let [insert, delete, substitute] = costs.map(|cost| cost / unit);
        Self { insert, delete, substitute }
    }

    pub(super) fn of<Word>(self, step: &Step<Word>) -> f64 {
        match step {
            Step::Keep => 0.0,
            Step::Delete => self.delete,
            Step::Substitute(_) => self.substitute,
            Step::Insert(_) => self.insert,
        }
    }
}

/// One change to an input. `at` counts the words of the input as it was given, from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Edit {
    /// A word is added.
    Insert {
        /// The word that it goes before; the input's length at the end.
        at: usize,
        /// The word that is added.
        new: String,
    },
    /// A word is dropped.
    Delete {
        /// Which word.
        at: usize,
        /// The word that is dropped.
        old: String,
    },
    /// A word gives way to another.
    Substitute {
        /// Which word.
        at: usize,
        /// The word of the input.
        old: String,
        /// The word that takes its place.
        new: String,
    },
}

/// Says it for people, who count words from 1.
impl fmt::Display for Edit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Insert { at: 0, new } => write!(f, "insert {new:?} at the start"),
            Self::Insert { at, new } => write!(f, "insert {new:?} after word {at}"),
            Self::Delete { at, old } => write!(f, "delete word {}, {old:?}", at + 1),
            Self::Substitute { at, old, new } => write!(f, "replace word {}, {old:?}, by {new:?}", at + 1),
        }
    }
}

/// The sentence that is nearest to an input, and the way there.
///
/// ```
/// let list = semigram::grammar! { S -> "[" "x" ** "," "]"; };
/// let repair = list.repair("[ x , x")?.expect("the grammar has a sentence");
/// assert_eq!(repair.words().join(" "), "[ x , x ]");
/// assert_eq!(repair.edits(), [semigram::Edit::Insert { at: 4, new: "]".into() }]);
/// assert_eq!(repair.cost(), 1.0);
/// # Ok::<(), semigram::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Repair {
    words: Vec<String>,
    edits: Vec<Edit>,
    cost: f64,
}

impl Repair {
    pub(super) fn new<Word: Copy>(
        input: &[&str],
        steps: &[Step<Word>],
        spell: impl Fn(Word) -> String,
        costs: EditCosts,
    ) -> Self {
        let mut repair = Self { words: Vec::new(), edits: Vec::new(), cost: 0.0 };
        let mut at = 0;
        for step in steps {
            let old = || input[at].to_owned();
            let (word, edit) = match *step {
                Step::Keep => (Some(old()), None),
                Step::Delete => (None, Some(Edit::Delete { at, old: old() })),
                Step::Substitute(new) => (Some(spell(new)), Some(Edit::Substitute { at, old: old(), new: spell(new) })),
                Step::Insert(new) => (Some(spell(new)), Some(Edit::Insert { at, new: spell(new) })),
            };
            repair.words.extend(word);
            repair.edits.extend(edit);
            repair.cost += costs.of(step);
            at += usize::from(!matches!(step, Step::Insert(_)));
        }
        repair
    }

    /// The sentence, which the grammar accepts once each new token's name is replaced by a word for it.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The edits, from left to right; none if the grammar accepts the input.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The sum of the costs of the edits.
    pub fn cost(&self) -> f64 {
        self.cost
    }
}
