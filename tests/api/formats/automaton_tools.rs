//! Automata mean what they do to HFST, foma, Kaldi, k2, HTK and Sphinx.

use semigram::semiring::Inside;
use semigram::{Document, Format, Grammar, Reader, Wfsa};

use super::{best_path, read};
use crate::{assert_close, message};

/// The key, the best words and their log weight, for each automaton of a file. An empty one has no words.
#[track_caller]
fn answers(reader: Reader, name: &str, text: &str) -> Vec<String> {
    let mut answers = Vec::new();
    for part in reader.split_archive(reader.read(name, text.as_bytes()).unwrap()).unwrap() {
        let automaton = reader.automaton(&part).unwrap().build().unwrap();
        let key = part.key().map_or(String::new(), |key| format!("{key}: "));
        answers.push(match automaton.paths().next() {
            Some(_) => {
                let (words, ln_weight) = best_path(&automaton);
                format!("{key}{words} {:.2}", 0.0 - ln_weight)
            }
            None => key,
        });
    }
    answers
}

fn guesses(reader: Reader, text: &str) -> String {
    reader.automaton(&Document::new(text)).unwrap().guesses().map(ToString::to_string).collect()
}

#[test]
fn each_tool_s_epsilon_and_space_are_read() {
    for (text, wanted) in [
        ("1\t2\ta\ta\t1.0\n0\t1\t@0@\t@0@\t0.5\n2\t0.0", "a 1.50"),
        ("0 1 <epsilon>\n1 2 a@_COLON_@b\n2", "a:b 0.00"),
        ("0\t1\tε\tε\t0.5\t\n1\t2\t \t \t0.0\t\n2\t0.0", "  0.50"),
        ("0 1 ε\n1", "ε 0.00"),
        ("0 1 0 0.25\n1 2 7 -1.5\n2 3 -1 0.5\n3", "7 0.75"),
    ] {
        assert_eq!(answers(Reader::new(), "a.att", text), [wanted], "{text}");
    }
    assert!(guesses(Reader::new(), "0 1 a @P.F.x@\n1").contains("flag diacritics"));
    let minus_one = semigram::wfsa! { start p; p -> q: "-1" [0.5]; final q; };
    assert!(read(Reader::new(), &minus_one.to_text(Format::Att).unwrap()).unwrap().accepts("-1"));
}

#[test]
fn nan_is_a_word_unless_it_stands_among_costs() {
    for text in ["0 1 nan nan\n1", "0 1 infinity infinity\n1", "0 1 bread nan\n1"] {
        assert_eq!(text.parse::<Wfsa>().unwrap().arcs().next().unwrap().output(), text.split([' ', '\n']).nth(3));
    }
    assert!(message("0 1 a 0.5\n1 2 b nan\n2".parse::<Wfsa>()).starts_with("line 2: `nan` is not a number"));
}

#[test]
fn a_fourth_column_of_two_readings_gets_a_warning_until_it_is_settled() {
    for text in ["0 1 one 1\n0 1 two 2\n1", "0 1 a b\n1 2 c 0.5\n2"] {
        assert!(guesses(Reader::new(), text).contains("`--transducer`"), "{text}");
        assert_eq!(guesses(Reader::new().transducer(true), text), "");
    }
    assert_eq!(guesses(Reader::new(), "0 1 a 0.5\n1 2 b 1\n2"), "");
}

#[test]
fn an_archive_has_its_automata_in_order() {
    let hfst = "0\t1\ta\ta\t1\n1\t0\n--\n--\n0\t1\tb\tb\t2\n1\t0\n";
    assert_eq!(answers(Reader::new(), "a.att", hfst), ["a 1.00", "", "b 2.00"]);
    assert!(message(hfst.parse::<Wfsa>()).contains("an archive of 3 automata"));
    let htk = "VERSION=1.0\nN=2 L=1\nJ=0 S=0 E=1 W=a a=-1\nVERSION=1.0\nN=2 L=1\nJ=0 S=0 E=1 W=b\n.\nJ=0 S=0 E=1 W=c";
    assert_eq!(answers(Reader::new(), "a.slf", htk), ["a 1.00", "b 0.00", "c 0.00"]);

    let parts = Reader::new().split_archive(Document::new("0 1 a\n1\n--\n0 x b\n1")).unwrap();
    assert!(message(Reader::new().automaton(&parts[1])).starts_with("line 4: "));
}

