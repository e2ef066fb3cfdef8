use image::ImageEncoder;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const WITH_ALPHA: [Format; 5] = [Format::Ima, Format::Png, Format::Bmp, Format::Tga, Format::Sgi];

fn any_image() -> impl Strategy<Value = Image> {
    (1..12_usize, 1..12_usize).prop_flat_map(|(width, height)| {
        prop::collection::vec(any::<[u8; 4]>(), width * height)
            .prop_map(move |pixels| Image::from_pixels(width, height, pixels).unwrap())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn lossless_formats_give_back_every_pixel(mut image in any_image()) {
        for format in WITH_ALPHA {
            prop_assert_eq!(&Image::decode(&image.encode(format).unwrap()).unwrap(), &image);
        }
        image.recolour(|colour| colour.with_w(1.0));
        for format in WITH_ALPHA.into_iter().chain([Format::Raw]) {
            prop_assert_eq!(&Image::decode(&image.encode(format).unwrap()).unwrap(), &image);
        }
    }

    #[test]
    fn an_ima_file_gives_back_every_bitmap(first in any_image(), shifts: Vec<u8>) {
        let shifted = shifts.iter().take(6).map(|&shift| first.scrolled(shift.into(), 1));
        let stack: Vec<_> = shifted.chain([first.clone()]).collect();
        prop_assert_eq!(decode_bitmaps(&ima::encode(&stack).unwrap()).unwrap(), stack);
    }

    #[test]
    fn damaged_files_never_panic(image in any_image(), at: usize, byte: u8, keep: usize) {
        for format in WITH_ALPHA.into_iter().chain([Format::Raw, Format::Jpeg]) {
            let mut bytes = image.encode(format).unwrap();
            let length = bytes.len();
            let _ = Image::decode(&bytes[..keep % length]);
            bytes[at % length] = byte;
            if let Ok(decoded) = Image::decode(&bytes) {
                prop_assert_eq!(decoded.pixels().len(), decoded.width() * decoded.height());
            }
        }
    }

    #[test]
    fn a_cut_file_is_refused_unless_every_pixel_is_there(image in any_image()) {
        for format in WITH_ALPHA.into_iter().chain([Format::Raw]) {
            let bytes = image.encode(format).unwrap();
            let whole = Image::decode(&bytes).unwrap();
            for keep in (0..bytes.len()).rev().take(150) {
                let read = Image::decode(&bytes[..keep]).unwrap_or_else(|_| whole.clone());
                prop_assert!(read == whole, "{format:?} cut at {keep} of {}", bytes.len());
            }
        }
    }

    #[test]
    fn a_cut_ima_file_is_always_refused(image in any_image(), keep: usize) {
        let bytes = image.encode(Format::Ima).unwrap();
        prop_assert!(Image::decode(&bytes[..keep % bytes.len()]).is_err());
    }
}

#[test]
fn content_decides_the_format_and_errors_name_the_path() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("école d'été");
    std::fs::create_dir(&folder).unwrap();
    let image = Image::filled(3, 2, [1, 2, 3, 255]).unwrap();
    let misnamed = folder.join("really a bitmap.png");
    std::fs::write(&misnamed, image.encode(Format::Bmp).unwrap()).unwrap();
    assert_eq!(Image::load(&misnamed).unwrap(), image);
    std::fs::write(&misnamed, "a letter, not a picture").unwrap();
    let message = Image::load(&misnamed).unwrap_err().to_string();
    assert!(message.contains("école d'été") && message.contains("known layout"), "{message}");
    assert!(image.save(&folder.join("a.xyz")).unwrap_err().to_string().contains(".png"));
}

#[test]
fn an_ima_file_keeps_a_stack() {
    let folder = tempfile::tempdir().unwrap();
    let stack = [10, 20, 30].map(|level| Image::filled(2, 3, [level; 4]).unwrap());
    save_bitmaps(&folder.path().join("a.IMA"), &stack).unwrap();
    assert_eq!(load_bitmaps(&folder.path().join("a.IMA"), None).unwrap(), stack);
    assert!(save_bitmaps(&folder.path().join("a.png"), &stack).is_err());
}

#[test]
fn a_failed_write_leaves_the_old_ima_file_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (path, old) = (folder.path().join("a.ima"), Image::filled(2, 2, [7; 4]).unwrap());
    old.save(&path).unwrap();
    let uneven = [Image::new(2, 2).unwrap(), Image::new(3, 1).unwrap()];
    assert!(save_bitmaps(&path, &uneven).unwrap_err().to_string().contains("one size"));
    assert_eq!(Image::load(&path).unwrap(), old);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn files_are_accepted_up_to_each_limit() {
    let refusal = |result: Result<()>| result.unwrap_err().to_string();
    assert!(check_file_size(1 << 30).is_ok());
    assert!(refusal(check_file_size((1 << 30) + 1)).contains("limit of 1073741824"));
    assert!(check_stack(4096, 65_536).is_ok());
    assert!(refusal(check_stack(4097, 65_536)).contains("limit of 268435456"));
    assert!(refusal(check_stack(1, 65_537)).contains("limit of 65536"));
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len((1 << 30) + 1).unwrap();
    assert!(Image::load(file.path()).unwrap_err().to_string().contains("limit of 1073741824"));
}

#[test]
fn version_1_of_ima_still_opens() {
    let stack = decode_bitmaps(include_bytes!("../../fixtures/version-1.ima")).unwrap();
    let pixels: Vec<_> = stack.iter().map(Image::pixels).collect();
    assert_eq!(stack[0].size(), (2, 1));
    assert_eq!(pixels, [[[255, 0, 0, 255], [0, 255, 0, 128]], [[0, 0, 255, 0], [9, 8, 7, 6]]]);
}

#[test]
fn a_huge_claim_is_refused_from_the_header() {
    let small = Image::new(2, 2).unwrap();
    let claim = |format, fields: &[(usize, &[u8])]| {
        let mut bytes = small.encode(format).unwrap();
        for (at, field) in fields {
            bytes[*at..at + field.len()].copy_from_slice(field);
        }
        Image::decode(&bytes).unwrap_err().to_string()
    };
    let (little, big) = (2_000_000_u32.to_le_bytes(), 2_000_000_u32.to_be_bytes());
    let jpeg = small.encode(Format::Jpeg).unwrap();
    let frame = jpeg.windows(2).position(|marker| marker == [0xff, 0xc0]).unwrap();
    for message in [
        claim(Format::Png, &[(16, &big), (20, &big)]),
        claim(Format::Bmp, &[(18, &little), (22, &little)]),
        claim(Format::Ima, &[(12, &little), (16, &little)]),
        claim(Format::Ima, &[(20, &little)]),
        claim(Format::Tga, &[(12, &[0xff; 4])]),
        claim(Format::Sgi, &[(6, &[0xff; 4])]),
        claim(Format::Jpeg, &[(frame + 5, &[0xf0; 4])]),
    ] {
        assert!(message.contains("limit of"), "{message}");
    }
    let within_the_limit = claim(Format::Jpeg, &[(frame + 5, &[0x20, 0, 0x20, 0])]);
    assert!(within_the_limit.contains("cannot hold"), "{within_the_limit}");
}

#[test]
fn each_exif_orientation_comes_out_upright() {
    // Stored with a white top left quarter. Per orientation: the upright size and white corner.
    let stored = Image::from_fn(32, 16, |x, y| [if x < 16 && y < 8 { 255 } else { 0 }; 4]).unwrap();
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0), (1, 0), (1, 1), (0, 1)];
    for (orientation, (right, low)) in (1..=8).zip(corners) {
        let mut exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0".to_vec();
        exif.extend([orientation, 0, 0, 0, 0, 0, 0, 0]);
        let mut bytes = Vec::new();
        let mut encoder = image::codecs::jpeg::JpegEncoder::new(&mut bytes);
        encoder.set_exif_metadata(exif).unwrap();
        encoder.write_image(&rgb_bytes(&stored), 32, 16, image::ExtendedColorType::Rgb8).unwrap();
        let upright = Image::decode(&bytes).unwrap();
        assert_eq!(upright.size(), if orientation < 5 { (32, 16) } else { (16, 32) });
        assert!(upright.at(right * 99, low * 99)[0] > 240, "orientation {orientation}");
    }
}

