//! The Lua example on real files: correct ones, and ones with one token changed.
//!
//! `LUA_CORPUS` is a folder with `luac`, of Lua 5.4, and `lua.txt`, a list of files that it accepts.

#[path = "../../../examples/lua/grammar.rs"]
mod grammar;
#[path = "../../../examples/lua/lexical.rs"]
pub mod lexical;
mod mutants;
mod tokens;
#[path = "../../../examples/lua/tree.rs"]
pub mod tree;
mod with_lrpar;

use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use self::grammar::Lua;
use self::with_lrpar::Lrpar;
use crate::data::Data;
use crate::measure::{Table, seconds, three_digits, time};

struct Corpus {
    luac: PathBuf,
    texts: Vec<String>,
}

impl Corpus {
    fn new() -> Self {
        let folder = PathBuf::from(std::env::var_os("LUA_CORPUS").expect("LUA_CORPUS names the folder of the corpus"));
        let files: Vec<String> =
            std::fs::read_to_string(folder.join("lua.txt")).unwrap().lines().map(str::to_owned).collect();
        let read = |file| lexical::without_first_comment(&std::fs::read_to_string(file).unwrap()).to_owned();
        Self { luac: folder.join("luac"), texts: files.iter().map(read).collect() }
    }

    fn seconds<'a, T>(&'a self, parse: impl Fn(&'a str) -> T) -> f64 {
        seconds(|| {
            for text in &self.texts {
                black_box(parse(text));
            }
        })
    }
}

pub fn to_trees(_: &Data, table: &mut Table) {
    let corpus = Corpus::new();
    let ours = || corpus.seconds(|text| Lua::parse(text).unwrap());
    let full_moon = |text| full_moon::parse_fallible(text, full_moon::LuaVersion::lua54()).into_result().unwrap();
    table.row("The Lua corpus to a tree", "full_moon", Some(3.0), || (ours(), corpus.seconds(full_moon)));

    // `luac` crashes on many files at once, so they become the functions of one. Its start is not charged.
    let joined = std::env::temp_dir().join(format!("semigram-{}.lua", std::process::id()));
    let functions: Vec<String> = corpus.texts.iter().map(|text| format!("_ = function(...) {text}\nend\n")).collect();
    std::fs::write(&joined, functions.concat()).unwrap();
    let luac = |file: &Path| assert!(Command::new(&corpus.luac).arg("-p").arg(file).status().unwrap().success());
    let round = || (ours(), seconds(|| luac(&joined)) - seconds(|| luac(Path::new("/dev/null"))));
    table.row("The Lua corpus to a tree", "`luac -p`, to bytecode", Some(1.0), round);
    std::fs::remove_file(&joined).unwrap();

    let recovering = || corpus.seconds(|text| Lua::parse_recovering(text).value.unwrap());
    table.row("The Lua corpus by `parse_recovering`", "our `parse`", None, || (recovering(), ours()));
}

/// What a parser made of one file.
struct Outcome {
    errors: usize,
    is_repaired: bool,
}

struct Totals {
    repaired: usize,
    with_one_error: usize,
    errors: usize,
    seconds: f64,
}

impl Totals {
    fn of(texts: &[String], parse: impl Fn(&str) -> Outcome) -> Self {
        let start = Instant::now();
        let outcomes: Vec<Outcome> = texts.iter().map(|text| parse(text)).collect();
        assert!(outcomes.iter().all(|outcome| outcome.errors > 0), "a parser accepts what luac refuses");
        Self {
            seconds: start.elapsed().as_secs_f64(),
            repaired: outcomes.iter().filter(|outcome| outcome.is_repaired).count(),
            with_one_error: outcomes.iter().filter(|outcome| outcome.is_repaired && outcome.errors == 1).count(),
            errors: outcomes.iter().map(|outcome| outcome.errors).sum(),
        }
    }
}

pub fn recovery(_: &Data, table: &mut Table) {
    let corpus = Corpus::new();
    let lrpar = Lrpar::new();
    assert!(corpus.texts.iter().all(|text| lrpar.parse(text).errors == 0), "lrpar's grammar is not Lua's");
    let mutants = mutants::of(&corpus.texts, &corpus.luac);
    let ours = Totals::of(&mutants, |text| {
        let recovered = Lua::parse_recovering(text);
        Outcome { errors: recovered.errors.len(), is_repaired: recovered.value.is_some() }
    });
    let theirs = Totals::of(&mutants, |text| lrpar.parse(text));

    let share = |files: usize| files as f64 / mutants.len() as f64 * 100.0;
    let percent = |files: usize| format!("{:.2}%", share(files));
    println!("\n| {} files with one token changed | Give a value | Exactly one error | Errors | Time |", mutants.len());
    println!("|---|--:|--:|--:|--:|");
    let cells = [
        table.require(percent(ours.repaired), share(ours.repaired) >= 98.0 && ours.repaired >= theirs.repaired),
        table.require(percent(ours.with_one_error), share(ours.with_one_error) >= 80.0),
        table.require(ours.errors.to_string(), ours.errors <= theirs.errors),
        table.require(time(ours.seconds), ours.seconds < theirs.seconds),
    ];
    println!("| `parse_recovering` | {} |", cells.join(" | "));
    let cells =
        [percent(theirs.repaired), percent(theirs.with_one_error), theirs.errors.to_string(), time(theirs.seconds)];
    println!("| lrpar, with logos | {} |", cells.join(" | "));
    hostile(table);
}

/// Input whose time must be linear.
fn hostile(table: &mut Table) {
    let mut random = mutants::Random::default();
    let garbage: String = (0..1 << 20).map(|_| char::from(b' ' + random.below(95) as u8)).collect();
    let soup: String =
        (0..1 << 19).map(|_| format!("{} ", tokens::SAMPLES[random.below(tokens::SAMPLES.len())])).collect();
    let cases = [
        ("random characters", garbage.replace('[', "\n")),
        ("random tokens", soup),
        ("an error on every line", "x = f(1, 2\n".repeat(1 << 17)),
        ("unclosed brackets", format!("x = {}", "({".repeat(1 << 19))),
    ];
    println!("\n| Hostile Lua | 100 kB | 1 MB | Growth |\n|---|--:|--:|--:|");
    for (name, text) in cases {
        // To drop so deep a tree would overflow the stack.
        let [short, long] =
            [100_000, 1_000_000].map(|bytes| seconds(|| std::mem::forget(Lua::parse_recovering(&text[..bytes]))));
        let growth = table.require(format!("{}×", three_digits(long / short)), long / short < 20.0);
        println!("| {name} | {} | {} | {growth} |", time(short), time(long));
    }
}
