//! Many inputs, and a reader of their answers that is slow or gone.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::Desk;

fn parse(desk: &Desk, options: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_semigram"));
    command.args(["parse", "g.cfg", "in.txt", "--threads", "2"]).args(options.split_whitespace());
    command.current_dir(&desk.0).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn answers_that_wait_for_a_slow_reader_do_not_use_up_the_memory() {
    // The answers come to twice the budget.
    let name = "S".repeat(20_000);
    let desk = Desk::with(&[("g.cfg", &format!("{name} -> 'a'")), ("in.txt", &"a\n".repeat(1000))]);
    let mut child = parse(&desk, "--limit memory-bytes=10000000");
    sleep(Duration::from_secs(1));
    let mut out = String::new();
    child.stdout.take().unwrap().read_to_string(&mut out).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(out.lines().filter(|line| line.contains(&name)).count(), 1000);
}

#[test]
fn a_closed_pipe_stops_the_inputs_that_are_running() {
    // The second sentence would take hours.
    let sentences = format!("a\n{}\n", "a ".repeat(6000));
    let desk = Desk::with(&[("g.cfg", "S -> S S | 'a'"), ("in.txt", &sentences)]);
    let mut child = parse(&desk, "--count");
    drop(child.stdout.take());
    let status = (0..1200).find_map(|_| {
        sleep(Duration::from_millis(50));
        child.try_wait().unwrap()
    });
    _ = child.kill();
    child.wait().unwrap();
    assert!(status.expect("the command goes on").success());
}
