//! The prompt.

use std::fs::File;
use std::io::Write;

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};

use crate::running::{Running, pappus};
use crate::support::Folder;

#[test]
fn an_error_leaves_the_world_intact_and_functions_span_lines() {
    let lines =
        "x = 20; cube(1);\ntwice(n){\n  return 2*n;\n}\n$1/0;\n$1+;\n$twice(x), NP vol(1);\n";
    let folder = Folder::new();
    let run = folder.command(&[]).write_stdin(lines).assert().success().stdout("40 8\n");
    assert_eq!(String::from_utf8_lossy(&run.get_output().stderr).matches("<prompt>:1:").count(), 2);
}

#[test]
fn a_terminal_has_completion_history_and_ctrl_c() {
    let terminal = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
    grantpt(&terminal).and_then(|()| unlockpt(&terminal)).unwrap();
    let name = ptsname(&terminal, Vec::new()).unwrap().into_string().unwrap();
    let end = || File::options().read(true).write(true).open(&name).unwrap();
    let folder = Folder::new();
    let mut command = pappus(&folder, &[]);
    let mut running =
        Running::start(command.env("TERM", "xterm").stdin(end()).stdout(end()).stderr(end()));
    let mut keyboard = File::from(terminal);
    running.listen(keyboard.try_clone().unwrap());
    let mut enter = |keys: &str, answer: &str| {
        running.expect("pappus> ");
        keyboard.write_all(keys.as_bytes()).unwrap();
        running.expect(answer);
    };

    enter("tally = 700; $tally+1;\r", "701");
    enter("tall\t += 11\r", "711");
    enter("\x1b[A\r", "722");
    enter("interac\t radi\t*100\r", "1600");
    enter("$111*3; NL; while(1){}\r", "333");
    running.interrupt();
    enter("input(111*4)\r", "444");
    running.interrupt();
    enter("tally*2\r", "1444");
    enter("\x04", "");
    assert!(running.end().success());
    assert!(std::fs::read_to_string(folder.path(".pappus_history")).unwrap().contains("tally*2"));
}
