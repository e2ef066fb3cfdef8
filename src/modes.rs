//! The ways to run a program: in a window, headless, rendered, or only checked.

use std::path::PathBuf;

use pappus_engine::internal;
use pappus_files::{Gate, Permissions};
use pappus_lang::{Error, Interpreter, Result};
use pappus_live::{RendererChoice, Window, WindowOptions};
use pappus_render::Samples;
use pappus_world::{Host, Microphone, Settings, Stop, log};

use crate::arguments::{Options, RendererKind};
use crate::headless::Headless;
use crate::output::{Destination, Output};
use crate::program::Program;
use crate::setup::{Content, Setup};

/// Room for the deepest nesting that the language's limits allow, in a build without optimisation.
const STACK_BYTES: usize = 64 << 20;

/// What `render` writes when neither the command line nor the program says.
const RENDERED_FRAMES: u64 = 250;

fn on_large_stack(work: impl FnOnce() -> Result<()> + Send) -> Result<()> {
    // There the main thread's 8 MB are enough, and staying on it shortens start-up.
    if cfg!(unix) {
        return work();
    }
    std::thread::scope(|scope| {
        let worker =
            std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work)?;
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Runs `program`, or with none the prompt.
pub fn run(program: Option<Program>, options: Options) -> Result<()> {
    if options.headless && program.is_some() {
        return on_large_stack(|| {
            play(Setup::new(program.as_ref(), &options, Samples::One)?, program.as_ref(), None)
        });
    }
    let stop = Stop::default();
    let window_options = WindowOptions {
        title: program.as_ref().map_or("Pappus".into(), Program::title),
        renderer: match options.renderer {
            None => RendererChoice::Automatic,
            Some(RendererKind::Cpu) => RendererChoice::Cpu,
            Some(RendererKind::Gpu) => RendererChoice::Gpu,
        },
        kiosk: options.live.kiosk,
        stop: stop.clone(),
    };
    pappus_live::with_window(window_options, STACK_BYTES, move |window| {
        let mut setup = Setup::with_stop(program.as_ref(), &options, Samples::Four, stop)?;
        setup.shows_stats = true;
        setup.settings.speaker = true;
        if options.audio_in.is_none() {
            setup.settings.microphone = Microphone::Real;
        }
        play(setup, program.as_ref(), Some(&window))
    })?
}

fn play(setup: Setup, program: Option<&Program>, window: Option<&Window>) -> Result<()> {
    let (options, stop) = (setup.options, setup.settings.stop.clone());
    let host = || -> Result<Box<dyn Host>> {
        let terminal = Box::new(Headless::with(options, None, &stop)?);
        Ok(match window {
            Some(window) => window.host(terminal),
            None => terminal,
        })
    };
    match (program, window) {
        (Some(Program::File(path)), _)
            if options.live.watch && matches!(setup.content, Content::Script(_)) =>
        {
            let settings = setup.settings.clone();
            let setup = std::cell::RefCell::new(setup);
            pappus_live::watch(path, options.live.launch.as_deref(), &settings, window, |wrap| {
                setup.borrow_mut().world(wrap(host()?))
            })
        }
        _ if options.live.watch => Err(Error::new("`--watch` needs a .func file to watch")),
        (None, Some(window)) => setup.run(host()?, |world| pappus_live::prompt(world, window)),
        (_, Some(_)) => setup.run(host()?, pappus_live::linger),
        (_, None) => setup.run(host()?, |_| Ok(())),
    }
}

pub fn render(program: &Program, destination: &Destination, options: &Options) -> Result<()> {
    on_large_stack(|| {
        let mut setup = Setup::new(Some(program), options, Samples::Four)?;
        let settings = &mut setup.settings;
        settings.keeps_sound = destination.has_sound();
        settings.default_frames = match &setup.content {
            _ if options.replay.is_some() => None,
            Content::Movie(movie) => Some(movie.frame_count.into()),
            _ => Some(RENDERED_FRAMES),
        };
        settings.gate.set_output(destination.test_of_paths(&settings.gate)?)?;
        let first = options.frames.map_or(1, |frames| frames.first);
        let output = Output::new(
            destination,
            first,
            settings.frames.or(settings.default_frames),
            settings.size,
        )?;
        let host = Headless::with(options, Some(output), &settings.stop)?;
        setup.run(Box::new(host), |_| Ok(()))
    })
}

pub fn check(files: &[PathBuf]) -> Result<()> {
    on_large_stack(|| {
        let mut failures = 0;
        for file in files {
            match warnings(&Program::file_or_demo(file.clone())) {
                Ok(warnings) => {
                    warnings.iter().for_each(|warning| log(format_args!("{warning}\n")))
                }
                Err(error) => {
                    log(format_args!("{error}\n"));
                    failures += 1;
                }
            }
        }
        match failures {
            0 => Ok(()),
            _ => Err(Error::new(format!("{failures} of {} files cannot run", files.len()))),
        }
    })
}

fn warnings(program: &Program) -> Result<Vec<String>> {
    match program.content()? {
        Content::Script(source) => {
            let gate = Gate::new("", program.folder(), Permissions::default());
            let mut world = internal::world(
                Settings { gate, ..Settings::default() },
                Box::new(Headless::new()),
            );
            Ok(world.check_source(source)?.warnings.iter().map(Error::to_string).collect())
        }
        Content::Movie(movie) => {
            Ok(movie.warnings.iter().map(|warning| format!("warning: {warning}")).collect())
        }
        Content::Nothing => Ok(Vec::new()),
    }
}
