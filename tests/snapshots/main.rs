//! Each tutorial prints what is recorded in `expected`. `INSTA_UPDATE=always` records a change.

use std::fs;
use std::process::Command;

#[test]
fn every_example_is_in_the_course_and_prints_what_is_expected() {
    // `cargo test` builds the examples into a folder beside this test's.
    let built = std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples");
    let course = fs::read_to_string("examples/README.md").unwrap();
    let mut compared = 0;
    for entry in fs::read_dir("examples").unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let Some(name) = file.strip_suffix(".rs") else { continue };
        assert!(course.contains(&format!("({file})")), "examples/README.md lacks {name}");
        let output =
            Command::new(built.join(name)).output().expect("`cargo test` without `--test` builds the examples");
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));

        insta::with_settings!({ snapshot_path => "expected", prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(name, String::from_utf8(output.stdout).unwrap(), "its standard output");
        });
        compared += 1;
    }
    let recorded = fs::read_dir("tests/snapshots/expected").unwrap().map(|entry| entry.unwrap().path());
    let recorded = recorded.filter(|file| file.extension().is_some_and(|extension| extension == "snap"));
    assert_eq!(compared, recorded.count(), "a snapshot has no example");
    assert!(compared >= 10);
}
