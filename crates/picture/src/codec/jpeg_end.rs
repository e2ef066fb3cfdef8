//! Telling a JPEG that is cut short. Decoders fill what is missing with grey, and say nothing.

const MARKER: u8 = 0xFF;
const PROGRESSIVE_FRAME: u8 = 0xC2;
const END: u8 = 0xD9;

/// How a JPEG's markers end.
#[derive(Debug, PartialEq)]
pub(super) enum JpegEnd {
    Closed,
    /// There is no closing marker, which some cameras leave out. The pixels may all be there.
    Open,
    /// There is none, and more passes over the picture were to come.
    Cut,
}

impl JpegEnd {
    /// Steps over segments, since a thumbnail inside one has a closing marker of its own.
    pub fn of(bytes: &[u8]) -> Self {
        let (mut rest, mut is_progressive) = (bytes, false);
        while let Some(at) = rest.iter().position(|&byte| byte == MARKER) {
            rest = &rest[at + 1..];
            match *rest {
                [END, ..] => return Self::Closed,
                // Stuffing, padding, and the markers that have no segment.
                [0x00 | 0x01 | 0xD0..=0xD8 | MARKER, ..] => {}
                [kind, high, low, ..] => {
                    is_progressive |= kind == PROGRESSIVE_FRAME;
                    let length = usize::from(u16::from_be_bytes([high, low]));
                    rest = rest.get(1 + length..).unwrap_or_default();
                }
                _ => break,
            }
        }
        if is_progressive { Self::Cut } else { Self::Open }
    }
}

/// Two closed files that go on differently from where an open one stops. They give the same picture
/// only if none of it, but perhaps detail in its last block, comes from what was added.
pub(super) fn continuations(bytes: &[u8]) -> [Vec<u8>; 2] {
    // A copy that was cut short may be zeros from there on.
    let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let bytes = bytes[..length].strip_suffix(&[MARKER]).unwrap_or(&bytes[..length]);
    [0x00, 0x6D].map(|filler| {
        // The cut may fall just where a decoder looks for one of the eight restart markers.
        let markers = (0xD0..=0xD7).chain([END]);
        let added = markers.flat_map(|kind| [filler; 64].into_iter().chain([MARKER, kind]));
        bytes.iter().copied().chain(added).collect()
    })
}
