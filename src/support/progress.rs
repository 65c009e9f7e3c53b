//! What a progress hook is told.

/// A stage of a computation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Finding a model and testing it.
    Model,
    /// Counting points one by one.
    Enumeration,
    /// Preparing the basis and the relations of the cohomology.
    Basis,
    /// The Nullstellensatz certificate.
    Nullstellensatz,
    /// The Hensel lift of Frobenius.
    Lift,
    /// Applying Frobenius to the basis.
    Forms,
    /// Reduction modulo D.
    Reduction,
    /// The q-th power Frobenius, its characteristic polynomial, and the checks.
    Polynomial,
    /// Expanding at the ends, and pairing with Frobenius there.
    Residues,
    /// Running the recurrence.
    Recurrence,
    /// The Dirichlet coefficients of an L-function.
    Coefficients,
    /// Its theta series.
    Theta,
}

impl Stage {
    /// A short lower-case name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Enumeration => "enumeration",
            Self::Basis => "basis",
            Self::Nullstellensatz => "nullstellensatz",
            Self::Lift => "lift",
            Self::Forms => "forms",
            Self::Reduction => "reduction",
            Self::Polynomial => "polynomial",
            Self::Residues => "residues",
            Self::Recurrence => "recurrence",
            Self::Coefficients => "coefficients",
            Self::Theta => "theta series",
        }
    }
}

/// Where a computation stands.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The current stage.
    pub stage: Stage,
    /// Roughly how much of the stage is done, from 0 to 1.
    pub fraction: f64,
}
