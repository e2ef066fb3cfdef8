//! What every kind of object shares, written once: ids, a store with its selectors, limits on
//! counts and on totals, and seeded random numbers.

mod budget;
mod limit;
mod random;
mod store;

pub use budget::{Budget, Measure, Share, SharedBudget};
pub use limit::{Exceeded, check_limit, check_room};
pub use random::Generator;
pub use store::{Id, Ids, Object, Store, joined};
