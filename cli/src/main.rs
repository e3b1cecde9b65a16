//! The `semigram` command: arguments and printing. The library does the work.

mod answer;
mod batch;
mod commands;
mod failure;
mod files;
mod progress;
mod resources;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::commands::Command;
use crate::failure::Failure;

/// Parse sentences and lattices with weighted grammars.
#[derive(Parser)]
#[command(name = "semigram", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let mut out = BufWriter::new(io::stdout().lock());
    let outcome = command.run(&mut out);
    resources::deadline::stop();
    let flushed = out.flush().map_err(Failure::from);
    outcome.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
