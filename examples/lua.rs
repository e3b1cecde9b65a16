//! A real language: Lua 5.4, with a typed tree, on LR tables.
//!
//! `cargo run --example lua -- FILE…` prints, for each file, its numbers of functions and calls, or its error.

#[path = "lua/census.rs"]
mod census;
#[path = "lua/grammar.rs"]
mod grammar;
#[path = "lua/lexical.rs"]
mod lexical;
#[path = "lua/tree.rs"]
mod tree;

use std::process::ExitCode;

use census::Census;
use grammar::Lua;

const _: () = assert!(Lua::IS_DETERMINISTIC);

fn main() -> ExitCode {
    let files: Vec<String> = std::env::args().skip(1).collect();
    if files.is_empty() {
        tour();
    }
    let mut status = ExitCode::SUCCESS;
    for file in files {
        match census_of(&file) {
            Ok(Census { functions, calls }) => println!("{file}: {functions} functions, {calls} calls"),
            Err(error) => {
                println!("{file}: error: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}

fn census_of(file: &str) -> Result<Census, Box<dyn std::error::Error>> {
    let text = std::fs::read_to_string(file)?;
    Ok(Census::of(&Lua::parse(lexical::without_first_comment(&text))?))
}

fn tour() {
    let texts = [
        // The second line goes on with the first, as the manual says: this is one statement.
        "a = b\n(f)(x)",
        "return -2 ^ 0x.8p1 .. [==[]]]==] --[[ a long comment ]]",
        "if ready then\n  start()\n",
        "print '\\300'",
        "--[[ to be continued",
    ];
    for text in texts {
        match Lua::parse(text) {
            Ok(block) => println!("{block:?}\n{:?}\n", Census::of(&block)),
            Err(error) => println!("{}\n", error.render(text)),
        }
    }
}
