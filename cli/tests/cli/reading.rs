//! The options for reading, and archives.

use crate::Desk;

const ANSWERS: (&str, &str) = ("g.cfg", "S -> 'yes' | No\nNo -> 'no'");

#[test]
fn the_start_and_equal_shares_are_options() {
    let desk = Desk::with(&[ANSWERS]);
    let answers = desk.run("parse g.cfg --start No --count --json", "yes\nno\n").json();
    assert_eq!([&answers[0]["count"], &answers[1]["count"]], ["0", "1"]);
    assert!(desk.run("convert g.cfg --uniform", "").out.contains("S -> No [0.5]"));
}

#[test]
fn an_archive_gets_an_answer_for_each_automaton_and_a_bad_one_loses_no_other() {
    let archive = "one \n0 1 #0 1,0,\n1 2 yes\n2\n\ntwo \n0 x no\n1\n\nthree \n0 1 no 0,2,\n1\n";
    let desk = Desk::with(&[ANSWERS, ("lat.txt", archive)]);
    let outcome = desk.run("intersect g.cfg lat.txt --silent #0 --inside --json", "");
    let answers = outcome.json();
    assert_eq!((outcome.status, answers.len()), (2, 3));
    assert_eq!((&answers[0]["key"], &answers[0]["ln_inside"]), (&"one".into(), &(-1.0).into()));
    assert!(answers[1]["error"].as_str().unwrap().starts_with("lat.txt:7: "));
    assert_eq!(answers[2]["key"], "three");
    assert!(desk.run("intersect g.cfg lat.txt", "").err.contains("lat.txt: one: the grammar lacks the labels `#0`"));
}

#[test]
fn blank_lines_at_the_end_teach_nothing() {
    let desk = Desk::with(&[("g.cfg", "S -> 'a' |")]);
    assert!(desk.run("train g.cfg --rounds 1", "a\n\n \n").out.contains("S -> 'a' [1]"));
    assert!(desk.run("train g.cfg --rounds 1", "a\n\na\n").err.contains("stdin:2: a blank line"));
}

#[test]
fn a_witness_is_listed_once() {
    let desk = Desk::with(&[("g.txt", "S -> a"), ("e.csv", "0 1 a")]);
    assert_eq!(desk.run("query g.txt e.csv --from 0 --from 0 --to 1 --witness --json", "").json().len(), 1);
}
