//! Any bytes, given to the reader of each stored format. What loads is then used.
#![no_main]

use std::cell::RefCell;
use std::time::Duration;

use pappus_engine::internal;
use pappus_files::{Gate, Permissions};
use pappus_lang::{Interpreter, Source};
use pappus_world::{Journal, World};

/// The start of a file, the name that it is given, and programs that read it. A file goes to the
/// first row that it starts like.
const READERS: [(&[u8], &str, &[&str]); 10] = [
    (b"PAPPUSDT", "a.anyflo", &[r#"read("a.anyflo") format("anyflo")"#]),
    (b"PAPPUSVR", "a.var", &[r#"read var("a"); edit var; rem var"#]),
    (
        b"PAPPUSNN",
        "a.res",
        &[r#"read network("a"); validate motif(0,1) network(1); validate(1) network(1)"#],
    ),
    (
        SCENE_MAGIC,
        "a.world",
        &[
            r#"read world("a"); yes illum dynamic anc collision ext frac motif shadow texture traj field;
             interaction; write world("b")"#,
        ],
    ),
    (b"PAPPUSTO", "a.sto", &[r#"cube(1); interaction play("a") vol; interaction"#]),
    (b"PAPPUS-ADD", "a.add", &[r#"read("a.add") write("unpacked") add"#]),
    (b"PAPPUSZB", "a.zbuf", &[r#"read zbuf("a"); cube(1); yes illum; displ vol; pixel(1,1)"#]),
    (b"PAPPUSRC", "a.rec", &[]),
    (b"\x89PAPIMA", "a.ima", &[r#"read image(1) name("a.ima"); displ image(1)"#]),
    (
        b"",
        "a.cap",
        &[
            r#"read matrix("a.cap")"#,
            r#"message(1) read("a.cap")"#,
            r#"interaction play device name("a"); interaction"#,
            r#"read path(1) name("a.cap"); fill path(1); stroke path(1)"#,
            r#"read brush(1) name("a.cap"); path(1) poi(0,0, 9,0, 0,9) close; fill path(1) brush(1)"#,
            r#"read maestro(1) name("a.cap"); displ maestro(1); interaction"#,
        ],
    ),
];

/// Where the checksum of a stored file is, and where what it covers starts.
const CHECKSUM: std::ops::Range<usize> = 12..16;

const SCENE_MAGIC: &[u8] = b"PAPPUSSC";
const PATIENCE: Duration = Duration::from_millis(500);

/// The world is kept from one input to the next, since declaring its commands takes long.
const FRESH_START: &str = "rem var; rem func; rem type; ini interaction; ini graphic";

thread_local! {
    static WORLD: RefCell<World> =
        RefCell::new(pappus_fuzz::world(internal::registry(), "".as_ref()));
}

/// Puts the checksums right, or hardly any input would get past them.
fn seal(name: &str, bytes: &mut [u8]) {
    if name == "a.rec" {
        let mut rest = bytes.get_mut(12..).unwrap_or_default();
        while let Some((head, after)) = rest.split_first_chunk_mut::<8>() {
            let length = u32::from_le_bytes([head[0], head[1], head[2], head[3]]) as usize;
            let Some((body, next)) = after.split_at_mut_checked(length) else { return };
            head[4..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
            rest = next;
        }
    } else if !["a.add", "a.ima", "a.cap"].contains(&name) && bytes.len() >= CHECKSUM.end {
        let checksum = crc32fast::hash(&bytes[CHECKSUM.end..]);
        bytes[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
    }
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    let is_world = data[..size].starts_with(SCENE_MAGIC) && !seed.is_multiple_of(3);
    let changed = is_world.then(|| pappus_fuzz::sections::mutate(&data[..size], seed)).flatten();
    match changed.filter(|changed| changed.len() <= max_size) {
        Some(changed) => {
            data[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(&(_, name, programs)) = READERS.iter().find(|(start, ..)| input.starts_with(start))
    else {
        return;
    };
    let mut bytes = input.to_vec();
    seal(name, &mut bytes);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    if let Ok((journal, _)) = Journal::replay(&path) {
        // A recording may hold typed code, so it is played into a world with no commands.
        let mut bare = pappus_fuzz::world(Default::default(), folder.path());
        let _watch = pappus_fuzz::stop_after(PATIENCE, &bare);
        let _ = bare.start_journal(journal).and_then(|()| bare.launch());
    }
    WORLD.with_borrow_mut(|world| {
        world.settings.gate = Gate::new(folder.path(), folder.path(), Permissions::default());
        let _watch = pappus_fuzz::stop_after(PATIENCE, world);
        for program in programs {
            world.machine.clear_aliases();
            world.machine.clear_phrases();
            world.settings.stop.clear();
            world.run_text("fuzz", FRESH_START).unwrap();
            // A phrase that does not compile would leave its reader untried.
            world.check_source(Source::new("fuzz", *program)).unwrap();
            world.settings.frames = Some(world.clock.turn + 2);
            if let Err(error) = world.run_text("fuzz", program) {
                drop(error.to_string());
            }
        }
    });
});
