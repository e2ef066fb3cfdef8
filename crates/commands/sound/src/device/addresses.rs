//! The latest numbers at each OSC address.

use std::collections::BTreeMap;

/// Bytes that one device's addresses and their numbers may take: about 100,000 usual ones.
const MAX_BYTES: usize = 16 << 20;
/// What keeping an address costs, beyond its text and its numbers.
const OVERHEAD: usize = 128;
/// Addresses that are kept however large they are.
const ALWAYS_KEPT: usize = 1024;

/// Past its limit, it forgets the address that has gone longest without being sent or asked for.
#[derive(Default)]
pub(super) struct Addresses {
    /// The numbers, and when they were last used.
    latest: BTreeMap<String, (Vec<f64>, u64)>,
    by_use: BTreeMap<u64, String>,
    bytes: usize,
}

fn charge(address: &str, values: &[f64]) -> usize {
    OVERHEAD + 2 * address.len() + size_of_val(values)
}

impl Addresses {
    pub fn set(&mut self, address: &str, values: Vec<f64>) {
        self.remove(address);
        self.bytes += charge(address, &values);
        let now = self.by_use.keys().last().map_or(0, |last| last + 1);
        self.by_use.insert(now, address.into());
        self.latest.insert(address.into(), (values, now));
        while self.bytes > MAX_BYTES
            && self.latest.len() > ALWAYS_KEPT
            && let Some((_, oldest)) = self.by_use.pop_first()
        {
            self.remove(&oldest);
        }
    }

    /// Whether there are more than the 1,024 that recordings of version 1 were made with.
    pub fn are_many(&self) -> bool {
        self.latest.len() > ALWAYS_KEPT
    }

    pub fn ask(&mut self, address: &str) -> Option<Vec<f64>> {
        let values = self.remove(address)?;
        self.set(address, values.clone());
        Some(values)
    }

    fn remove(&mut self, address: &str) -> Option<Vec<f64>> {
        let (values, last_use) = self.latest.remove(address)?;
        self.by_use.remove(&last_use);
        self.bytes -= charge(address, &values);
        Some(values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn visitors_make_room_for_new_ones_and_leave_what_is_asked_for() {
        let mut addresses = Addresses::default();
        addresses.set("/level", vec![7.0]);
        for visitor in 0..150_000 {
            addresses.set(&format!("/visitor/{visitor}"), vec![visitor.into()]);
            if visitor % 90_000 == 0 {
                assert_eq!(addresses.ask("/level").unwrap(), [7.0]);
            }
        }
        assert_eq!(addresses.ask("/level").unwrap(), [7.0]);
        assert_eq!(addresses.ask("/visitor/149999").unwrap(), [149_999.0]);
        assert!(addresses.ask("/visitor/0").is_none() && addresses.bytes <= 16 << 20);
    }

    #[test]
    fn the_last_1024_are_kept_however_large() {
        let mut addresses = Addresses::default();
        (0..=1024).for_each(|n| addresses.set(&format!("/{n}"), vec![0.0; 12_000]));
        assert!(addresses.ask("/0").is_none() && addresses.ask("/1").is_some());
    }
}
