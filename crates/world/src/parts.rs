//! The state of subjects that the world does not know.

use std::any::{Any, TypeId};

/// One value of each type, made with `Default` when first asked for.
#[derive(Default)]
pub struct Parts(Vec<(TypeId, Box<dyn Any>)>);

impl Parts {
    fn position<T: Any>(&self) -> Option<usize> {
        self.0.iter().position(|(kind, _)| *kind == TypeId::of::<T>())
    }

    fn ensure<T: Any + Default>(&mut self) -> usize {
        self.position::<T>().unwrap_or_else(|| {
            self.0.push((TypeId::of::<T>(), Box::new(T::default())));
            self.0.len() - 1
        })
    }

    /// The part, if anything has used it yet.
    pub fn peek<T: Any>(&self) -> Option<&T> {
        self.0[self.position::<T>()?].1.downcast_ref()
    }

    /// The part, to change, if anything has used it yet.
    pub fn existing<T: Any>(&mut self) -> Option<&mut T> {
        let position = self.position::<T>()?;
        self.0[position].1.downcast_mut()
    }

    /// The part.
    pub fn get<T: Any + Default>(&mut self) -> &mut T {
        let position = self.ensure::<T>();
        cast(&mut self.0[position])
    }

    /// Two different parts at once.
    pub fn pair<A: Any + Default, B: Any + Default>(&mut self) -> (&mut A, &mut B) {
        let positions = [self.ensure::<A>(), self.ensure::<B>()];
        let [a, b] = self.0.get_disjoint_mut(positions).expect("the parts are of different types");
        (cast(a), cast(b))
    }

    /// Drops a part, so that it starts afresh.
    pub fn reset<T: Any>(&mut self) {
        self.0.retain(|(kind, _)| *kind != TypeId::of::<T>());
    }
}

fn cast<T: Any>(entry: &mut (TypeId, Box<dyn Any>)) -> &mut T {
    entry.1.downcast_mut().expect("a part is stored under its own type")
}