#[test]
fn kaldi_s_lattices_have_keys_two_costs_and_words_as_outputs() {
    let with_words = || Reader::new().input_symbols(Document::new("<eps> 0\nyes 1\nno 2"));
    let compact = "u-1 \n0\t1\t0\t1,0.5,4_4\n1\t2\t1\n2\t0.25,0,\n\nu-2 \n\n17 \n0\t1\t2\t0,1,\n1\n\n";
    for name in ["lat.txt", "a.lat", "lat.1.ark"] {
        assert_eq!(answers(with_words(), name, compact), ["u-1: yes 1.75", "u-2: ", "17: no 1.00"]);
    }
    assert_eq!(answers(with_words(), "a.txt", "u \n0\t1\t40\t2\t1,5\n1\t2\t41\t0\n2\n"), ["u: no 6.00"]);
    assert_eq!(answers(with_words(), "a.txt", "u \n0\t1\t1\t2\n1\n"), ["u: yes 0.00"]);
    assert_eq!(best_path(&"u\n0 1 a 1,2,\n1".parse().unwrap()), ("a".into(), -3.0));
    // The arcs disagree on whether there are outputs.
    let mixed = "u-1 \n0\t1\t1\n0\t55,3,4_4\n1\t0.-2 \n0\t1\t40\t2\t1,540\t2\t1,51y\n";
    assert!(message(read(Reader::new(), mixed)).contains("read as an acceptor"));
}

#[test]
fn sphinx_s_own_lattices_are_read() {
    let text = "# -logbase 1.0e+01\nFrames 9\nNodes 4 (NODEID WORD STARTFRAME FIRST-ENDFRAME LAST-ENDFRAME)\n\
                0 </s> 8 9 9 ; 0\n1 read(2) 4 7 7 ; 0\n2 [NOISE] 2 3 3 ; 0\n3 <s> 0 1 1 ; 0\nInitial 3\nFinal 0\n\
                BestSegAscr 0 (NODEID ENDFRAME ASCORE)\nEdges (FROM-NODEID TO-NODEID ASCORE)\n3 2 -1\n2 1 0\n1 0 -1\n";
    assert_eq!(answers(Reader::new(), "a.lat", &format!("{text}End\n")), ["read 4.61"]);
    assert!(message(read(Reader::new().format(Format::Sphinx), text)).contains("cut short"));
    assert_eq!("lat".parse::<Format>().unwrap(), Format::Htk);
}

#[test]
fn htk_charges_its_penalty_on_every_link_but_those_into_null() {
    let text = "base=10 wdpenalty=-1\nI=0 W=a\nI=1 W=!SENT_START\nI=2 W=!NULL\nI=3 W=!EXIT\nJ=0 S=0 E=1\nJ=1 S=1 E=2\nJ=2 S=2 E=3";
    assert_eq!(answers(Reader::new(), "a.slf", text), ["a 2.00"]);
}

#[test]
fn a_silent_word_is_epsilon_in_every_format_and_is_suggested() {
    for (name, text) in [
        ("a.att", "0 1 #0\n1 2 a\n2"),
        ("a.slf", "J=0 S=0 E=1 W=#0\nJ=1 S=1 E=2 W=a"),
        ("a.fsg", "FSG_BEGIN g\nN 3\nS 0\nF 2\nT 0 1 1 #0\nT 1 2 1 a\nFSG_END"),
    ] {
        assert_eq!(answers(Reader::new().silent("#0"), name, text), ["a 0.00"]);
    }
    let grammar: Grammar = "S -> 'a' | '<s>'".parse().unwrap();
    let warnings = grammar.warnings_for(&"0 1 #0\n0 1 <s>\n0 1 b\n0 1 SIL\n1".parse().unwrap());
    assert!(warnings[0].message().contains("labels `#0`, `SIL`, so"), "{warnings:?}");
    assert!(grammar.warnings_for(&"0 1 BOS\n1 2 a\n2".parse().unwrap())[0].message().contains("`BOS`"));
}

#[test]
fn sphinx_ignores_parallel_arcs_and_empty_loops_so_none_are_written() {
    let fsg = |text: &str| read(Reader::new().format(Format::Fsg), text).unwrap();
    let value = |automaton: Wfsa| automaton.value::<Inside>("a").unwrap().to_f64();
    assert_close(value(fsg("FSG_BEGIN g\nN 2\nS 0\nF 1\nT 0 1 0.25 a\nT 0 1 0.5 a\nT 1 1 0.5\nFSG_END")), 0.5);

    let automaton = semigram::wfsa! { start p; p -> q: "a" [0.25]; p -> q: "a" [0.5]; q -> q: () [0.5]; final q; };
    let renamed = automaton.to_text(Format::Fsg).unwrap().replace("semigram", "other");
    assert_close(value(fsg(&renamed)), 1.5);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_link_its_mode_and_its_owner() {
    use std::fs;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};

    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("linked-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    let link = folder.join("link");
    let real = folder.join("real");
    symlink("real", &link).unwrap();
    semigram::write_whole(&link, "first").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away. For anyone else the owner is tested as it is.
    _ = chown(&real, Some(1234), Some(1234));
    let facts = || fs::metadata(&real).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = facts();
    semigram::write_whole(&link, "second").unwrap();
    assert!(link.is_symlink());
    assert_eq!((fs::read_to_string(&real).unwrap(), facts()), ("second".to_owned(), before));
    fs::remove_dir_all(folder).unwrap();
}
