//! The command, run as a user runs it.

mod answers;
mod batch;
mod convert;
mod failures;
mod finite;
mod help;
mod learning;
mod query;
mod reading;
mod yacc;

use std::fs::{self, File};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A folder to run the command in.
struct Desk(TempDir);

struct Outcome {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    fn run(&self, arguments: &str, stdin: &str) -> Outcome {
        let input = self.0.path().join("stdin");
        fs::write(&input, stdin).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_semigram"));
        command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(File::open(input).unwrap());
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), out, err }
    }
}

impl Outcome {
    fn json(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
