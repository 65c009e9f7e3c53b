//! Rings fixed in the type, whose elements behave as numbers.

mod functions;
mod operators;
mod zp;
mod zq;

pub use zp::{ConstBackend, ConstZp};
pub use zq::{ConstModulus, ConstZq};

use crate::support::Result;
use std::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{PoisonError, RwLock};

/// The one ring of a type, built when it is first needed. Rust has no generic statics, so they share a table.
fn shared<R: Any + Send + Sync>(build: fn() -> Result<R>) -> &'static Result<R> {
    static RINGS: RwLock<BTreeMap<TypeId, &'static (dyn Any + Send + Sync)>> = RwLock::new(BTreeMap::new());
    let known = RINGS.read().unwrap_or_else(PoisonError::into_inner).get(&TypeId::of::<R>()).copied();
    let ring = known.unwrap_or_else(|| {
        // Not under the lock: while this thread waits for a product, it may take up a task that asks again.
        let built = Box::new(build());
        let mut rings = RINGS.write().unwrap_or_else(PoisonError::into_inner);
        *rings.entry(TypeId::of::<R>()).or_insert_with(|| Box::leak(built))
    });
    ring.downcast_ref().expect("the table is keyed by type")
}
