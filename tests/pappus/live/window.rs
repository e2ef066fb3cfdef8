//! A real window, with real keys and clicks.

use std::collections::BTreeSet;

use super::display::{BLACK, BLUE, Display, GREEN, RED};
use crate::running::Running;
use crate::support::Folder;

const MENU: [u8; 3] = [38, 40, 47];
const ACCENT: [u8; 3] = [64, 132, 246];
const ERROR: [u8; 3] = [44, 20, 35];

/// A red wire square 100 pixels wide on blue, which a slider moves and a menu turns green.
const PIECE: &str = r#"
    no pers; back(0,0,1);
    vol(1) poi(-50.5,-50.5,0, 50.5,-50.5,0, 50.5,50.5,0, -50.5,50.5,0) fac(1,2,3,4) col(1,0,0);
    shift = 0,100,0;
    interaction scale("int") var("shift") poi(-100,100,100,130);
    green(){ col vol(1) = 0,1,0; $"chosen"; NL; }
    other(){}
    each(){
        tran(shift[2],0,0) matrix vol(1);
        k = interaction ascii; if(k) { $"key "; $k, shift[2]; NL; }
    }
    interaction menu(0) menu(">colours other green") menu("other colours") func(1,"each");
"#;

fn keys_menus_and_sliders(renderer: &str) {
    let display = Display::new();
    let mut piece = display.open(PIECE, &["--renderer", renderer, "--antialias", "1"]);
    display.expect((200, 150), BLUE);
    display.expect((250, 150), RED);
    display.act("key a");
    assert!(!piece.expect("key 97 0\n").contains("GPU"), "the GPU shows its own frames");

    display.act("mousemove 20 20 click 3");
    display.expect((140, 38), MENU);
    display.act("mousemove 60 64");
    display.expect((290, 64), MENU);
    display.act("mousemove 200 90");
    display.expect((290, 90), ACCENT);
    let screenshot = display.screenshot();
    let greys: BTreeSet<_> = (46..90).map(|x| screenshot.get_pixel(x, 39).0[0]).collect();
    assert!(greys.len() > 10, "the text of a row is anti-aliased");
    display.act("click 1");
    piece.expect("chosen\n");
    display.expect((250, 150), GREEN);
    display.expect((140, 38), BLUE);

    display.act("mousemove 110 265 mousedown 1 mousemove 180 270 mousemove 260 200 mouseup 1");
    display.expect((330, 150), GREEN);
    display.expect((250, 265), ACCENT);
    display.act("key B");
    piece.expect("key 66 80\n");

    display.on_window("windowsize %1 600 400");
    display.expect((430, 200), GREEN);
    display.expect((599, 399), BLUE);
    display.act("key Escape");
    assert!(piece.end().success());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn keys_menus_and_sliders_work_with_the_cpu_renderer() {
    keys_menus_and_sliders("cpu");
}

#[test]
#[ignore = "needs Xvfb, xdotool and a Vulkan device"]
fn keys_menus_and_sliders_work_with_the_gpu_renderer() {
    keys_menus_and_sliders("gpu");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn pointer_and_drawing_agree_at_any_display_scale() {
    let display = Display::new();
    display.folder.write(
        "piece.func",
        r#"f(){ m = mouse; displ rectangle(m[0]-2,m[1]-2,m[0]+2,m[1]+2) col(1,0,0); }
           back(0,0,1); interaction func(5,"f");"#,
    );
    for (scale, row_height) in [("1.5", 39), ("2", 52)] {
        let mut command = display.command(&["run", "piece.func", "--size", "600x400"]);
        let piece = Running::start(command.env("WINIT_X11_SCALE_FACTOR", scale));
        display.expect((5, 5), BLUE);
        display.act("mousemove 400 300 mousemove 457 311");
        display.expect((457, 311), RED);
        display.expect((462, 311), BLUE);
        // Menus grow with the scale: this is still their first row.
        display.act(&format!("mousemove 0 0 click 3 mousemove 150 {row_height}"));
        display.expect((150, 16), ACCENT);
        drop(piece);
        display.expect((457, 5), BLACK);
    }
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_key_marked_a_on_a_french_keyboard_is_a() {
    let display = Display::new();
    // The first key pressed gives the server's test keyboard a layout of its own.
    display.act("key Shift_L");
    assert!(display.tool("setxkbmap fr"));
    let piece = display.open(PIECE, &[]);
    display.expect((200, 150), BLUE);
    // Key 24 is where an English keyboard has Q, and key 11 where it has 2.
    display.act("key 24");
    piece.expect("key 97 0\n");
    display.act("key 11");
    piece.expect("key 233 0\n");
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn closing_the_window_stops_an_endless_loop_calls_back_and_finishes_its_files() {
    let display = Display::new();
    let program = r#"f(){ if(time == 4) while(1){} } g(){ wait(.2); $"saved\n"; }
        back(0,0,1); interaction write("f.png"); interaction func(1,"f") func(6,"g");"#;
    let mut piece = display.open(program, &[]);
    crate::running::eventually(|| display.folder.path("f0003.png").exists().then_some(()));
    display.act("key ctrl+q");
    piece.expect("saved\n");
    assert!(piece.end().success());
    assert_eq!(display.folder.picture("f0003.png").get_pixel(9, 9).0, [0, 0, 255, 255]);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_program_with_a_drawing_loop_of_its_own_is_shown_as_it_runs() {
    let display = Display::new();
    // No frame is ever run, and the colour changes only once the test has seen the first.
    let program = r#"while(1) {
        go = dim(read("*.go")) > 0; screen(0,0,1); displ rectangle(-50,-50,50,50) col(1-go,go,0);
    }"#;
    let mut piece = display.open(program, &[]);
    display.expect((200, 150), RED);
    display.expect((20, 20), BLUE);
    display.folder.write("now.go", "");
    display.expect((200, 150), GREEN);
    display.act("key ctrl+q");
    assert!(piece.end().success());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_still_picture_outlasts_a_resize() {
    let display = Display::new();
    let _piece = display.open("back(0,0,1); screen; displ rectangle(-9,-9,9,9) col(1,0,0);", &[]);
    display.expect((200, 150), RED);
    display.on_window("windowsize %1 600 400");
    display.expect((599, 399), BLUE);
    display.expect((300, 200), RED);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn noswap_freezes_the_window_while_the_piece_goes_on() {
    let display = Display::new();
    let program = r#"back(0,0,1); since = -99;
        freeze(){ extern since; interaction noswap; back(1,0,0); since = time; }
        thaw(){ interaction swap; }
        f(){ if(time == since+5) $"later\n"; }
        interaction ascii("f") func("freeze"); interaction ascii("t") func("thaw");
        interaction func(5,"f");"#;
    let piece = display.open(program, &[]);
    display.expect((9, 9), BLUE);
    display.act("key f");
    piece.expect("later");
    assert_eq!(display.screenshot().get_pixel(9, 9).0, BLUE);
    display.act("key t");
    display.expect((9, 9), RED);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_broken_save_is_shown_in_the_window_until_it_is_mended() {
    let display = Display::new();
    let version = |body: &str| format!("f(){{ {body} }} interaction func(1,\"f\");");
    let _piece = display.open(&version("back(0,0,1);"), &["--watch"]);
    display.expect((16, 30), BLUE);
    display.folder.write("piece.func", version("back(0,1,0;"));
    display.expect((16, 30), ERROR);
    display.expect((399, 299), BLUE);
    display.folder.write("piece.func", version("back(0,1,0);"));
    display.expect((16, 30), GREEN);
    display.folder.write("piece.func", "screen(1,0,0);");
    display.expect((16, 30), RED);
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn the_window_answers_while_the_prompt_waits() {
    let display = Display::new();
    let mut prompt = Running::start(&mut display.command(&["--size", "400x300"]));
    prompt.send("screen(0,0,1);");
    display.expect((140, 38), BLUE);
    display.act("mousemove 20 20 click 3");
    display.expect((140, 38), MENU);
    prompt.child.stdin = None;
    assert!(prompt.end().success());
}

#[test]
#[ignore = "needs Xvfb and xdotool"]
fn a_recorded_visit_replays_to_identical_frames_on_one_thread_and_on_two() {
    let display = Display::new();
    let folder = &display.folder;
    folder.write("tone.func", "audio(1) time(2) sin(220,0,.5); write audio(1) name(\"tone\");");
    folder.run(&["run", "--headless", "tone.func"]);
    let program = r#"
        audio ini(10); yes illum audio; ball(1) dim(120) secx(16) secy(9); keys = 0; back(0,0,1);
        f(){
            extern keys; if(interaction ascii) { keys++; $"key\n"; }
            if(time == 2 && audio module > 10) $"heard\n";
            tran(mouse + (0, audio module, 0)) matrix vol(1); col vol(1) = rand, keys/2, rand;
        }
        interaction write image name("frame.bmp") dim(100,75) abs; interaction func(1,"f");"#;
    let flags = ["--renderer", "cpu", "--audio-in", "tone.wav", "--record", "visit.rec"];
    let mut piece = display.open(program, &flags);
    piece.expect("heard");
    display.act("mousemove 150 100 key a");
    piece.expect("key");
    display.act("mousemove 260 140 key b");
    piece.expect("key");
    display.act("key Escape");
    assert!(piece.end().success());
    std::fs::remove_file(folder.path("tone.wav")).unwrap();

    let live = take_frames(folder);
    assert!(live.len() >= 3 && live[0] != live[live.len() - 1]);
    for threads in ["1", "2"] {
        let replay =
            ["run", "piece.func", "--headless", "--antialias", "4", "--replay", "visit.rec"];
        let mut command = folder.command(&replay);
        command.env("RAYON_NUM_THREADS", threads).assert().success().stdout("heard\nkey\nkey\n");
        assert!(take_frames(folder) == live, "on {threads} threads");
    }
}

fn take_frames(folder: &Folder) -> Vec<Vec<u8>> {
    let paths = (1..).map(|number| folder.path(format!("frame{number}.bmp")));
    let take = |path| std::fs::read(&path).ok().inspect(|_| std::fs::remove_file(&path).unwrap());
    paths.map_while(take).collect()
}

#[test]
fn with_no_display_only_a_program_that_draws_fails() {
    let folder = Folder::new();
    assert_eq!(folder.write("sum.func", "$1+2;").run(&["run", "sum.func"]), "3\n");
    let message = folder.write("cube.func", "cube(1); interaction;").fail(&["run", "cube.func"]);
    assert!(["no display", "render", "--headless"].iter().all(|part| message.contains(part)));
}
