//! How numbers travel as bytes.

pub(crate) mod lines;
mod midi;
mod osc;
mod slip;
mod stream;

pub use osc::OscArgument;
pub(crate) use stream::StreamDecoder;

/// Bytes in one line or packet. A longer one is dropped.
pub(crate) const MAX_PACKET_BYTES: usize = 1 << 16;
/// Numbers in one message: what a UDP packet of OSC floats can hold.
pub const MAX_VALUES: usize = 12_000;

/// One reading from a device, or the numbers of an order to it.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Message {
    /// The OSC address; empty in other encodings.
    pub address: String,
    /// The numbers, all finite.
    pub values: Vec<f64>,
}

impl Message {
    /// A message with no address.
    pub fn plain(values: Vec<f64>) -> Self {
        Self { address: String::new(), values }
    }
}

/// What is sent to a device.
#[derive(Debug, Clone, PartialEq)]
pub enum Order {
    /// Numbers, in the link's own encoding. OSC makes floats of them.
    Numbers(Message),
    /// A finished OSC packet.
    Packet(Vec<u8>),
}

impl Order {
    /// An OSC message whose arguments each have a type.
    pub fn osc(address: String, arguments: Vec<OscArgument>) -> Self {
        Self::Packet(osc::encode(address, arguments))
    }
}

impl From<Message> for Order {
    fn from(message: Message) -> Self {
        Self::Numbers(message)
    }
}

/// The form in which a link sends. Lines and OSC are told apart when they arrive.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    /// Exact decimal numbers, one message a line.
    Lines,
    /// Lines with no more digits than a microcontroller can read.
    ShortLines,
    /// Open Sound Control. On a stream each packet follows its length, as in OSC 1.0, unless the
    /// peer itself sends SLIP.
    Osc,
    /// Open Sound Control, in SLIP frames on a stream, as in OSC 1.1.
    OscSlip,
    /// MIDI bytes, one number each.
    Midi,
}

impl Encoding {
    pub(crate) fn packet(self, order: &Order) -> Vec<u8> {
        let Message { address, values } = match order {
            Order::Numbers(message) => message,
            Order::Packet(packet) => return packet.clone(),
        };
        match self {
            Self::Lines => lines::encode(values),
            Self::ShortLines => lines::encode_short(values),
            Self::Osc | Self::OscSlip => {
                // Floats are the one numeric type that every receiver takes.
                let floats = values.iter().map(|&value| OscArgument::Float(value as f32));
                osc::encode(address.clone(), floats.collect())
            }
            Self::Midi => values.iter().map(|value| value.round() as u8).collect(),
        }
    }

    pub(crate) fn framed(self, order: &Order) -> Vec<u8> {
        let packet = self.packet(order);
        match self {
            Self::Osc => [&(packet.len() as u32).to_be_bytes()[..], &packet].concat(),
            Self::OscSlip => slip::frame(&packet),
            Self::Lines | Self::ShortLines | Self::Midi => packet,
        }
    }
}

