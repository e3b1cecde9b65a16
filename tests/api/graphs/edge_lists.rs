//! Edge lists as people have them.

use semigram::{Document, EdgeColumn, Graph, Reader};

use crate::message;

#[track_caller]
fn edges(reader: Reader, text: &str) -> Vec<String> {
    let graph = reader.graph(&Document::new(text)).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    graph.edges().map(|(from, to, label)| format!("{from}>{to}:{label}")).collect()
}

#[test]
fn each_ordinary_form_reads_as_the_clean_one() {
    for text in [
        "0 1 a\n1 2 b\n",
        "\u{feff}0  1\ta \r\n\r\n 1\u{a0}2 b",
        "0\t1\ta\r1\t2\tb",
        "0,1,a,,\n,,,,\n1,2,b,,",
        "0 1 a,\n1 2 b,",
        "sep=;\n\"0 1 a\"\n\"1 2 b\"",
        "0, 1, a\n1, 2, b",
        "sep=;\n0;1;a\n1;2;b",
        "\"0\",\"1\",\"a\"\n'1','2','b'",
        "# made by a tool\n0|1|a\n# from 1\n1|2|b",
        "from to label\n0 1 a\nfrom to label\n1 2 b",
        "# source target type\n0,1,a\n1,2,b",
        "Subject;Predicate;Object\n0;a;1\n1;b;2",
        "head\trelation\ttail\n0\ta\t1\n1\tb\t2",
        "Calls of 2 programs\n\nSource,Target,Type,Id,Label,Weight\n0,1,Directed,7,a,\n1,2,Directed,8,b,1",
        "Calls, as exported\n0,1,a\n1,2,b",
        "Von Nach Art\n0 1 a\n1 2 b",
    ] {
        assert_eq!(edges(Reader::new(), text), ["0>1:a", "1>2:b"], "{text:?}");
    }
}

#[test]
fn names_may_have_spaces_separators_and_quotes() {
    let wanted = ["New York>Rome, \"old\":by air", "'s Gravenhage>#1:it's"];
    for text in [
        "\"New York\" \"Rome, \"\"old\"\"\" 'by air'\n\"'s Gravenhage\" #1 it's",
        "New York,\"Rome, \"\"old\"\"\",by air\n's Gravenhage,#1,it's",
        "New York\tRome, \"old\"\tby air\n's Gravenhage\t#1\tit's",
    ] {
        assert_eq!(edges(Reader::new(), text), wanted, "{text:?}");
    }
}

#[test]
fn a_line_that_is_no_edge_gets_its_number_and_cause() {
    let found = message("0 1\n1 2 a\n2 3 a 0.5\n\"3 4 a\n“4” 5 a".parse::<Graph>());
    let wanted = [
        "line 1: `0 1` lacks its label",
        "line 3: `2 3 a 0.5` has 4 columns",
        "line 4: `\"3 4 a` lacks a",
        "line 5: `“` is a",
    ];
    assert!(found.lines().count() == 4 && found.lines().zip(wanted).all(|(line, it)| line.starts_with(it)), "{found}");
    assert_eq!(
        message("x,y\ny,z,a\nz,,a".parse::<Graph>()),
        "line 1: `x,y` lacks its label\nline 3: `z,,a` lacks its second node"
    );
}

#[test]
fn a_guess_gets_a_warning() {
    let graph: Graph = "My graph\n0 1 a\n#1 2 a".parse().unwrap();
    assert_eq!(graph.warnings().iter().map(|it| it.line()).collect::<Vec<_>>(), [Some(1), Some(3)]);
    assert!("0,1,a\n1.0,2,b".parse::<Graph>().unwrap().warnings()[0].message().starts_with("`1` and `1.0`"));
    for text in [",1,a\n1,2,b", ",0,a\n1,2,a"] {
        assert!(message(text.parse::<Graph>()).contains("lacks its first node"));
    }
    assert_eq!("from to label\n0 1 a".parse::<Graph>().unwrap().warnings(), []);
}

#[test]
fn what_is_unclear_is_refused_with_the_option_that_settles_it() {
    let in_the_middle = || Reader::new().columns([EdgeColumn::From, EdgeColumn::Label, EdgeColumn::To]);
    for (text, first) in [("0 a 1\n1 b 2", "0>1:a"), ("ann knows bob\nbob knows cy", "ann>bob:knows")] {
        assert!(message(text.parse::<Graph>()).contains("option `columns` to `from,label,to`"));
        assert_eq!(edges(in_the_middle(), text)[0], first);
    }
    assert!(message("a 0 1".parse::<Graph>()).contains("`label,from,to`"));
    assert!(message(Reader::new().columns([EdgeColumn::From]).graph(&Document::new(""))).contains("each once"));

    let grid = "0,0 0,1 up\n0,1 1,1 right";
    assert!(message(grid.parse::<Graph>()).contains("the separator is unclear"));
    assert_eq!(edges(Reader::new().separator(' '), grid)[0], "0,0>0,1:up");
}

#[test]
fn a_fourth_column_is_the_index_of_a_label_that_has_one() {
    for header in ["", "from to label index\n"] {
        let text = format!("{header}0 1 call_i 7\n1 2 a\n2 3 f_i_r 8");
        assert_eq!(edges(Reader::new(), &text), ["0>1:call_7", "1>2:a", "2>3:f_8_r"]);
    }
}

#[test]
fn a_line_that_is_joined_to_the_graph_is_no_header() {
    assert_eq!(edges(Reader::new(), "init start edge\nstart end edge"), ["init>start:edge", "start>end:edge"]);
    assert_eq!(edges(Reader::new(), "a b x\nstart end edge").len(), 2);
    assert_eq!(edges(Reader::new(), "source target relation\ntarget sink relation").len(), 2);
    assert_eq!(edges(Reader::new(), "source target type\n0 1 type"), ["0>1:type"]);
}

#[test]
fn a_header_with_unknown_names_gets_a_warning() {
    for header in ["source,via,target", "u,label,v"] {
        let graph: Graph = format!("{header}\nann,knows,bob\nbob,knows,cy").parse().unwrap();
        assert_eq!((graph.edges().next(), graph.edges().count()), (Some(("ann", "bob", "knows")), 2));
        assert!(graph.warnings()[0].message().contains("a header of the columns `from,label,to`"));
    }
    let unknown: Graph = "von,nach,art\nann,bob,knows\nbob,cy,knows".parse().unwrap();
    assert!(unknown.warnings()[0].message().contains("is taken for an edge; if it is a title or a header"));
}

#[test]
fn a_label_that_nearly_matches_gets_a_warning() {
    let grammar: semigram::Grammar = "S -> 'part_of' | 'call_i'".parse().unwrap();
    let graph: Graph = "0 1 part_of\n1 2 Part-Of\n2 3 call_1\n3 4 CALL_2\n4 5 other".parse().unwrap();
    let warnings = semigram::Query::indexed(&grammar, &graph, "i").unwrap().warnings();
    assert_eq!(warnings.len(), 2);
    assert!(warnings[0].message().contains("`Part-Of`") && warnings[1].message().contains("`CALL_2`"));
}
