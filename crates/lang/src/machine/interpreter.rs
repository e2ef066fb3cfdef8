//! Running code against a host.

use std::sync::Arc;

use super::Checked;
use crate::limits::MAX_REENTRY;
use crate::source::Sources;
use crate::syntax::{Expansions, Token, preprocess};
use crate::table::{Call, Handlers, Purity};
use crate::vm::Pause;
use crate::{Actor, Error, FunctionId, Machine, Result, Source, StoredCommand, Value};

/// How a program goes on from a command that has failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recovery {
    /// The cause is mended: the command runs again.
    Retry,
    /// The command gives `NIL`.
    Skip,
}

/// A host that keeps a [`Machine`]. Its commands get the whole host, so they can run code too.
pub trait Interpreter: Sized {
    /// The host's machine.
    fn machine(&mut self) -> &mut Machine<Self>;

    /// Shows the value of a `$`.
    fn print(&mut self, value: &Value) -> Result<()>;

    /// Loads the file `name` for an `#include` in the source called `from`.
    fn include(&mut self, name: &str, from: &str) -> Result<Source>;

    /// Gives the host a chance to go on from a command's error.
    fn recover(&mut self, error: Error) -> Result<Recovery> {
        Err(error)
    }

    /// Compiles `source`, defines its functions and runs its top level. The result is the value
    /// of the last statement, when that is an expression. With a compile error, nothing changes.
    fn run_source(&mut self, source: Source) -> Result<Value> {
        let top_level = define(self, source)?;
        let result = execute(self, top_level, &[]);
        self.machine().thread.sweep();
        result
    }

    /// Defines the functions of `source`, without running its top level.
    fn define_functions(&mut self, source: Source) -> Result<()> {
        define(self, source)?;
        self.machine().thread.sweep();
        Ok(())
    }

    /// Compiles `source` and reports all its errors, without defining or running anything.
    fn check_source(&mut self, source: Source) -> Result<Checked> {
        let dialect = self.machine().dialect.clone();
        let read = tokenise(self, source);
        let machine = self.machine();
        machine.dialect = dialect;
        let (tokens, sources) = read?;
        let (unit, compiled) = machine.translate(&tokens, &sources)?;
        Ok(machine.inspect(&tokens, &unit, &compiled))
    }

    /// Calls a script function. Missing arguments are `NIL`, and surplus ones join the last.
    fn call(&mut self, function: FunctionId, arguments: &[Value]) -> Result<Value> {
        let program = self.machine().program();
        match program.definition(function) {
            Some(code) => execute(self, code, arguments),
            None => Err(program.unknown_function(program.function_name(function))),
        }
    }

    /// Calls a function on behalf of an object, with that object's statics and `local` variables.
    fn call_as(
        &mut self,
        actor: &Actor,
        function: FunctionId,
        arguments: &[Value],
    ) -> Result<Value> {
        let outer = self.machine().thread.variables.actor.replace(actor.clone());
        let result = self.call(function, arguments);
        self.machine().thread.variables.actor = outer;
        result
    }

    /// Runs a command that was stored earlier.
    fn run_stored(&mut self, command: &StoredCommand) -> Result<Value> {
        let handlers = self.machine().handlers.clone();
        let call = Call { site: &command.site, values: &command.values };
        reenter(self, |host| dispatch(host, &handlers, &call)).map_err(|mut error| {
            // Its place is in a text that may be gone.
            if error.0.span.take().is_some() || error.0.trace.is_empty() {
                error.0.message = format!("{}, in `{command}`", error.0.message);
            }
            error
        })
    }
}

fn tokenise<H: Interpreter>(host: &mut H, source: Source) -> Result<(Vec<Token>, Sources)> {
    let mut dialect = std::mem::take(&mut host.machine().dialect);
    let mut sources = Vec::new();
    let tokens =
        preprocess(source, &mut dialect, &mut |name, from| host.include(name, from), &mut sources);
    host.machine().dialect = dialect;
    Ok((tokens.map_err(|error| error.located(&sources))?, Arc::from(sources)))
}

/// Returns where the code of the top level is.
fn define<H: Interpreter>(host: &mut H, source: Source) -> Result<u32> {
    let (tokens, sources) = tokenise(host, source)?;
    let machine = host.machine();
    let translated = machine.translate(&tokens, &sources);
    // Code that does not compile has numbered its names too.
    let (_, compiled) = translated.inspect_err(|_| _ = machine.check_names())?;
    let mut expansions = Expansions::new(&tokens, &sources);
    for mut function in compiled.functions {
        function.expanded = expansions.text(function.span);
        machine.thread.program.add(function);
    }
    let top_level = machine.thread.program.add(compiled.top_level);
    machine.check_names().map(|()| top_level)
}

fn reenter<H: Interpreter>(
    host: &mut H,
    run: impl FnOnce(&mut H) -> Result<Value>,
) -> Result<Value> {
    if host.machine().reentries > MAX_REENTRY {
        return Err(Error::limit("commands running code inside one another", MAX_REENTRY));
    }
    host.machine().reentries += 1;
    let result = run(host);
    host.machine().reentries -= 1;
    result
}

fn execute<H: Interpreter>(host: &mut H, code: u32, arguments: &[Value]) -> Result<Value> {
    let floor = host.machine().thread.depth();
    let handlers = host.machine().handlers.clone();
    let result = reenter(host, |host| {
        host.machine().thread.enter(code, arguments)?;
        loop {
            match host.machine().thread.resume(floor)? {
                Pause::Returned(result) => return Ok(result),
                Pause::Print(value) => host.print(&value)?,
                Pause::Phrase(request) => {
                    let result = dispatch(
                        host,
                        &handlers,
                        &Call { site: &request.site, values: &request.values },
                    )?;
                    host.machine().thread.answer(request.to, result);
                }
            }
        }
    });
    result.map_err(|error| host.machine().thread.unwind(floor, error))
}

fn dispatch<H: Interpreter>(host: &mut H, handlers: &[Handlers<H>], call: &Call) -> Result<Value> {
    let Handlers { read, assign } = &handlers[call.site.form.0];
    match if call.site.assigned.is_some() { assign } else { read } {
        Some(handler) => loop {
            match handler(host, call) {
                Ok(value) => break value.checked(),
                Err(error) => match host.recover(error)? {
                    Recovery::Retry => {}
                    Recovery::Skip => break Ok(Value::NIL),
                },
            }
        },
        // Compiled code works out pure forms itself; only a stored command brings one here.
        None => match &host.machine().grammar().forms[call.site.form.0].purity {
            Purity::Function(handler) => handler(call),
            Purity::Cellwise(function) => {
                Ok(call.values.first().map(|value| value.map(function)).into())
            }
            Purity::Impure => Ok(Value::NIL),
        },
    }
}
