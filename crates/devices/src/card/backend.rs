//! Choosing the sound system.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::{Instant, SystemTime};

use maudio::MaResult;
use maudio::backend::Backend;
use maudio::context::{Context, ContextBuilder};

use crate::presence::lock;

/// Leaves out miniaudio's null device, which would hide the lack of a real one.
pub(super) fn context() -> MaResult<Context> {
    use Backend::{Audio4, CoreAudio, DSound, Oss, Sndio, Wasapi};
    build(&[Wasapi, DSound, CoreAudio, Sndio, Audio4, Oss])
        .or_else(|cause| pulse_audio().or_else(alsa).ok_or(cause))
}

fn build(backends: &[Backend]) -> MaResult<Context> {
    ContextBuilder::new().preferred_backends(backends.iter().copied()).build()
}

fn alsa() -> Option<Context> {
    // With no card, ALSA prints a page of complaints at every attempt.
    let mut cards = std::fs::read_dir("/dev/snd").ok()?.flatten();
    cards.find(|entry| entry.file_name().as_encoded_bytes().starts_with(b"pcm"))?;
    build(&[Backend::Alsa]).ok()
}

fn pulse_audio() -> Option<Context> {
    static OUTAGE: Mutex<Option<Outage>> = Mutex::new(None);
    let (now, sockets) = (Instant::now(), socket_dates());
    let outage = lock(&OUTAGE).clone().filter(|outage| outage.sockets == sockets);
    if outage.as_ref().is_some_and(|outage| !outage.is_worth_trying(now)) {
        return None;
    }
    let context = build(&[Backend::PulseAudio]).ok();
    let since = outage.map_or(now, |outage| outage.since);
    *lock(&OUTAGE) = context.is_none().then_some(Outage { since, last_attempt: now, sockets });
    context
}

/// A time without a PulseAudio server. Miniaudio leaks a file descriptor at each failure to reach
/// one, so a try every second would use them all up within the hour. A new socket ends the outage.
#[derive(Clone)]
struct Outage {
    since: Instant,
    last_attempt: Instant,
    sockets: Vec<SystemTime>,
}

impl Outage {
    /// The waits double, which still finds a server whose socket is in no usual place.
    fn is_worth_trying(&self, now: Instant) -> bool {
        now - self.last_attempt >= self.last_attempt - self.since
    }
}

/// When the sockets in the usual places were made.
fn socket_dates() -> Vec<SystemTime> {
    let inside = |variable, name| Some(PathBuf::from(std::env::var_os(variable)?).join(name));
    let servers = std::env::var("PULSE_SERVER").unwrap_or_default();
    let named =
        servers.split_whitespace().filter_map(|server| Some(server[server.find('/')?..].into()));
    named
        .chain(inside("PULSE_RUNTIME_PATH", "native"))
        .chain(inside("XDG_RUNTIME_DIR", "pulse/native"))
        .chain(["/run/pulse/native".into()])
        .filter_map(|socket: PathBuf| socket.metadata().ok()?.modified().ok())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::time::Duration;

    #[test]
    fn a_day_without_a_server_costs_one_attempt_for_each_power_of_two() {
        let since = Instant::now();
        let mut outage = Outage { since, last_attempt: since, sockets: Vec::new() };
        let attempts = (1..=86_400).filter(|&second| {
            let now = since + Duration::from_secs(second);
            outage.is_worth_trying(now).then(|| outage.last_attempt = now).is_some()
        });
        assert!(attempts.eq((0..=16).map(|power| 1 << power)));
    }
}
