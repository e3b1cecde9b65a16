//! Trees, values and errors as data, under the feature `serde`.

use semigram::semiring::{Boolean, Count, Inside, Pair, Tropical, Weight};
use semigram::{Grammar, Limit, Limits, grammar, wfsa};
use serde_json::{json, to_value};

static GREETING: Grammar = grammar! { S -> "good" Time; Time -> "day" | "night" [1/2]; };

#[test]
fn a_tree_is_a_flat_list_of_nodes() {
    let tree = GREETING.parse("good day").unwrap().best().unwrap().unwrap();
    let range = |start, end| json!({ "start": start, "end": end });
    let nodes = json!([
        { "label": "S", "rule": 0, "span": range(0, 2), "text_span": range(0, 8), "children": [1, 2] },
        { "label": "good", "rule": null, "span": range(0, 1), "text_span": range(0, 4), "children": [] },
        { "label": "Time", "rule": 1, "span": range(1, 2), "text_span": range(5, 8), "children": [3] },
        { "label": "day", "rule": null, "span": range(1, 2), "text_span": range(5, 8), "children": [] },
    ]);
    let expected = json!({ "ln_weight": 0.0, "words": ["good", "day"], "nodes": nodes, "path": null });
    assert_eq!(to_value(tree).unwrap(), expected);
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let tree = grammar! { S -> S "a" | (); }.parse(vec!["a"; 50_000]).unwrap().best().unwrap().unwrap();
    assert_eq!(serde_json::to_string(&tree).unwrap().matches("\"label\"").count(), 100_001);
}

#[test]
fn a_path_has_its_arcs() {
    let heard = wfsa! { start p; p -> q: "good"; q -> r: () [3/5]; r -> s: "day"; final s; };
    let tree = to_value(GREETING.intersect(&heard).unwrap().best().unwrap()).unwrap();
    let silent = json!({ "index": 1, "source": "q", "target": "r", "word": null, "output": null, "weight": "3/5" });
    assert_eq!(tree["path"]["arcs"][1], silent);
    assert_eq!(tree["path"]["end"], "s");
}

#[test]
fn values_lose_no_range() {
    let pair: Pair<Count, Boolean> = GREETING.value("good night").unwrap();
    assert_eq!(to_value(pair).unwrap(), json!(["1", true]));
    assert_eq!(to_value(Count::INFINITE).unwrap(), "infinite");
    assert_eq!(to_value(Tropical::from_cost(2.0)).unwrap(), json!({ "cost": 2.0 }));
    crate::assert_close(to_value(Inside::from_ln(-5000.0)).unwrap()["ln"].as_f64().unwrap(), -5000.0);
}

#[test]
fn a_weight_reads_back_as_it_was() {
    for weight in ["3/7".parse().unwrap(), Weight::parse_cost("-2.5").unwrap(), Weight::ZERO] {
        assert_eq!(serde_json::from_value::<Weight>(to_value(weight).unwrap()).unwrap(), weight);
    }
    assert!(serde_json::from_value::<Weight>(json!("-1")).unwrap_err().to_string().contains("negative"));
}

#[test]
fn an_error_has_its_data() {
    let refusal = to_value(GREETING.parse("good bye").unwrap_err()).unwrap();
    assert_eq!(refusal["location"], json!({ "line": 1, "column": 6, "span": { "start": 5, "end": 8 } }));
    assert_eq!(refusal["found"], "bye");
    assert_eq!(refusal["expected"], json!([{ "Literal": "day" }, { "Literal": "night" }]));

    let malformed = to_value("S -> 'a'\nS 'b'".parse::<Grammar>().unwrap_err()).unwrap();
    assert_eq!(malformed["diagnostics"][0]["line"], 2);
    let limited = GREETING.with(Limits::DEFAULT.set(Limit::ChartItems, 0)).parse("good day").unwrap_err();
    assert_eq!(to_value(limited).unwrap()["limit"], "chart-items");
}

#[test]
fn a_repair_has_its_edits() {
    let repair = to_value(GREETING.repair("day").unwrap()).unwrap();
    let edits = json!([{ "at": 0, "old": null, "new": "good" }]);
    assert_eq!(repair, json!({ "cost": 1.0, "words": ["good", "day"], "edits": edits }));
}
