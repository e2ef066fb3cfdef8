//! Image files: recognised by content when read, chosen by extension when written.

mod common;
pub(crate) mod ima;
mod jpeg_end;
mod raw;
mod sgi;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::{Error, Image, MAX_PIXELS, Result};

/// The most bitmaps in one file or 3D image: over 40 minutes at 25 frames a second.
pub const MAX_BITMAPS: usize = 65_536;

/// The most pixels in all the bitmaps of one file: 1 GiB of memory.
const MAX_STACK_PIXELS: usize = 2 * MAX_PIXELS;

/// Room for the largest image, uncompressed, at 16 bits a channel.
const MAX_FILE_BYTES: usize = 1 << 30;

/// A format that pictures are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Pappus's own: compressed without loss, with alpha and any number of bitmaps.
    Ima,
    /// PNG, with alpha when the image has any.
    Png,
    /// JPEG at quality 92, without alpha.
    Jpeg,
    /// Windows bitmap, with alpha when the image has any.
    Bmp,
    /// Targa, with alpha.
    Tga,
    /// Binary PPM: RGB bytes after a short header.
    Raw,
    /// SGI, with alpha.
    Sgi,
}

impl Format {
    /// The format of an extension such as `png`, in any letter case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "ima" => Self::Ima,
            "png" => Self::Png,
            "jpg" | "jpeg" => Self::Jpeg,
            "bmp" => Self::Bmp,
            "tga" => Self::Tga,
            "raw" | "ppm" => Self::Raw,
            "rgb" | "sgi" => Self::Sgi,
            _ => return None,
        })
    }

    /// The format that a file's name asks for.
    pub fn of_path(path: &Path) -> Result<Self> {
        let format = path.extension().and_then(|text| Self::from_extension(text.to_str()?));
        format.ok_or_else(|| {
            Error::invalid("an image's name must end in .png, .jpg, .bmp, .tga, .ima, .raw or .rgb")
                .in_file(path)
        })
    }
}

/// Refuses a header's claim before any memory is taken for it.
fn check_claim(width: usize, height: usize, bitmaps: usize, file_bytes: usize) -> Result<()> {
    // Deflate, the densest coding here, packs at most 1032 bytes of 8 pixels into one.
    const MOST_PIXELS_PER_BYTE: usize = 1032 * 8;
    const ALWAYS_PLAUSIBLE: usize = 1 << 22;
    let pixels = Image::check_size(width, height)?;
    check_stack(pixels, bitmaps)?;
    if pixels > ALWAYS_PLAUSIBLE.max(file_bytes.saturating_mul(MOST_PIXELS_PER_BYTE)) {
        return Err(Error::invalid(format!(
            "the image claims {width}x{height} pixels, which its {file_bytes} bytes cannot hold"
        )));
    }
    Ok(())
}

pub(crate) fn check_stack(pixels: usize, bitmaps: usize) -> Result<()> {
    if bitmaps > MAX_BITMAPS {
        Err(Error::Limit { what: "the number of bitmaps", limit: MAX_BITMAPS })
    } else if pixels.saturating_mul(bitmaps) > MAX_STACK_PIXELS {
        Err(Error::Limit { what: "the number of pixels in the file", limit: MAX_STACK_PIXELS })
    } else {
        Ok(())
    }
}

fn check_file_size(bytes: u64) -> Result<()> {
    if bytes > MAX_FILE_BYTES as u64 {
        return Err(Error::Limit { what: "the file's size in bytes", limit: MAX_FILE_BYTES });
    }
    Ok(())
}

fn cut_short() -> Error {
    Error::invalid("the image file is cut short")
}

/// Widens pixels of 1 to 4 channels (grey, grey and alpha, RGB, RGBA) to an image.
pub(crate) fn from_channels(
    width: usize,
    height: usize,
    channels: usize,
    bytes: &[u8],
) -> Result<Image> {
    let bytes = bytes.get(..Image::check_size(width, height)? * channels).ok_or_else(cut_short)?;
    let widen = |pixel: &[u8]| match *pixel {
        [grey] => [grey, grey, grey, 255],
        [grey, alpha] => [grey, grey, grey, alpha],
        [red, green, blue] => [red, green, blue, 255],
        _ => [pixel[0], pixel[1], pixel[2], pixel[3]],
    };
    Image::from_pixels(width, height, bytes.chunks_exact(channels).map(widen).collect())
}

fn rgb_bytes(image: &Image) -> Vec<u8> {
    image.pixels().iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect()
}

/// Every bitmap in the bytes of a file: several for an `.ima` stack or an animated GIF.
fn decode_bitmaps(bytes: &[u8]) -> Result<Vec<Image>> {
    if bytes.is_empty() {
        Err(Error::invalid("the file is empty"))
    } else if ima::recognises(bytes) {
        ima::decode(bytes)
    } else if raw::has_header(bytes) {
        Ok(vec![raw::decode(bytes)?])
    } else if sgi::recognises(bytes) {
        Ok(vec![sgi::decode(bytes)?])
    } else {
        common::decode(bytes)
    }
}

/// Every bitmap in a file. A `.raw` file with no header is read at `raw_size`, or as a square.
pub(crate) fn load_bitmaps(path: &Path, raw_size: Option<(usize, usize)>) -> Result<Vec<Image>> {
    let load = || {
        let facts = std::fs::metadata(path)?;
        if !facts.is_file() {
            return Err(Error::invalid("this is not a file"));
        }
        check_file_size(facts.len())?;
        let bytes = std::fs::read(path)?;
        let named_raw = path.extension().is_some_and(|text| text.eq_ignore_ascii_case("raw"));
        match decode_bitmaps(&bytes) {
            Err(_) if named_raw && !raw::has_header(&bytes) => {
                Ok(vec![raw::decode_bare(&bytes, raw_size)?])
            }
            decoded => decoded,
        }
    };
    load().map_err(|error| error.in_file(path))
}

/// Writes bitmaps of one size to a file, atomically. Only `.ima` holds more than one.
pub fn save_bitmaps(path: &Path, bitmaps: &[Image]) -> Result<()> {
    let format = Format::of_path(path)?;
    let bytes = match (format, bitmaps) {
        (Format::Ima, _) => ima::encode(bitmaps),
        (_, [only]) => only.encode(format),
        _ => Err(Error::invalid("only an .ima file holds several bitmaps")),
    };
    let bytes = bytes.map_err(|error| error.in_file(path))?;
    Ok(pappus_files::write_atomic(path, bytes)?)
}

impl Image {
    /// The first picture in the bytes of a file, upright.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        decode_bitmaps(bytes)?.into_iter().next().ok_or(Error::Empty)
    }

    /// The first picture in a file, upright. Errors name the path.
    pub fn load(path: &Path) -> Result<Self> {
        load_bitmaps(path, None)?.into_iter().next().ok_or(Error::Empty)
    }

    /// The bytes of a file in this format.
    pub fn encode(&self, format: Format) -> Result<Vec<u8>> {
        match format {
            Format::Ima => ima::encode(std::slice::from_ref(self)),
            Format::Png => common::encode_png(self),
            Format::Jpeg => common::encode_jpeg(self),
            Format::Bmp => common::encode_bmp(self),
            Format::Tga => common::encode_tga(self),
            Format::Raw => Ok(raw::encode(self)),
            Format::Sgi => Ok(sgi::encode(self)),
        }
    }

    /// Writes the image atomically, in the format of the path's extension.
    pub fn save(&self, path: &Path) -> Result<()> {
        save_bitmaps(path, std::slice::from_ref(self))
    }
}
