//! Open Sound Control packets, reduced to addresses and numbers.

use rosc::{OscMessage, OscPacket};

use super::{MAX_PACKET_BYTES, MAX_VALUES, Message};

pub use rosc::OscType as OscArgument;

const BUNDLE: &[u8] = b"#bundle\0";
/// The `#bundle` tag and a time tag. Times are not obeyed: a message counts when it arrives.
const BUNDLE_HEADER: usize = 16;

pub(super) fn encode(address: String, arguments: Vec<OscArgument>) -> Vec<u8> {
    let packet = OscPacket::Message(OscMessage { addr: address, args: arguments });
    rosc::encoder::encode(&packet).unwrap_or_default()
}

/// Whether the packet was OSC. It is read here, since `rosc` refuses symbols, text that is not
/// UTF-8 and messages with no tags, and recurses on the depth of bundles.
pub(super) fn decode(packet: &[u8], found: &mut Vec<Message>) -> bool {
    let is_osc = packet.starts_with(BUNDLE) || packet.starts_with(b"/") && packet.contains(&0);
    if !is_osc || packet.len() > MAX_PACKET_BYTES {
        return false;
    }
    let mut waiting = vec![packet];
    while let Some(packet) = waiting.pop() {
        if !packet.starts_with(BUNDLE) {
            found.extend(decode_message(packet));
            continue;
        }
        let first = waiting.len();
        let mut rest = packet.get(BUNDLE_HEADER..).unwrap_or_default();
        while let Some((size, body)) = rest.split_first_chunk()
            && let Some((element, after)) =
                body.split_at_checked(u32::from_be_bytes(*size) as usize)
        {
            waiting.push(element);
            rest = after;
        }
        waiting[first..].reverse();
    }
    true
}

/// `None` for a message that is cut short or has an unknown tag, which OSC says to discard.
fn decode_message(mut rest: &[u8]) -> Option<Message> {
    let address = take_string(&mut rest).filter(|address| address.starts_with(b"/"))?;
    let latin_1 = |_| address.iter().copied().map(char::from).collect();
    let address = String::from_utf8(address.into()).unwrap_or_else(latin_1);
    // Old senders give no tags, and what follows their address cannot be told apart.
    let tags = if rest.starts_with(b",") { &take_string(&mut rest)?[1..] } else { &[] };
    let mut values = Vec::new();
    for tag in tags {
        match tag {
            b'i' => values.push(i32::from_be_bytes(take(&mut rest)?).into()),
            b'h' => values.push(i64::from_be_bytes(take(&mut rest)?) as f64),
            b'f' => values.push(f32::from_be_bytes(take(&mut rest)?).into()),
            b'd' => values.push(f64::from_be_bytes(take(&mut rest)?)),
            b'T' | b'F' => values.push(f64::from(*tag == b'T')),
            b'r' => values.extend(take::<4>(&mut rest)?.map(|part| f64::from(part) / 255.0)),
            // The first byte is the number of a MIDI port.
            b'm' => values.extend(&take::<4>(&mut rest)?.map(f64::from)[1..]),
            b's' | b'S' => _ = take_string(&mut rest)?,
            b'c' => _ = take::<4>(&mut rest)?,
            b't' => _ = take::<8>(&mut rest)?,
            b'b' => {
                let size = u32::from_be_bytes(take(&mut rest)?);
                take_padded(&mut rest, size as usize)?;
            }
            b'N' | b'I' | b'[' | b']' => {}
            _ => return None,
        }
    }
    values.truncate(MAX_VALUES);
    values.iter_mut().filter(|value| !value.is_finite()).for_each(|value| *value = 0.0);
    Some(Message { address, values })
}

fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
    rest.split_off(..N)?.try_into().ok()
}

/// Some senders leave out the padding at the end of a packet.
fn take_padded<'a>(rest: &mut &'a [u8], size: usize) -> Option<&'a [u8]> {
    let bytes = rest.get(..size)?;
    *rest = rest.get(size.next_multiple_of(4)..).unwrap_or_default();
    Some(bytes)
}

fn take_string<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = rest.iter().position(|&byte| byte == 0)?;
    Some(&take_padded(rest, length + 1)?[..length])
}

#[cfg(test)]
mod tests {
    fn bundle(elements: &[&[u8]]) -> Vec<u8> {
        let mut bytes = b"#bundle\0\0\0\0\0\0\0\0\x01".to_vec();
        for element in elements {
            bytes.extend((element.len() as u32).to_be_bytes());
            bytes.extend(*element);
        }
        bytes
    }

    fn numbers_in(packet: &[u8]) -> Vec<Vec<f64>> {
        let mut found = Vec::new();
        super::decode(packet, &mut found);
        found.into_iter().map(|message| message.values).collect()
    }

    #[test]
    fn every_tag_gives_its_numbers_and_leaves_the_next_argument_in_place() {
        let cases: [(u8, &[u8], &[f64]); 17] = [
            (b'i', b"\xFF\xFF\xFF\xFE", &[-2.0]),
            (b'h', b"\0\0\0\x01\0\0\0\x01", &[4_294_967_297.0]),
            (b'f', b"\x3F\0\0\0", &[0.5]),
            (b'f', b"\x7F\x80\0\0", &[0.0]),
            (b'd', b"\xBF\xE0\0\0\0\0\0\0", &[-0.5]),
            (b'T', b"", &[1.0]),
            (b'F', b"", &[0.0]),
            (b'r', b"\xFF\0\x33\xFF", &[1.0, 0.0, 0.2, 1.0]),
            (b'm', b"\x01\x90\x3C\x40", &[144.0, 60.0, 64.0]),
            (b's', b"caf\xE9\0\0\0\0", &[]),
            (b's', b"\0\0\0\0", &[]),
            (b'S', b"abc\0", &[]),
            (b'c', b"\xFF\xFF\xFF\xE9", &[]),
            (b't', b"\0\0\0\0\0\0\0\x01", &[]),
            (b'b', b"\0\0\0\x05a\0cde\0\0\0", &[]),
            (b'N', b"", &[]),
            (b'I', b"", &[]),
        ];
        for (tag, data, numbers) in cases {
            let packet = [b"/a\0\0,[", &[tag][..], b"]i\0\0\0", data, b"\0\0\0\x2A"].concat();
            let expected = [[numbers, &[42.0]].concat()];
            assert_eq!(numbers_in(&packet), expected, "{}", char::from(tag));
            assert_eq!(numbers_in(&bundle(&[&packet])), expected);
            assert!(numbers_in(&packet[..packet.len() - 1]).is_empty());
        }
    }

    #[test]
    fn an_address_needs_no_tags_and_may_be_latin_1() {
        let mut found = Vec::new();
        super::decode(
            &bundle(&[b"/caf\xE9\0\0\0", b"/a\0\0,?\0\0", b"/b\0\0\0\0\0\x07"]),
            &mut found,
        );
        let found: Vec<_> = found.iter().map(|m| (m.address.as_str(), m.values.len())).collect();
        assert_eq!(found, [("/café", 0), ("/b", 0)]);
    }

    #[test]
    fn bundles_of_any_depth_keep_their_order() {
        let deep = (0..3000).fold(b"/a\0\0,T\0\0".to_vec(), |inner, _| bundle(&[&inner]));
        let mut found = Vec::new();
        super::decode(&bundle(&[&deep, b"/b\0\0,si\0hi\0\0\0\0\0\x07"]), &mut found);
        let found: Vec<_> = found.iter().map(|m| (m.address.as_str(), &m.values[..])).collect();
        assert_eq!(found, [("/a", &[1.0][..]), ("/b", &[7.0])]);
    }
}
