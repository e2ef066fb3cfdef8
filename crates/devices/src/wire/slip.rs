//! SLIP (RFC 1055), which marks where packets end in a stream of bytes.

pub(super) const END: u8 = 0xC0;
const ESCAPE: u8 = 0xDB;
const ESCAPED_END: u8 = 0xDC;
const ESCAPED_ESCAPE: u8 = 0xDD;

/// With an end mark on both sides, as OSC 1.1 asks: the first one closes any noise before it.
pub(super) fn frame(packet: &[u8]) -> Vec<u8> {
    let mut frame = vec![END];
    for &byte in packet {
        match byte {
            END => frame.extend([ESCAPE, ESCAPED_END]),
            ESCAPE => frame.extend([ESCAPE, ESCAPED_ESCAPE]),
            _ => frame.push(byte),
        }
    }
    frame.push(END);
    frame
}

/// The packet that stood between two end marks.
pub(super) fn unescape(frame: &[u8]) -> Vec<u8> {
    let mut bytes = frame.iter().copied();
    let unescaped = || match bytes.next()? {
        ESCAPE if bytes.next()? == ESCAPED_END => Some(END),
        byte => Some(byte),
    };
    std::iter::from_fn(unescaped).collect()
}
