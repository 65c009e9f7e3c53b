//! Results as JSON rows and as pictures.

#[cfg(feature = "serde")]
pub mod batch;
#[cfg(feature = "serde")]
mod conductor;
#[cfg(feature = "serde")]
pub mod euler;
#[cfg(feature = "serde")]
mod frobenius;
mod hardy;
mod histogram;
#[cfg(feature = "serde")]
mod l_function;
#[cfg(feature = "serde")]
mod script;
#[cfg(feature = "serde")]
pub mod store;
mod svg;

pub use histogram::TraceHistogram;
#[cfg(feature = "serde")]
pub use l_function::Summary;

/// Integers as the decimal strings that JSON rows hold.
#[cfg(feature = "serde")]
fn decimal(numbers: &[num_bigint::BigInt]) -> Vec<String> {
    numbers.iter().map(|a| i64::try_from(a).map_or_else(|_| a.to_string(), |word| word.to_string())).collect()
}
