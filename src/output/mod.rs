//! Results as JSON rows and as pictures.

#[cfg(feature = "serde")]
pub mod batch;
mod svg;
