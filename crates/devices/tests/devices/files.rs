use std::fs;

use pappus_devices::{NumberFile, NumberLog};

#[test]
fn a_file_gives_a_line_at_a_time_as_it_appears_grows_and_is_rewritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sensor.txt");
    let mut file = NumberFile::new(path.clone());
    assert_eq!((file.next_line(), file.presence().is_connected()), (None, false));
    let mut after_writing = |text: &str| {
        fs::write(&path, text).unwrap();
        std::iter::from_fn(|| file.next_line()).collect::<Vec<_>>()
    };
    assert_eq!(
        after_writing("x,y\r\n1,2\r\n\r\n3,4\r\n5"),
        [vec![1.0, 2.0], vec![3.0, 4.0], vec![5.0]]
    );
    assert_eq!(after_writing("x,y\r\n1,2\r\n\r\n3,4\r\n56\n7"), [[56.0], [7.0]]);
    assert_eq!(after_writing("x,y\r\n1,2\r\n\r\n3,4\r\n56\n7\n8\n"), [[8.0]]);
    assert_eq!(after_writing("9\n"), [[9.0]]);
    assert_eq!(after_writing("6\n"), [[6.0]]);
}

#[test]
fn a_log_waits_for_its_folder_and_starts_afresh_when_it_is_removed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("stick/log.txt");
    let log = NumberLog::new(path.clone());
    assert!(log.presence().take_trouble().is_some());
    fs::create_dir(path.parent().unwrap()).unwrap();
    fs::write(&path, "0\n").unwrap();
    log.retry();
    assert!(log.presence().is_connected());
    log.add(&[1.0, -2.5]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "0\n1 -2.5\n");
    fs::remove_file(&path).unwrap();
    log.add(&[3.0]);
    assert_eq!(fs::read_to_string(&path).unwrap(), "3\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_pipe_outlives_its_writers() {
    use pappus_devices::{Encoding, Endpoint, Link, Message};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pipe");
    rustix::fs::mkfifoat(rustix::fs::CWD, &path, rustix::fs::Mode::RWXU).unwrap();
    let mut reader = Link::open(Endpoint::Special(path.clone()), Encoding::Lines);
    crate::await_presence(&reader, true);
    for reading in [1.0, 2.0] {
        let mut writer = Link::open(Endpoint::Append(path.clone()), Encoding::Lines);
        writer.send(Message::plain(vec![reading]));
        assert_eq!(crate::next_message(&mut reader).values, [reading]);
    }
}
