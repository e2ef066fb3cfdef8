//! Long lists keep value semantics, and changing one copies little.

use proptest::prelude::*;

use super::draft::Cell;
use super::list::COPIED;
use super::{Selection, Value};
use crate::{Error, Interpreter, Machine, Result, Source, Table};

struct Host(Machine<Host>);

impl Interpreter for Host {
    fn machine(&mut self) -> &mut Machine<Self> {
        &mut self.0
    }

    fn print(&mut self, _: &Value) -> Result<()> {
        Ok(())
    }

    fn include(&mut self, name: &str, _: &str) -> Result<Source> {
        Ok(Source::new(name, ""))
    }
}

impl Host {
    fn new() -> Self {
        let mut table = Table::default();
        table.form("dim(x)").maths().pure(|[list]| Ok(list.value().len()));
        table.form("refuse").run(|_, []| Err::<(), _>(Error::new("refused")));
        Self(Machine::new(table, Default::default()))
    }

    fn run(&mut self, code: &str) -> Result<Value> {
        self.run_source(Source::new("test", code))
    }
}

const FUNCTIONS: &str = "
    same(cell) { return cell; }
    put(list, cell) { list ,= cell; return list; }
    after(list, cell) { return list, cell; }
    before(cell, list) { return cell, list; }
    twice(list, cell) { list ,= cell; return put(list, list[dim(list)-1]); }
    write(list, at, cell) { list[at] = cell; return list; }
    swap(list, a, b) { t = list[a]; list[a] = list[b]; list[b] = t; return list; }
    rest(list) { return list[1, dim(list)-1]; }";

#[test]
fn changing_a_list_in_a_loop_copies_it_only_a_few_times() {
    const TURNS: usize = 4000;
    let (first, last, old) = (1.0, TURNS as f64, 0.0);
    // Each with the length and the ends that it leaves, from 8,000 zeros.
    let statements = [
        ("x = x, same(i)", 12_000, [old, last]),
        ("x = i, x", 12_000, [last, old]),
        ("x = \"a\", x, i", 16_000, [97.0, last]),
        ("x = i % 2 ? (x, i) : x", 10_000, [old, last - 1.0]),
        ("x = put(x, i)", 12_000, [old, last]),
        ("x = after(after(x, i), i)", 16_000, [old, last]),
        ("x = before(i, x)", 12_000, [last, old]),
        ("x = twice(x, i)", 16_000, [old, last]),
        ("y = put(x, i); x = y", 12_000, [old, last]),
        ("x = write(x, i - 1, i)", 8000, [first, old]),
        ("x[0] = i; x = swap(x, 0, 7999)", 8000, [last - 1.0, last]),
        ("x = x[1, dim(x)-1], i", 8000, [old, last]),
        ("x ,= i; x = rest(x)", 8000, [old, last]),
        ("x = x[0, dim(x)-2]", 4000, [old, old]),
    ];
    for (statement, length, ends) in statements {
        for declaration in ["", "extern x;", "static x;", "local x;"] {
            let mut host = Host::new();
            COPIED.set(0);
            let body = format!("x = NIL; x[7999] = 0; for (i = 1, {TURNS}) {{ {statement}; }}");
            let code = format!("{FUNCTIONS} f() {{ {declaration} {body} return x; }} f()");
            let list = host.run(&code).unwrap();
            assert_eq!((list.len(), [0, length - 1].map(|at| list.cells()[at])), (length, ends));
            assert!(COPIED.get() < 100_000, "{declaration} {statement}: {}", COPIED.get());
        }
    }
}

#[test]
fn an_error_in_a_call_leaves_the_callers_list_as_it_was() {
    let mut host = Host::new();
    host.run("x = [1, 5000]; spoil(list) { list[7] = 0; list = 0, list, 0; refuse; }").unwrap();
    assert!(host.run("x = spoil(x);").is_err());
    assert_eq!(host.run("x == [1, 5000]").unwrap().cells(), [1.0]);
}

#[derive(Clone, Debug)]
enum Step {
    CopyFrom(usize),
    Append(Vec<Cell>),
    Prepend(Vec<Cell>),
    /// At a distance from the end, which may be past it.
    Write(isize, Cell),
    /// This many cells go from each end.
    Trim(usize, usize),
    ReadNear(usize),
    ReadAll,
    Settle,
}

fn step() -> impl Strategy<Value = Step> {
    let cell = || (1..100_u8, any::<bool>()).prop_map(|(code, mark)| (f64::from(code), mark));
    let cells = || prop::collection::vec(cell(), 0..6);
    prop_oneof![
        3 => (0..3_usize).prop_map(Step::CopyFrom),
        3 => cells().prop_map(Step::Append),
        3 => cells().prop_map(Step::Prepend),
        3 => (prop_oneof![-5..5_isize, -3000..0_isize], cell())
            .prop_map(|(at, cell)| Step::Write(at, cell)),
        3 => (0..6_usize, 0..6_usize).prop_map(|(front, back)| Step::Trim(front, back)),
        1 => (0..400_usize, 0..400_usize).prop_map(|(front, back)| Step::Trim(front, back)),
        2 => (0..8_usize).prop_map(Step::ReadNear),
        1 => Just(Step::ReadAll),
        1 => Just(Step::Settle),
    ]
}

fn take(step: Step, value: &mut Value, model: &mut Vec<Cell>) {
    let marked = |value: &Value| value.marked().collect::<Vec<_>>();
    match step {
        Step::CopyFrom(_) => {}
        Step::Append(cells) => {
            value.join(&mut Value::from_marked(cells.clone())).unwrap();
            model.extend(cells);
        }
        Step::Prepend(cells) => {
            let mut tail = std::mem::replace(value, Value::from_marked(cells.clone()));
            value.join(&mut tail).unwrap();
            model.splice(..0, cells);
        }
        Step::Write(offset, cell) => {
            let index = model.len().saturating_add_signed(offset);
            value.assign(Selection::Each(&[index as f64]), 1, &Value::from_marked([cell])).unwrap();
            model.resize(model.len().max(index + 1), (0.0, false));
            model[index] = cell;
        }
        Step::Trim(front, back) if front + back < model.len() => {
            let last = model.len() - back - 1;
            *value = value.select(Selection::Between(front as f64, last as f64), 1).unwrap();
            *model = model[front..=last].to_vec();
        }
        Step::ReadNear(end) if end < model.len() => {
            let indices = [end, model.len() - 1 - end];
            let read = value.select(Selection::Each(&indices.map(|at| at as f64)), 1).unwrap();
            assert_eq!(marked(&read), indices.map(|at| model[at]));
        }
        Step::Settle => value.settle(),
        _ => {
            assert_eq!(marked(value), *model);
            assert_eq!(value.has_text(), model.iter().any(|cell| cell.1));
        }
    }
    assert_eq!(value.len(), model.len());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn shared_lists_behave_as_separate_copies(
        length in 500..3000_u32,
        steps in prop::collection::vec((0..3_usize, step()), 0..120),
    ) {
        let start: Vec<Cell> = (0..length).map(|cell| (f64::from(cell), false)).collect();
        let mut values = vec![Value::from_marked(start.clone()); 3];
        let mut models = vec![start; 3];
        for (at, step) in steps {
            if let Step::CopyFrom(from) = step {
                (values[at], models[at]) = (values[from].clone(), models[from].clone());
            }
            take(step, &mut values[at], &mut models[at]);
        }
        for (value, model) in values.iter_mut().zip(&mut models) {
            take(Step::ReadAll, value, model);
        }
    }
}
