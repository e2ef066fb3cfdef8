use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::process::Command;

use pappus_sound::{Damage, Depth, Sound, WavWriter, analysis};
use proptest::prelude::*;

use crate::{assert_near, samples, seeded, sine};

fn load(path: &Path) -> Sound {
    Sound::decode(std::fs::read(path).unwrap()).unwrap_or_else(|e| panic!("{path:?}: {e}"))
}

fn damage(bytes: &[u8]) -> Option<Damage> {
    Sound::decode_checked(bytes.to_vec()).unwrap().1
}

fn ffmpeg(input: &Path, options: &[&str], output: &Path) {
    let mut command = Command::new("ffmpeg");
    command.args(["-v", "error", "-y", "-i"]).arg(input).args(options).arg(output);
    assert!(command.status().unwrap().success());
}

fn decoded_by_ffmpeg(input: &Path) -> Vec<f64> {
    let folder = tempfile::tempdir().unwrap();
    let raw = folder.path().join("raw");
    ffmpeg(input, &["-f", "f64le"], &raw);
    std::fs::read(raw).unwrap().as_chunks().0.iter().map(|b| f64::from_le_bytes(*b)).collect()
}

#[track_caller]
fn assert_same(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(a, b)| assert_near(*a, *b, tolerance));
}

#[test]
#[ignore = "needs the public samples and ffmpeg"]
fn every_public_sample_of_wav_loads_right() {
    let root = PathBuf::from(std::env::var_os("PAPPUS_SAMPLES").expect("PAPPUS_SAMPLES"));
    let table = std::fs::read_to_string(root.join("EXPECTED.tsv")).unwrap();
    let mut checked = 0;
    for row in table.lines().filter(|row| row.starts_with("wav/")) {
        let [name, tool, facts] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let sound = load(&root.join(name));
        let expected = if tool == "ffprobe" {
            let (rate, channels, length) = (sound.rate(), sound.channel_count(), sound.len());
            let ours = format!("sample_rate={rate} channels={channels} duration_ts={length}");
            assert!(facts.ends_with(&ours), "{name}: {ours}");
            decoded_by_ffmpeg(&root.join(name))
        } else if name.contains("-be") {
            samples(&load(&root.join(name.replace("-be", "-le"))))
        } else {
            // The low three bytes of each slot, read from a dump of the file.
            [-0x60, 0x5A0C, 0x7F_FFFF, -0x7F_92E0].map(|n| f64::from(n) / 8_388_608.0).to_vec()
        };
        assert_same(&samples(&sound), &expected, 1e-6);
        checked += 1;
    }
    assert_eq!(checked, std::fs::read_dir(root.join("wav")).unwrap().count());
}

#[test]
#[ignore = "needs ffmpeg"]
fn every_encoding_gives_the_same_tone() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("source.wav");
    let tone = sine(1.0, 440.0, 0.0, 0.5).converted(48_000, 2).unwrap().into_owned();
    std::fs::write(&source, tone.to_wav().unwrap()).unwrap();
    for (name, codec, exact) in [
        ("a.flac", "flac", true),
        ("a.wav", "pcm_alaw", true),
        ("a.wav", "pcm_mulaw", true),
        ("a.wav", "pcm_s64le", true),
        ("a.wav", "adpcm_ms", false),
        ("a.wav", "adpcm_ima_wav", false),
        ("a.mp3", "libmp3lame", false),
        ("a.ogg", "libvorbis", false),
    ] {
        let path = folder.path().join(name);
        ffmpeg(&source, &["-c:a", codec], &path);
        let sound = load(&path);
        assert_eq!((sound.rate(), sound.channel_count()), (48_000, 2), "{codec}");
        assert_near(sound.seconds(), 1.0, 0.025);
        let [frequency, amplitude] = analysis::stock(&sound)[12];
        assert_near(frequency, 440.0, 1.0);
        assert_near(amplitude, 1.0 / std::f64::consts::PI, 0.02);
        if exact {
            assert_same(&samples(&sound), &decoded_by_ffmpeg(&path), 1e-6);
        }
    }
    let opus = folder.path().join("opus.ogg");
    ffmpeg(&source, &["-c:a", "libopus"], &opus);
    let refusal = Sound::decode(std::fs::read(opus).unwrap()).unwrap_err().to_string();
    assert!(refusal.contains("Vorbis"), "{refusal}");
}

