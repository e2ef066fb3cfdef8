//! `--kiosk` and `--stats`.

use crate::support::Folder;

fn kiosk(program: &str, flags: &[&str]) -> (Option<i32>, String, String) {
    let folder = Folder::new();
    let arguments = [&["run", "a.func", "--kiosk", "--headless", "--size", "16x9"], flags].concat();
    let output = folder
        .write("a.func", program)
        .write("events", "2 key escape")
        .command(&arguments)
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8_lossy(&output.stdout).into(),
        String::from_utf8_lossy(&output.stderr).into(),
    )
}

#[test]
fn an_error_is_logged_once_while_the_rest_goes_on_and_esc_does_nothing() {
    let program =
        r#"bad() { $sqrt(-time); } good() { $time; } interaction func(1,"bad") func(2,"good");"#;
    let (status, printed, log) = kiosk(program, &["--frames", "4", "--events", "events"]);
    assert_eq!(
        (status, printed.as_str(), log.matches("error:").count()),
        (Some(0), "1 2 3 4\n", 1)
    );
}

#[test]
fn a_mistake_before_the_first_frame_is_not_retried() {
    let (status, _, log) = kiosk("cube(1) ring;", &[]);
    assert_eq!(
        (status, log.contains("does not take"), log.contains("restart")),
        (Some(1), true, false)
    );
}

/// Runs `fault` in the second frame of the first run only.
fn faulty(fault: &str) -> String {
    format!(
        r#"first = find("mark") var(read directory) == NIL; write("x") name("mark");
        f() {{ if (first && time == 2) {{ {fault} }} }} interaction func(2,"f") time(3); $"done";"#
    )
}

#[test]
fn a_frozen_run_is_started_again() {
    let (status, printed, log) = kiosk(&faulty("while (1) {}"), &["--watchdog", "2"]);
    assert_eq!(
        (status, printed.as_str(), log.contains("froze")),
        (Some(0), "done\n", true),
        "{log}"
    );
}

#[cfg(unix)]
#[test]
fn a_crashed_run_is_started_again() {
    let (status, printed, log) = kiosk(&faulty(r#"system("kill -9 $PPID");"#), &["--allow-system"]);
    assert_eq!(
        (status, printed.as_str(), log.contains("restart 1")),
        (Some(0), "done\n", true),
        "{log}"
    );
}

#[test]
fn the_log_is_bounded() {
    let program = r#"f() { exec(dup(ascii(10)) NP(time), "x", time, dup("y") NP(900)); } interaction func(2,"f");"#;
    let (status, _, log) = kiosk(program, &["--frames", "1500"]);
    assert!(
        status == Some(0) && log.len() < 300_000 && log.contains("limit of 262144 bytes"),
        "{} bytes",
        log.len()
    );
}

#[test]
fn stats_name_the_parts_of_the_frame() {
    let output = Folder::new()
        .command(&["eval", "interaction time(3);", "--stats", "--size", "16x9"])
        .output()
        .unwrap();
    let table = String::from_utf8_lossy(&output.stderr);
    assert!(
        ["median", "worst", "callbacks", "dynamics", "drawing", "whole frame"]
            .iter()
            .all(|word| table.contains(word)),
        "{table}"
    );
}

#[test]
fn completions_are_printed_for_a_shell() {
    assert!(Folder::new().run(&["completions", "bash"]).contains("--replay"));
}
