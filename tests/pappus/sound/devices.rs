//! Programs that talk to sockets which the test opens.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, UdpSocket};
use std::time::Duration;

use crate::support::Folder;

#[test]
fn an_osc_exchange_is_recorded_and_replays_with_no_peer() {
    let peer = UdpSocket::bind("127.0.0.1:0").unwrap();
    peer.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    let port = peer.local_addr().unwrap().port();
    // A second device listens, on a port that was free a moment ago.
    let own = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let program = format!(
        "f() {{ x = device(2)var name(\"/in\"); if (x != NIL) {{ $x, device(2)message(1)name; interaction STOP; }} }}
         device(2)type(\"OSC\")name({}); device(1)type(\"OSC\")name(\"localhost:{port}\")write;
         device(1)var name(\"/out\") = .5; interaction func(1,\"f\");",
        own.port()
    );
    let answer = std::thread::spawn(move || {
        let mut packet = [0; 64];
        let size = peer.recv(&mut packet).unwrap();
        peer.send_to(b"/in\0,ii\0\0\0\0\x07\0\0\0\x08", own).unwrap();
        packet[..size].to_vec()
    });
    let folder = Folder::new();
    let live = folder.run(&["eval", &program, "--record", "visit"]);
    assert_eq!(answer.join().unwrap(), b"/out\0\0\0\0,f\0\0\x3f\0\0\0");
    assert_eq!(live.replace(' ', "").trim(), "78/in");
    assert_eq!(folder.run(&["eval", &program, "--replay", "visit"]), live);
}

#[test]
fn osc_arguments_are_sent_with_the_types_of_their_format() {
    let peer = UdpSocket::bind("127.0.0.1:0").unwrap();
    peer.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
    let cases: [(&str, &[u8]); 5] = [
        ("format(\"if\") = 16777217,.5", b",if\0\x01\0\0\x01\x3F\0\0\0"),
        ("format(\"i\") = -1,2.9999", b",ii\0\xFF\xFF\xFF\xFF\0\0\0\x03"),
        ("format(\"hd\") = 4294967297,-2", b",hd\0\0\0\0\x01\0\0\0\x01\xC0\0\0\0\0\0\0\0"),
        ("format(\"sTTNI\") = \"go\",1,0", b",sTFNI\0\0go\0\0"),
        ("= 16777216", b",f\0\0\x4B\x80\0\0"),
    ];
    for (send, expected) in cases {
        let address = peer.local_addr().unwrap();
        let program = format!(
            "device(1)type(\"OSC\")name(\"{address}\")write; device(1)var name(\"/a\"){send};"
        );
        assert_eq!(super::warnings(&Folder::new(), &["eval", &program]), "");
        let mut packet = [0; 64];
        let size = peer.recv(&mut packet).unwrap();
        assert_eq!(packet[..size], [b"/a\0\0", expected].concat(), "{send}");
    }
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs strace"]
fn opening_a_serial_port_raises_dtr() {
    use rustix::pty::{self, OpenptFlags};
    let board = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    pty::unlockpt(&board).unwrap();
    let port = pty::ptsname(&board, Vec::new()).unwrap().into_string().unwrap();
    let program = format!("device(1)type(\"COM\")name(\"{port}\"); while (!device(1)status) {{}}");
    // A pseudo-terminal has no such line, so only the request can be seen.
    let mut strace = std::process::Command::new("strace");
    strace.args(["-f", "-e", "trace=ioctl", crate::support::PAPPUS, "eval", &program]);
    let calls = String::from_utf8(strace.output().unwrap().stderr).unwrap();
    assert!(calls.contains("TIOCMBIS, [TIOCM_DTR]"), "{calls}");
}

#[test]
fn a_program_answers_a_tcp_server_before_it_ends() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = server.local_addr().unwrap();
    let answer = std::thread::spawn(move || {
        let (mut client, _) = server.accept().unwrap();
        client.write_all(b"x=3, y=4\r\n").unwrap();
        BufReader::new(client).lines().next().unwrap().unwrap()
    });
    let program = format!(
        "device(1)type(\"TCP\")name(\"{address}\"); while (device(1)var == NIL) {{}} device(1)var \
         = device(1)module;"
    );
    Folder::new().run(&["eval", &program]);
    assert_eq!(answer.join().unwrap(), "5");
}

#[test]
fn commands_typed_during_a_take_run_again_in_its_playback() {
    let folder = Folder::new();
    let typed =
        "!k=5".chars().map(|key| format!("2 key {key}\n")).collect::<String>() + "2 key enter\n";
    folder.write("typing.txt", typed);
    let record = "k = 0; f() { interaction stock device(time); } interaction stock(3)device \
                  name(\"a\"); interaction func(5,\"f\")time(3);";
    folder.run(&["eval", record, "--events", "typing.txt"]);
    let play = "k = 0; f() { $interaction play device, k; } interaction play device name(\"a\"); \
         interaction func(5,\"f\")time(3);";
    assert_eq!(super::numbers(&folder.run(&["eval", play])), [1.0, 0.0, 2.0, 5.0, 3.0, 5.0]);
}
