//! Files as people have them: each reads as the clean one does, or is told why it cannot.

use std::io::Write;

use flate2::write::GzEncoder;
use semigram::{Content, Error, Format, Grammar, Limit, Limits, Reader};

use crate::message;

/// Each has an accent, and the number 0.25 if it has weights.
const CLEAN: [(&str, &str); 8] = [
    ("cfg", "%start Thé\nThé -> 'café' [0.25] | 'a' \\\nThé\n"),
    ("fcfg", "S -> N[G=é] 'a' [0.25]\nN[G=é] -> 'café'\n"),
    ("gram", "#JSGF V1.0;\ngrammar g;\npublic <thé> = /0.25/ café | /0.75/ \"a\"; // b\n"),
    ("txt", "S -> café S | epsilon\nS -> a\n"),
    ("att", "0 1 café 0.25\n1\n"),
    ("slf", "VERSION=1.0\nN=2 L=1\nJ=0 S=0 E=1 W=café a=0.25\n"),
    ("fsg", "FSG_BEGIN g\nN 2\nS 0\nF 1\nT 0 1 0.25 café\nFSG_END\n"),
    ("csv", "0 1 café\n1 2 a\n"),
];

fn gzip(text: &str) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), flate2::Compression::default());
    packer.write_all(text.as_bytes()).unwrap();
    packer.finish().unwrap()
}

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

