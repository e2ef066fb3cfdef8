//! `--watch`.

use std::io::Write;

use crate::running::{Running, pappus};
use crate::support::Folder;

/// Prints the word of the included file whenever it changes, and whether the count went on.
fn piece(top_level: &str) -> String {
    format!(
        r#"#include "word.func"
        $"{top_level}\n"; last = NIL; calls = 0;
        tell(){{
            extern last, calls; calls++;
            if(word() != last) {{ last = word(); $last, (calls > 1 ? " kept\n" : " fresh\n"); }}
        }}
        vol(1) poi(0,0,0); local(0) vol(1) = "tell"; yes local; interaction;"#
    )
}

fn start(folder: &Folder) -> Running {
    let arguments = ["run", "piece.func", "--watch", "--headless", "--size", "8x8"];
    Running::start(&mut pappus(folder, &arguments))
}

#[test]
fn saves_of_every_kind_swap_functions_and_keep_the_world() {
    let folder = Folder::new();
    folder.write("piece.func", piece("first")).write("word.func", r#"word(){ return "one"; }"#);
    let mut running = start(&folder);
    running.expect("first\none fresh\n");

    folder.write("word.tmp", r#"word(){ return "renamed"; }"#);
    std::fs::rename(folder.path("word.tmp"), folder.path("word.func")).unwrap();
    running.expect("renamed kept\n");

    let mut file = std::fs::File::create(folder.path("word.func")).unwrap();
    file.write_all(b"word(){ ret").unwrap();
    std::thread::sleep(std::time::Duration::from_millis(50));
    file.write_all(br#"urn "halves"; }"#).unwrap();
    drop(file);
    running.expect("halves kept\n");

    folder.write("word.func", "word(){ return (; }");
    running.expect("word.func:1:");
    folder.write("word.func", r#"word(){ return "mended"; }"#);
    assert!(!running.expect("mended kept\n").contains("first"));

    folder.write("piece.func", piece("second"));
    running.expect("second\nmended fresh\n");
    running.interrupt();
    assert!(running.end().success());
}

#[test]
fn a_save_restarts_a_piece_that_failed_or_is_stuck() {
    let folder = Folder::new();
    let running = start(folder.write("piece.func", "f(){ return 1/0; } $f();"));
    running.expect("piece.func:1:");
    folder.write("piece.func", "f(){ return 42; } $f();");
    running.expect("42\n");
    folder.write("piece.func", "write(\"x\") name(\"stuck\"); while(1){}");
    crate::running::eventually(|| folder.path("stuck").exists().then_some(())).unwrap();
    folder.write("piece.func", "$43;");
    running.expect("43\n");
}

#[test]
fn one_save_frees_a_callback_from_an_endless_loop_and_keeps_the_world() {
    let folder = Folder::new();
    let piece = |body| format!(r#"n = 0; f() {{ extern n; {body} }} interaction func(2,"f");"#);
    let stuck = r#"if (time == 3) { n = 7; write("") name("stuck"); while (1) {} }"#;
    let running = start(folder.write("piece.func", piece(stuck)));
    crate::running::eventually(|| folder.path("stuck").exists().then_some(())).unwrap();
    folder.write("piece.func", piece(r#"if (n) $"mended ", n, "\n"; n = 0;"#));
    running.expect("mended 7\n");
}

#[test]
fn one_save_frees_a_function_that_the_top_level_is_stuck_in() {
    let folder = Folder::new();
    let running =
        start(folder.write("piece.func", r#"f() { write("") name("stuck"); while (1) {} } f();"#));
    crate::running::eventually(|| folder.path("stuck").exists().then_some(())).unwrap();
    folder.write("piece.func", "f() { $44; } f();");
    running.expect("44\n");
}

#[test]
fn an_included_file_is_taken_in_when_it_appears_even_in_a_new_folder() {
    let folder = Folder::new();
    let running =
        start(folder.write("piece.func", piece("start").replace("word.func", "parts/word")));
    running.expect("parts/word");
    folder.write("ima/parts/word.func", r#"word(){ return "one"; }"#);
    running.expect("one fresh\n");
    std::fs::remove_dir_all(folder.path("ima")).unwrap();
    running.expect("parts/word");
    for word in ["two", "three"] {
        folder.write("ima/parts/word.func", format!(r#"word(){{ return "{word}"; }}"#));
        running.expect(&format!("{word} kept\n"));
    }
}
