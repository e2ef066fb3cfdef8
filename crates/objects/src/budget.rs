//! Limits on what all the objects of a kind hold together.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;

use crate::Exceeded;

/// Something that objects hold, such as bytes or samples.
pub trait Measure {
    /// What is counted, in the plural: "samples in sound objects".
    const THINGS: &'static str;
    /// The most that all may hold.
    const MOST: u64;
}

/// How much of a [`Measure`] is in use.
///
/// An owner that sees every change keeps it exact, with [`exchange`](Self::exchange). One that
/// does not see what is freed uses [`reserve`](Self::reserve).
#[derive(Debug)]
pub struct Budget<M> {
    used: u64,
    measure: PhantomData<M>,
}

impl<M> Default for Budget<M> {
    fn default() -> Self {
        Self { used: 0, measure: PhantomData }
    }
}

impl<M> Clone for Budget<M> {
    fn clone(&self) -> Self {
        Self { used: self.used, measure: PhantomData }
    }
}

impl<M: Measure> Budget<M> {
    /// Refuses a total that is past the limit.
    pub fn admit(total: u64) -> Result<(), Exceeded> {
        if total > M::MOST { Err(Exceeded { things: M::THINGS, limit: M::MOST }) } else { Ok(()) }
    }

    /// Counts `new` in place of `old`, if it fits.
    pub fn exchange(&mut self, old: usize, new: usize) -> Result<(), Exceeded> {
        Self::admit((self.used - old as u64).saturating_add(new as u64))?;
        self.record(old, new);
        Ok(())
    }

    /// Counts a change that has already happened, whether or not it fits.
    pub fn record(&mut self, old: usize, new: usize) {
        self.used = self.used - old as u64 + new as u64;
    }

    /// Refuses `more` if it would not fit. `recount` is asked only when it seems not to.
    pub fn check(&mut self, more: u64, recount: impl FnOnce() -> u64) -> Result<(), Exceeded> {
        if self.used.saturating_add(more) > M::MOST {
            self.used = recount();
        }
        Self::admit(self.used.saturating_add(more))
    }

    /// As [`check`](Self::check), and counts it as taken.
    pub fn reserve(&mut self, more: u64, recount: impl FnOnce() -> u64) -> Result<(), Exceeded> {
        self.check(more, recount).map(|()| self.used += more)
    }
}

/// A budget for objects that are kept in many places, and so each carry their own [`Share`].
pub struct SharedBudget<M>(Rc<RefCell<Budget<M>>>);

impl<M> Default for SharedBudget<M> {
    fn default() -> Self {
        Self(Rc::default())
    }
}

impl<M: Measure> SharedBudget<M> {
    /// A share of this size, if it fits.
    pub fn take(&self, amount: usize) -> Result<Share<M>, Exceeded> {
        self.0.borrow_mut().exchange(0, amount)?;
        Ok(Share { budget: Self(self.0.clone()), amount })
    }
}

/// A part of a [`SharedBudget`], which is given back when this is dropped.
pub struct Share<M: Measure> {
    budget: SharedBudget<M>,
    amount: usize,
}

impl<M: Measure> Share<M> {
    /// Changes its size, if that fits.
    pub fn resize(&mut self, amount: usize) -> Result<(), Exceeded> {
        self.budget.0.borrow_mut().exchange(self.amount, amount).map(|()| self.amount = amount)
    }

    /// Adds to its size, if that fits.
    pub fn grow(&mut self, more: usize) -> Result<(), Exceeded> {
        self.resize(self.amount.saturating_add(more))
    }

    /// A new share of the same budget.
    pub fn another(&self, amount: usize) -> Result<Self, Exceeded> {
        self.budget.take(amount)
    }
}

impl<M: Measure> Drop for Share<M> {
    fn drop(&mut self) {
        self.budget.0.borrow_mut().record(self.amount, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Seeds;

    impl Measure for Seeds {
        const THINGS: &'static str = "seeds";
        const MOST: u64 = 100;
    }

    #[test]
    fn a_total_takes_its_limit_and_no_more() {
        let mut budget = Budget::<Seeds>::default();
        assert_eq!([budget.exchange(0, 95), budget.exchange(0, 5)], [Ok(()), Ok(())]);
        let refusal = budget.exchange(5, 6).unwrap_err();
        assert_eq!(refusal.to_string(), "too many seeds: the limit is 100");
        assert_eq!(budget.exchange(5, 5), Ok(()));
    }

    #[test]
    fn what_was_freed_unseen_can_be_taken_again() {
        let mut budget = Budget::<Seeds>::default();
        assert!(budget.reserve(100, || unreachable!()).is_ok());
        assert!(budget.reserve(60, || 40).is_ok());
        assert!(budget.reserve(1, || 100).is_err());
    }

    #[test]
    fn shares_add_up_to_the_limit_and_are_given_back() {
        let budget = SharedBudget::<Seeds>::default();
        let (most, mut rest) = (budget.take(91).unwrap(), budget.take(9).unwrap());
        assert!(rest.grow(1).is_err());
        drop(most);
        assert_eq!(rest.resize(100), Ok(()));
    }
}
