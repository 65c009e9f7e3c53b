//! From several equations to a plane model of their one curve. `docs/systems.md` has the rules and the proof.

mod components;
mod gradings;
mod patches;

pub(crate) use components::Map;
pub(crate) use gradings::Space;
pub(crate) use patches::Patch;

use super::{Curve, Normalisation, PlaneModel, search};
use crate::ring::{FieldElement, FiniteField};
use crate::support::{Error, ErrorKind, Result, Work, optional};
use crate::text::{System, write};
use components::{Component, Components};
use std::sync::Arc;

/// A curve with `q^g` up to about this is counted at once, on any model.
const COUNTED_AT_ONCE: f64 = 1e5;
/// The most variables whose pairs are tried for a smaller model, and the seconds that this may take.
const PAIRED_VARIABLES: usize = 5;
const PAIRING_SECONDS: f64 = 1.0;

/// A system, and how the plane model of its curve was found.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub(crate) system: System<FieldElement>,
    pub(crate) space: Space,
    pub(crate) patch: Patch,
    /// The coordinates of the model, on that patch.
    pub(crate) map: Map,
    pub(crate) places: Option<Arc<Normalisation>>,
    pub(super) steps: Vec<String>,
}

/// All else follows from the system.
impl PartialEq for Origin {
    fn eq(&self, other: &Self) -> bool {
        self.system == other.system
    }
}

impl Eq for Origin {}

impl Origin {
    pub(super) fn equations(&self) -> Vec<String> {
        self.system.equations.iter().map(|f| write::polynomial(f, &self.system.names)).collect()
    }
}

/// The zeros of a system, in the first of some spaces in which they have dimension 1.
struct Zeros {
    space: Space,
    curves: Vec<(Patch, Component)>,
    has_points: bool,
}

impl Zeros {
    fn new(
        field: &FiniteField,
        system: &System<FieldElement>,
        spaces: &mut dyn Iterator<Item = Space>,
        work: &Work,
    ) -> Result<Self> {
        let mut refusal = None;
        for space in spaces {
            let patches = patches::patches(field, system, &space, work)?;
            let sizes = patches.iter().map(|patch| patch.1.size(work)).collect::<Result<Vec<_>>>()?;
            let what = match sizes.iter().map(|size| size.dimension).max().flatten() {
                None => "no zeros but perhaps finitely many, so it is empty or of dimension 0,".into(),
                Some(1) => {
                    let (mut zeros, mut rng) =
                        (Self { space, curves: Vec::new(), has_points: false }, fastrand::Rng::with_seed(1));
                    for ((patch, ideal), size) in patches.into_iter().zip(sizes) {
                        let mut found = Components::default();
                        if size.dimension == Some(1) {
                            found.add(&ideal, size.degree, &mut rng, work)?;
                        }
                        zeros.has_points |= found.has_points || size.dimension == Some(0);
                        zeros.curves.extend(found.curves.into_iter().map(|curve| (patch.clone(), curve)));
                    }
                    return Ok(zeros);
                }
                Some(dimension) => format!("dimension {dimension}"),
            };
            let what = if space.rank() == 0 && what.starts_with("no") {
                "no zeros: it is empty".into()
            } else {
                what
            };
            refusal.get_or_insert(format!(
                "the system has {what} in {}, and is no curve",
                space.describe(&system.names)
            ));
        }
        Err(Error::curve(refusal.unwrap_or_default()))
    }

    /// Takes out the one component that is no line, or the only line.
    fn take_curve(&mut self, work: &Work) -> Result<(Patch, Component)> {
        let mut real = Vec::new();
        for (place, (_, curve)) in self.curves.iter().enumerate() {
            real.extend((self.curves.len() == 1 || !curve.is_lines(work)?).then_some(place));
        }
        if let [only] = real[..] {
            return Ok(self.curves.remove(only));
        }
        let degrees: Vec<String> = self.curves.iter().map(|found| found.1.degree.to_string()).collect();
        Err(Error::curve(format!(
            "the system is reducible over the field: it has components of the degrees {}",
            degrees.join(", ")
        )))
    }
}

impl Curve {
    /// A birational plane model of the one curve among the zeros of `system`.
    pub(crate) fn of_system(field: FiniteField, system: System<FieldElement>, work: &Work) -> Result<Self> {
        let zeros =
            Zeros::new(&field, &system, &mut Space::readings(&system.equations, system.names.len()), work)?;
        Self::of_zeros(field, system, zeros, work)
    }

    /// The same in this space, whatever other gradings the equations have.
    pub(crate) fn of_system_in(
        field: FiniteField,
        system: System<FieldElement>,
        space: &Space,
        work: &Work,
    ) -> Result<Self> {
        let zeros = Zeros::new(&field, &system, &mut std::iter::once(space.clone()), work)?;
        Self::of_zeros(field, system, zeros, work)
    }

    /// The same curve, said to be read from these equations.
    pub(crate) fn with_equations(mut self, system: System<FieldElement>) -> Self {
        if let Some(origin) = &mut self.origin {
            Arc::make_mut(origin).system = system;
        }
        self
    }

    fn of_zeros(
        field: FiniteField,
        system: System<FieldElement>,
        mut zeros: Zeros,
        work: &Work,
    ) -> Result<Self> {
        let (patch, mut curve) = zeros.take_curve(work)?;
        let genus = curve.places.as_ref().map_or(0, |places| places.genus);
        let is_counted =
            (field.characteristic() as f64).powf((field.degree() * genus) as f64) <= COUNTED_AT_ONCE;
        if !is_counted && curve.ideal.free_variables().len() <= PAIRED_VARIABLES {
            optional(curve.try_pairs(&work.within(PAIRING_SECONDS)).map(Some))?;
        }
        let plane = Self::of_equation(field.clone(), curve.equation)?;
        if curve.places.is_none() && curve.degree > 1 {
            search::genus(&PlaneModel::new(&plane), work).map_err(|error| match error.kind() {
                ErrorKind::Curve => Error::curve(format!(
                    "the system has one component over the field, of degree {}; on its plane model, {error}",
                    curve.degree
                )),
                _ => error,
            })?;
        }
        let lines: usize = zeros.curves.iter().map(|line| line.1.degree).sum();
        let (conditions, names) = patch.describe(&field, &system, &|f| write::polynomial(f, &system.names));
        let [x, y] = curve.map.each_ref().map(|f| write::polynomial(f, &names));
        let conditions = if conditions.is_empty() {
            String::new()
        } else {
            format!(", where {}", conditions.join(" and "))
        };
        let steps = [
            Some(format!(
                "take the curve of degree {} in {}{conditions}",
                curve.degree,
                zeros.space.describe(&system.names)
            )),
            (lines > 0)
                .then(|| format!("leave out {lines} line{} beside it", if lines == 1 { "" } else { "s" })),
            Some(format!(
                "leave out {} isolated and embedded points",
                if zeros.has_points { "the" } else { "any" }
            )),
            (!system.denominators.is_empty()).then(|| "leave out the zeros of the denominators".into()),
            Some(format!("map it birationally to the plane by (x, y) = ({x}, {y})")),
        ];
        let steps = steps.into_iter().flatten().collect();
        let origin =
            Origin { system, space: zeros.space, patch, map: curve.map, places: curve.places, steps };
        Ok(Self { origin: Some(Arc::new(origin)), ..plane })
    }
}
