//! FLAC, MP3, Ogg Vorbis and ADPCM, through Symphonia.

use std::io::{Cursor, ErrorKind};

use symphonia::core::codecs::audio::AudioDecoderOptions;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::errors::Error as DecoderError;
use symphonia::core::formats::TrackType;
use symphonia::core::formats::probe::Hint;
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

use super::Damage;
use super::mpeg::Trail;
use crate::sound::finite;
use crate::{Error, Result, Sound};

/// Samples by which a whole file may differ from the length that it states: three MP3 frames.
const SLACK: u64 = 3 * 1152;

pub(super) fn decode(bytes: &[u8]) -> Result<(Sound, Option<Damage>)> {
    // The decoders assert on some damaged headers, and a bad file must not end a run.
    std::panic::catch_unwind(|| decode_stream(bytes))
        .unwrap_or_else(|_| Err(Error::Format("the sound data is damaged".into())))
}

fn source(bytes: &[u8]) -> Box<dyn MediaSource + '_> {
    match bytes.get(..4) {
        Some(b"OggS" | b"fLaC" | b"RIFF") => Box::new(Cursor::new(bytes)),
        // If it could seek in an MP3 that states no length, Symphonia would guess one from the
        // first frames, and cut the sound there.
        _ => Box::new(ReadOnlySource::new(bytes)),
    }
}

fn decode_stream(bytes: &[u8]) -> Result<(Sound, Option<Damage>)> {
    let refused = |what: &str, cause: DecoderError| Error::Format(format!("{what} ({cause})"));
    let stream = MediaSourceStream::new(source(bytes), Default::default());
    let mut container = symphonia::default::get_probe()
        .probe(&Hint::new(), stream, Default::default(), Default::default())
        .map_err(|cause| refused("not a readable WAV, FLAC, MP3 or Ogg file", cause))?;
    let no_sound = || Error::Format("the file holds no sound that can be decoded".into());
    let track = container.default_track(TrackType::Audio).ok_or_else(no_sound)?;
    let parameters = track.codec_params.as_ref().and_then(|p| p.audio()).ok_or_else(no_sound)?;
    let mut decoder = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &AudioDecoderOptions::default().verify(true))
        .map_err(|cause| refused("only PCM, ADPCM, FLAC, MP3 and Vorbis are decoded", cause))?;
    let mut trail = (parameters.codec == CODEC_ID_MP3).then(|| Trail::new(bytes));
    let (track, stated) = (track.id, track.num_frames);

    let (mut sound, mut damage, mut trimmed) = (None, None, 0u64);
    let mut block = Vec::<f32>::new();
    let ending = loop {
        let packet = match container.next_packet() {
            Ok(Some(packet)) if packet.track_id == track => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break None,
            Err(DecoderError::ResetRequired) => break Some(Damage::Overlong),
            Err(DecoderError::IoError(cause)) if cause.kind() == ErrorKind::UnexpectedEof => {
                break Some(Damage::CutShort);
            }
            Err(cause) => return Err(refused("the sound data is damaged", cause)),
        };
        trail.iter_mut().for_each(|trail| trail.pass(&packet.data));
        trimmed = trimmed.saturating_add(packet.trim_end.get());
        let decoded = match decoder.decode(&packet) {
            Ok(decoded) => decoded,
            // Players skip a bad packet, as at the start of an MP3 cut from a longer one.
            Err(DecoderError::DecodeError(_) | DecoderError::IoError(_)) => {
                damage = Some(Damage::Corrupt);
                continue;
            }
            Err(cause) => return Err(refused("the sound data is damaged", cause)),
        };
        let (rate, channels) = (decoded.spec().rate(), decoded.spec().channels().count());
        let sound = match &mut sound {
            Some(sound) => sound,
            None => sound.insert(Sound::empty(rate, channels)?),
        };
        if (rate, channels) != (sound.rate, sound.channel_count()) {
            return Err(Error::Format("the rate or the channels change within the file".into()));
        }
        sound.check_length(sound.len() + decoded.frames())?;
        decoded.copy_to_vec_interleaved(&mut block);
        for (c, channel) in sound.channels.iter_mut().enumerate() {
            channel.extend(block.iter().skip(c).step_by(channels).map(|&sample| finite(sample)));
        }
    };
    let sound = sound.ok_or_else(no_sound)?;
    let slack = if trail.is_some() { SLACK } else { 0 };
    let is_short = stated.is_some_and(|stated| sound.len() as u64 + slack < stated);
    let is_wrong = is_short || decoder.finalize().verify_ok == Some(false);
    let damage = (ending.or(damage))
        .or(trail.as_ref().and_then(Trail::damage))
        .or(is_wrong.then_some(Damage::Corrupt))
        .or((trail.is_some() && trimmed > SLACK).then_some(Damage::Overlong));
    Ok((sound, damage))
}
