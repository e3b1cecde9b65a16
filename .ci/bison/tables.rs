//! Our side of the comparison with Bison.
//!
//! Builds the tables of the file that is named, and prints their size in bytes. Then, for each
//! line of tokens on standard input, prints `accepted` and the rules that were reduced, by Bison's numbers, or `refused`.

use std::convert::Infallible;
use std::path::Path;

use semigram_core::lr::{Driver, Halt, Mark};
use semigram_model::format::FileReader;
use semigram_model::grammar::{GrammarBuilder, TerminalId};
use semigram_model::lex::{Kind, Token};
use semigram_model::proof::NoTable;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a grammar")?;
    let reader = FileReader::default();
    let mut builder = GrammarBuilder::default();
    reader.add_grammar(&reader.load(Path::new(&path))?, &mut builder)?;
    builder.written_model()?;
    let table = match builder.table(1) {
        Ok(tables) => tables.table,
        Err(NoTable::Unproved(error)) => return Err(error.into()),
        Err(NoTable::Endless(_)) => {
            println!("endless");
            return Ok(());
        }
    };
    println!("{}", table.blobs().iter().map(|blob| blob.len()).sum::<usize>());

    for line in std::io::stdin().lines() {
        let line = line?;
        let kind = |word| builder.terminals.find::<TerminalId>(word).map_or(Kind::UNKNOWN, Kind::of);
        let mut kinds = line.split_whitespace().map(kind);
        let mut rules = String::new();
        let halt = Driver::new(&table, 0).run::<false, Infallible>(
            |_| Token { kind: kinds.next().unwrap_or(Kind::END), start: 0, end: 0 }.into(),
            |rule, _| {
                rules += &format!(" {}", rule + 1);
                Ok(Mark::default())
            },
        )?;
        let is_accepted = matches!(halt, Halt::Accepted);
        println!("{}", if is_accepted { format!("accepted{rules}") } else { "refused".to_owned() });
    }
    Ok(())
}