type Form = (&'static str, fn(&str) -> Vec<u8>);

const FORMS: [Form; 20] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)),
    ("UTF-16 BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16 LE, unmarked", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16 BE, unmarked", |text| utf16(text, u16::to_be_bytes)),
    ("Latin-1", |text| text.chars().map(|letter| letter as u8).collect()),
    ("CR LF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("CR CR LF", |text| text.replace('\n', "\r\r\n").into()),
    ("tabs", |text| text.replace(' ', "\t").into()),
    ("blank lines", |text| format!("\n \n{}", text.replace('\n', "\n\n").replace("\\\n\n", "\\\n")).into()),
    ("trailing spaces", |text| text.replace('\n', " \t\n").into()),
    ("no last newline", |text| text.trim_end().into()),
    ("end of a DOS file", |text| format!("{text}\x1a").into()),
    ("decomposed", |text| text.replace('é', "e\u{301}").into()),
    ("no leading zero", |text| text.replace("0.25", ".250").into()),
    ("exponent", |text| text.replace("0.25", "+2.5E-01").into()),
    ("bare point", |text| text.replace("0.25", "25.e-2").into()),
    ("gzip", gzip),
    ("gzip in two members", |text| [gzip(&text[..3]), gzip(&text[3..])].concat()),
];

fn meaning(content: Content, name: &str, bytes: &[u8]) -> Result<String, Error> {
    let reader = Reader::new();
    let document = reader.read(name, bytes)?;
    match content {
        Content::Grammar => Ok(reader.grammar(&document)?.build()?.to_string()),
        Content::Automaton => reader.automaton(&document)?.build()?.to_text(Format::Att),
        _ => Ok(format!("{:?}", reader.graph(&document)?.edges().collect::<Vec<_>>())),
    }
}

#[test]
fn each_format_in_each_form_reads_as_the_clean_file() {
    for (extension, text) in CLEAN {
        let name = format!("file.{extension}");
        let content = Format::of_file(&name, Content::Grammar).unwrap().content();
        let clean = meaning(content, &name, text.as_bytes()).unwrap();
        assert!(clean.contains("café"));
        for (form, bytes) in FORMS {
            assert_eq!(meaning(content, &name, &bytes(text)).expect(form), clean, "{name}, {form}");
        }
        for name in [name.to_uppercase(), format!("{name}.gz"), format!("{name}.GZ"), "stdin".to_owned()] {
            assert_eq!(meaning(content, &name, &gzip(text)).expect(&name), clean, "{extension} as {name}");
        }
    }
}

#[test]
fn a_code_page_is_declared_or_else_taken_line_by_line() {
    let rules = |name, bytes: &[u8]| meaning(Content::Grammar, name, bytes).unwrap();
    assert_eq!(rules("g.cfg", b"S -> '\x80'\nS -> 'caf\xc3\xa9'"), "S -> \"€\";\nS -> \"café\";\n");
    assert_eq!(rules("g.gram", b"#JSGF V1.0 ISO8859_5;\npublic <s> = \xd4\xd0;"), "s -> \"да\";\n");
    assert_eq!(rules("g.gram", "#JSGF V1.0 ISO8859-5;\npublic <s> = да;".as_bytes()), "s -> \"да\";\n");
}

#[test]
fn another_code_page_gets_a_warning_until_it_is_named() {
    let guesses = |reader: Reader, bytes: &[u8]| {
        let builder = reader.grammar(&reader.read("g.cfg", bytes).unwrap()).unwrap();
        (builder.guesses().count(), builder.build().unwrap().terminals().collect::<String>())
    };
    let russian = b"S -> '\xf1\xeb\xee\xe2\xee'";
    assert_eq!(guesses(Reader::new(), russian), (1, "ñëîâî".into()));
    assert_eq!(guesses(Reader::new().encoding("cp1251"), russian), (0, "слово".into()));
    assert_eq!(guesses(Reader::new().encoding("cp1251"), "S -> 'é'".as_bytes()), (0, "é".into()));
    assert_eq!(guesses(Reader::new(), b"S -> 'cr\xe9\xe9e'"), (0, "créée".into()));
}

#[test]
fn include_reads_what_load_does() {
    let included = semigram::grammar! { include "tests/api/formats/packed.CFG.gz"; };
    assert_eq!(included.to_string(), "S -> \"café\" [0.25];\n");
    assert_eq!(Grammar::load("tests/api/formats/packed.CFG.gz").unwrap().to_string(), included.to_string());
}

#[test]
fn a_decimal_comma_is_named_in_every_format_that_has_numbers() {
    for (extension, text) in CLEAN.into_iter().filter(|(_, text)| text.contains("0.25")) {
        let name = format!("file.{extension}");
        let content = Format::of_file(&name, Content::Grammar).unwrap().content();
        let found = message(meaning(content, &name, text.replace("0.25", "0,25").as_bytes()));
        assert!(found.contains("not a comma"), "{found}");
    }
}

#[test]
fn accents_match_however_a_program_spells_them() {
    let (composed, decomposed) = (semigram::grammar! { S -> "é"; }, semigram::grammar! { S -> "e\u{301}"; });
    for word in ["é", "e\u{301}"] {
        assert!(composed.parse(word).is_ok() && decomposed.parse([word]).is_ok());
    }
    assert!(composed.parse("e").is_err());
}

#[test]
fn what_is_ambiguous_or_unsupported_is_named() {
    let cut_short = &gzip("S -> 'a'")[..15];
    let grammars: [(&str, &[u8], &str); 13] = [
        ("g.cfg", "S -> 'a’".as_bytes(), "typographic quote"),
        ("g.fcfg", "S[F=‘a’] -> 'a'".as_bytes(), "typographic quote"),
        ("g.gram", "public <s> = “a b”;".as_bytes(), "typographic quote"),
        ("g.cfg", CLEAN[1].1.as_bytes(), "ends in `.fcfg`"),
        ("g.txt", b"S -> 'a' S", "looks like the format `nltk`, not `cfpq`"),
        ("g.cfg", CLEAN[2].1.as_bytes(), "looks like the format `jsgf`, not `nltk`"),
        ("g.gram", b"S -> 'a'", "looks like the format `nltk`, not `jsgf`"),
        ("g.txt", CLEAN[4].1.as_bytes(), "looks like an automaton"),
        ("g.slf", b"S -> 'a'", "the text looks like `nltk`"),
        ("g.cfg", cut_short, "damaged or cut short"),
        ("g.cfg", b"\xff\xfeS\0\0\xd8", "UTF-16LE"),
        ("g.cfg", b"PK\x03\x04", "zip"),
        ("g.gram", b"#JSGF V1.0 EBCDIC; \xff", "`EBCDIC` is not supported"),
    ];
    let automata: [(&str, &[u8], &str); 7] = [
        ("a.txt", CLEAN[5].1.as_bytes(), "looks like the format `htk`, not `att`"),
        ("a.slf", CLEAN[4].1.as_bytes(), "looks like the format `att`, not `htk`"),
        ("a.att", b"\xd6\xfd\xb2\x7e", "`fstprint`"),
        ("a.att", "0 1 a −2\n1".as_bytes(), "`−2` is not a number"),
        ("a.att", b"0\n0 4000000000 a", "a.att:2: the work exceeds the limit `state-number`"),
        ("a.slf", b"J=0 S=0 E=4000000000", "`state-number`"),
        ("a.slf", "J=0 S=0 E=1 W=“a”".as_bytes(), "typographic quote"),
    ];
    let graphs: [(&str, &[u8], &str); 1] = [("e.csv", b"S -> a\n", "looks like a grammar")];
    for (content, cases) in
        [(Content::Grammar, &grammars[..]), (Content::Automaton, &automata), (Content::Graph, &graphs)]
    {
        for (name, bytes, wanted) in cases {
            let found = message(meaning(content, name, bytes));
            assert!(found.contains(wanted), "{name}: {found}");
        }
    }
}

#[test]
fn the_size_of_a_file_is_bounded_after_unpacking_too() {
    let reader = Reader::new().limits(Limits::DEFAULT.set(Limit::FileBytes, 1000));
    assert!(reader.read("a.gz", &gzip(&" ".repeat(1000))[..]).is_ok());
    assert!(
        message(reader.read("a.gz", &gzip(&" ".repeat(1001))[..]))
            .starts_with("a.gz: the work exceeds the limit `file-bytes`")
    );
}

#[test]
fn a_name_with_a_mark_is_read_but_respelt_for_python() {
    let grammar: Grammar = "नाम -> 'a'".parse().unwrap();
    assert_eq!(grammar.to_text(Format::Nltk).unwrap(), "%start न_म\nन_म -> 'a'\n");
}

#[test]
fn a_token_is_not_written_as_a_word() {
    let grammar = semigram::grammar! { token NUM = "[0-9]+"; S -> NUM; };
    assert!(message(grammar.to_text(Format::Nltk)).contains("the token `NUM`"));
}