#[test]
#[ignore = "needs ffmpeg"]
fn no_encoding_is_cut_or_damaged_in_silence() {
    let folder = tempfile::tempdir().unwrap();
    let source = folder.path().join("source.wav");
    // Noise and then silence, so that the first frames say little about the bit rate.
    let noise = (0..132_300u64).map(|i| if i < 88_200 { (i * i * i % 1009) as f64 } else { 0.0 });
    let noise = Sound::from_samples(noise.map(|sample| sample / 2000.0));
    std::fs::write(&source, noise.to_wav().unwrap()).unwrap();
    for (name, options) in [
        ("a.wav", &["-c:a", "adpcm_ms"][..]),
        ("a.flac", &[]),
        ("a.oga", &["-c:a", "flac"]),
        ("a.ogg", &["-c:a", "libvorbis"]),
        ("a.mp3", &["-write_id3v1", "1", "-metadata", "title=a"]),
        ("b.mp3", &["-write_xing", "0"]),
        ("c.mp3", &["-write_xing", "0", "-q:a", "2"]),
    ] {
        let path = folder.path().join(name);
        ffmpeg(&source, options, &path);
        assert_near(load(&path).seconds(), 3.0, 0.06);
        let whole = std::fs::read(path).unwrap();
        assert_eq!(damage(&whole), None, "{name}");
        let is_noticed = |bytes: Vec<u8>| !matches!(Sound::decode_checked(bytes), Ok((_, None)));
        for tenths in 1..10 {
            assert!(is_noticed(whole[..whole.len() * tenths / 10].into()), "{name} {tenths}");
        }
        // ADPCM has no structure that a hole would break.
        if name != "a.wav" {
            let mut holed = whole.clone();
            holed[whole.len() / 2..][..1500].fill(0);
            assert!(is_noticed(holed), "{name}");
        }
        if ["a.ogg", "a.mp3"].contains(&name) {
            assert!(is_noticed(whole.repeat(2)), "{name}");
        }
    }
}

#[test]
fn a_wav_that_is_not_as_long_as_it_says_is_noticed() {
    let whole = sine(0.01, 440.0, 0.0, 0.01).to_wav().unwrap();
    assert!((44..whole.len()).all(|end| damage(&whole[..end]) == Some(Damage::CutShort)));
    for after in [&b""[..], b"LIST\x04\0\0\0INFO", &[0; 99]] {
        assert_eq!(damage(&[&whole, after].concat()), None);
    }
    for (size, expected) in [(100, Some(Damage::Overlong)), (0, None), (u32::MAX, None)] {
        let mut bytes = whole.clone();
        bytes[40..44].copy_from_slice(&size.to_le_bytes());
        assert_eq!(damage(&bytes), expected);
    }
}

#[test]
fn a_recording_that_was_never_finished_keeps_its_samples() {
    let sound = sine(0.01, 440.0, 0.0, 0.5);
    for size in [0, u32::MAX, 1_000_000] {
        let mut bytes = sound.to_wav().unwrap();
        bytes[40..44].copy_from_slice(&size.to_le_bytes());
        assert_same(&samples(&Sound::decode(bytes).unwrap()), &samples(&sound), 1e-4);
    }
}

#[test]
fn a_refusal_names_its_cause() {
    let refusal = |bytes: &[u8]| Sound::decode(bytes.to_vec()).unwrap_err().to_string();
    let mut bytes = sine(0.01, 440.0, 0.0, 0.5).to_wav().unwrap();
    assert!(refusal(b"").contains("empty"));
    assert!(refusal(b"just some text").contains("not a readable WAV"));
    assert!(refusal(&bytes[..36]).contains("no data chunk"));
    bytes[20] = 0x31;
    assert!(refusal(&bytes).contains("encoding 0x0031"));
}

#[test]
fn blocks_stream_into_one_stereo_file() {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(&mut bytes).unwrap();
    writer.write(&[0.5, -0.5]).unwrap();
    writer.write(&[-7.0, 0.25]).unwrap();
    writer.finish().unwrap();
    let sound = Sound::decode(bytes.into_inner()).unwrap();
    assert_eq!((sound.channel_count(), samples(&sound)), (2, vec![0.5, -0.5, -1.0, 0.25]));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_written_sound_reads_back(
        values in prop::collection::vec(-1.0..1.0f64, 0..40),
        channels in 1..4usize,
        depth in prop::sample::select(&[Depth::Eight, Depth::Sixteen, Depth::TwentyFour][..]),
    ) {
        let mut sound = Sound::silence(0.0, channels).unwrap();
        sound.set_interleaved(&values.repeat(channels)).unwrap();
        sound.depth = depth;
        let back = Sound::decode(sound.to_wav().unwrap()).unwrap();
        prop_assert_eq!((back.depth, back.channel_count()), (depth, channels));
        assert_same(&samples(&back), &samples(&sound), 2f64.powi(1 - depth as i32));
    }

    #[test]
    fn a_damaged_wav_gives_finite_samples_or_an_error(
        changes in prop::collection::vec((0..80usize, any::<u8>()), 1..6),
        length in 0..200usize,
    ) {
        let mut sound = sine(0.001, 440.0, 0.0, 0.5);
        sound.depth = if length % 2 == 0 { Depth::Sixteen } else { Depth::TwentyFour };
        let mut bytes = sound.to_wav().unwrap();
        changes.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes.truncate(length);
        if let Ok(sound) = Sound::decode(bytes) {
            prop_assert!(sound.interleaved().all(f32::is_finite));
        }
    }
}
