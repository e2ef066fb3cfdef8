//! Sockets, serial lines and device files, each served by its own thread.

mod endpoint;
mod ports;

pub(crate) use endpoint::open_to_append;
pub use endpoint::{Address, Endpoint};

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::time::{Duration, Instant};

use ports::Port;

use crate::queue::Queue;
use crate::{Encoding, Message, Order, Presence};

/// Messages that may wait in each direction. Beyond it the oldest reading, or the newest order,
/// is dropped.
const MAX_WAITING: usize = 1024;
/// How long the thread sleeps between looks at a quiet port.
const POLL: Duration = Duration::from_millis(3);
/// How long it waits before reopening a lost one.
const RETRY: Duration = Duration::from_millis(250);
/// How long closing waits for the last orders to leave, on a port that may still be settling.
const CLOSING: Duration = ports::SETTLING.saturating_add(Duration::from_millis(100));

/// A two-way connection that reopens itself.
#[derive(Debug)]
pub struct Link {
    inbox: Queue<Message, MAX_WAITING>,
    outbox: Option<SyncSender<Order>>,
    /// Whether closing must wait even for a port that is still being opened: there is something
    /// to send, or the port is one that only one link can hold.
    must_close: bool,
    presence: Presence,
    /// Disconnects when the thread has ended.
    thread_alive: Receiver<()>,
}

impl Link {
    /// Starts connecting. A socket that listens is ready when this returns.
    pub fn open(endpoint: Endpoint, encoding: Encoding) -> Self {
        let (link, worker) = Self::with_worker(endpoint, encoding);
        let first = worker.endpoint.opens_at_once().then(|| worker.open());
        let thread = std::thread::Builder::new().name("device".into());
        if let Err(cause) = thread.spawn(move || worker.run(first)) {
            link.presence.lost(cause);
        }
        link
    }

    fn with_worker(endpoint: Endpoint, encoding: Encoding) -> (Self, Worker) {
        let (outbox, orders) = mpsc::sync_channel(MAX_WAITING);
        let (_alive, thread_alive) = mpsc::channel();
        let link = Self {
            inbox: Queue::default(),
            outbox: Some(outbox),
            must_close: matches!(endpoint, Endpoint::Serial { .. }),
            presence: Presence::default(),
            thread_alive,
        };
        let (inbox, presence) = (link.inbox.clone(), link.presence.clone());
        (link, Worker { endpoint, encoding, orders, inbox, presence, _alive })
    }

    /// Everything that arrived since the last call, oldest first.
    pub fn receive(&mut self) -> Vec<Message> {
        self.inbox.take()
    }

    /// Queues a message. It is lost if the other side is absent or too slow.
    pub fn send(&mut self, order: impl Into<Order>) {
        self.must_close |=
            self.outbox.as_ref().is_some_and(|outbox| outbox.try_send(order.into()).is_ok());
    }

    /// Whether the other side is there.
    pub fn presence(&self) -> &Presence {
        &self.presence
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.outbox = None;
        // Waiting frees the port for whoever opens it next. A thread stuck opening is left behind.
        if !self.presence.is_lost() && (self.must_close || self.presence.is_connected()) {
            let _ = self.thread_alive.recv_timeout(CLOSING);
        }
    }
}

struct Worker {
    endpoint: Endpoint,
    encoding: Encoding,
    orders: Receiver<Order>,
    inbox: Queue<Message, MAX_WAITING>,
    presence: Presence,
    _alive: Sender<()>,
}

impl Worker {
    fn open(&self) -> io::Result<Box<dyn Port>> {
        let port = self.endpoint.open(self.encoding);
        match &port {
            Ok(port) => self.presence.working(port.has_peer()),
            Err(cause) => self.presence.lost(cause),
        }
        port
    }

    fn run(self, mut first: Option<io::Result<Box<dyn Port>>>) {
        loop {
            if let Ok(port) = first.take().unwrap_or_else(|| self.open()) {
                match self.serve(port) {
                    Ok(()) => return,
                    Err(cause) => self.presence.lost(cause),
                }
            }
            // Orders given during an outage would be stale by its end.
            let retry = Instant::now() + RETRY;
            while let Some(wait) = retry.checked_duration_since(Instant::now()) {
                if self.orders.recv_timeout(wait) == Err(RecvTimeoutError::Disconnected) {
                    return;
                }
            }
        }
    }

    /// Returns when the link is closed or the port is lost.
    fn serve(&self, mut port: Box<dyn Port>) -> io::Result<()> {
        let mut found = Vec::new();
        loop {
            let outcome = port.receive(&mut found);
            self.inbox.add(found.drain(..));
            outcome?;
            self.presence.working(port.has_peer());
            match self.orders.recv_timeout(POLL) {
                Ok(order) => port.send(&order)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_link_drops_the_newest_order_and_the_oldest_reading() {
        let numbered = |range: std::ops::Range<u32>| range.map(|n| Message::plain(vec![n.into()]));
        let (mut link, worker) = Link::with_worker(Endpoint::Special("".into()), Encoding::Lines);
        numbered(0..1025).for_each(|message| link.send(message));
        assert!(worker.orders.try_iter().eq(numbered(0..1024).map(Order::from)));
        worker.inbox.add(numbered(0..1025));
        assert!(link.receive().into_iter().eq(numbered(1..1025)));
        drop(worker);
    }
}