#[test]
fn bare_pixels_are_read_at_a_given_size_or_as_a_square() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("slice.raw");
    std::fs::write(&path, [1, 2, 3, 4, 5, 6]).unwrap();
    let pair = &load_bitmaps(&path, Some((2, 1))).unwrap()[0];
    assert_eq!(pair.pixels(), [[1, 2, 3, 255], [4, 5, 6, 255]]);
    assert!(Image::load(&path).unwrap_err().to_string().contains("dim("));
    std::fs::write(&path, [7; 9]).unwrap();
    assert_eq!(Image::load(&path).unwrap(), Image::filled(3, 3, [7, 7, 7, 255]).unwrap());
}

// ImageMagick wrote the fixtures below from the colours that the tests name.

#[test]
fn grey_and_cmyk_jpegs_have_the_right_colours() {
    for (bytes, colour) in [
        (&include_bytes!("../../fixtures/grey.jpg")[..], [100, 100, 100, 255]),
        (&include_bytes!("../../fixtures/cmyk.jpg")[..], [200, 40, 90, 255]),
    ] {
        let pixel = Image::decode(bytes).unwrap().at(5, 5);
        assert!(pixel.iter().zip(colour).all(|(got, want)| got.abs_diff(want) <= 3), "{pixel:?}");
    }
}

#[test]
fn a_run_length_coded_sgi_file_is_upright() {
    let image = Image::decode(include_bytes!("../../fixtures/packed.rgb")).unwrap();
    assert_eq!(image.pixels()[0], [0, 0, 255, 255]);
    assert_eq!(image.pixels()[1..], [[200, 40, 90, 255]; 5]);
}

#[test]
fn an_animated_gif_is_a_stack() {
    let stack = decode_bitmaps(include_bytes!("../../fixtures/two-frames.gif")).unwrap();
    let colours: Vec<_> = stack.iter().map(|bitmap| bitmap.at(0, 0)).collect();
    assert_eq!(colours, [[255, 0, 0, 255], [0, 0, 255, 255]]);
}

#[test]
fn a_jpeg_needs_its_pixels_but_not_its_closing_marker() {
    let pixel = |n: usize| [(n * 7) as u8, (n / 3) as u8, (n * n / 5) as u8, u8::MAX];
    let image = Image::from_pixels(48, 48, (0..48 * 48).map(pixel).collect()).unwrap();
    let bytes = image.encode(Format::Jpeg).unwrap();
    let whole = Image::decode(&bytes).unwrap();
    assert_eq!(Image::decode(&bytes[..bytes.len() - 2]).unwrap(), whole);
    assert_eq!(Image::decode(&[&bytes[..], b"trailer"].concat()).unwrap(), whole);
    // The last of the 36 blocks may lose detail unnoticed.
    for keep in (20..bytes.len() - bytes.len() / 36).step_by(7) {
        let zeroed = [&bytes[..keep], &vec![0; bytes.len() - keep]].concat();
        for cut in [&bytes[..keep], &zeroed] {
            assert!(Image::decode(cut).unwrap_err().to_string().contains("cut short"), "{keep}");
        }
    }
}
