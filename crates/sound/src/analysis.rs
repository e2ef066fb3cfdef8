//! Measurements of a list of samples.

use std::collections::VecDeque;

use crate::{Sound, fft};

/// Slices a second in [`stock`].
const STOCK_RATE: usize = 25;
/// Below this likeness to its own shifted copy, a signal has no period.
const LEAST_LIKENESS: f64 = 0.5;
/// A shift this close to the best one wins if it is shorter, which avoids octave errors.
const NEAR_BEST: f64 = 0.93;

/// The mean of the absolute values.
pub fn mean_amplitude(signal: &[f64]) -> f64 {
    signal.iter().map(|sample| sample.abs()).sum::<f64>() / signal.len().max(1) as f64
}

/// Replaces each sample by its difference from the one before; the first becomes 0.
pub fn differentiate(signal: &mut [f64]) {
    let mut previous = signal.first().copied().unwrap_or_default();
    for sample in signal {
        (*sample, previous) = (*sample - previous, *sample);
    }
}

/// The mean of the `width` samples around each one, fewer at the ends.
pub fn smooth(signal: &[f64], width: usize) -> Vec<f64> {
    if width <= 1 {
        return signal.to_vec();
    }
    let mut sums = vec![0.0; signal.len() + 1];
    for (i, sample) in signal.iter().enumerate() {
        sums[i + 1] = sums[i] + sample;
    }
    let mean = |i: usize| {
        let (start, end) = (i.saturating_sub(width / 2), (i + width.div_ceil(2)).min(signal.len()));
        (sums[end] - sums[start]) / (end - start) as f64
    };
    (0..signal.len()).map(mean).collect()
}

/// A curve that rests on the peaks of the signal. It is the signal itself up to a `width` of 1,
/// and grows smoother with the width.
pub fn envelope(signal: &[f64], width: usize) -> Vec<f64> {
    let width = width.clamp(1, 2 * signal.len() + 1);
    // This window mirrors that of `smooth`, so that the mean never falls under the signal.
    let (behind, ahead) = ((width - 1) / 2, width / 2);
    let mut candidates = VecDeque::<usize>::new();
    let mut unseen = 0;
    let peak = |i: usize| {
        while unseen < signal.len() && unseen <= i + ahead {
            while candidates.pop_back_if(|last| signal[*last] <= signal[unseen]).is_some() {}
            candidates.push_back(unseen);
            unseen += 1;
        }
        candidates.pop_front_if(|first| *first + behind < i);
        signal[candidates[0]]
    };
    smooth(&(0..signal.len()).map(peak).collect::<Vec<_>>(), width)
}

/// The period in samples, by McLeod's normalised autocorrelation. A `tolerance` above 0 (up to 1)
/// accepts rougher repetitions.
pub fn period(signal: &[f64], tolerance: f64) -> Option<f64> {
    let likeness = likeness_by_shift(signal)?;
    let start = likeness.iter().position(|&value| value < 0.0)?;
    let is_peak = |&i: &usize| likeness[i] > likeness[i - 1] && likeness[i] >= likeness[i + 1];
    let summit = |i: usize| {
        let (before, at, after) = (likeness[i - 1], likeness[i], likeness[i + 1]);
        let exact = at > 1.0 - 1e-9;
        let offset = if exact { 0.0 } else { 0.5 * (before - after) / (before - 2.0 * at + after) };
        (i as f64 + offset, at - 0.25 * (before - after) * offset)
    };
    let peaks: Vec<_> = (start.max(1)..likeness.len() - 1).filter(is_peak).map(summit).collect();
    let best = peaks.iter().fold(0.0, |best: f64, peak| best.max(peak.1)).min(1.0);
    let needed = (NEAR_BEST * best).max(LEAST_LIKENESS) * (1.0 - tolerance.clamp(0.0, 1.0));
    peaks.into_iter().find(|peak| peak.1 > needed).map(|peak| peak.0)
}

