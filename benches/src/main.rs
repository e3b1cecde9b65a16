//! semigram beside its peers: `cargo run --release --manifest-path benches/Cargo.toml -- DATA [SECTION]...`
//!
//! Each row times both sides in turn, several times, after checking that they give the same answers.

mod builds;
mod cyclic;
mod data;
mod deadline;
mod graphs;
mod growth;
mod json;
mod lattices;
#[cfg(feature = "lua")]
mod lua;
#[cfg(feature = "masks")]
mod masks;
mod measure;
mod programs;
mod sentences;
mod tools;
mod treebank;

use std::process::ExitCode;

use crate::data::Data;
// The Lua example names its modules from the root of its crate.
#[cfg(feature = "lua")]
use crate::lua::{lexical, tree};
use crate::measure::Table;

type Section = fn(&Data, &mut Table);

const SECTIONS: &[(&str, Section)] = &[
    ("atis", sentences::atis),
    ("commandtalk", sentences::commandtalk),
    ("wsj", treebank::values),
    ("learning", treebank::learning),
    ("lattices", lattices::count),
    ("cyclic", cyclic::all),
    ("threads", treebank::threads),
    ("build", builds::clean),
    ("rebuild", builds::again),
    ("json", json::all),
    #[cfg(feature = "lua")]
    ("lua", lua::to_trees),
    ("graphs", graphs::all),
    ("huge", graphs::huge),
    ("deadline", deadline::all),
    #[cfg(feature = "masks")]
    ("masks", masks::all),
    // They have tables of their own, so they come last.
    #[cfg(feature = "lua")]
    ("recovery", lua::recovery),
    ("programs", programs::all),
    ("growth", growth::all),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, case, size] = &arguments[..]
        && flag == growth::CHILD
    {
        growth::run_case(case, size);
        return ExitCode::SUCCESS;
    }
    if arguments == [programs::CHILD] {
        programs::print_peak();
        return ExitCode::SUCCESS;
    }
    let names: Vec<&str> = SECTIONS.iter().map(|section| section.0).collect();
    let is_known = |(_, chosen): &(&String, &[String])| chosen.iter().all(|name| names.contains(&name.as_str()));
    let Some((folder, chosen)) = arguments.split_first().filter(is_known) else {
        eprintln!("usage: semigram-benches DATA [SECTION]...\nsections: {}", names.join(" "));
        return ExitCode::from(2);
    };
    let (data, mut table) = (Data::new(folder), Table::start());
    for (name, section) in SECTIONS {
        if chosen.is_empty() || chosen.iter().any(|chosen| chosen == name) {
            section(&data, &mut table);
        }
    }
    if table.all_floors_hold() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
