//! A running ffmpeg, and the threads that read it.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use super::Lens;
use crate::{Error, Result};

/// Bytes that are kept of a line of complaint.
const MAX_COMPLAINT: u64 = 400;

pub(super) struct Decoder {
    process: Child,
    /// The first, which is the cause of the others.
    complaint: Arc<OnceLock<String>>,
    listener: Option<JoinHandle<()>>,
}

impl Decoder {
    /// Starts ffmpeg, and a thread that runs `read` on its output.
    pub fn start(
        lens: &Lens,
        size: (usize, usize),
        read: impl FnOnce(ChildStdout) + Send + 'static,
    ) -> Result<Self> {
        let mut process = Command::new("ffmpeg")
            .args(["-nostdin", "-loglevel", "level+warning"])
            .args(lens.input_arguments())
            .args(lens.output_arguments(size))
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .map_err(|cause| {
                Error::invalid(format!("a camera needs ffmpeg on the PATH: {cause}"))
            })?;
        let (output, errors) = (process.stdout.take(), process.stderr.take());
        let mut decoder = Self { process, complaint: Arc::default(), listener: None };
        let (Some(output), Some(errors)) = (output, errors) else { return Ok(decoder) };
        std::thread::Builder::new().name("camera".into()).spawn(|| read(output))?;
        let complaint = Arc::clone(&decoder.complaint);
        decoder.listener = Some(std::thread::Builder::new().spawn(move || {
            let mut errors = BufReader::new(errors);
            if let Some(first) = first_complaint(&mut errors) {
                let _ = complaint.set(first);
            }
            let _ = io::copy(&mut errors, &mut io::sink());
        })?);
        Ok(decoder)
    }

    /// What ffmpeg has found wrong with its input so far.
    pub fn complaint(&self) -> Option<&str> {
        self.complaint.get().map(String::as_str)
    }

    pub fn failure(mut self) -> Error {
        let _ = self.process.kill();
        let _ = self.listener.take().map(JoinHandle::join);
        Error::invalid(format!(
            "ffmpeg gives no picture: {}",
            self.complaint().unwrap_or("it ended")
        ))
    }
}

impl Drop for Decoder {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Without the memory address that starts it, which would make each retry a new warning.
fn first_complaint(log: &mut impl BufRead) -> Option<String> {
    loop {
        let mut line = Vec::new();
        log.take(MAX_COMPLAINT).read_until(b'\n', &mut line).ok().filter(|&size| size > 0)?;
        let line = String::from_utf8_lossy(&line);
        let after = |level| Some(line.split_once(level)?.1.trim());
        let damage = after("[warning] ").filter(|text| text.contains("corrupt"));
        if let Some(text) = after("[error] ").or(after("[fatal] ")).or(damage) {
            return Some(text.into());
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_complaint_is_an_error_or_damage_and_has_no_address() {
        let first = |log: &str| super::first_complaint(&mut log.as_bytes());
        let remark = "[swscaler @ 0x55] [warning] deprecated pixel format used\n";
        assert_eq!(first(remark), None);
        for (level, text) in [("error", "Cannot open video device"), ("warning", "Packet corrupt")]
        {
            let log = format!("{remark}[v4l2 @ 0x56] [{level}] {text}\n[error] more\n");
            assert_eq!(first(&log).unwrap(), text);
        }
    }
}
