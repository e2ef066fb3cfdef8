use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use pappus_devices::{Encoding, Endpoint, Link, Message};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

use crate::{await_presence, eventually, next_message};

/// Makes a pseudo-terminal appear under `name`, and returns the board's end of it.
fn plug_in(name: &Path) -> File {
    plug_in_talking(name, b"")
}

/// As [`plug_in`], for a board that has sent something before the port can be opened.
fn plug_in_talking(name: &Path, sent: &[u8]) -> File {
    let board = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::grantpt(&board).unwrap();
    pty::unlockpt(&board).unwrap();
    let mut settings = termios::tcgetattr(&board).unwrap();
    settings.make_raw();
    termios::tcsetattr(&board, OptionalActions::Now, &settings).unwrap();
    let port = pty::ptsname(&board, Vec::new()).unwrap();
    let mut board = File::from(board);
    board.write_all(sent).unwrap();
    std::os::unix::fs::symlink(port.to_str().unwrap(), name).unwrap();
    board
}

fn serial(path: &Path, encoding: Encoding) -> Link {
    Link::open(Endpoint::Serial { name: path.to_str().unwrap().into(), baud: 9600 }, encoding)
}

fn unplug(board: File, path: &Path, link: &Link) {
    std::fs::remove_file(path).unwrap();
    drop(board);
    await_presence(link, false);
}

#[track_caller]
fn assert_gets(board: &mut File, expected: &[u8]) {
    let mut bytes = vec![0; expected.len()];
    board.read_exact(&mut bytes).unwrap();
    assert_eq!(bytes, expected);
}

fn next_batch(link: &mut Link) -> Vec<Message> {
    eventually(|| Some(link.receive()).filter(|batch| !batch.is_empty()))
}

#[test]
fn no_part_of_a_line_is_a_reading_at_any_connection() {
    let folder = tempfile::tempdir().unwrap();
    let [port, file] = ["port", "file"].map(|name| folder.path().join(name));
    let as_file = Link::open(Endpoint::Special(file.clone()), Encoding::Lines);
    for (mut link, path) in [(serial(&port, Encoding::Lines), port), (as_file, file)] {
        for _ in 0..2 {
            let board = plug_in_talking(&path, b"23,512\r\n1023,512\r\n10");
            assert_eq!(next_batch(&mut link), [Message::plain(vec![1023.0, 512.0])]);
            unplug(board, &path, &link);
            assert_eq!(link.receive(), []);
        }
    }
}

#[test]
fn the_only_line_is_kept_after_silence_or_after_a_reset() {
    let folder = tempfile::tempdir().unwrap();
    for (name, before, pause) in [("quiet", &b""[..], 0), ("reset", b"23,5", 3)] {
        let path = folder.path().join(name);
        let mut board = plug_in_talking(&path, before);
        let mut link = serial(&path, Encoding::Lines);
        // An answer that comes at once is no fragment either.
        link.send(Message::plain(vec![1.0 / 3.0]));
        assert_gets(&mut board, b"0.333333333\n");
        std::thread::sleep(std::time::Duration::from_secs(pause));
        board.write_all(b"77\r\n").unwrap();
        assert_eq!(next_batch(&mut link), [Message::plain(vec![77.0])]);
    }
}

#[test]
fn osc_travels_in_slip_frames() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("teensy");
    let frame = b"\xC0/a\0\0,f\0\0\xDB\xDC\0\0\0\xC0";
    let mut board = plug_in_talking(&path, &[&frame[3..], frame].concat());
    let mut link = serial(&path, Encoding::Osc);
    let message = Message { address: "/a".into(), values: vec![-2.0] };
    assert_eq!(next_batch(&mut link), std::slice::from_ref(&message));
    link.send(message);
    assert_gets(&mut board, frame);
}

#[test]
fn a_serial_sensor_that_drops_out_is_missed_and_found_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("arduino");
    let mut link = serial(&path, Encoding::Lines);
    for reading in [512, 77] {
        let mut board = plug_in(&path);
        await_presence(&link, true);
        write!(board, "ready\r\nA0:{reading},A1:3\r\n").unwrap();
        assert_eq!(next_message(&mut link).values, [f64::from(reading), 3.0]);
        link.send(Message::plain(vec![1.0, 0.5]));
        assert_gets(&mut board, b"1 0.5\n");
        unplug(board, &path, &link);
    }
}

#[test]
fn a_midi_keyboard_is_found_again_under_another_name_and_notes_go_both_ways() {
    let folder = tempfile::tempdir().unwrap();
    let any = Endpoint::FirstSpecial { folder: folder.path().into(), prefix: "midi" };
    let mut link = Link::open(any, Encoding::Midi);
    for name in ["midiC1D0", "midiC2D0"] {
        let path = folder.path().join(name);
        let mut keyboard = plug_in(&path);
        await_presence(&link, true);
        keyboard.write_all(&[0x90, 60, 100]).unwrap();
        assert_eq!(next_message(&mut link).values, [144.0, 60.0, 100.0]);
        link.send(Message::plain(vec![128.0, 60.0, 0.0]));
        assert_gets(&mut keyboard, &[0x80, 60, 0]);
        unplug(keyboard, &path, &link);
    }
}
