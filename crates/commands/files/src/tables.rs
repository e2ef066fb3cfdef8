//! Numbers and options written as text.

use std::path::Path;

use pappus_files::table::Table;
use pappus_files::{append, text, write_atomic};
use pappus_world::arguments::existing_file;
use pappus_world::prelude::*;

use crate::text_value;

/// The count, columns and rows of the matrices read last.
#[derive(Default)]
struct MatrixShape(Option<[usize; 3]>);

pub fn install(registry: &mut Registry) {
    registry
        .form("read ascii(file)")
        .summary(
            "The numbers written in a text file. Spaces, tabs, commas, or semicolons with decimal \
             commas may part them, under a title or a header. A file with no digit gives its text.",
        )
        .example(r#"write("x;y\n0,5;2")name("a.csv"); $read ascii("a.csv");"#, "0.5 2")
        .run(|world, [name]| {
            let path = existing_file(world, name)?;
            let text = text::read(&path)?;
            if !text.contains(|c: char| c.is_ascii_digit()) {
                return text_value(if text.trim().is_empty() { "" } else { &text });
            }
            Value::from_file(Table::parse(&text).map_err(|e| e.in_file(path))?.numbers().to_vec())
        });
    registry
        .form("write(numbers) ascii(columns=1?) name(file) [add]")
        .summary("Writes numbers as text, `columns` to a line, losing no digit. `add` appends.")
        .example(r#"write[1,4]ascii(2)name("a"); $read("a")number(2);"#, "3 4")
        .run(|world, [numbers, columns, name, add]| {
            let path = world.destination(&name.text()?, add)?;
            let text = table_text(numbers.list()?, side(columns, columns.number()?)?, usize::MAX)?;
            Ok(if add.is_present() {
                append(&path, text.as_bytes())
            } else {
                write_atomic(path, text)
            }?)
        });
    registry
        .form("write(numbers) matrix(columns,rows) name(file)")
        .summary("Writes numbers as matrices of this shape, for `read matrix`.")
        .example(r#"write[1,12]matrix(3,2)name("m"); read matrix("m"); $dim matrix;"#, "2 3 2")
        .run(|world, [numbers, shape, name]| {
            let path = world.settings.gate.writable(&name.text()?)?;
            let &[columns, rows] = shape.list()? else {
                return Err(shape.expected("the numbers of columns and of rows"));
            };
            let (cells, columns, rows) =
                (numbers.list()?, side(shape, columns)?, side(shape, rows)?);
            if cells.is_empty() || !cells.len().is_multiple_of(columns.saturating_mul(rows)) {
                let count = cells.len();
                bail!("{count} numbers do not fill whole matrices of {columns} by {rows}");
            }
            Ok(write_atomic(path, table_text(cells, columns, rows)?)?)
        });
    registry
        .form("read matrix(file)")
        .summary(
            "The numbers of a text file of matrices, row after row. A blank line parts two \
             matrices, which must all have one shape. A faulty file gives `NIL` and a warning \
             that names the line.",
        )
        .example(r#"write("1 2 3\n4 5 6")name("m"); $read matrix("m");"#, "1 2 3 4 5 6")
        .run(|world, [name]| {
            let matrices = read_matrices(&existing_file(world, name)?);
            world.part::<MatrixShape>().0 = matrices.as_ref().ok().map(|(_, shape)| *shape);
            let matrices = matrices.inspect_err(|error| world.warn(error));
            Ok(matrices.ok().map(|(table, _)| table.numbers().to_vec()))
        });
    registry
        .form("dim matrix")
        .summary(
            "The number of matrices that `read matrix` last read, their columns and their rows.",
        )
        .example(r#"write("1 2 3\n4 5 6")name("m"); read matrix("m"); $dim matrix;"#, "1 3 2")
        .run(|world, []| {
            Ok(world.part::<MatrixShape>().0.into_iter().flatten().collect::<Value>())
        });
    registry
        .form("read(options) generate(name)")
        .summary(
            "Runs text made of assignments, and gives the value it assigns to `name`, or `NIL`. \
             The program's own variables are left as they were.",
        )
        .example(r#"$read("size=3;tint=1,.5,0")generate("tint");"#, "1 0.5 0")
        .run(|world, [options, name]| option(world, &options.text()?, name.text()?.trim()));
}

fn side(argument: Arg, cell: f64) -> Result<usize> {
    match argument.bounded(cell, "columns or rows", usize::MAX)? {
        0 => Err(argument.expected("at least one column and row")),
        count => Ok(count),
    }
}

/// Lines of `columns` numbers, with a blank line after every `rows` of them but the last.
fn table_text(numbers: &[f64], columns: usize, rows: usize) -> Result<String> {
    let mut text = String::new();
    for (index, row) in numbers.chunks(columns).enumerate() {
        if index > 0 && index.is_multiple_of(rows) {
            text.push('\n');
        }
        for (column, &number) in (1..).zip(row) {
            text += &Value::from(number).to_source();
            text.push(if column == row.len() { '\n' } else { ' ' });
            if text.len() as u64 > text::MAX_TEXT_BYTES {
                return Err(Error::limit("bytes in a text file", text::MAX_TEXT_BYTES));
            }
        }
    }
    Ok(text)
}

fn read_matrices(path: &Path) -> pappus_files::Result<(Table, [usize; 3])> {
    let table = Table::read(path)?;
    let rows: Vec<_> = table.rows().collect();
    let matrices: Vec<_> = rows.chunk_by(|_, next| !next.after_blank).collect();
    let (width, height) = (rows[0].numbers.len(), matrices[0].len());
    for (number, matrix) in (1..).zip(&matrices) {
        let (line, fault) = match matrix.iter().find(|row| row.numbers.len() != width) {
            Some(row) => (row.line, format!("{} columns, not {width}", row.numbers.len())),
            None if matrix.len() == height => continue,
            None => (matrix[0].line, format!("{} rows, not {height}", matrix.len())),
        };
        let cause = format!("matrix {number} has {fault}");
        return Err(pappus_files::Error::new(cause).on_line(line).in_file(path));
    }
    let shape = [matrices.len(), width, height];
    Ok((table, shape))
}

fn option(world: &mut World, options: &str, name: &str) -> Result<Value> {
    let globals = |world: &World| -> Vec<(String, Value)> {
        world.machine.globals().map(|(name, value)| (name.into(), value.clone())).collect()
    };
    // Files of options often have one to a line, with no semicolon.
    let statement = |line: &str| match line.split_once('=') {
        Some((left, _)) if crate::words::is_word(left.trim()) => format!(";{line}\n"),
        _ => format!("{line}\n"),
    };
    let code: String = options.lines().map(statement).collect();
    let before = globals(world);
    world.machine.set_global(name, None);
    let result = world.run_text("<options>", &code);
    let value = world.machine.global(name).cloned();
    globals(world).iter().for_each(|(name, _)| world.machine.set_global(name, None));
    before.into_iter().for_each(|(name, value)| world.machine.set_global(&name, Some(value)));
    result.map(|_| value.into())
}
