//! Pieces that run for a long time.

use pappus_lang::Result;
use pappus_world::{Host, Settings};

use crate::running::{Running, pappus};
use crate::support::Folder;

#[test]
fn memory_levels_off_when_objects_come_and_go_on_every_frame() {
    let folder = Folder::new();
    folder.write(
        "piece.func",
        r#"own(){ static n = 0; n++; }
        f(){
            ball(time) secx(8) secy(5); mass vol(time) = 1; local(0) vol(time) = "own";
            image(time) dim(16,16); message(time) name("m",time); scale("s",time) poi(900,900);
            if(time > 1) { rem vol(time-1); rem image(time-1); rem message(time-1); }
            if(time == 2500 || time == 7500) { $"pause\n"; input; }
        }
        yes illum dynamic local; interaction func(1,"f");"#,
    );
    let arguments = ["run", "piece.func", "--headless", "--size", "16x16"];
    let mut running = Running::start(pappus(&folder, &arguments).env("RAYON_NUM_THREADS", "1"));
    let [early, late] = [(); 2].map(|()| {
        running.expect("pause");
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", running.child.id())).unwrap();
        running.send("0");
        let line = status.lines().find(|line| line.starts_with("RssAnon:")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()
    });
    assert!(late < early + 500, "from {early} kB to {late} kB in 5,000 frames");
}

struct Quiet;

impl Host for Quiet {
    fn print(&mut self, _: &str) -> Result<()> {
        Ok(())
    }
}

#[test]
fn motion_is_as_smooth_on_day_30_as_on_day_1() {
    let settings = Settings { size: (8, 8), stepped: true, ..Settings::default() };
    let mut world = pappus_engine::internal::world(settings, Box::new(Quiet));
    let program = r#"vol(1) poi(100,0,0, -100,0,0);
        f(){ roty(time/100) matrix vol(1); } interaction func(1,"f");"#;
    world.run_text("piece", program).unwrap();
    // A point 100 from the axis that turns by 0.01 moves along a chord of this length.
    let chord = 200.0 * 0.005_f64.sin();
    for first in [0, 30 * 86_400 * 25] {
        (world.clock.frame, world.clock.turn) = (first, first);
        let mut next = || {
            assert!(world.step().unwrap());
            world.run_text("probe", "poi(1) matrix vol(1)").unwrap().cells().to_vec()
        };
        let places: Vec<_> = (0..20).map(|_| next()).collect();
        for pair in places.windows(2) {
            let step = (pair[1][0] - pair[0][0]).hypot(pair[1][2] - pair[0][2]);
            assert!((step - chord).abs() < 1e-3, "{step} from frame {first}");
        }
    }
}

#[test]
fn ctrl_c_stops_an_endless_loop_and_finishes_its_files() {
    let folder = Folder::new();
    let program = r#"f(){ if(time == 6) { write("x") name("stuck"); while(1){} } }
        interaction write("f.png"); interaction func(1,"f");"#;
    let mut running = Running::start(&mut pappus(&folder, &["eval", program, "--size", "320x200"]));
    crate::running::eventually(|| folder.path("stuck").exists().then_some(())).unwrap();
    running.interrupt();
    running.end();
    assert_eq!(folder.picture("f0005.png").dimensions(), (320, 200));
}
