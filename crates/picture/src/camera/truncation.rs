//! Whether a video file ends before its container says it does. Ffmpeg finds out only when it gets
//! there, and in some formats never.

use std::io::{self, Read, Seek, SeekFrom};

use super::matroska;

/// The longest Ogg page.
const TAIL_BYTES: u64 = 65_307;
/// Boxes of an MP4 file that are looked at. Only one that is made of fragments has more than a few.
const MAX_BOXES: usize = 10_000;

pub(super) fn is_cut_short(file: &mut (impl Read + Seek)) -> io::Result<bool> {
    let length = file.seek(SeekFrom::End(0))?;
    Ok(match read_at(file, 0)? {
        [b'R', b'I', b'F', b'F', size @ ..] => {
            let size = u32::from_le_bytes(size);
            size != u32::MAX && u64::from(size) + 8 > length
        }
        [.., b'f', b't', b'y', b'p'] => end_of_boxes(file, length)? > length,
        [0x1A, 0x45, 0xDF, 0xA3, ..] => end_of_segment(file)? > length,
        [b'G', b'I', b'F', b'8', ..] => {
            tail(file, length)?.iter().rfind(|&&byte| byte != 0) != Some(&b';')
        }
        [b'O', b'g', b'g', b'S', ..] => !ends_ogg_stream(&tail(file, length)?),
        _ => false,
    })
}

fn read_at(file: &mut (impl Read + Seek), place: u64) -> io::Result<[u8; 8]> {
    let mut bytes = [0; 8];
    file.seek(SeekFrom::Start(place))?;
    file.read_exact(&mut bytes).map(|()| bytes)
}

fn tail(file: &mut (impl Read + Seek), length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(length.saturating_sub(TAIL_BYTES)))?;
    file.take(TAIL_BYTES).read_to_end(&mut bytes).map(|_| bytes)
}

fn end_of_boxes(file: &mut (impl Read + Seek), length: u64) -> io::Result<u64> {
    let mut end = 0u64;
    for _ in 0..MAX_BOXES {
        if end.saturating_add(8) > length {
            break;
        }
        let header = read_at(file, end)?;
        end = end.saturating_add(match u64::from_be_bytes(header) >> 32 {
            // Some cameras add data of their own after the boxes.
            _ if !header[4..].iter().all(u8::is_ascii_lowercase) => break,
            // The box goes to the end of the file.
            0 => break,
            1 => u64::from_be_bytes(read_at(file, end + 8)?),
            size => size,
        });
    }
    Ok(end)
}

fn end_of_segment(file: &mut (impl Read + Seek)) -> io::Result<u64> {
    file.rewind()?;
    let (_, header_size) = matroska::element(file)?;
    file.seek_relative(header_size.unwrap_or(0) as i64)?;
    Ok(match matroska::element(file)? {
        (matroska::SEGMENT, Some(size)) => file.stream_position()? + size,
        _ => 0,
    })
}

/// Whether the last page is whole, and marked as the last of its stream.
fn ends_ogg_stream(tail: &[u8]) -> bool {
    const IS_LAST: u8 = 4;
    let check = || {
        let page = &tail[tail.windows(5).rposition(|bytes| bytes == b"OggS\0")?..];
        let (&segments, rest) = page.get(26..)?.split_first()?;
        let (sizes, body) = rest.split_at_checked(segments.into())?;
        Some(page[5] & IS_LAST != 0 && body.len() >= sizes.iter().copied().map(usize::from).sum())
    };
    check().unwrap_or(false)
}
