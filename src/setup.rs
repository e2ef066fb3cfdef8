//! Setting a world up from the command line, and running a program in it.

use std::time::Duration;

use pappus_engine::internal::{self, MovieLaunch};
use pappus_files::{Gate, Permissions};
use pappus_lang::{Interpreter, Result, Source};
use pappus_render::Samples;
use pappus_world::{Header, Host, Journal, Microphone, Settings, Stats, Stop, World, log};

use crate::arguments::Options;
use crate::headless::Headless;
use crate::program::Program;
use crate::recordings::{self, RecordingFile};
use crate::{kiosk, memory, signals, stats};

/// A program once its file is read.
pub enum Content {
    Script(Source),
    Movie(MovieLaunch),
    /// The prompt starts with nothing.
    Nothing,
}

/// All that a run needs but its host.
pub struct Setup<'a> {
    pub options: &'a Options,
    pub settings: Settings,
    pub content: Content,
    /// Whether the times of `--stats` are drawn over the picture too.
    pub shows_stats: bool,
    replay: Option<Journal>,
}

impl<'a> Setup<'a> {
    /// `samples` serves unless `--antialias` or a recording says otherwise.
    pub fn new(program: Option<&Program>, options: &'a Options, samples: Samples) -> Result<Self> {
        Self::with_stop(program, options, samples, Stop::default())
    }

    /// As [`Setup::new`], sharing the handle that ends the run.
    pub fn with_stop(
        program: Option<&Program>,
        options: &'a Options,
        samples: Samples,
        stop: Stop,
    ) -> Result<Self> {
        let content = program.map_or(Ok(Content::Nothing), Program::content)?;
        let permissions = Permissions {
            allow_system: options.allow_system,
            allow_write: options.allow_write.clone(),
            allow_net: options.allow_net,
        };
        let defaults = Settings::default();
        let natural_size =
            if let Content::Movie(movie) = &content { movie.size } else { defaults.size };
        let settings = Settings {
            size: options.size.unwrap_or(natural_size),
            samples: options.antialias.unwrap_or(samples),
            seed: Some(options.seed.unwrap_or_else(World::fresh_seed)),
            frames: options.frames.map(|frames| frames.last),
            gate: Gate::new("", program.map_or("".as_ref(), Program::folder), permissions),
            microphone: options.audio_in.clone().map_or(Microphone::Silence, Microphone::File),
            kiosk: options.live.kiosk,
            keeps_going: options.live.kiosk,
            stop,
            ..defaults
        };
        pappus_render::check_size(settings.size.0, settings.size.1)?;
        let mut setup = Self { options, settings, content, shows_stats: false, replay: None };
        setup.guard_files(program)?;
        setup.open_replay()?;
        setup.listen_for_stop()?;
        Ok(setup)
    }

    /// Keeps every output, the program's own included, off the files that the run is given.
    fn guard_files(&self, program: Option<&Program>) -> Result<()> {
        let (options, gate) = (self.options, &self.settings.gate);
        let inputs = [
            (program.and_then(Program::path), "the program"),
            (options.replay.as_deref(), "the recording that is replayed"),
            (options.events.as_deref(), "the input of `--events`"),
            (options.audio_in.as_deref(), "the input of `--audio-in`"),
        ];
        for (path, what) in inputs {
            path.map(|path| gate.reserve(path, what)).transpose()?;
        }
        if let Some(name) = &options.record {
            let path = recordings::path_of_run(name, options.live.supervised.unwrap_or(0));
            let real = gate.real_path(&path)?;
            gate.check_output(|input| input == real)?;
            recordings::check_replaceable(name)?;
            gate.reserve(&path, "the recording of this run")?;
        }
        if options.live.kiosk {
            gate.keep_spares();
        }
        Ok(())
    }

    fn checksum(&self) -> u32 {
        Header::checksum(if let Content::Script(source) = &self.content {
            source.text()
        } else {
            ""
        })
    }

