//! Tests of whole runs of the `pappus` command.

#[cfg(target_os = "linux")]
mod running;
mod support;

mod command_line;
mod dynamics;
mod examples;
mod files;
mod geometry;
mod gpu;
#[cfg(target_os = "linux")]
mod hardship;
mod images;
#[cfg(target_os = "linux")]
mod interruptions;
mod learning;
mod limits;
mod live;
mod output;
mod overwriting;
mod replay;
mod replayed_files;
mod sound;
mod unattended;
mod vector;
mod worlds;
