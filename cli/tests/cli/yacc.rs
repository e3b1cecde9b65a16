//! Bison's grammars.

use serde_json::json;

use crate::Desk;

const RULES: &str = "%token N\n%left '+'\n%%\ns: 'i' s\n | 'i' s 'e' s\n | e;\ne: e '+' e | N;\n";

#[test]
fn check_reports_the_conflicts_that_are_not_declared() {
    let desk = Desk::with(&[("open.y", RULES), ("declared.yy", &format!("%expect 1\n{RULES}"))]);
    let open = desk.run("check open.y --json", "");
    assert_eq!(open.status, 0);
    assert_eq!(open.json()[0]["conflicts"], json!({ "shift_reduce": 1, "reduce_reduce": 0 }));
    assert_eq!(open.json()[0]["rules"], 5);
    assert!(open.err.contains("open.y:4: the grammar is ambiguous: `i i N e N` has two trees"), "{}", open.err);
    assert_ne!(desk.run("check open.y --unambiguous", "").status, 0);

    let declared = desk.run("check declared.yy --unambiguous", "");
    assert_eq!((declared.status, declared.err.as_str()), (0, ""));
    assert!(declared.out.contains("conflicts: 1 shift/reduce and 0 reduce/reduce"));
    let parsed = desk.run("parse declared.yy --json --count", "i i N + N + N e N\n");
    assert_eq!(parsed.json()[0]["count"].to_string().trim_matches('"'), "1");
}

#[test]
fn nonassoc_takes_its_own_rule_out_of_the_count_and_no_other() {
    let rules = "%nonassoc 'a' %% s: x 'a' | y 'a' | z 'a' | 'b' 'a' | 'c'; x: 'b' %prec 'a'; y: 'b'; z: 'b';";
    let checked = Desk::with(&[("three.y", rules)]).run("check three.y --json", "");
    assert_eq!(checked.json()[0]["conflicts"], json!({ "shift_reduce": 0, "reduce_reduce": 1 }));
}
