//! Registers.
//!
//! A register is a plain `f64`. Anything that is not one number is marked by a NaN and kept in a
//! second array. Arithmetic therefore needs no test of types: it goes ahead, and only a NaN result
//! sends it down the general path.

use super::{Instruction, Register};
use crate::Value;
use crate::value::{Lanes, Operator};

/// Every register number fits, so indexing needs no bounds check.
pub(super) type Window = [f64; WINDOW];
pub(super) const WINDOW: usize = 1 << Register::BITS;

/// Marks a variable that nothing has set.
pub(super) const UNSET: f64 = f64::from_bits(0x7ff8_0000_0000_0001);
const BOXED: f64 = f64::from_bits(0x7ff8_0000_0000_0002);

/// One function's view of the stack.
pub(super) struct Registers<'a> {
    pub numbers: &'a mut Window,
    /// The values that are not one number. It is cut back when a function returns.
    pub boxes: &'a mut Vec<Value>,
    pub base: usize,
    pub first_temporary: Register,
}

impl Registers<'_> {
    #[inline(always)]
    pub fn number(&self, register: Register) -> f64 {
        self.numbers[usize::from(register)]
    }

    #[inline(always)]
    fn boxed(&mut self, register: Register) -> Option<&mut Value> {
        let is_boxed = is_boxed(self.number(register));
        self.boxes.get_mut(self.base + usize::from(register)).filter(|_| is_boxed)
    }

    /// A number or a short vector. These hold no list, so a temporary need not give them up.
    #[inline(always)]
    pub fn lanes(&mut self, register: Register) -> Option<Lanes> {
        match self.number(register) {
            number if number.is_nan() => self.boxed(register)?.lanes(),
            number => Some(number.into()),
        }
    }

    /// Does an arithmetic instruction on short vectors. None when it is another, or they are not.
    #[inline(never)]
    pub fn on_vectors(&mut self, instruction: &Instruction) -> Option<()> {
        use Instruction as I;
        use Operator::{Add, Multiply, Subtract};
        let (to, result) = match *instruction {
            I::Add { to, a, b } => (to, Add.on_lanes(self.lanes(a)?, self.lanes(b)?)),
            I::Subtract { to, a, b } => (to, Subtract.on_lanes(self.lanes(a)?, self.lanes(b)?)),
            I::Multiply { to, a, b } => (to, Multiply.on_lanes(self.lanes(a)?, self.lanes(b)?)),
            I::AddConstant { to, a, k } => (to, Add.on_lanes(self.lanes(a)?, k.into())),
            I::MultiplyConstant { to, a, k } => (to, Multiply.on_lanes(self.lanes(a)?, k.into())),
            I::MultiplyAdd { to, a, b, c } => (
                to,
                Add.on_lanes(Multiply.on_lanes(self.lanes(a)?, self.lanes(b)?)?, self.lanes(c)?),
            ),
            _ => return None,
        };
        let result = result?;
        match self.boxes.get_mut(self.base + usize::from(to)).map(|old| result.write_over(old)) {
            Some(true) => self.numbers[usize::from(to)] = BOXED,
            _ => self.set(to, result.to_value()?),
        }
        Some(())
    }

    /// The value, leaving the register as it is. None when it is unset.
    #[inline(always)]
    pub fn get(&mut self, register: Register) -> Option<Value> {
        match self.number(register) {
            number if number.is_nan() => self.boxed(register).cloned(),
            number => Some(number.into()),
        }
    }

    /// The value, moved out of its box.
    #[inline(always)]
    pub fn take(&mut self, register: Register) -> Option<Value> {
        match self.number(register) {
            number if number.is_nan() => self.boxed(register).map(std::mem::take),
            number => Some(number.into()),
        }
    }

    /// The value of an operand: a variable keeps it and a temporary gives it up.
    #[inline(always)]
    pub fn read(&mut self, register: Register) -> Option<Value> {
        if register < self.first_temporary { self.get(register) } else { self.take(register) }
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, value: Value) {
        match value.as_number().filter(|number| !number.is_nan()) {
            Some(number) => self.numbers[usize::from(register)] = number,
            None => {
                self.numbers[usize::from(register)] = BOXED;
                let index = self.base + usize::from(register);
                if index >= self.boxes.len() {
                    self.boxes.resize(index + 1, Value::NIL);
                }
                self.boxes[index] = value;
            }
        }
    }
}

pub(super) fn window(numbers: &mut [f64], base: usize) -> &mut Window {
    numbers[base..].first_chunk_mut().expect("a call makes room for a whole window")
}

#[inline(always)]
pub(super) fn is_boxed(register: f64) -> bool {
    register.to_bits() == BOXED.to_bits()
}
