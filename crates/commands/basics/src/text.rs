//! Text, printing and typed input.

use pappus_world::prelude::*;

/// Numbers on each line of `edit`, unless `format` says otherwise: one point.
const EDIT_WIDTH: usize = 3;

pub(crate) fn install(registry: &mut Registry) {
    registry
        .form("print(x)")
        .summary("Prints x, as `$x` does. No line end is added.")
        .example(r#"print("x=",1,2.5);"#, "x=1 2.500000")
        .run(|world, [value]| world.print(value.value()));
    registry
        .form("NL")
        .summary("Ends the line of output.")
        .example("$1; NL; $2;", "1\n2")
        .run(|world, []| world.say("\n"));
    registry
        .form("edit(x) [format(n=3)]")
        .summary("Prints x on lines of n numbers each. Text is printed as it is.")
        .example("edit([1,4]) format(2);", "1 2\n3 4")
        .run(|world, [value, format]| {
            let width =
                format.optional(|format| format.count("numbers on a line", u32::MAX as usize))?;
            for part in value.value().parts() {
                match part {
                    Part::Text(text) => world.say_line(text.strip_suffix('\n').unwrap_or(&text))?,
                    Part::Numbers(cells) => {
                        let mut lines = cells.chunks(width.unwrap_or(EDIT_WIDTH).max(1));
                        lines.try_for_each(|line| world.say_line(Value::from(line)))?;
                    }
                }
            }
            Ok(())
        });
    registry
        .form("input(prompt?)")
        .summary(
            "Prints the prompt, reads a line from standard input and gives its value as code. At \
             the end of the input it gives `NIL`.",
        )
        .example(r#"x=input("How many? "); $dim(x);"#, "How many? 0")
        .run(|world, [prompt]| {
            world.print(prompt.value())?;
            match world.read_line()? {
                Some(line) => world.run_text("<input>", &line),
                None => Ok(Value::NIL),
            }
        });
    registry
        .form("string(x)")
        .summary("The text that `$x` would print.")
        .example(r#"s="n",string(12); $s, " ", dim(s);"#, "n12 3")
        .maths()
        .pure(|[value]| {
            // Most numbers take several characters.
            Value::check_length(value.value().len().saturating_mul(if value.value().has_text() {
                1
            } else {
                10
            }))?;
            Ok(value.value().to_string())
        });
    registry
        .form("ascii(x)")
        .summary("Turns codes into characters, and characters into their codes. Codes are Unicode.")
        .example(r#"$ascii(72,105), " ", ascii("A");"#, "Hi 65")
        .maths()
        .pure(|[cells]| {
            let is_code =
                |cell: f64| f64::from(cell as u32) == cell && char::from_u32(cell as u32).is_some();
            if !cells.value().cells().iter().all(|&cell| is_code(cell)) {
                return Err(cells.expected("character codes"));
            }
            Ok(Value::from_marked(
                cells.value().marked().map(|(cell, is_character)| (cell, !is_character)),
            ))
        });
    registry
        .form("float(text)")
        .summary(
            "The numbers written in a text, with spaces, commas or semicolons between them. `NIL` \
             if it holds anything else.",
        )
        .example(r#"$float("2.5, -1")*2, dim(float("two"));"#, "5 -2 0")
        .maths()
        .pure(|[text]| {
            let text = text.text()?;
            let words = text
                .split(|c: char| c.is_whitespace() || c == ',' || c == ';')
                .filter(|word| !word.is_empty());
            Ok(words
                .map(|word| word.parse::<f64>().ok().filter(|x| x.is_finite()))
                .collect::<Option<Vec<f64>>>())
        });
    registry
        .form("upper(text)|lower(text)")
        .summary("The text in capitals, or in small letters.")
        .example(r#"$upper("été"), lower(" NOW");"#, "ÉTÉ now")
        .maths()
        .pure(|[text]| {
            Ok(if text.choice() == Some(0) {
                text.text()?.to_uppercase()
            } else {
                text.text()?.to_lowercase()
            })
        });
}
