//! Ordinary programs at two sizes: ten times the job should take about ten times as long.

use crate::harness::{Bench, Result};

const AT_MOST: f64 = 15.0;

const PUT: &str = "put(list, cell) { list ,= cell; return list; } \
                   write(list, at) { list[at] = 1; return list; } x = NIL;";
const LIST: &str = "x = [0, N];";
const SHEET: &str = "grid(1) secx(100) secy(N/100);";
const BALL: &str = "ball(1) secx(100) secy(N/100); generate col alea fac vol(1);";
const STAR: &str = "p = NIL; for (i = 1, N) { a = 2*PI*i/N; r = i%2 ? 100 : 200; \
                    p ,= r*cos(a), r*sin(a), 0; } vol(1) poi(p) fac([1,N]);";
const SHEETS: &str =
    "k = int(sqrt(N)); grid(1) secx(k) secy(k); grid(2) secx(k) secy(k) poi(0,0,35);";
const BALL_AND_SHEET: &str =
    "k = int(sqrt(N)); ball(1) secx(k) secy(k); grid(2) secx(k) secy(k) poi(0,0,135);";
const MEET: &str = "mass vol(1,2) = 1; speed vol(1) = 0,0,10; yes dynamic collision; \
                    for (i = 1, 2) { exec dynamic; collision vol(1) vol(2) dist(20); }";
const CUT: &str = "$NF triangulate vol(1);";

/// Each with its smaller size `N`, what it starts from, and what it does.
const WORKLOADS: [(&str, usize, &str, &str); 14] = [
    ("`x = i,x`", 200_000, PUT, "for (i = 1, N) x = i,x;"),
    ("appending through a function", 200_000, PUT, "for (i = 1, N) x = put(x, i);"),
    ("writing through a function", 200_000, PUT, "x[N] = 0; for (i = 1, N) x = write(x, i);"),
    ("a queue", 200_000, LIST, "for (i = 1, N) x = x[1, N], i;"),
    ("`tran normal fac`", 20_000, SHEET, "for (i = 1, NF vol(1)) tran(.1) normal fac(i) vol(1);"),
    ("`tran normal vertex`", 20_000, BALL, "for (i = 1, N) tran(.1) normal vertex(i) vol(1);"),
    (
        "`poi`, then `CG` and `radius`",
        20_000,
        BALL,
        "for (i = 1, N) { poi(i) vol(1) *= 1.01; x = CG vol(1), radius vol(1); }",
    ),
    ("`rem fac`, the last", 50_000, SHEET, "while (NF vol(1)) rem fac(NF vol(1)) vol(1);"),
    ("`rem fac`, the first, coloured", 50_000, BALL, "while (NF vol(1)) rem fac(1) vol(1);"),
    ("triangles of a star", 30_000, STAR, CUT),
    ("triangles of a disc", 60_000, "vol(1) arc(200, 0, 2*PI, N);", CUT),
    ("two sheets meet with `dist`", 10_000, SHEETS, MEET),
    ("a ball meets a sheet", 3000, BALL_AND_SHEET, MEET),
    (
        "particles collide from one point",
        20_000,
        "vol(1) particle NP(N) alea speed(5) radius(2); mass vol(1) = 1;",
        "yes dynamic collision; for (i = 1, 3) { exec dynamic; collision vol(1) vol(1); }",
    ),
];

pub fn run(bench: &mut Bench) -> Result<()> {
    for (name, small, start, work) in WORKLOADS {
        bench.race(&format!("{name}, {}", 10 * small), &small.to_string(), AT_MOST, |bench| {
            let time = |code: &str| bench.run(&mut bench.pappus(&["eval", code])).map(|run| run.0);
            let idle = time("1;")?;
            let sized = |size: usize| time(&format!("N = {size}; {start} {work}"));
            Ok((sized(10 * small)? - idle, sized(small)? - idle))
        })?;
    }
    Ok(())
}
