//! Results as JSON rows and as pictures.

#[cfg(feature = "serde")]
pub mod batch;
#[cfg(feature = "serde")]
pub mod euler;
mod histogram;
#[cfg(feature = "serde")]
pub mod store;
mod svg;

pub use histogram::TraceHistogram;
