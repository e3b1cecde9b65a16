//! Other programs, and folders to run them in.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the benchmarks lie in the checkout")
}

/// A folder that is kept between runs.
pub fn scratch(name: &str) -> PathBuf {
    let folder = root().join("benches/target/scratch").join(name);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// What a command that must succeed prints.
pub fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// Cargo, with its output in the folder's own `target`.
pub fn cargo(folder: &Path) -> Command {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(folder).env("CARGO_TARGET_DIR", folder.join("target"));
    cargo
}

/// The command, built for release.
pub fn semigram() -> PathBuf {
    let mut build = cargo(root());
    // As `cargo install` would build it with no profile of ours.
    output(build.env("CARGO_PROFILE_RELEASE_LTO", "false").args(["build", "--release", "-p", "semigram-cli"]));
    root().join("target/release/semigram")
}

/// A Python that has a package from PyPI.
pub fn python_with(package: &str) -> Command {
    let folder = scratch("python");
    output(Command::new("python3").args(["-m", "venv"]).arg(&folder));
    output(Command::new(folder.join("bin/pip")).args(["install", "--quiet", package]));
    Command::new(folder.join("bin/python"))
}