    fn open_replay(&mut self) -> Result<()> {
        let Some(path) = &self.options.replay else { return Ok(()) };
        let (journal, header) = Journal::replay(path)?;
        pappus_render::check_size(header.size.0, header.size.1)?;
        if header.program != self.checksum() {
            log(format_args!(
                "warning: the program has changed since {} was recorded, so the replay may differ",
                path.display()
            ));
        }
        let (options, settings) = (self.options, &mut self.settings);
        let recorded_samples = if header.samples == 1 { Samples::One } else { Samples::Four };
        settings.samples = options.antialias.unwrap_or(recorded_samples);
        (settings.seed, settings.size, settings.shown_size) =
            (Some(header.seed), header.size, options.size);
        self.replay = Some(journal);
        Ok(())
    }

    /// It comes last, so that a run that is refused moves no earlier recording.
    fn start_recording(&self) -> Result<Option<Journal>> {
        let Some(name) = &self.options.record else { return Ok(None) };
        let (settings, live) = (&self.settings, &self.options.live);
        let header = Header {
            seed: settings.seed.unwrap_or_default(),
            size: settings.size,
            samples: settings.samples.count(),
            program: self.checksum(),
        };
        let limit = self.options.record_limit.or(live.kiosk.then_some(recordings::KIOSK_LIMIT));
        let restarts = live.supervised.unwrap_or(0);
        let journal = RecordingFile::create(name, restarts, limit).and_then(|file| {
            Journal::record(Box::new(file), &recordings::path_of_run(name, restarts), header)
        });
        match journal {
            Err(error) if live.kiosk => {
                log(format_args!(
                    "warning: the piece runs, but is not recorded: {}",
                    error.message()
                ));
                Ok(None)
            }
            journal => journal.map(Some),
        }
    }

    fn listen_for_stop(&self) -> Result<()> {
        let (stop, is_supervised) = (&self.settings.stop, self.options.live.supervised.is_some());
        if is_supervised {
            kiosk::child::follow_supervisor(stop.clone());
            let stop = stop.clone();
            memory::watch(kiosk::child::has_settled, move |cause| {
                kiosk::child::restart(&stop, cause)
            });
        } else {
            memory::watch(|| false, |_| ());
        }
        // It is for the supervisor to decide that a piece has had long enough.
        signals::end_run_on_signal(stop.clone(), !is_supervised)
    }

    /// An empty world around `host`.
    pub fn world(&mut self, host: Box<dyn Host>) -> Result<World> {
        let mut registry = internal::registry();
        if self.options.live.supervised.is_some() {
            kiosk::child::install(&mut registry, Duration::from_secs(self.options.live.watchdog));
        }
        if self.options.stats {
            stats::install(&mut registry, self.shows_stats);
        }
        let mut world = World::new(registry, self.settings.clone(), host);
        if let Some(journal) = self.start_recording()?.or(self.replay.take()) {
            world.start_journal(journal)?;
        }
        world.stats = self.options.stats.then(Stats::default);
        Ok(world)
    }

    /// Runs the program, then `afterwards` if all went well, and completes the output.
    pub fn run(
        mut self,
        host: Box<dyn Host>,
        afterwards: impl FnOnce(&mut World) -> Result<()>,
    ) -> Result<()> {
        let mut world = self.world(host)?;
        let result = self.play(&mut world).and_then(|()| afterwards(&mut world));
        let result = result.or_else(|error| if error.is_stop() { Ok(()) } else { Err(error) });
        if result.is_err() {
            // Half a render must not replace an earlier, whole one.
            world.host = Box::new(Headless::new());
            if world.settings.kiosk {
                kiosk::child::restart_if_mended(&world.settings.gate);
            }
        }
        let finished = world.finish();
        result.and(finished)
    }

    fn play(self, world: &mut World) -> Result<()> {
        match self.content {
            Content::Script(source) => _ = world.run_source(source)?,
            Content::Movie(movie) => {
                movie.show(world)?;
                world.launch()?;
            }
            Content::Nothing => {}
        }
        self.options
            .live
            .launch
            .as_ref()
            .map_or(Ok(()), |call| world.run_text("<lan>", call).map(drop))
    }
}
