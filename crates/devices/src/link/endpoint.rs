use std::fs::{File, OpenOptions};
use std::io;
use std::net::{
    IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, TcpListener, TcpStream, ToSocketAddrs, UdpSocket,
};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::ports::{Datagrams, Port, Server, Stream};
use crate::Encoding;
use crate::wire::StreamDecoder;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(2);

/// A place on the network.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Address {
    /// An IP address and a port.
    Numeric(SocketAddr),
    /// A host name, looked up at each connection, and a port.
    Named(String, u16),
}

impl Address {
    /// Reads `port`, `ip:port` or `name:port`. A bare port is on `default_host`.
    pub fn parse(text: &str, default_host: IpAddr) -> Option<Self> {
        let text = text.trim();
        if let Ok(address) = text.parse() {
            return Some(Self::Numeric(address));
        }
        let (host, port) = text.rsplit_once(':').unwrap_or(("", text));
        let port = port.parse().ok()?;
        Some(match host {
            "" => Self::Numeric((default_host, port).into()),
            _ if host.eq_ignore_ascii_case("localhost") => {
                Self::Numeric((Ipv4Addr::LOCALHOST, port).into())
            }
            _ => Self::Named(host.into(), port),
        })
    }

    fn resolve(&self) -> io::Result<SocketAddr> {
        match self {
            Self::Numeric(address) => Ok(*address),
            // Most boards and OSC programs listen on IPv4 alone.
            Self::Named(host, port) => (host.as_str(), *port)
                .to_socket_addrs()?
                .min_by_key(SocketAddr::is_ipv6)
                .ok_or_else(|| io::Error::other("the name has no address")),
        }
    }
}

/// What a link is connected to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Endpoint {
    /// Receives UDP packets at this address, and answers the last sender.
    UdpListen(Address),
    /// Sends UDP packets to this address, and receives the answers.
    UdpSend(Address),
    /// Accepts TCP clients at this address, and sends to all of them.
    TcpListen(Address),
    /// Connects to a TCP server.
    TcpConnect(Address),
    /// A serial port, at 8 bits with no parity. Lines are sent short, and OSC in SLIP frames.
    Serial {
        /// Such as `/dev/ttyACM0` or `COM3`.
        name: String,
        /// Bits a second.
        baud: u32,
    },
    /// A character device such as a raw MIDI port, or a named pipe, which is only read.
    Special(PathBuf),
    /// The first such file of a folder whose name starts so, looked for at each connection.
    FirstSpecial {
        /// Such as `/dev/snd`.
        folder: PathBuf,
        /// Such as `midi`.
        prefix: &'static str,
    },
    /// A pipe or a terminal to add lines to.
    Append(PathBuf),
}

impl Endpoint {
    /// Whether opening cannot wait on anything.
    pub(super) fn opens_at_once(&self) -> bool {
        use Address::Numeric;
        matches!(
            self,
            Self::UdpListen(Numeric(_)) | Self::UdpSend(Numeric(_)) | Self::TcpListen(Numeric(_))
        )
    }

    pub(super) fn open(&self, encoding: Encoding) -> io::Result<Box<dyn Port>> {
        let decoder = StreamDecoder::expecting(encoding);
        Ok(match self {
            Self::UdpListen(address) => {
                Box::new(Datagrams::new(UdpSocket::bind(address.resolve()?)?, None, encoding)?)
            }
            Self::UdpSend(address) => {
                let target = address.resolve()?;
                let local: IpAddr = match target.ip() {
                    IpAddr::V4(ip) if ip.is_loopback() => Ipv4Addr::LOCALHOST.into(),
                    IpAddr::V6(ip) if ip.is_loopback() => ip.into(),
                    IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
                    IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
                };
                let socket = UdpSocket::bind((local, 0))?;
                socket.set_broadcast(target.is_ipv4())?;
                Box::new(Datagrams::new(socket, Some(target), encoding)?)
            }
            Self::TcpListen(address) => {
                Box::new(Server::new(TcpListener::bind(address.resolve()?)?, encoding)?)
            }
            Self::TcpConnect(address) => {
                let socket = TcpStream::connect_timeout(&address.resolve()?, CONNECT_TIMEOUT)?;
                Box::new(Stream::over_tcp(socket, encoding)?)
            }
            Self::Serial { name, baud } => {
                // Boards with USB on the chip, such as the Leonardo, are mute until DTR is raised.
                let settings = serialport::new(name, *baud).dtr_on_open(true);
                let port = settings.timeout(Duration::ZERO).open()?;
                let encoding = match encoding {
                    Encoding::Lines => Encoding::ShortLines,
                    Encoding::Osc => Encoding::OscSlip,
                    other => other,
                };
                Box::new(Stream::new(port, Some(decoder), encoding).settled()?)
            }
            Self::Special(path) => open_special(path, decoder, encoding)?,
            Self::FirstSpecial { folder, prefix } => {
                open_special(&first_in(folder, prefix)?, decoder, encoding)?
            }
            Self::Append(path) => Box::new(Stream::new(open_to_append(path)?, None, encoding)),
        })
    }
}

fn first_in(folder: &Path, prefix: &str) -> io::Result<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let fitting = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix));
    fitting.map(|entry| entry.path()).min().ok_or_else(|| io::Error::other("none is plugged in"))
}

pub(crate) fn open_to_append(path: &Path) -> io::Result<File> {
    without_waiting(File::options().append(true).create(true)).open(path)
}

#[cfg(unix)]
fn open_special(
    path: &Path,
    decoder: StreamDecoder,
    encoding: Encoding,
) -> io::Result<Box<dyn Port>> {
    use std::os::unix::fs::FileTypeExt;
    let kind = path.metadata()?.file_type();
    if !kind.is_char_device() && !kind.is_fifo() {
        return Err(io::Error::other("it is neither a device nor a pipe"));
    }
    let open = |write| without_waiting(File::options().read(true).write(write)).open(path);
    // A pipe that is also open for writing does not end when its writer leaves. A MIDI port may
    // go one way only.
    let (file, writable) = match open(true) {
        Ok(file) => (file, kind.is_char_device()),
        Err(_) => (open(false)?, false),
    };
    let is_serial = encoding == Encoding::Lines && io::IsTerminal::is_terminal(&file);
    let stream = Stream::new(file, Some(decoder), encoding);
    let stream = if is_serial { stream.settled()? } else { stream };
    Ok(Box::new(if writable { stream } else { stream.read_only() }))
}

#[cfg(not(unix))]
fn open_special(_: &Path, _: StreamDecoder, _: Encoding) -> io::Result<Box<dyn Port>> {
    Err(io::Error::other("this system has no device files"))
}

fn without_waiting(options: &mut OpenOptions) -> &mut OpenOptions {
    #[cfg(unix)]
    {
        use rustix::fs::OFlags;
        use std::os::unix::fs::OpenOptionsExt;
        options.custom_flags((OFlags::NONBLOCK | OFlags::NOCTTY).bits() as i32);
    }
    options
}
