//! Open connections. No call here waits for the other side.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream, UdpSocket};
use std::time::{Duration, Instant};

use crate::wire::{self, MAX_PACKET_BYTES, StreamDecoder};
use crate::{Encoding, Message, Order};

/// Reads in one turn, so that a flood cannot starve sending or closing.
const READS_A_TURN: usize = 64;
/// Bytes held for a peer that has stopped reading. Whole messages are dropped beyond it.
const MAX_UNSENT_BYTES: usize = 1 << 20;
/// Clients of one server. A new one replaces the one that has been silent for longest.
const MAX_CLIENTS: usize = 64;
/// A serial line that stays quiet this long after opening is between two messages.
pub(super) const SETTLING: Duration = Duration::from_millis(150);
/// A line that is left unfinished this long was cut by a reset, as opening gives most boards.
const RESET_SILENCE: Duration = Duration::from_secs(1);

pub(super) trait Port: Send {
    /// An error means that the port is lost.
    fn receive(&mut self, found: &mut Vec<Message>) -> io::Result<()>;
    fn send(&mut self, order: &Order) -> io::Result<()>;
    fn has_peer(&self) -> bool {
        true
    }
}

/// Turns "not now" into `None`.
fn if_ready<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    use ErrorKind::{Interrupted, TimedOut, WouldBlock};
    match result {
        Err(cause) if matches!(cause.kind(), WouldBlock | TimedOut | Interrupted) => Ok(None),
        other => other.map(Some),
    }
}

pub(super) struct Stream<T> {
    channel: T,
    /// `None` for a channel that is only written.
    decoder: Option<StreamDecoder>,
    /// `None` for a channel that is only read.
    encoding: Option<Encoding>,
    unsent: Vec<u8>,
    /// When it was opened, or last gave a byte.
    last_heard: Instant,
    /// Whether it ends by being unplugged, at any byte.
    is_serial: bool,
}

impl<T: Read + Write> Stream<T> {
    pub(super) fn new(channel: T, decoder: Option<StreamDecoder>, encoding: Encoding) -> Self {
        let (encoding, last_heard) = (Some(encoding), Instant::now());
        Self { channel, decoder, encoding, unsent: Vec::new(), last_heard, is_serial: false }
    }

    /// Listens to a serial line, which may be in the middle of a message. Nothing is sent
    /// meanwhile, so that no answer is taken for the rest of one.
    pub(super) fn settled(mut self) -> io::Result<Self> {
        self.is_serial = true;
        let Some(decoder) = &mut self.decoder else { return Ok(self) };
        let mut first = [0];
        loop {
            // Read after the clock, in case this thread was kept waiting.
            let is_over = self.last_heard.elapsed() > SETTLING;
            if if_ready(self.channel.read(&mut first))? == Some(1) {
                decoder.join_midway();
                decoder.feed(&first, &mut Vec::new());
                return Ok(self);
            }
            if is_over {
                return Ok(self);
            }
            std::thread::sleep(super::POLL);
        }
    }

    #[cfg(unix)]
    pub(super) fn read_only(self) -> Self {
        Self { encoding: None, ..self }
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.unsent.is_empty() {
            let written = if_ready(self.channel.write(&self.unsent))?;
            self.unsent.drain(..written.unwrap_or(0));
        }
        Ok(())
    }
}

impl Stream<TcpStream> {
    pub(super) fn over_tcp(socket: TcpStream, encoding: Encoding) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        #[cfg(any(target_os = "linux", target_os = "macos"))]
        keep_probing(&socket)?;
        Ok(Self::new(socket, Some(StreamDecoder::Undecided), encoding))
    }
}

/// A board that loses power never closes its connection, and a reader would wait on it for ever.
/// Probes find it gone within 20 seconds.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn keep_probing(socket: &TcpStream) -> io::Result<()> {
    use rustix::net::sockopt;
    let interval = Duration::from_secs(5);
    sockopt::set_socket_keepalive(socket, true)?;
    sockopt::set_tcp_keepidle(socket, interval)?;
    sockopt::set_tcp_keepintvl(socket, interval)?;
    Ok(sockopt::set_tcp_keepcnt(socket, 3)?)
}

