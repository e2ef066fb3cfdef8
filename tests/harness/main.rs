//! Runs the script tests and the command table's own checks. `docs/architecture.md` describes them.

mod compare;
mod misuse;
mod pins;
mod reference;
mod sandbox;
mod saving;
mod scripts;
mod table;

use std::path::Path;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn main() {
    if let Some(index) =
        std::env::var(misuse::FORM_VARIABLE).ok().and_then(|index| index.parse().ok())
    {
        return misuse::try_form(index);
    }
    if let Ok(group) = std::env::var(pins::GROUP_VARIABLE) {
        return pins::print_group(&group);
    }
    let arguments = libtest_mimic::Arguments::from_args();
    let trials = [
        pins::trials(),
        scripts::trials(),
        table::trials(),
        reference::trials(),
        saving::trials(),
        misuse::trials(),
    ];
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}
