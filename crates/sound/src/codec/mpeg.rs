//! Finding damage in an MP3 file, which has no checksums and need not state its length.

use super::Damage;

/// Tags and their like, which files that were joined have between frames.
const TAGS: [&[u8]; 4] = [b"ID3", b"TAG", b"APETAGEX", b"LYRICS"];
/// The marks of a frame that describes the file and holds no sound, and how far into it they are.
const HEADERS: [&[u8]; 3] = [b"Xing", b"Info", b"VBRI"];
const HEADER_REACH: usize = 48;

/// Follows the frames through the bytes of a file, where each must start as the last one ends.
pub(super) struct Trail<'a> {
    rest: &'a [u8],
    has_begun: bool,
    has_gap: bool,
}

impl<'a> Trail<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        Self { rest: file, has_begun: false, has_gap: false }
    }

    pub fn pass(&mut self, frame: &[u8]) {
        let found = self.rest.windows(frame.len().max(1)).position(|bytes| bytes == frame);
        self.has_gap |= self.has_begun && found != Some(0) && !self.is_at_tag();
        self.rest = found.map_or(&[], |start| &self.rest[start + frame.len()..]);
        self.has_begun = true;
    }

    fn is_at_tag(&self) -> bool {
        let mut words = self.rest.windows(4).take(HEADER_REACH);
        TAGS.iter().any(|tag| self.rest.starts_with(tag)) || words.any(|w| HEADERS.contains(&w))
    }

    pub fn damage(&self) -> Option<Damage> {
        match self.rest {
            _ if self.has_gap => Some(Damage::Corrupt),
            // The start of a frame that never ends.
            [0xFF] | [0xFF, 0xE0..=0xFF, ..] => Some(Damage::CutShort),
            _ => None,
        }
    }
}
