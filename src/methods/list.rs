//! The one list of methods.

use super::options::by_name;
use super::{Arithmetic, Context, Family, KnownModels, Offer, Outcome, RangeSolver, Reply, Rivals, Solver};
use crate::curves::Curve;
use crate::support::{Error, Result};
use num_bigint::BigInt;
use std::sync::Arc;

type Offering = fn(&KnownModels<'_>, Rivals) -> Result<Reply<Job>>;

macro_rules! methods {
    ($($(#[$doc:meta])* $variant:ident = $number:literal, $name:literal, $solver:ty;)*) => {
        /// How to compute a zeta function.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Method {
            /// Whichever is expected to be fastest.
            #[default]
            Auto = 0,
            $($(#[$doc])* $variant = $number,)*
        }

        impl Method {
            /// Every choice.
            pub const ALL: &'static [Self] = &[Self::Auto, $(Self::$variant),*];

            /// The lower-case name, which `parse` reads.
            pub fn name(self) -> &'static str {
                match self {
                    Self::Auto => "auto",
                    $(Self::$variant => $name,)*
                }
            }
        }

        /// A method that is ready to run on one curve.
        #[derive(Clone, Debug)]
        pub(crate) enum Job {
            $($variant($solver),)*
        }

        impl Job {
            /// The first offer that needs no model, of the methods that the options allow.
            pub(crate) fn at_once(curve: &Curve, context: &Context) -> Option<Offer<Self>> {
                None$(.or_else(|| {
                    let is_allowed = [Method::Auto, Method::$variant].contains(&context.method);
                    Some(is_allowed.then(|| <$solver>::at_once(curve, context))??.map(Self::$variant))
                }))*
            }

            pub(crate) fn method(&self) -> Method {
                match self {
                    $(Self::$variant(_) => Method::$variant,)*
                }
            }

            pub(crate) fn trace(&self, context: &Context) -> Result<BigInt> {
                match self {
                    $(Self::$variant(job) => job.trace(context),)*
                }
            }

            pub(crate) fn run(&self, context: &Context, arithmetic: impl Arithmetic) -> Result<Outcome> {
                match self {
                    $(Self::$variant(job) => job.run(context, arithmetic),)*
                }
            }
        }

        /// The least time that an allowed method would take with no search for a better model.
        pub(crate) fn seconds_on_any_model(known: &KnownModels<'_>) -> f64 {
            let allows = |method: Method| [Method::Auto, method].contains(&known.context.method);
            let all = [$(allows(Method::$variant).then(|| <$solver>::seconds_as_given(known))),*];
            all.into_iter().flatten().flatten().fold(f64::INFINITY, f64::min)
        }

        /// The methods that `wanted` allows and that make offers for ranges of primes of this curve.
        pub(crate) fn range_solvers(family: &Family<'_>, wanted: Method) -> Vec<(Method, Arc<dyn RangeSolver>)> {
            // In higher genus `orders` hands a curve on to the recurrence.
            let wanted = if wanted == Method::Orders && family.genus > 1 { Method::Recurrence } else { wanted };
            let allows = |method: Method| [Method::Auto, method].contains(&wanted);
            let all = [$((Method::$variant, allows(Method::$variant).then(|| <$solver>::over_range(family)))),*];
            all.into_iter().filter_map(|(method, solver)| Some((method, solver??))).collect()
        }

        /// How to ask each method for an offer, in the order of asking.
        pub(crate) const OFFERS: &[(Method, Offering)] =
            &[$((Method::$variant, |known, rivals| Ok(<$solver>::offer(known, rivals)?.map(Job::$variant)))),*];
    };
}

// Those whose offers are cheapest to make come first.
methods! {
    /// Count the points over the first `g` extensions.
    Enumerate = 2, "enumerate", super::count::ByCounting;
    /// The orders of points, for an elliptic curve over a prime field. Any other curve gets the recurrence instead.
    Orders = 5, "orders", super::orders::ByOrders;
        /// The canonical lift, in genus 1 for p = 2, 3, 5, 7 or 13. Any other curve gets the cohomology instead.
    CanonicalLift = 6, "canonical-lift", super::canonical::ByCanonicalLift;
    /// p-adic cohomology of a nondegenerate model. A curve with none gets the residues instead.
    Cohomology = 1, "cohomology", super::cohomology::ByCohomology;
    /// A linear recurrence, in about `√p` operations. A curve or a prime that it does not fit gets the cohomology instead.
    Recurrence = 4, "recurrence", super::recurrence::ByRecurrence;
    /// p-adic cohomology of any plane curve, from the residues at its places.
    Residues = 3, "residues", super::residues::ByResidues;
}

impl std::str::FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, "method", Self::ALL, Self::name)
    }
}
