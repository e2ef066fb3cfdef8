//! PNG, JPEG, BMP, TGA and GIF, through the `image` crate.

use std::io::Cursor;

use image::codecs::{bmp, gif, jpeg, png, tga};
use image::metadata::Orientation;
use image::{
    AnimationDecoder, DynamicImage, ExtendedColorType, ImageDecoder, ImageEncoder, ImageFormat,
    ImageReader, RgbaImage,
};

use super::jpeg_end::{JpegEnd, continuations};
use super::{check_claim, check_stack, cut_short, rgb_bytes};
use crate::{Error, Image, Result};

const JPEG_QUALITY: u8 = 92;

/// TGA has no magic number, so its header's small fields must all make sense.
fn looks_like_tga(bytes: &[u8]) -> bool {
    let Some(header) = bytes.first_chunk::<18>() else { return false };
    matches!((header[1], header[2]), (1, 1 | 9) | (0 | 1, 2 | 3 | 10 | 11))
        && matches!(header[16], 8 | 15 | 16 | 24 | 32)
}

fn recognise(bytes: &[u8]) -> Result<ImageFormat> {
    use ImageFormat::{Bmp, Gif, Jpeg, Png, Tga};
    const KNOWN: &str = "Pappus reads PNG, JPEG, BMP, TGA, GIF, PPM, SGI and its own .ima layout";
    match image::guess_format(bytes) {
        Ok(format @ (Png | Jpeg | Bmp | Gif)) => Ok(format),
        _ if looks_like_tga(bytes) => Ok(Tga),
        Ok(other) => Err(Error::invalid(format!("this is a {other:?} image; {KNOWN}"))),
        Err(_) => Err(Error::invalid(format!("this is not an image in a known layout; {KNOWN}"))),
    }
}

/// The size that a header states, where a decoder would refuse it without naming our limit.
fn stated_size(format: ImageFormat, bytes: &[u8]) -> Option<(usize, usize)> {
    let field = |at: usize| bytes.get(at..)?.first_chunk::<4>().copied();
    match format {
        ImageFormat::Png if field(12)? == *b"IHDR" => {
            let side = |at| Some(u32::from_be_bytes(field(at)?) as usize);
            Some((side(16)?, side(20)?))
        }
        ImageFormat::Bmp if u32::from_le_bytes(field(14)?) >= 40 => {
            let side = |at| Some(i32::from_le_bytes(field(at)?).unsigned_abs() as usize);
            Some((side(18)?, side(22)?))
        }
        _ => None,
    }
}

fn from_rgba(rgba: RgbaImage) -> Result<Image> {
    Image::from_bytes(rgba.width() as usize, rgba.height() as usize, rgba.into_raw())
}

pub(super) fn decode(bytes: &[u8]) -> Result<Vec<Image>> {
    let format = recognise(bytes)?;
    match (format == ImageFormat::Jpeg).then(|| JpegEnd::of(bytes)) {
        None | Some(JpegEnd::Closed) => decode_as(format, bytes),
        Some(JpegEnd::Cut) => Err(cut_short()),
        Some(JpegEnd::Open) => match continuations(bytes).map(|whole| decode_as(format, &whole)) {
            [Ok(one), Ok(other)] if one == other => Ok(one),
            [Err(error @ Error::Limit { .. }), _] => Err(error),
            _ => Err(cut_short()),
        },
    }
}

fn decode_as(format: ImageFormat, bytes: &[u8]) -> Result<Vec<Image>> {
    if let Some((width, height)) = stated_size(format, bytes) {
        check_claim(width, height, 1, bytes.len())?;
    }
    let mut decoder = ImageReader::with_format(Cursor::new(bytes), format).into_decoder()?;
    let (width, height) = decoder.dimensions();
    check_claim(width as usize, height as usize, 1, bytes.len())?;
    if format == ImageFormat::Gif {
        return decode_animation(bytes);
    }
    // Damaged metadata is no reason to refuse the pixels.
    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(vec![from_rgba(picture.into_rgba8())?])
}

fn decode_animation(bytes: &[u8]) -> Result<Vec<Image>> {
    let mut decoder = gif::GifDecoder::new(Cursor::new(bytes))?;
    decoder.set_limits(image::Limits::default())?;
    let mut bitmaps = Vec::new();
    for frame in decoder.into_frames() {
        let bitmap = from_rgba(frame?.into_buffer())?;
        check_stack(bitmap.pixels().len(), bitmaps.len() + 1)?;
        bitmaps.push(bitmap);
    }
    if bitmaps.is_empty() { Err(Error::invalid("the GIF has no picture")) } else { Ok(bitmaps) }
}

fn write(image: &Image, encoder: impl ImageEncoder, with_alpha: bool) -> Result<()> {
    let (width, height) = (image.width() as u32, image.height() as u32);
    if with_alpha {
        Ok(encoder.write_image(image.bytes(), width, height, ExtendedColorType::Rgba8)?)
    } else {
        Ok(encoder.write_image(&rgb_bytes(image), width, height, ExtendedColorType::Rgb8)?)
    }
}

pub(super) fn encode_png(image: &Image) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(image, png::PngEncoder::new(&mut bytes), !image.is_opaque())?;
    Ok(bytes)
}

pub(super) fn encode_jpeg(image: &Image) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(image, jpeg::JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY), false)?;
    Ok(bytes)
}

pub(super) fn encode_bmp(image: &Image) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(image, bmp::BmpEncoder::new(&mut bytes), !image.is_opaque())?;
    Ok(bytes)
}

pub(super) fn encode_tga(image: &Image) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    write(image, tga::TgaEncoder::new(&mut bytes), true)?;
    Ok(bytes)
}
