//! JSON to a tree. All but pest build the same tree, and all but serde_json with the same functions.

mod ours;
mod peers;
mod tree;
mod with_lalrpop;
mod with_pest;

use self::tree::Json;
use crate::data::Data;
use crate::measure::{Table, seconds};

const FILES: [&str; 3] = ["twitter", "citm_catalog", "canada"];

type Parse = for<'a> fn(&'a str) -> Json<'a>;

pub fn all(data: &Data, table: &mut Table) {
    let texts = FILES.map(|name| data.text(&format!("json/{name}.json")));
    for text in &texts {
        let tree = ours::deterministic(text);
        let others: [Parse; 4] = [ours::general, with_lalrpop::parse, peers::peg, peers::serde];
        assert!(others.iter().all(|parse| parse(text) == tree), "the trees differ");
        assert_eq!(with_pest::parse(text).flatten().filter(with_pest::is_value).count(), tree.count());
    }
    let time = |parse: Parse, text: &str| seconds(|| parse(text));
    for (name, text) in FILES.iter().zip(&texts) {
        let round = || (time(ours::deterministic, text), time(with_lalrpop::parse, text));
        table.row(&format!("JSON to a tree, {name}"), "lalrpop with logos", None, round);
    }
    // The two sides take turns on each file, so that a slow spell of the machine hits both.
    let means = |both: &dyn Fn(&str) -> (f64, f64)| {
        let times = texts.each_ref().map(|text| both(text));
        let mean = |side: fn(&(f64, f64)) -> f64| times.iter().map(side).product::<f64>().cbrt();
        (mean(|times| times.0), mean(|times| times.1))
    };
    let peers: [(&str, Parse, _); 3] = [
        ("lalrpop with logos", with_lalrpop::parse, Some(1.25)),
        ("peg", peers::peg, Some(1.25)),
        ("serde_json", peers::serde, None),
    ];
    for (name, peer, floor) in peers {
        let round = || means(&|text| (time(ours::deterministic, text), time(peer, text)));
        table.row("JSON to a tree, geometric mean", name, floor, round);
    }
    let round = || means(&|text| (time(ours::recovering, text), time(ours::deterministic, text)));
    table.row("JSON by `parse_recovering`, geometric mean", "our `parse`", None, round);
    let round = || means(&|text| (time(ours::general, text), seconds(|| with_pest::parse(text))));
    table.row("JSON on the general engine, geometric mean", "pest, to pairs", Some(0.6), round);
}
