//! The state of a running program, as its host sees it.

mod check;
mod interpreter;
mod names;
mod saved;

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub use check::Checked;
pub use interpreter::{Interpreter, Recovery};
pub use saved::{SavedCommand, SavedVariable};

use crate::compile::{Compiled, compile};
use crate::limits::{MAX_CUSTOM_PHRASES, MAX_NAMES};
use crate::source::Sources;
use crate::syntax::ast::Unit;
use crate::syntax::{self, Context, CustomPhrase, Dialect};
use crate::table::Handlers;
use crate::vm::{Program, Thread};
use crate::{Error, FormId, FunctionId, Grammar, Result, Table, Value, Worker};

/// The functions and variables of a program whose commands change a `W`.
pub struct Machine<W> {
    thread: Thread,
    handlers: Rc<[Handlers<W>]>,
    dialect: Dialect,
    custom_phrases: Vec<CustomPhrase>,
    uses_custom_phrases: bool,
    /// Commands in progress that are themselves running code.
    reentries: usize,
    /// With more globals than this, the unused ones are looked for.
    allowed_globals: usize,
}

impl<W> Machine<W> {
    /// A machine with no program. Setting `stop` ends whatever it runs, even an endless loop.
    pub fn new(table: Table<W>, stop: Arc<AtomicBool>) -> Self {
        Self {
            thread: Thread::new(Program::new(Arc::new(table.grammar)), Default::default(), stop),
            handlers: table.handlers.into(),
            dialect: Dialect::default(),
            custom_phrases: Vec::new(),
            uses_custom_phrases: true,
            reentries: 0,
            allowed_globals: names::FIRST_ALLOWANCE,
        }
    }

    fn program(&self) -> &Program {
        &self.thread.program
    }

    /// The declared commands.
    pub fn grammar(&self) -> &Arc<Grammar> {
        &self.program().grammar
    }

    /// Whether `text` stops inside a bracket, string or comment, so that more lines must follow.
    pub fn is_unfinished(text: &str) -> bool {
        syntax::is_unfinished(text)
    }

    /// The function called `name`, or an error that suggests the nearest.
    pub fn function(&self, name: &str) -> Result<FunctionId> {
        self.program().find_function(name).ok_or_else(|| self.program().unknown_function(name))
    }

    /// Every defined function with its name, in the order of first mention.
    pub fn functions(&self) -> impl Iterator<Item = (FunctionId, &str)> {
        self.program().defined_functions()
    }

    /// The name of a function.
    pub fn function_name(&self, function: FunctionId) -> &str {
        self.program().function_name(function)
    }

    /// The definition of a function, as it was written.
    pub fn function_text(&self, function: FunctionId) -> Option<&str> {
        self.program().code(function).map(|code| code.span.text(&code.sources))
    }

    /// The definition of a function, in a form that needs no macro or alias.
    pub fn standalone_text(&self, function: FunctionId) -> Option<&str> {
        self.program().code(function)?.expanded.as_deref().or_else(|| self.function_text(function))
    }

    /// The bytecode of a function, one instruction a line.
    pub fn listing(&self, function: FunctionId) -> Option<String> {
        let instructions = self.program().code(function)?.instructions.iter().enumerate();
        Some(
            instructions
                .map(|(position, instruction)| format!("{position:4}  {instruction}\n"))
                .collect(),
        )
    }

    /// The functions that `function` calls and that nothing defines.
    pub fn undefined_calls(&self, function: FunctionId) -> Vec<&str> {
        let calls = self.program().code(function).into_iter().flat_map(|code| code.calls());
        let undefined = calls.filter(|&callee| self.program().definition(callee).is_none());
        undefined.map(|callee| self.function_name(callee)).collect()
    }

    /// Forgets a function. A call in progress finishes.
    pub fn remove_function(&mut self, function: FunctionId) {
        self.thread.program.undefine(function);
    }

    /// The global variable called `name`, when it is set.
    pub fn global(&self, name: &str) -> Option<&Value> {
        self.thread.variables.globals.get(self.program().globals.find(name)? as usize)?.as_ref()
    }

    /// Every global variable that is set.
    pub fn globals(&self) -> impl Iterator<Item = (&str, &Value)> {
        let all = self.program().globals.keys().iter().zip(&self.thread.variables.globals);
        all.filter_map(|(name, value)| Some((&**name, value.as_ref()?)))
    }

