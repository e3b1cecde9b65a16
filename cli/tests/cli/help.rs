//! The commands and their flags are promised to users. `INSTA_UPDATE=always` records a change.

use crate::Desk;

#[test]
fn the_help_is_as_recorded_and_has_an_example_for_each_command() {
    let desk = Desk::with(&[]);
    let top = desk.run("--help", "").out;
    let listed =
        top.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let mut all = top.clone();
    for command in listed.filter(|command| *command != "help") {
        let help = desk.run(&format!("{command} --help"), "").out;
        assert!(help.contains("Example"), "`{command}` has no example");
        all += &format!("\n=== {command}\n{help}");
    }
    insta::with_settings!({ snapshot_path => "", prepend_module_to_snapshot => false }, {
        insta::assert_snapshot!("help", all);
    });
}

#[test]
fn a_shell_can_complete_the_flags() {
    assert!(Desk::with(&[]).run("completions bash", "").out.contains("--inside"));
}
