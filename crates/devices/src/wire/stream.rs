//! Finding the messages in a stream of bytes.

use super::{Encoding, MAX_PACKET_BYTES, Message, lines, midi, osc, slip};

/// Cuts a stream of bytes, arriving in any pieces, into messages.
#[derive(Debug)]
pub(crate) enum StreamDecoder {
    /// The first byte will tell: 0 starts an OSC length, and 0xC0 a SLIP frame.
    Undecided,
    /// The rest of a line whose start was missed.
    Fragment,
    Lines(Vec<u8>),
    OscSized(Vec<u8>),
    /// Bytes left of a sized packet that is too long.
    OscSkipping(usize),
    OscSlip(Vec<u8>),
    /// A SLIP frame, unless the bytes make sense to the other decoder first.
    PerhapsSlip(Vec<u8>, Box<Self>),
    Midi(midi::Decoder),
}

impl StreamDecoder {
    /// For a port where noise at power-up must not be taken for a choice of encoding.
    pub(crate) fn expecting(encoding: Encoding) -> Self {
        match encoding {
            Encoding::Lines | Encoding::ShortLines => Self::Lines(Vec::new()),
            Encoding::Osc | Encoding::OscSlip => {
                Self::PerhapsSlip(Vec::new(), Box::new(Self::Undecided))
            }
            Encoding::Midi => Self::Midi(midi::Decoder::default()),
        }
    }

    /// Passes over the first message, since its start may have been missed.
    pub(crate) fn join_midway(&mut self) {
        match self {
            Self::Lines(_) => *self = Self::Fragment,
            // No packet starts with a zero.
            Self::PerhapsSlip(..) => *self = Self::PerhapsSlip(vec![0], Box::new(Self::Fragment)),
            _ => {}
        }
    }

    /// Stops waiting for the end of a line whose start was missed.
    pub(crate) fn give_up_fragment(&mut self) {
        if matches!(self, Self::Fragment) {
            *self = Self::Lines(Vec::new());
        }
    }

    pub(crate) fn hears_slip(&self) -> bool {
        matches!(self, Self::OscSlip(_))
    }

    pub(crate) fn feed(&mut self, bytes: &[u8], found: &mut Vec<Message>) {
        bytes.iter().for_each(|&byte| self.take(byte, found));
    }

    /// Gives a last line that had no line end.
    pub(crate) fn finish(&mut self, found: &mut Vec<Message>) {
        match self {
            Self::Lines(_) => self.take(b'\n', found),
            Self::PerhapsSlip(_, other) => other.finish(found),
            _ => {}
        }
    }

    fn take(&mut self, byte: u8, found: &mut Vec<Message>) {
        match self {
            Self::Undecided => {
                *self = match byte {
                    0 => Self::OscSized(Vec::new()),
                    slip::END => Self::OscSlip(Vec::new()),
                    // Plain SLIP marks only the end of a packet.
                    b'/' | b'#' => Self::PerhapsSlip(Vec::new(), Box::new(Self::Lines(Vec::new()))),
                    _ => Self::Lines(Vec::new()),
                };
                self.take(byte, found);
            }
            Self::Fragment if lines::is_end(byte) => *self = Self::Lines(Vec::new()),
            Self::Fragment => {}
            Self::Lines(line) if lines::is_end(byte) => {
                found.extend(lines::decode(line).map(Message::plain));
                line.clear();
            }
            Self::Lines(line) => gather(line, byte, MAX_PACKET_BYTES),
            Self::OscSlip(frame) => take_slip(frame, byte, found),
            Self::PerhapsSlip(frame, other) => {
                if let Some(decided) = other.race_with_slip(frame, byte, found) {
                    *self = decided;
                }
            }
            Self::OscSized(bytes) => {
                bytes.push(byte);
                let Some((size, packet)) = bytes.split_first_chunk() else { return };
                let size = u32::from_be_bytes(*size) as usize;
                if size > MAX_PACKET_BYTES {
                    *self = Self::OscSkipping(size);
                } else if packet.len() == size {
                    osc::decode(packet, found);
                    bytes.clear();
                }
            }
            Self::OscSkipping(1) => *self = Self::OscSized(Vec::new()),
            Self::OscSkipping(left) => *left -= 1,
            Self::Midi(decoder) => found.extend(decoder.take(byte).map(Message::plain)),
        }
    }

    /// Takes a byte both in its own way and into a SLIP frame. Gives the decoder that has won.
    fn race_with_slip(
        &mut self,
        frame: &mut Vec<u8>,
        byte: u8,
        found: &mut Vec<Message>,
    ) -> Option<Self> {
        let (before, is_text) = (found.len(), matches!(self, Self::Fragment | Self::Lines(_)));
        take_slip(frame, byte, found);
        // Every packet holds a zero, and no line does.
        if found.len() > before || is_text && byte == 0 {
            return Some(Self::OscSlip(std::mem::take(frame)));
        }
        if is_text && lines::is_end(byte) {
            frame.clear();
        }
        self.take(byte, found);
        let has_won = !is_text && (found.len() > before || self.hears_slip());
        has_won.then(|| std::mem::replace(self, Self::Undecided))
    }
}

/// Keeps one byte more than `limit`, which shows that it was passed.
fn gather(bytes: &mut Vec<u8>, byte: u8, limit: usize) {
    if bytes.len() <= limit {
        bytes.push(byte);
    }
}

fn take_slip(frame: &mut Vec<u8>, byte: u8, found: &mut Vec<Message>) {
    if byte == slip::END {
        osc::decode(&slip::unescape(frame), found);
        frame.clear();
    } else {
        // Escaping can double a packet.
        gather(frame, byte, 2 * MAX_PACKET_BYTES + 1);
    }
}
