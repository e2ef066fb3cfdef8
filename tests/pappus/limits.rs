//! Each side of the limits of a whole run that a script cannot check by itself.

use std::fs::File;

use crate::support::Folder;

#[test]
fn errors_reported_for_one_program() {
    let folder = Folder::new();
    for faults in [100, 101] {
        let message = folder.write("a.func", "x = ;\n".repeat(faults)).fail(&["check", "a.func"]);
        assert_eq!(message.matches("a.func:").count(), 100, "of {faults}");
    }
}

#[test]
fn different_warnings_in_a_run() {
    let folder = Folder::new();
    (1..=1001).for_each(|number| _ = folder.write(&format!("m{number}"), "1 2\n3"));
    let output =
        folder.command(&["eval", r#"for (i=1,1001) read matrix("m",string(i));"#]).output();
    let log = String::from_utf8(output.unwrap().stderr).unwrap();
    assert!(log.contains("m1000:") && !log.contains("m1001:"), "{log}");
}

#[test]
fn typed_lines_remembered() {
    let folder = Folder::new();
    folder.write("h.his", (1..=1001).map(|number| format!("${number};\n")).collect::<String>());
    assert_eq!(folder.run(&["eval", r#"read history("h"); exec(999);"#]), "2\n");
    assert!(folder.fail(&["eval", r#"read history("h"); exec(1000);"#]).contains("no such line"));
}

#[test]
fn bytes_in_a_line_of_input() {
    let folder = Folder::new();
    let input = |bytes: usize| {
        let mut command = folder.command(&["eval", "$input;"]);
        command.write_stdin(" ".repeat(bytes - 2) + "7\n").output().unwrap()
    };
    assert_eq!(input(16 << 20).stdout, b"7\n");
    let message = String::from_utf8(input((16 << 20) + 1).stderr).unwrap();
    assert!(message.contains("limit is 16777216"), "{message}");
}

#[test]
fn digits_in_a_frame_number() {
    let folder = Folder::new();
    let render = |name| folder.command(&["render", "a.func", "--size", "4x4", "-o", name]).assert();
    folder.write("a.func", "interaction time(1);");
    render("%020d.png").success();
    assert!(folder.path(format!("{:020}.png", 1)).exists());
    let message = render("%021d.png").code(2).get_output().stderr.clone();
    assert!(String::from_utf8(message).unwrap().contains("limit of 20"));
}

#[test]
fn seconds_of_the_watchdog() {
    let folder = Folder::new();
    folder.write("a.func", "1;");
    for (seconds, status) in [("86400", 0), ("86401", 2)] {
        let arguments = ["run", "a.func", "--headless", "--kiosk", "--watchdog", seconds];
        folder.command(&arguments).assert().code(status);
    }
}

#[test]
fn entries_in_a_file_of_words_and_catalogues_kept() {
    let folder = Folder::new();
    folder.write("a.ali", "si if\n".repeat(10_000)).write("b.ali", "si if\n".repeat(10_001));
    folder.run(&["eval", "read alias(\"a\")"]);
    assert!(folder.fail(&["eval", "read alias(\"b\")"]).contains("the limit is 10000"));
    (1..=1001).for_each(|number| _ = folder.write(&format!("m{number}"), ";a;"));
    let reread = |count| {
        let load = format!(r#"for(i=1,{count}) message("m",string(i));"#);
        folder
            .write("m1", ";a;")
            .run(&["eval", &(load + r#"write(";b;")name("m1"); $message("m1",0);"#)])
    };
    assert_eq!([reread(1000), reread(1001)], ["a\n", "b\n"]);
}

#[test]
fn files_waiting_to_be_compiled() {
    let folder = Folder::new();
    (1..=1001).for_each(|number| _ = folder.write(&format!("f{number}.func"), "n++;"));
    let load = |count| {
        format!("n=0; no compile; for(i=1,{count}) read func(\"f\",string(i)); compile; $n;")
    };
    assert_eq!(folder.run(&["eval", &load(1000)]), "1000\n");
    assert!(folder.fail(&["eval", &load(1001)]).contains("the limit is 1000"));
}

#[cfg(unix)]
#[test]
fn bytes_of_output_from_a_command() {
    let folder = Folder::new();
    let run = |bytes: usize| {
        let code = format!("system(\"head -c {bytes} /dev/zero\");");
        folder.command(&["eval", &code, "--allow-system"]).output().unwrap()
    };
    // The program's last line end follows it.
    assert_eq!(run(32 << 20).stdout.len(), (32 << 20) + 1);
    assert!(String::from_utf8(run((32 << 20) + 1).stderr).unwrap().contains("limit is 33554432"));
}

#[test]
fn variables_of_the_calls_in_progress() {
    // Each call holds its 4,000 parameters, and the last may start at the limit.
    let others: String = (2..=4000).map(|number| format!(",p{number}")).collect();
    let recurse = |calls| format!("f(n{others}) {{ if (n > 1) f(n - 1); }} f({calls});");
    let folder = Folder::new();
    folder.run(&["eval", &recurse(1001)]);
    assert!(folder.fail(&["eval", &recurse(1002)]).contains("the limit is 4000000"));
}

/// A file of the largest size gets as far as its decoder, which finds that it is nonsense.
#[test]
fn bytes_in_a_model_a_sound_a_stream_and_a_movie() {
    let readers: [(&str, &[u8], &str, u64); 4] = [
        ("a.stl", b"", r#"read vol("a.stl")"#, 256 << 20),
        ("a.wav", b"RIFF\x04\0\0\0WAVE", r#"audio(1)read("a.wav")"#, 1 << 30),
        ("a.rws", b"\x01\0\0\0\xff\xff\xff\x1f", r#"read path(1)name("a.rws")"#, 512 << 20),
        ("a.swf", b"XWS", r#"read maestro(1)name("a.swf")"#, 512 << 20),
    ];
    for (name, start, code, limit) in readers {
        let folder = Folder::new();
        let file = File::options().write(true).open(folder.write(name, start).path(name)).unwrap();
        for size in [limit, limit + 1] {
            file.set_len(size).unwrap();
            let message = folder.fail(&["eval", code]);
            let is_too_large = message.contains(&format!("limit of {limit} bytes"));
            assert_eq!(is_too_large, size > limit, "{message}");
        }
    }
}