/// For each shift, how much the signal resembles its shifted self, from -1 to 1.
fn likeness_by_shift(signal: &[f64]) -> Option<Vec<f64>> {
    let count = signal.len();
    let mean = signal.iter().sum::<f64>() / count as f64;
    let centred: Vec<f64> = signal.iter().map(|sample| sample - mean).collect();
    let mut energy = 2.0 * centred.iter().map(|sample| sample * sample).sum::<f64>();
    if !energy.is_normal() || energy < 1e-20 * mean * mean {
        return None;
    }
    let size = (2 * count).next_power_of_two();
    let power: Vec<f64> =
        fft::transform(&centred, size).iter().map(|(re, im)| re * re + im * im).collect();
    let products = fft::transform(&power, size);
    let floor = energy * 1e-6;
    let at = |shift: usize| {
        let value = 2.0 * products[shift].0 / size as f64 / energy.max(floor);
        let (first, last) = (centred[shift], centred[count - 1 - shift]);
        energy -= first * first + last * last;
        value
    };
    // Longer shifts leave too little overlap to judge.
    Some((0..count - count.div_ceil(8)).map(at).collect())
}

/// The number of maxima above `threshold`, ignoring ripples no larger than `ripple`.
pub fn count_peaks(signal: &[f64], threshold: f64, ripple: f64) -> usize {
    let (mut count, mut rising) = (0, false);
    let mut extreme = signal.first().copied().unwrap_or_default();
    for &sample in signal {
        let retreat = if rising { extreme - sample } else { sample - extreme };
        if retreat > ripple {
            count += usize::from(rising && extreme > threshold);
            (rising, extreme) = (!rising, sample);
        } else if retreat < 0.0 {
            extreme = sample;
        }
    }
    count
}

/// Cuts the range of values into `slices` equal parts and gives, for each in rising order, the
/// indices of its lowest and highest samples. An empty slice repeats the last sample below it.
pub fn extrema_by_level(signal: &[f64], slices: usize) -> Vec<(usize, usize)> {
    let (low, high) = range(signal);
    let mut found = vec![None::<(usize, usize)>; slices];
    for (i, &sample) in signal.iter().enumerate() {
        let slice = (((sample - low) / (high - low) * slices as f64) as usize).min(slices - 1);
        let (lowest, highest) = found[slice].get_or_insert((i, i));
        if sample < signal[*lowest] {
            *lowest = i;
        }
        if sample > signal[*highest] {
            *highest = i;
        }
    }
    let mut below = 0;
    let fill = |slice: Option<(usize, usize)>| {
        let pair = slice.unwrap_or((below, below));
        below = pair.1;
        pair
    };
    found.into_iter().map(fill).collect()
}

/// The least and greatest samples; zeros when there is none.
pub fn range(signal: &[f64]) -> (f64, f64) {
    let first = signal.first().copied().unwrap_or_default();
    signal.iter().fold((first, first), |(low, high), &sample| (low.min(sample), high.max(sample)))
}

/// The mean frequency in Hz and the mean amplitude of each 25th of a second.
pub fn stock(sound: &Sound) -> Vec<[f64; 2]> {
    let rate = sound.rate() as usize;
    let samples = sound.mono();
    let measure = |slice: usize| {
        let end = ((slice + 1) * rate / STOCK_RATE).min(samples.len());
        let slice: Vec<f64> =
            samples[slice * rate / STOCK_RATE..end].iter().map(|&s| f64::from(s)).collect();
        [crossings_per_sample(&slice) * rate as f64, mean_amplitude(&slice)]
    };
    (0..(samples.len() * STOCK_RATE).div_ceil(rate)).map(measure).collect()
}

fn crossings_per_sample(signal: &[f64]) -> f64 {
    let rises = signal.windows(2).enumerate().filter(|(_, pair)| pair[0] <= 0.0 && pair[1] > 0.0);
    let times: Vec<f64> = rises.map(|(i, pair)| i as f64 + pair[0] / (pair[0] - pair[1])).collect();
    match times.as_slice() {
        [first, .., last] => (times.len() - 1) as f64 / (last - first),
        _ => 0.0,
    }
}
