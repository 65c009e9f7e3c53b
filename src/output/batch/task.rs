//! What is computed for each row of a table.

use crate::global::RowOptions;
use crate::methods::Wanted;
use std::ops::RangeInclusive;

/// The question that a table asks of each of its curves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// The zeta function over a finite field. The other tasks take curves over the rationals or a number field.
    #[default]
    Zeta,
    /// The [`Conductor`](crate::Conductor).
    Conductor,
    /// The [`LFunction`](crate::LFunction).
    LFunction(SeriesOptions),
    /// The [factors](crate::RationalCurve::factors) at the primes of a range.
    EulerFactors(RangeInclusive<u64>, RowOptions),
}

/// How much of an L-function a row holds. By default that is three zeros and no coefficient.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SeriesOptions {
    pub(super) zeros: usize,
    pub(super) coefficients: usize,
}

impl Default for SeriesOptions {
    fn default() -> Self {
        Self { zeros: 3, coefficients: 0 }
    }
}

impl SeriesOptions {
    /// This many zeros.
    #[must_use]
    pub fn zeros(self, zeros: usize) -> Self {
        Self { zeros, ..self }
    }

    /// This many coefficients of the Dirichlet series.
    #[must_use]
    pub fn coefficients(self, coefficients: usize) -> Self {
        Self { coefficients, ..self }
    }
}

impl Task {
    /// The `task` in rows of results.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Zeta => "zeta",
            Self::Conductor => "conductor",
            Self::LFunction(_) => "l-function",
            Self::EulerFactors(..) => "euler-factors",
        }
    }

    /// Whether its curves are over the rationals or a number field.
    pub(super) fn is_global(&self) -> bool {
        *self != Self::Zeta
    }

    /// The name with the options. The hashes in stored files rest on its every letter.
    pub(super) fn text(&self) -> String {
        let options = match self {
            Self::Zeta | Self::Conductor => String::new(),
            Self::LFunction(SeriesOptions { zeros, coefficients }) => format!(" {zeros} {coefficients}"),
            Self::EulerFactors(range, rows) => {
                let kind = if rows.wanted == Wanted::Trace { "traces" } else { "factors" };
                format!(
                    " {} {} {kind}{}",
                    range.start(),
                    range.end(),
                    if rows.has_bad_primes { " bad" } else { "" }
                )
            }
        };
        format!("{}{options}", self.name())
    }
}