impl<T: Read + Write + Send> Port for Stream<T> {
    fn receive(&mut self, found: &mut Vec<Message>) -> io::Result<()> {
        let mut bytes = [0; 4096];
        for _ in 0..READS_A_TURN {
            let Some(decoder) = &mut self.decoder else { break };
            match if_ready(self.channel.read(&mut bytes))? {
                None => {
                    if self.last_heard.elapsed() > RESET_SILENCE {
                        decoder.give_up_fragment();
                    }
                    break;
                }
                Some(0) => {
                    if !self.is_serial {
                        decoder.finish(found);
                    }
                    return Err(io::Error::other("the other side closed the connection"));
                }
                Some(count) => {
                    self.last_heard = Instant::now();
                    decoder.feed(&bytes[..count], found);
                }
            }
        }
        self.flush()
    }

    fn send(&mut self, order: &Order) -> io::Result<()> {
        if self.encoding == Some(Encoding::Osc)
            && self.decoder.as_ref().is_some_and(StreamDecoder::hears_slip)
        {
            self.encoding = Some(Encoding::OscSlip);
        }
        if let Some(encoding) = self.encoding.filter(|_| self.unsent.len() < MAX_UNSENT_BYTES) {
            self.unsent.extend(encoding.framed(order));
        }
        self.flush()
    }
}

pub(super) struct Server {
    listener: TcpListener,
    clients: Vec<Stream<TcpStream>>,
    encoding: Encoding,
}

impl Server {
    pub(super) fn new(listener: TcpListener, encoding: Encoding) -> io::Result<Self> {
        listener.set_nonblocking(true)?;
        Ok(Self { listener, clients: Vec::new(), encoding })
    }
}

impl Port for Server {
    fn receive(&mut self, found: &mut Vec<Message>) -> io::Result<()> {
        if let Ok((socket, _)) = self.listener.accept() {
            self.clients.extend(Stream::over_tcp(socket, self.encoding));
        }
        self.clients.retain_mut(|client| client.receive(found).is_ok());
        if self.clients.len() > MAX_CLIENTS {
            self.clients.sort_by_key(|client| client.last_heard);
            self.clients.remove(0);
        }
        Ok(())
    }

    fn send(&mut self, order: &Order) -> io::Result<()> {
        self.clients.retain_mut(|client| client.send(order).is_ok());
        Ok(())
    }

    fn has_peer(&self) -> bool {
        !self.clients.is_empty()
    }
}

pub(super) struct Datagrams {
    socket: UdpSocket,
    target: Option<SocketAddr>,
    last_sender: Option<SocketAddr>,
    encoding: Encoding,
    packet: Vec<u8>,
}

impl Datagrams {
    pub(super) fn new(
        socket: UdpSocket,
        target: Option<SocketAddr>,
        encoding: Encoding,
    ) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        Ok(Self { socket, target, last_sender: None, encoding, packet: vec![0; MAX_PACKET_BYTES] })
    }
}

impl Port for Datagrams {
    fn receive(&mut self, found: &mut Vec<Message>) -> io::Result<()> {
        for _ in 0..READS_A_TURN {
            // An error here is news of one undelivered packet, not of a broken socket.
            let Ok((size, sender)) = self.socket.recv_from(&mut self.packet) else { break };
            self.last_sender = Some(sender);
            wire::decode_packet(&self.packet[..size], found);
        }
        Ok(())
    }

    fn send(&mut self, order: &Order) -> io::Result<()> {
        let Some(target) = self.target.or(self.last_sender) else { return Ok(()) };
        if_ready(self.socket.send_to(&self.encoding.packet(order), target)).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deaf_peer_is_owed_a_megabyte_and_no_more() {
        // Writing to a slice with no room takes nothing.
        let mut stream = Stream::new(io::Cursor::new([0; 0]), None, Encoding::Midi);
        stream.unsent = vec![0; MAX_UNSENT_BYTES - 1];
        for _ in 0..2 {
            stream.send(&Message::plain(vec![1.0]).into()).unwrap();
            assert_eq!(stream.unsent.len(), 1 << 20);
        }
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn a_silent_connection_is_probed() {
        use rustix::net::sockopt;
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let socket = TcpStream::connect(server.local_addr().unwrap()).unwrap();
        let socket = Stream::over_tcp(socket, Encoding::Lines).unwrap().channel;
        assert!(sockopt::socket_keepalive(&socket).unwrap());
        let probing =
            sockopt::tcp_keepintvl(&socket).unwrap() * sockopt::tcp_keepcnt(&socket).unwrap();
        assert_eq!((sockopt::tcp_keepidle(&socket).unwrap() + probing).as_secs(), 20);
    }
}