    /// Sets a global variable, or with `None` removes it.
    pub fn set_global(&mut self, name: &str, value: Option<Value>) {
        if value.is_none() && self.global(name).is_none() {
            return;
        }
        let index = self.thread.program.globals.number(&name.into());
        self.thread.variables.fit(&self.thread.program);
        self.thread.variables.globals[index as usize] = value;
    }

    /// The variable that `name` means to the code that is running: its own, or else the global.
    pub fn variable(&mut self, name: &str) -> Result<Value> {
        let is_known = self.thread.own_place(name).is_some() || self.global(name).is_some();
        let found =
            is_known.then(|| self.thread.with_named(name, |variable| variable.clone())).flatten();
        found.ok_or_else(|| Error::new(format!("`{name}` has not been set")))
    }

    /// Sets the variable that [`Machine::variable`] reads.
    pub fn set_variable(&mut self, name: &str, value: Value) {
        self.thread.with_named(name, |variable| *variable = Some(value));
    }

    /// Makes `alias` stand for `word` in code that is compiled from now on.
    pub fn add_alias(&mut self, alias: &str, word: &str) -> Result<()> {
        if self.dialect.aliases.len() >= MAX_NAMES && !self.dialect.aliases.contains_key(alias) {
            return Err(Error::limit("aliases", MAX_NAMES));
        }
        self.dialect.aliases.insert(alias.into(), word.into());
        Ok(())
    }

    /// Every alias, with the word that it stands for.
    pub fn aliases(&self) -> impl Iterator<Item = (&str, &str)> {
        self.dialect.aliases.iter().map(|(alias, word)| (&**alias, &**word))
    }

    /// Forgets every alias.
    pub fn clear_aliases(&mut self) {
        self.dialect.aliases.clear();
    }

    /// Makes the phrase `words` call `function`, in code that is compiled from now on.
    ///
    /// The function gets the words' arguments in order, then the value after any `=`.
    pub fn add_phrase(&mut self, words: &[&str], function: &str) -> Result<()> {
        self.custom_phrases.retain(|phrase| phrase.words != words);
        if self.custom_phrases.len() >= MAX_CUSTOM_PHRASES {
            return Err(Error::limit("phrases defined with `type`", MAX_CUSTOM_PHRASES));
        }
        if !words.is_empty() {
            let words = words.iter().map(|&word| word.into()).collect();
            self.custom_phrases.push(CustomPhrase { words, function: function.into() });
        }
        Ok(())
    }

    /// Every phrase given to [`Machine::add_phrase`], with its function.
    pub fn phrases(&self) -> impl Iterator<Item = (&[String], &str)> {
        self.custom_phrases.iter().map(|phrase| (&phrase.words[..], &*phrase.function))
    }

    /// Says whether code that is compiled from now on may use those phrases, as it may at first.
    pub fn use_phrases(&mut self, on: bool) {
        self.uses_custom_phrases = on;
    }

    /// Forgets every phrase given to [`Machine::add_phrase`].
    pub fn clear_phrases(&mut self) {
        self.custom_phrases.clear();
    }

    /// A way to call `function` from other threads, unless it has side effects or uses a command
    /// that is neither pure nor among `served`.
    pub fn worker(&self, function: FunctionId, served: &[FormId]) -> Option<Worker> {
        Worker::new(&self.thread, function, served)
    }

    /// Parses and compiles tokens, without defining or running anything.
    fn translate(
        &mut self,
        tokens: &[syntax::Token],
        sources: &Sources,
    ) -> Result<(Unit, Compiled)> {
        let context = Context {
            grammar: self.grammar(),
            custom_phrases: if self.uses_custom_phrases { &self.custom_phrases } else { &[] },
            is_function: &|name| self.program().find_function(name).is_some(),
            is_global: &|name| self.global(name).is_some(),
        };
        let (unit, mut errors) = syntax::parse(tokens, &context);
        let compiled = compile(&unit, sources, &mut self.thread.program, &mut errors);
        self.thread.variables.fit(&self.thread.program);
        errors.sort_by_key(|error| error.0.span.map(|span| (span.source, span.start)));
        Error::gather(errors.into_iter().map(|error| error.located(sources)).collect())?;
        Ok((unit, compiled))
    }
}
