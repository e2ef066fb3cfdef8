//! Each instruction on any value. The inner loop comes here when numbers are not enough.

use smallvec::SmallVec;

use super::registers::Registers;
use super::thread::Request;
use super::variables::Variables;
use super::{Code, Instruction, Label, Place, Program, Register, Shape, loop_state};
use crate::table::{Call, Purity};
use crate::value::{Comparison, Operator, Selection, Steps};
use crate::{Error, Result, Value, bail};

/// What happens after an instruction.
pub(super) enum Flow {
    Next,
    Jump(Label),
    /// Only the [`Thread`](super::Thread) or its host can do this one.
    Leave,
}

pub(super) struct Step<'a> {
    pub registers: Registers<'a>,
    pub variables: &'a mut Variables,
    pub code: &'a Code,
    pub program: &'a Program,
}

impl Step<'_> {
    #[cold]
    fn unset(&self, place: Place) -> Error {
        self.variables.unset(place, self.code, self.program)
    }

    #[inline(always)]
    pub fn read(&mut self, register: Register) -> Result<Value> {
        self.registers.read(register).ok_or_else(|| self.unset(Place::Register(register)))
    }

    #[inline(always)]
    fn get(&mut self, register: Register) -> Result<Value> {
        self.registers.get(register).ok_or_else(|| self.unset(Place::Register(register)))
    }

    /// Lets `work` read or change a variable where it is, so that a list is not copied.
    #[inline]
    pub fn with<R>(&mut self, place: Place, work: impl FnOnce(&mut Option<Value>) -> R) -> R {
        let Place::Register(register) = place else {
            return self.variables.with(place, self.code, work);
        };
        let mut variable = self.registers.take(register);
        let result = work(&mut variable);
        if let Some(value) = variable {
            self.registers.set(register, value);
        }
        result
    }

    #[inline(never)]
    pub fn execute(&mut self, instruction: &Instruction) -> Result<Flow> {
        use Instruction as I;
        let (to, value) = match *instruction {
            I::Number { to, k } => (to, k.into()),
            I::Constant { to, index } => (to, self.code.constants[index as usize].clone()),
            I::Move { to, from } => {
                let value = self.read(from)?;
                return Ok(self.replace(to, value));
            }
            I::Copy { to, from } => (to, self.get(from)?),
            I::Load { to, place } => {
                (to, self.with(place, |value| value.clone()).ok_or_else(|| self.unset(place))?)
            }
            I::Add { to, a, b } => (to, arithmetic(Operator::Add, self.read(a)?, self.read(b)?)?),
            I::Subtract { to, a, b } => {
                (to, arithmetic(Operator::Subtract, self.read(a)?, self.read(b)?)?)
            }
            I::Multiply { to, a, b } => {
                (to, arithmetic(Operator::Multiply, self.read(a)?, self.read(b)?)?)
            }
            I::AddConstant { to, a, k } => {
                (to, arithmetic(Operator::Add, self.read(a)?, k.into())?)
            }
            I::MultiplyConstant { to, a, k } => {
                (to, arithmetic(Operator::Multiply, self.read(a)?, k.into())?)
            }
            I::MultiplyAdd { to, a, b, c } => {
                let product = arithmetic(Operator::Multiply, self.read(a)?, self.read(b)?)?;
                (to, arithmetic(Operator::Add, product, self.read(c)?)?)
            }
            I::Binary { operator, to, a, b } => {
                (to, operator.apply(&self.read(a)?, &self.read(b)?)?)
            }
            I::BinaryConstant { operator, to, a, k } => {
                (to, operator.apply(&self.read(a)?, &k.into())?)
            }
            I::Maths { to, from, function } => (to, cellwise(function, &self.read(from)?)?),
            I::Join { to, first, count } => {
                let value = self.join(first, count)?;
                return Ok(self.replace(to, value));
            }
            I::Range { to, bounds } => match self.read(bounds)? {
                single if single.len() == 1 => (to, single),
                bounds => (to, Steps::new(bounds.cells())?.to_list()?),
            },
            I::Select { shape, to, index, place } => {
                let value = self.select(shape, index, place)?;
                return Ok(self.replace(to, value));
            }
            I::Phrase { to, first, count, site } => {
                let site = &self.code.sites[site as usize];
                let purity = &self.program.grammar.forms[site.form.0].purity;
                let (Purity::Function(handler), None) = (purity, site.assigned) else {
                    return Ok(Flow::Leave);
                };
                (to, handler(&Call { site, values: &self.values(first, count)? })?.checked()?)
            }
            _ => return self.execute_statement(instruction),
        };
        self.registers.set(to, value);
        Ok(Flow::Next)
    }

    /// Writes a value that may have been made from the one that it replaces.
    #[inline(always)]
    fn replace(&mut self, to: Register, value: Value) -> Flow {
        let is_draft = value.is_draft();
        self.registers.set(to, value);
        if is_draft && to < self.code.variables {
            self.with(Place::Register(to), |variable| variable.iter_mut().for_each(Value::settle));
        }
        Flow::Next
    }

    /// The instructions that give no value.
    fn execute_statement(&mut self, instruction: &Instruction) -> Result<Flow> {
        use Comparison::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual};
        use Instruction as I;
        let branch = |jumps: bool, target| if jumps { Flow::Jump(target) } else { Flow::Next };
        Ok(match *instruction {
            I::Store { place, from } => {
                let value = self.read(from)?;
                self.with(place, |variable| variable.insert(value).settle());
                Flow::Next
            }
            I::Assign { shape, from, index, place } => {
                self.assign(shape, from, index, place)?;
                Flow::Next
            }
            I::Append { place, from } => {
                let mut tail = self.read(from)?;
                self.with(place, |value| Some(value.as_mut()?.join(&mut tail)))
                    .ok_or_else(|| self.unset(place))??;
                Flow::Next
            }
            I::Test { when, a, target } => branch(self.read(a)?.is_true() == when, target),
            I::Less { when, a, b, target } => branch(self.compare(Less, a, b)? == when, target),
            I::LessOrEqual { when, a, b, target } => {
                branch(self.compare(LessOrEqual, a, b)? == when, target)
            }
            I::Equal { when, a, b, target } => branch(self.compare(Equal, a, b)? == when, target),
            I::LessConstant { when, a, target, k } => {
                branch(Less.holds(&self.read(a)?, &k.into())? == when, target)
            }
            I::LessOrEqualConstant { when, a, target, k } => {
                branch(LessOrEqual.holds(&self.read(a)?, &k.into())? == when, target)
            }
            I::GreaterConstant { when, a, target, k } => {
                branch(Greater.holds(&self.read(a)?, &k.into())? == when, target)
            }
            I::GreaterOrEqualConstant { when, a, target, k } => {
                branch(GreaterOrEqual.holds(&self.read(a)?, &k.into())? == when, target)
            }
            I::EqualConstant { when, a, target, k } => {
                branch(Equal.holds(&self.read(a)?, &k.into())? == when, target)
            }
            I::SkipIfSet { target, place } => {
                branch(self.with(place, |value| value.is_some()), target)
            }
            I::BeginCount { state, counter, target } => {
                let steps = Steps::new(self.read(state)?.cells())?;
                branch(!self.begin_count(steps, state, counter), target)
            }
            // The body has changed the counter, so counting carries on from there.
            I::Count { state, counter, target } => {
                let Some(now) = self.get(counter)?.as_number() else {
                    bail!("the counter of a `for` must stay one number")
                };
                let [end, step] =
                    [loop_state::END, loop_state::STEP].map(|at| self.registers.number(state + at));
                let steps = Steps::new(&[now + step, end, step])?;
                branch(steps.last >= 0.0 && self.begin_count(steps, state, counter), target)
            }
            _ => Flow::Leave,
        })
    }

    fn compare(&mut self, comparison: Comparison, a: Register, b: Register) -> Result<bool> {
        comparison.holds(&self.read(a)?, &self.read(b)?)
    }

    /// Whether there is a first turn.
    fn begin_count(&mut self, steps: Steps, state: Register, counter: Register) -> bool {
        use loop_state::{CURRENT, END, LAST, START, STEP, TURN};
        let Steps { start, end, step, last } = steps;
        for (at, number) in
            [(START, start), (END, end), (STEP, step), (LAST, last), (TURN, 0.0), (CURRENT, start)]
        {
            self.registers.numbers[usize::from(state + at)] = number;
        }
        self.registers.set(counter, start.into());
        last >= 0.0
    }

    pub fn join(&mut self, first: Register, count: u16) -> Result<Value> {
        let numbers = &self.registers.numbers[usize::from(first)..][..usize::from(count)];
        if !numbers.iter().any(|number| number.is_nan()) {
            return Ok(numbers.into());
        }
        let mut joined = self.read(first)?;
        (first + 1..first + count)
            .try_for_each(|register| joined.join(&mut self.read(register)?))?;
        Ok(joined)
    }

    pub fn values(&mut self, first: Register, count: u16) -> Result<SmallVec<[Value; 4]>> {
        let mut values = SmallVec::new();
        for register in first..first + count {
            values.push(self.read(register)?);
        }
        Ok(values)
    }

    pub fn request(
        &mut self,
        to: Register,
        first: Register,
        count: u16,
        site: u32,
    ) -> Result<Request> {
        Ok(Request {
            site: self.code.sites[site as usize].clone(),
            values: self.values(first, count)?,
            to,
        })
    }

    fn selection<'v>(
        &mut self,
        shape: Shape,
        index: Register,
        indices: &'v Value,
    ) -> Result<Selection<'v>> {
        if !shape.is_slice {
            return Ok(Selection::Each(indices.cells()));
        }
        match (indices.cells(), self.get(index + 1)?.cells()) {
            (&[first], &[last]) => Ok(Selection::Between(first, last)),
            _ => bail!("each end of a slice must be one number"),
        }
    }

    fn select(&mut self, shape: Shape, index: Register, place: Place) -> Result<Value> {
        let indices = self.get(index)?;
        let selection = self.selection(shape, index, &indices)?;
        let part = self.with(place, |whole| {
            let whole = whole.as_mut()?;
            whole.settle();
            Some(whole.select(selection, shape.width.into()))
        });
        if let Place::Register(register) = place {
            self.registers.read(register);
        }
        part.ok_or_else(|| self.unset(place))?
    }

    fn assign(
        &mut self,
        shape: Shape,
        from: Register,
        index: Register,
        place: Place,
    ) -> Result<()> {
        let (source, indices) = (self.read(from)?, self.get(index)?);
        let selection = self.selection(shape, index, &indices)?;
        self.with(place, |whole| {
            let whole = whole.get_or_insert_default();
            match (shape, indices.as_number(), source.as_number()) {
                (Shape::CELL, Some(index), Some(_)) if index == whole.len() as f64 => {
                    whole.append(&source)
                }
                (Shape::CELL, Some(index), Some(number)) if whole.replace_cell(index, number) => {
                    Ok(())
                }
                _ => whole.assign(selection, shape.width.into(), &source),
            }
        })
    }
}

fn arithmetic(operator: Operator, a: Value, b: Value) -> Result<Value> {
    operator.apply(&a, &b)
}

fn cellwise(function: fn(f64) -> f64, argument: &Value) -> Result<Value> {
    if argument.is_empty() {
        bail!("arithmetic on NIL");
    }
    let result = argument.map(function);
    match result.cells().iter().position(|cell| cell.is_nan()) {
        Some(index) => {
            bail!("this function has no value for {}", Value::from(argument.cells()[index]))
        }
        None => result.checked(),
    }
}
