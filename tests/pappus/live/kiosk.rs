//! `--kiosk` in a real window.

use super::display::{BLUE, Display, GREEN, RED, SIZE};
use crate::running::{Running, eventually};

const CORNER: (u32, u32) = (SIZE.0 - 1, SIZE.1 - 1);

/// Blue in its first run and green in later ones. It prints each key that reaches it.
const PIECE: &str = r#"
    later = dim(read("*.mark")) > 0; write("x") name("run.mark"); back(0,later,1-later);
    each(){ k = interaction ascii; if(k) { $"key "; $k; NL; } }
    hang(){ while(1){} }
    crash(){ system("kill -9 $PPID"); }
    interaction ascii("h") func("hang"); interaction ascii("x") func("crash");
    interaction func(2,"each");
"#;

fn end(mut piece: Running) {
    piece.interrupt();
    assert!(piece.end().success());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_visitor_has_the_whole_display_and_no_menu_escape_shortcut_or_command() {
    let display = Display::new();
    let piece = display.open(PIECE, &["--kiosk"]);
    display.expect(CORNER, BLUE);
    display.act("mousemove 20 20 click 3 key Escape key ctrl+q key F11 key bracketleft");
    piece.expect("key 91\n");
    display.act("key exclam");
    piece.expect("key 33\n");
    assert!(display.screenshot().pixels().all(|pixel| pixel.0 == BLUE));
    end(piece);
}

#[test]
#[ignore = "needs Xvfb, xdotool and ffmpeg"]
fn only_a_kiosk_hides_the_cursor() {
    for (flags, is_hidden) in [(&[][..], false), (&["--kiosk"], true)] {
        let display = Display::new();
        let piece = display.open(PIECE, flags);
        display.expect((399, 299), BLUE);
        display.act("mousemove 100 100");
        let is_plain = || {
            let screen = display.screenshot_with_cursor();
            (80..120).all(|y| (80..120).all(|x| screen.get_pixel(x, y).0 == BLUE))
        };
        assert!(eventually(|| (is_plain() == is_hidden).then_some(())).is_some(), "{flags:?}");
        end(piece);
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn an_error_is_logged_once_and_never_shown_while_the_piece_goes_on() {
    let display = Display::new();
    let program = r#"bad(){ $sqrt(-time); }
        good(){ if(time == 5) back(1,0,0); if(interaction ascii) $"key\n"; }
        interaction func(1,"bad") func(2,"good");"#;
    let piece = display.open(program, &["--kiosk"]);
    piece.expect("error:");
    display.expect(CORNER, RED);
    display.act("key a");
    assert!(!piece.expect("key\n").contains("error:"));
    assert!(display.screenshot().pixels().all(|pixel| pixel.0 == RED));
    end(piece);
}

fn comes_back_after(fault: impl Fn(&Display), flags: &[&str], logged: &str) {
    let display = Display::new();
    let piece = display.open(PIECE, &[&["--kiosk"], flags].concat());
    display.expect(CORNER, BLUE);
    fault(&display);
    piece.expect(logged);
    display.expect(CORNER, GREEN);
    display.focus();
    display.act("key a");
    piece.expect("key 97\n");
    end(piece);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_frozen_piece_comes_back() {
    comes_back_after(|display| display.act("key h"), &["--watchdog", "4"], "froze; restart 1");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_crashed_piece_comes_back() {
    comes_back_after(|display| display.act("key x"), &["--allow-system"], "restart 1");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_piece_whose_window_is_destroyed_comes_back() {
    comes_back_after(|display| display.on_window("windowclose %1"), &[], "restart 1");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_picture_with_no_loop_stays_up() {
    let display = Display::new();
    let program = "back(0,0,1); screen; displ rectangle(-9,-9,9,9) col(1,0,0);";
    let piece = display.open(program, &["--kiosk"]);
    display.act("key Escape");
    display.expect(CORNER, BLUE);
    display.expect((SIZE.0 / 2, SIZE.1 / 2), RED);
    end(piece);
}
