//! Noticing that memory is running out, before the system ends the run without a word.
//!
//! Only Linux tells how much is left. Elsewhere nothing is noticed.

use std::fs;
use std::path::Path;
use std::thread;
use std::time::Duration;

use pappus_world::log;

const INTERVAL: Duration = Duration::from_millis(100);

/// The share of what the process can have at which it is nearly out.
const ALARMING_SHARE: f64 = 0.85;

/// A piece that has grown less than this is simply large, and a new start would not help it.
const GROWTH: f64 = 1.25;

/// The bytes that the process holds, and the most that it could, by one of the system's measures.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Use {
    held: u64,
    most: u64,
}

/// Warns once when little memory is left. If the run has grown since `has_settled` first held, it
/// then calls `outgrown` too, with the cause.
pub fn watch(
    has_settled: impl Fn() -> bool + Send + 'static,
    outgrown: impl FnOnce(&str) + Send + 'static,
) {
    let look = move || {
        let read = |path: &str| fs::read_to_string(path).unwrap_or_default();
        thread::sleep(INTERVAL);
        let addresses = number_after(&read("/proc/self/limits"), "Max address space");
        let group = group_limit(&read("/proc/self/cgroup"));
        let (mut settled, mut has_warned) = (None, false);
        loop {
            let uses = uses(&read("/proc/self/status"), &read("/proc/meminfo"), addresses, group);
            let Some(&Use { held: now, .. }) = uses.first() else { return };
            settled = settled.or_else(|| has_settled().then_some(now));
            if let Some(Use { held, most }) = uses.into_iter().find(Use::is_alarming) {
                let [held, most] = [held, most].map(|bytes| bytes / 1_000_000);
                if !std::mem::replace(&mut has_warned, true) {
                    log(format_args!(
                        "warning: the piece is running out of memory: it holds {held} MB of the \
                         {most} MB that it can have"
                    ));
                }
                if settled.is_some_and(|settled| now as f64 > GROWTH * settled as f64) {
                    return outgrown("the piece has outgrown its memory");
                }
            }
            thread::sleep(INTERVAL);
        }
    };
    // A system that cannot start a thread has said enough.
    let _ = thread::Builder::new().name("memory".into()).spawn(look);
}

impl Use {
    fn is_alarming(&self) -> bool {
        self.held as f64 > ALARMING_SHARE * self.most as f64
    }
}

fn number_after(text: &str, label: &str) -> Option<u64> {
    let rest = text.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}

/// By the machine's memory, by `ulimit -v`, and by the limit of a service or a container.
fn uses(status: &str, machine: &str, addresses: Option<u64>, group: Option<u64>) -> Vec<Use> {
    let bytes = |text, label| number_after(text, label).map(|kibibytes| kibibytes << 10);
    let resident = bytes(status, "RssAnon:");
    let held = resident.map(|resident| resident + bytes(status, "VmSwap:").unwrap_or(0));
    let free =
        bytes(machine, "MemAvailable:").map(|free| free + bytes(machine, "SwapFree:").unwrap_or(0));
    let pairs = [
        held.zip(free).map(|(held, free)| (held, held + free)),
        bytes(status, "VmSize:").zip(addresses),
        resident.zip(group),
    ];
    pairs.into_iter().flatten().map(|(held, most)| Use { held, most }).collect()
}

/// The lowest limit of the process's control group and of those above it.
fn group_limit(groups: &str) -> Option<u64> {
    let group = groups.lines().find_map(|line| line.strip_prefix("0::/"))?;
    let limit = |group: &Path| {
        let file = Path::new("/sys/fs/cgroup").join(group).join("memory.max");
        fs::read_to_string(file).ok()?.trim().parse().ok()
    };
    Path::new(group).ancestors().filter_map(limit).min()
}

#[test]
fn any_of_the_three_measures_raises_the_alarm_but_not_another_programs_appetite() {
    let status = "VmSize:\t 2000 kB\nRssAnon:\t 900 kB\nVmSwap:\t 0 kB\n";
    let is_alarmed = |free: u32, addresses, group| {
        let machine = format!("MemTotal: 90000 kB\nMemAvailable: {free} kB\nSwapFree: 50 kB\n");
        uses(status, &machine, addresses, group).iter().any(Use::is_alarming)
    };
    assert!(!is_alarmed(500, Some(3000 << 10), Some(1500 << 10)));
    assert!(is_alarmed(50, None, None));
    assert!(is_alarmed(500, Some(2100 << 10), None));
    assert!(is_alarmed(500, None, Some(1000 << 10)));
}
