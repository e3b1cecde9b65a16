//! Counting the parses of speech lattices, beside genlm-grammar.

use semigram::semiring::Count;
use semigram::{Rule, Symbol, Wfsa};

use crate::data::Data;
use crate::measure::{Table, seconds};
use crate::tools;

const LATTICES: [&str; 5] = ["03", "09", "10", "11", "13"];

pub fn count(data: &Data, table: &mut Table) {
    let grammar = data.grammar("strings/atis.cfg");
    let lattices = LATTICES.map(|name| Wfsa::load(data.path(&format!("lattices/atis/{name}.slf"))).unwrap());
    let ours = || lattices.each_ref().map(|lattice| grammar.value::<Count>(lattice).unwrap());

    let (folder, mut peer) = (tools::scratch("lattices"), tools::python_with("genlm-grammar==0.2.0"));
    let mut rules: Vec<Rule<'_>> = grammar.rules().collect();
    rules.sort_by_key(|rule| rule.head() != grammar.start());
    let symbol = |symbol: Symbol<'_>| {
        if let Symbol::Terminal(word) = symbol { format!(" '{word}") } else { format!(" {symbol}") }
    };
    let line = |rule: Rule<'_>| rule.head().to_owned() + &rule.body().map(symbol).collect::<String>() + "\n";
    std::fs::write(folder.join("rules"), rules.into_iter().map(line).collect::<String>()).unwrap();
    peer.arg(tools::root().join("benches/src/lattices.py")).arg(folder.join("rules"));
    for (name, lattice) in LATTICES.iter().zip(&lattices) {
        let file = folder.join(name).with_extension("att");
        lattice.save(&file).unwrap();
        peer.arg(file);
    }

    let counts = ours().map(|count| count.to_string().parse::<f64>().unwrap());
    table.row("ATIS lattices 03, 09, 10, 11, 13, `Count`", "genlm-grammar, in Python", Some(1000.0), || {
        let printed: Vec<f64> = tools::output(&mut peer).split_whitespace().map(|it| it.parse().unwrap()).collect();
        assert_eq!(printed.len(), 1 + counts.len());
        assert!(printed[1..].iter().zip(counts).all(|(theirs, ours)| (theirs - ours).abs() <= 1e-9 * ours));
        (seconds(ours), printed[0])
    });
}