/// Decodes a whole UDP packet.
pub(crate) fn decode_packet(packet: &[u8], found: &mut Vec<Message>) {
    if !osc::decode(packet, found) {
        let numbers = packet.split(|&byte| lines::is_end(byte)).filter_map(lines::decode);
        found.extend(numbers.map(Message::plain));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    fn decode_stream(mut decoder: StreamDecoder, bytes: &[u8]) -> Vec<Message> {
        let mut found = Vec::new();
        decoder.feed(bytes, &mut found);
        found
    }

    /// `/a` with the integer 0xC0DB, whose two bytes must both be escaped.
    const SLIP_FRAME: &[u8] = b"\xC0/a\0\0,i\0\0\0\0\xDB\xDC\xDB\xDD\xC0";

    fn in_slip_frame() -> Message {
        Message { address: "/a".into(), values: vec![f64::from(0xC0DB)] }
    }

    #[test]
    fn slip_frames_go_both_ways_and_need_no_first_mark() {
        let order = Order::osc("/a".into(), vec![OscArgument::Int(0xC0DB)]);
        assert_eq!(Encoding::OscSlip.framed(&order), SLIP_FRAME);
        for frame in [SLIP_FRAME, &SLIP_FRAME[1..]] {
            let found = decode_stream(StreamDecoder::Undecided, &frame.repeat(2));
            assert_eq!(found, [in_slip_frame(), in_slip_frame()]);
        }
        let text = decode_stream(StreamDecoder::Undecided, b"# \xC0 midi\n1\n");
        assert_eq!(text, [Message::plain(vec![1.0])]);
    }

    #[test]
    fn a_serial_line_finds_osc_after_noise_and_still_reads_lengths_and_text() {
        let hear = |bytes: &[u8]| decode_stream(StreamDecoder::expecting(Encoding::OscSlip), bytes);
        for noise in [&b""[..], b"\0", b"\0\0\0\x40", b"\xFF\xFE", b"ready\r\n"] {
            let found = hear(&[noise, SLIP_FRAME, SLIP_FRAME].concat());
            assert_eq!(found, [in_slip_frame(), in_slip_frame()], "{noise:?}");
        }
        let sized = Encoding::Osc.framed(&in_slip_frame().into());
        assert_eq!(hear(&sized.repeat(2)), [in_slip_frame(), in_slip_frame()]);
        assert_eq!(hear(b"1\n2\n"), [1.0, 2.0].map(|value| Message::plain(vec![value])));
    }

    #[test]
    fn a_stream_joined_at_any_byte_gives_only_whole_messages() {
        let osc = Message { address: "/dmx/one/1".into(), values: vec![10.0, 2.5] };
        let line = Message::plain(vec![1023.0, 512.0]);
        for (encoding, message) in [(Encoding::OscSlip, osc), (Encoding::ShortLines, line)] {
            let one = encoding.framed(&message.clone().into());
            for missed in 1..one.len() {
                let mut decoder = StreamDecoder::expecting(encoding);
                decoder.join_midway();
                let found = decode_stream(decoder, &one.repeat(2)[missed..]);
                assert_eq!(found, std::slice::from_ref(&message), "{encoding:?} {missed}");
            }
        }
    }

    #[test]
    fn a_line_past_the_limit_is_dropped_and_the_next_is_read() {
        for (length, count) in [(65_536, 2), (65_537, 1), (200_000, 1)] {
            let bytes = ["1", &" ".repeat(length - 1), "\n7\n"].concat();
            let found = decode_stream(StreamDecoder::Undecided, bytes.as_bytes());
            assert_eq!((found.len(), found.last()), (count, Some(&Message::plain(vec![7.0]))));
        }
    }

    #[test]
    fn a_sized_packet_past_the_limit_is_dropped_and_the_next_is_read() {
        let next = Message { address: "/b".into(), values: vec![7.0] };
        for (size, count) in [(65_536u32, 2), (65_540, 1), (200_000, 1)] {
            let blob = size - 12;
            let head = [&size.to_be_bytes()[..], b"/a\0\0,b\0\0", &blob.to_be_bytes()].concat();
            let after = Encoding::Osc.framed(&next.clone().into());
            let bytes = [head, vec![9; blob as usize], after].concat();
            let found = decode_stream(StreamDecoder::Undecided, &bytes);
            assert_eq!((found.len(), found.last()), (count, Some(&next)));
        }
    }

    #[test]
    fn a_message_is_cut_after_12000_numbers() {
        for encoding in [Encoding::Lines, Encoding::Osc] {
            for count in [12_000, 12_001] {
                let message = Message { address: "/a".into(), values: vec![1.0; count] };
                let bytes = encoding.framed(&message.into());
                let found = decode_stream(StreamDecoder::Undecided, &bytes);
                assert_eq!(found[0].values.len(), 12_000);
            }
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(5),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn what_is_sent_is_received(
            values in prop::collection::vec(-1e6..1e6f32, 1..9),
            encoding in prop::sample::select(&[Encoding::Lines, Encoding::Osc, Encoding::OscSlip][..]),
        ) {
            let address = if encoding == Encoding::Lines { "" } else { "/a/b" };
            let values = values.into_iter().map(f64::from).collect();
            let message = Message { address: address.into(), values };
            let order = message.clone().into();
            let mut found = decode_stream(StreamDecoder::Undecided, &encoding.framed(&order));
            decode_packet(&encoding.packet(&order), &mut found);
            prop_assert_eq!(found, [message.clone(), message]);
        }

        #[test]
        fn noise_gives_only_finite_numbers(start in 0..4usize, noise: Vec<u8>) {
            let starts: [&[u8]; 4] = [b"", b"/a\0\0,", b"#bundle\0", b"\0\0\0\x10/a\0\0,"];
            let bytes = [starts[start], &noise].concat();
            let mut found = decode_stream(StreamDecoder::Undecided, &bytes);
            for encoding in [Encoding::Midi, Encoding::OscSlip] {
                found.extend(decode_stream(StreamDecoder::expecting(encoding), &bytes));
            }
            decode_packet(&bytes, &mut found);
            prop_assert!(found.iter().flat_map(|message| &message.values).all(|v| v.is_finite()));
        }
    }
}
