use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use clap::Args;
use semigram::{Document, EdgeColumn, Error, Graph, QueryProgress, Tree};
use serde_json::json;

use crate::batch::thread_count;
use crate::failure::{Failure, warn};
use crate::files::{self, GrammarFile};
use crate::progress::Progress;

/// The output is written in pieces of this many bytes, with the progress bar out of the way.
const PIECE: usize = 1 << 16;

/// Find the pairs of a graph's nodes that are joined by a path that spells a sentence
#[derive(Args)]
#[command(after_help = "Example:\n  semigram query alias.txt program.csv --reverse --index i --count")]
pub struct Query {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The graph's file, with `from to label` on each line
    #[arg(value_name = "GRAPH", help_heading = None)]
    graph: PathBuf,

    /// For each edge `from to label`, add `to from label_r`
    #[arg(long)]
    reverse: bool,

    /// Let `_NAME` in a terminal stand for a number that its rule shares, as in `call_i S ret_i`
    #[arg(long, value_name = "NAME")]
    index: Option<String>,

    /// Only the pairs that begin at this node; may be repeated
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    from: Vec<String>,

    /// Only the pairs that end at this node
    #[arg(long, value_name = "NODE", allow_negative_numbers = true, requires = "from")]
    to: Option<String>,

    /// Print the number of pairs alone
    #[arg(long)]
    count: bool,

    /// Print a shortest path for each pair, with its tree
    #[arg(long, conflicts_with = "count", requires = "to")]
    witness: bool,

    /// Print one JSON object a line, for programs
    #[arg(long)]
    json: bool,

    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    /// The order of the graph's columns, as in `from,label,to`; `skip` leaves one out
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = "Reading")]
    columns: Vec<EdgeColumn>,

    /// What separates the graph's columns: one character, `tab` or `space`
    #[arg(long, value_name = "CHAR", value_parser = separator, help_heading = "Reading")]
    separator: Option<char>,
}

fn separator(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, `tab` or `space`"),
    }
}

impl Query {
    pub fn run(&self, out: &mut dyn Write) -> Result<(), Failure> {
        let grammar = self.grammar.load_for_inputs()?;
        let document = files::document(&self.grammar.reader(), &self.graph)?;
        let grammar = grammar.with(self.grammar.allowance().start());
        let graph = self.load_graph(&document)?;
        let query = match &self.index {
            Some(index) => semigram::Query::indexed(&grammar, &graph, index)?,
            None => semigram::Query::new(&grammar, &graph),
        };
        warn(graph.warnings().iter().chain(&query.warnings()));

        let progress = Arc::new(Progress::new(0));
        let shown = Arc::clone(&progress);
        let query = query.threads(thread_count(self.threads)).on_progress(move |now: QueryProgress| {
            shown.describe(now.sources as u64, || format!("sources, {} nested matches", now.matches));
            shown.show(now.done as u64);
        });
        let pairs = || if self.from.is_empty() { query.pairs() } else { query.pairs_from(&self.from) };
        match &self.to {
            None if self.count => self.print_count(pairs()?.try_count()?, &progress, out),
            None => self.print_pairs(pairs()?, &progress, out),
            Some(to) if self.witness => {
                // As without `--witness`, a node that is named twice counts once.
                let mut seen = HashSet::new();
                for from in self.from.iter().filter(|from| seen.insert(graph.node_index(from).ok())) {
                    if let Some(tree) = query.witness(from, to)? {
                        progress.write(out, self.render_witness(from, to, &tree).as_bytes())?;
                    }
                }
                Ok(())
            }
            Some(to) => {
                graph.node_index(to)?;
                let found = pairs()?.filter(|pair| pair.1 == to);
                if self.count {
                    self.print_count(found.count() as u64, &progress, out)
                } else {
                    self.print_pairs(found, &progress, out)
                }
            }
        }
    }

    fn load_graph(&self, document: &Document) -> Result<Graph, Error> {
        let mut reader = self.grammar.reader();
        if let Some(separator) = self.separator {
            reader = reader.separator(separator);
        }
        if !self.columns.is_empty() {
            reader = reader.columns(self.columns.iter().copied());
        }
        let graph = reader.graph(document)?;
        Ok(if self.reverse { graph.with_reversed_edges() } else { graph })
    }

    fn print_count(&self, count: u64, progress: &Progress, out: &mut dyn Write) -> Result<(), Failure> {
        let line = if self.json { json!({ "count": count.to_string() }).to_string() } else { count.to_string() };
        Ok(progress.write(out, (line + "\n").as_bytes())?)
    }

    fn print_pairs<'g>(
        &self,
        pairs: impl Iterator<Item = (&'g str, &'g str)>,
        progress: &Progress,
        out: &mut dyn Write,
    ) -> Result<(), Failure> {
        let mut text = String::new();
        for (from, to) in pairs {
            if self.json {
                text += &json!({ "from": from, "to": to }).to_string();
            } else {
                text.extend([&*quoted(from), " ", &*quoted(to)]);
            }
            text.push('\n');
            if text.len() >= PIECE {
                progress.write(out, text.as_bytes())?;
                text.clear();
            }
        }
        Ok(progress.write(out, text.as_bytes())?)
    }

    fn render_witness(&self, from: &str, to: &str, tree: &Tree) -> String {
        let arcs = tree.nodes().filter_map(|node| node.arc());
        let edges = arcs.map(|arc| [arc.source().name(), arc.target().name(), arc.word().unwrap_or_default()]);
        if self.json {
            let path: Vec<_> = edges.collect();
            return format!("{}\n", json!({ "from": from, "to": to, "path": path, "tree": tree.to_string() }));
        }
        let path: String = edges.map(|edge| format!("  {}\n", edge.map(quoted).join(" "))).collect();
        format!("{} {}\n{path}  {tree}\n", quoted(from), quoted(to))
    }
}

/// A name as an edge list has it.
fn quoted(name: &str) -> Cow<'_, str> {
    let is_plain =
        !name.starts_with(['#', '\'']) && !name.contains(|letter: char| letter == '"' || letter.is_whitespace());
    if is_plain { name.into() } else { format!("\"{}\"", name.replace('"', "\"\"")).into() }
}
