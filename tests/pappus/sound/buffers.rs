//! Buffers in a run that reads more files than are kept in memory.

use pappus_sound::Sound;

use super::{assert_near, rendered, wav};
use crate::support::Folder;

/// Writes `0.wav`, `1.wav`..., each holding its own number in thousandths, and keeps their buffers
/// in `n`.
const READ_600: &str = "n = NIL; for (i = 0, 599) { audio(1)time(.04)var(i/1000);
    write audio(1)name(string(i)); n = n, read audio(string(i)); }";

fn level(sound: &Sound, frame: usize) -> f64 {
    1000.0 * f64::from(sound.mono()[1764 * frame + 1500])
}

#[test]
fn every_number_keeps_its_own_sound_also_in_a_saved_world() {
    for saving in ["", "write world(\"w\"); audio ini abs; read world(\"w\");"] {
        let program = format!(
            "{READ_600} {saving} f() {{ audio play(n[(100,599,255,256)[time-1]]); }}
             interaction func(1,\"f\");"
        );
        let sound = rendered(&program, &["--frames", "4"]);
        let levels = [0, 1, 2, 3].map(|frame| level(&sound, frame));
        assert_near(&levels, &[100.0, 599.0, 255.0, 256.0], saving);
    }
}

#[test]
fn a_file_that_has_changed_is_not_played_for_the_old_one() {
    let program = format!("{READ_600} write audio(1)name(\"7\"); audio play(n[7]);");
    assert!(Folder::new().fail(&["eval", &program]).contains("7.wav has changed"));
}

#[test]
fn a_reading_that_fails_takes_no_buffer() {
    let folder = Folder::new();
    folder.write("a.wav", wav(0.01, |_| 0.0)).write("b.wav", "no sound");
    let program = "f() { if (time == 1) read audio(\"a b\"); else $read audio(\"a\"); }
        interaction func(1,\"f\")time(2);";
    let flags = ["run", "--headless", "--kiosk", "--frames", "2", "--size", "16x16", "p.func"];
    assert_eq!(folder.write("p.func", program).run(&flags).trim(), "0");
}
