//! What the page and the module say to each other, as JSON. Places in a text count UTF-16 units, as JavaScript does.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Request {
    pub grammar: String,
    /// `macro`, or the name of a format.
    pub grammar_format: String,
    pub input: String,
    /// `text`, `macro`, or the name of a format.
    pub input_format: String,
    /// How many trees are wanted.
    pub best: usize,
    /// Whether to mark the conflicts of a grammar that does not promise to have none.
    pub conflicts: bool,
}

/// A part of the answer. Each is sent as soon as it is known, so the page keeps it if a later one never comes.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Part {
    Grammar(Checked<GrammarFacts>),
    Conflicts(Vec<Mark>),
    Input(Checked<AutomatonFacts>),
    Verdict(Verdict),
    Trees(Outcome<Vec<TreeDrawing>>),
    Automaton(AutomatonDrawing),
    Count(Outcome<String>),
    Total(Outcome<Quantity>),
    Next(Outcome<Next>),
    Repair(Outcome<Option<Repair>>),
    /// The module cannot go on, for this reason.
    Failure(String),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Outcome<T> {
    Value(T),
    Diverges(String),
    Error(String),
}

#[derive(Serialize)]
pub struct Checked<T> {
    pub marks: Vec<Mark>,
    /// `None` after an error.
    pub facts: Option<T>,
    /// A format in which the text has no mistake, if it has some in the chosen one.
    pub suggestion: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Level {
    Error,
    Warning,
}

#[derive(Clone, Copy, Serialize)]
pub struct Place {
    pub from: usize,
    pub to: usize,
}

#[derive(Serialize)]
pub struct Mark {
    pub level: Level,
    pub message: String,
    /// `None` if it is about the whole text.
    pub place: Option<Place>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct GrammarFacts {
    pub start: String,
    pub nonterminals: usize,
    pub terminals: usize,
    /// The name of a typed parser.
    pub parser: Option<String>,
    /// Whether that parser's `parse` takes a text and nothing else.
    pub takes_text_alone: bool,
    /// Where the input of the macro lies, in a text that has the call around it too.
    pub body: Option<Place>,
}

#[derive(Serialize)]
pub struct AutomatonFacts {
    pub states: usize,
    pub arcs: usize,
    /// As for a grammar.
    pub body: Option<Place>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
    Accepted,
    Refused(Mark),
    /// The question was not answered, for this reason.
    Unknown(String),
}

/// A weight, which may lie beyond the range of JavaScript's numbers.
#[derive(Serialize)]
pub struct Quantity {
    pub ln: f64,
    pub text: String,
}

#[derive(Serialize)]
pub struct TreeDrawing {
    pub weight: Quantity,
    pub brackets: String,
    pub words: Vec<String>,
    /// Each comes before its children. It is empty if the tree is too large to draw.
    pub nodes: Vec<Node>,
    /// The indices of the automaton's arcs.
    pub path: Option<Vec<usize>>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Node {
    pub label: String,
    pub parent: Option<usize>,
    /// `None` for a word.
    pub rule: Option<String>,
    /// The words that it covers, counted from 0.
    pub start: usize,
    pub end: usize,
}

/// An automaton, or the part of a large one that its best paths take.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct AutomatonDrawing {
    pub states: Vec<State>,
    pub arcs: Vec<Arc>,
    /// The best path where no grammar has a say.
    pub own_best: Option<Path>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct State {
    pub index: usize,
    pub name: String,
    pub start_weight: Option<Quantity>,
    pub final_weight: Option<Quantity>,
}

#[derive(Serialize)]
pub struct Arc {
    pub index: usize,
    pub source: usize,
    pub target: usize,
    pub label: String,
    pub weight: Quantity,
}

#[derive(Serialize)]
pub struct Path {
    pub words: Vec<String>,
    pub arcs: Vec<usize>,
}

/// What may stand at the end of the text, or in place of the token that was refused.
#[derive(Serialize)]
pub struct Next {
    pub place: Place,
    pub words: Vec<NextWord>,
    /// The share of ending here: 0 where no sentence does, and `None` where the weight diverges.
    pub end: Option<f64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct NextWord {
    pub text: String,
    /// Whether `text` is the name of a token, and so not what a user would type.
    pub is_token: bool,
    pub share: Option<f64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Repair {
    pub words: Vec<String>,
    pub edits: Vec<String>,
    /// Whether the words parse when they are joined by spaces. The name of a token does not.
    pub is_text: bool,
}
