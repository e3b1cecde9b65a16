//! What a user waits for the compiler.

use std::fs;
use std::path::PathBuf;

use crate::data::Data;
use crate::measure::{Table, seconds};
use crate::sentences::Gearley;
use crate::tools;

/// Cargo builds a dependency by path incrementally, which one from a registry is not.
const AS_DOWNLOADED: &str = "[profile.dev.package.\"*\"]\nincremental = false";

/// A crate with a debug build of its own, whose dependencies are downloaded.
struct Crate(PathBuf);

impl Crate {
    fn new(name: &str, dependencies: &str, files: &[(&str, &str)]) -> Self {
        let folder = tools::scratch(name);
        let manifest = format!(
            "[package]\nname = \"{name}\"\nedition = \"2024\"\n[workspace]\n{AS_DOWNLOADED}\n[dependencies]\n{dependencies}"
        );
        fs::create_dir_all(folder.join("src/json")).unwrap();
        for (file, text) in files.iter().chain([&("Cargo.toml", manifest.as_str())]) {
            fs::write(folder.join(file), text).unwrap();
        }
        tools::output(tools::cargo(&folder).arg("fetch"));
        Self(folder)
    }

    /// A crate that has the package in this folder of the checkout under the name `semigram`.
    fn ours(name: &str, package: &str, folder: &str, files: &[(&str, &str)]) -> Self {
        let path = tools::root().join(folder);
        Self::new(name, &format!("semigram = {{ package = {package:?}, path = {path:?} }}"), files)
    }

    fn build(&self) -> f64 {
        seconds(|| tools::output(tools::cargo(&self.0).args(["build", "--offline"])))
    }

    fn clean_build(&self) -> f64 {
        tools::output(tools::cargo(&self.0).arg("clean"));
        self.build()
    }
}

pub fn clean(_: &Data, table: &mut Table) {
    let example = [("src/main.rs", include_str!("../../examples/json.rs"))];
    let full = Crate::ours("json-full", "semigram", "", &example);
    let lite = Crate::ours("json-lite", "semigram-lite", "lite", &example);
    let lalrpop = Crate::new(
        "json-lalrpop",
        "logos = \"0.15\"\nlalrpop-util = { version = \"0.22\", default-features = false, features = [\"std\"] }\n\
         [build-dependencies]\nlalrpop = { version = \"0.22\", default-features = false }",
        &[
            ("build.rs", include_str!("../build.rs")),
            (
                "src/main.rs",
                "mod json { pub mod tree; pub mod with_lalrpop; }\nfn main() { json::with_lalrpop::parse(\"1\"); }",
            ),
            // The peer is spared the crate that our benchmark unescapes with.
            (
                "src/json/tree.rs",
                &include_str!("json/tree.rs").replace("serde_json::from_str::<String>(quoted).unwrap()", "quoted"),
            ),
            ("src/json/with_lalrpop.rs", include_str!("json/with_lalrpop.rs")),
            ("src/json/peer.lalrpop", include_str!("json/peer.lalrpop")),
        ],
    );
    let pest = Crate::new(
        "json-pest",
        "pest = \"2.8\"\npest_derive = \"2.8\"",
        &[
            ("src/main.rs", "mod with_pest;\nfn main() { with_pest::parse(\"1\"); }"),
            ("src/with_pest.rs", include_str!("json/with_pest.rs")),
        ],
    );
    // At most 1.4 times pest's time, rounded towards the stricter side.
    const LITE_FLOOR: f64 = 0.715;
    let title = |package: &str| format!("Clean debug build of a JSON parser, {package}");
    let sides: [&dyn Fn() -> f64; 2] = [&|| full.clean_build(), &|| lalrpop.clean_build()];
    table.close_row(&title("default features"), "lalrpop with logos", 1.0, 4, sides);
    table.row(&title("`semigram-lite`"), "pest", Some(LITE_FLOOR), || (lite.clean_build(), pest.clean_build()));
}

pub fn again(data: &Data, table: &mut Table) {
    let main = "static G: semigram::Grammar = semigram::grammar! { include \"grammar.cfg\"; };\n\
                fn main() { println!(\"{}\", G.rules().len()); }";
    let (mut text, grammar) = (data.text("strings/commandtalk.cfg"), data.grammar("strings/commandtalk.cfg"));
    let ours = Crate::ours("commandtalk", "semigram", "", &[("src/main.rs", main), ("grammar.cfg", &text)]);
    ours.build();
    let mut rules = grammar.rules().len();
    table.row("Rebuild after a change to CommandTalk", "gearley, preparing it", Some(1.0), || {
        rules += 1;
        text += &format!("\n{} -> 'word{rules}'\n", grammar.start());
        fs::write(ours.0.join("grammar.cfg"), &text).unwrap();
        let rebuild = ours.build();
        assert_eq!(tools::output(tools::cargo(&ours.0).args(["run", "--offline"])).trim(), rules.to_string());
        (rebuild, seconds(|| Gearley::new(&grammar)))
    });
}
