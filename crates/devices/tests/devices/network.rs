use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream, UdpSocket};
use std::time::Duration;

use pappus_devices::{Address, Encoding, Endpoint, Link, Message};

use crate::{await_presence, eventually, next_message};

/// `/a` with the float 0.5, laid out by hand from the OSC 1.0 specification.
const OSC_HALF: &[u8] = b"/a\0\0,f\0\0\x3f\0\0\0";

fn half() -> Message {
    Message { address: "/a".into(), values: vec![0.5] }
}

fn udp_peer() -> UdpSocket {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    socket
}

#[test]
fn osc_goes_out_and_osc_or_text_comes_back_over_udp() {
    let peer = udp_peer();
    let address = Address::Numeric(peer.local_addr().unwrap());
    let mut link = Link::open(Endpoint::UdpSend(address), Encoding::Osc);
    link.send(half());
    let mut packet = [0; 64];
    let (size, sender) = peer.recv_from(&mut packet).unwrap();
    assert_eq!(&packet[..size], OSC_HALF);
    peer.send_to(OSC_HALF, sender).unwrap();
    assert_eq!(next_message(&mut link), half());
    peer.send_to(b"1 2 3", sender).unwrap();
    assert_eq!(next_message(&mut link).values, [1.0, 2.0, 3.0]);
}

#[test]
fn a_busy_port_is_reported_once_and_taken_when_it_is_free() {
    let holder = udp_peer();
    let address = holder.local_addr().unwrap();
    let mut link = Link::open(Endpoint::UdpListen(Address::Numeric(address)), Encoding::Lines);
    assert!(link.presence().take_trouble().is_some());
    std::thread::sleep(Duration::from_millis(300));
    assert_eq!(link.presence().take_trouble(), None);
    drop(holder);
    await_presence(&link, true);
    udp_peer().send_to(b"4\n", address).unwrap();
    assert_eq!(next_message(&mut link).values, [4.0]);
}

#[test]
fn a_tcp_client_reconnects_and_never_waits_for_a_deaf_server() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = Address::Numeric(server.local_addr().unwrap());
    let mut link = Link::open(Endpoint::TcpConnect(address), Encoding::Lines);
    server.accept().unwrap().0.write_all(b"1,2").unwrap();
    assert_eq!(next_message(&mut link).values, [1.0, 2.0]);
    eventually(|| link.presence().take_trouble());

    let (mut deaf, _) = server.accept().unwrap();
    // Far more than the system buffers: a blocking write would never return.
    (0..3000).for_each(|_| link.send(Message::plain(vec![1e100; 100])));
    deaf.write_all(b"3\n").unwrap();
    assert_eq!(next_message(&mut link).values, [3.0]);
}

#[test]
fn a_tcp_server_answers_osc_in_the_framing_of_each_client() {
    let address = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let mut link = Link::open(Endpoint::TcpListen(Address::Numeric(address)), Encoding::Osc);
    assert_eq!((link.presence().is_connected(), link.presence().take_trouble()), (false, None));
    for framed in [[b"\0\0\0\x0c", OSC_HALF].concat(), [b"\xC0", OSC_HALF, b"\xC0"].concat()] {
        let mut client = TcpStream::connect(address).unwrap();
        client.write_all(&framed).unwrap();
        assert_eq!(next_message(&mut link), half());
        link.send(half());
        let mut answer = vec![0; framed.len()];
        client.read_exact(&mut answer).unwrap();
        assert_eq!(answer, framed);
        drop(client);
        await_presence(&link, false);
    }
}

#[test]
fn a_tcp_server_waits_for_its_port_and_its_65th_client_replaces_the_quietest() {
    let holder = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = holder.local_addr().unwrap();
    let mut link = Link::open(Endpoint::TcpListen(Address::Numeric(address)), Encoding::Lines);
    assert!(link.presence().take_trouble().is_some());
    drop(holder);
    let mut greet = |client: &mut TcpStream| {
        client.write_all(b"1\n").unwrap();
        assert_eq!(next_message(&mut link).values, [1.0]);
    };
    let connect = || eventually(|| TcpStream::connect(address).ok());
    let mut clients: Vec<_> = std::iter::repeat_with(connect).take(64).collect();
    greet(&mut clients[63]);
    greet(&mut clients[0]);
    greet(&mut connect());
    clients[1].set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    assert_eq!(clients[1].read(&mut [0]).unwrap(), 0);
    greet(&mut clients[0]);
    greet(&mut clients[2]);
}

#[test]
fn addresses_are_read_without_a_lookup() {
    let parse = |text| Address::parse(text, Ipv4Addr::LOCALHOST.into());
    let local = Some(Address::Numeric((Ipv4Addr::LOCALHOST, 9000).into()));
    for text in ["9000", ":9000", "LocalHost:9000", " 127.0.0.1:9000"] {
        assert_eq!(parse(text), local);
    }
    assert_eq!(parse("stage.invalid:1"), Some(Address::Named("stage.invalid".into(), 1)));
    assert_eq!((parse("70000"), parse("stage")), (None, None));
}
