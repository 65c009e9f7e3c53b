//! The models of a curve over a number field that serve all primes at once. Each is sought when it is first needed.

use super::sought::Sought;
use super::{
    Branching, ConicCover, Given, GlobalEquation, PlaneForm, RationalCurve, branching, canonical,
    discriminant, narrowed, primitive, projection, shears,
};
use crate::algebra::{Ideal, Univariate};
use crate::curves::CyclicCover;
use crate::geometry::Polygon;
use crate::number_field::{Number, NumberField, content};
use crate::support::{Error, Result, Work, locked, optional};
use crate::text::Equations;
use dashu_ratio::RBig;
use std::sync::{Arc, Mutex};

/// The greatest genus for which a standard model is sought over a number field.
const STANDARD_GENUS: usize = 3;
/// Powers of the integers below this are removed from the content of a cover.
const SMALL_DIVISORS: i64 = 200;

/// The models, each sought at most once.
#[derive(Debug, Default)]
pub(super) struct Models {
    pub(super) ideal: Sought<Ideal<NumberField>>,
    plane: Sought<GlobalEquation>,
    standard: Sought<Option<Standard>>,
    cover_discriminant: Sought<Number>,
    plane_form: Sought<Option<PlaneForm>>,
    conic_cover: Sought<Option<ConicCover>>,
    maps: Mutex<Vec<Arc<LineMap>>>,
}

/// A plane model, with the branching of its map to the `x`-line.
#[derive(Debug)]
pub(crate) struct LineMap {
    pub(crate) equation: GlobalEquation,
    pub(crate) branching: Arc<Branching>,
}

/// The smallest plane equation that was found with the curve's L-function.
#[derive(Debug)]
pub(crate) struct Standard {
    pub(crate) equation: GlobalEquation,
    /// The same, if it is a cyclic cover.
    pub(crate) cover: Option<CyclicCover<Number>>,
    /// Whether it takes more than monomials and a completed square to reach it from the given equation.
    pub(crate) is_new: bool,
}

/// The same cover with integer coordinates, and no small power in their content.
fn tidied(field: &NumberField, cover: CyclicCover<Number>) -> CyclicCover<Number> {
    let (unit, exponent) = (content(&mut cover.branching.iter().flatten()), cover.degree as isize);
    let mut factor = RBig::from(unit.denominator().clone()).pow(exponent as _);
    let whole = (&unit * &factor).numerator().clone();
    let divisors = (2..SMALL_DIVISORS).filter(|&divisor| &whole % divisor == 0);
    for power in divisors.map(|divisor| RBig::from(divisor).pow(exponent as _)) {
        while (&unit * &factor / &power).is_int() {
            factor /= &power;
        }
    }
    CyclicCover { branching: Univariate(field).scale(&cover.branching, &field.constant(factor)), ..cover }
}

impl RationalCurve {
    /// The curve of an equation in which this double `cover` is recognised.
    pub(crate) fn of_double_cover(given: Given, cover: CyclicCover<Number>) -> Self {
        let cover = tidied(&given.field, cover);
        let (genus, equation) = (cover.genus, cover.equation(&given.field));
        let standard = Sought::of(Some(Standard { equation, cover: Some(cover), is_new: false }));
        Self {
            models: Arc::new(Models { standard, ..Models::default() }),
            ..Self::of_genus(given, genus, None)
        }
    }

    /// A birational plane model with the fewest rows.
    pub(crate) fn plane(&self, work: &Work) -> Result<&GlobalEquation> {
        self.models.plane.get(work, &|| match (&self.given.equations, &self.reading) {
            (Equations::Plane(f), _) => Ok(narrowed(f)),
            (Equations::System(system), reading) => {
                let found =
                    reading.as_ref().map(|reading| projection::plane_model(self, system, reading, work));
                let model = found.transpose()?.flatten();
                let f =
                    model.ok_or_else(|| Error::limit("no plane model over the curve's field was found"))?;
                Ok(narrowed(&primitive(self.field(), &f)))
            }
        })
    }

    /// Whether a model is smooth in its toric surface, so that its polygon has the curve's genus.
    fn is_smooth(&self, f: &GlobalEquation) -> bool {
        Polygon::hull(&f.support()).is_ok_and(|polygon| polygon.genus() == self.genus)
    }

    fn as_standard(&self, f: &GlobalEquation, is_new: bool, work: &Work) -> Result<Option<Standard>> {
        let is_smooth = self.is_smooth(f);
        if let Some(cover) =
            CyclicCover::recognise(self.field(), f, work)?.filter(|cover| cover.genus == self.genus)
        {
            let cover = tidied(self.field(), cover);
            let equation = cover.equation(self.field());
            // A forest needs a smooth model. The Klein quartic is one, and its form as a cover of degree 7 is not.
            if cover.degree == 2 || !is_smooth || self.is_smooth(&equation) {
                return Ok(Some(Standard { equation, cover: Some(cover), is_new }));
            }
        }
        if !is_smooth && !is_new {
            return Ok(None);
        }
        let f = narrowed(&primitive(self.field(), f));
        let small = optional(shears::reduced(self.field(), f.clone(), self.genus, work).map(Some))?;
        Ok(Some(Standard {
            equation: small.filter(|small| *small != f).map_or(f, |small| narrowed(&small)),
            cover: None,
            is_new,
        }))
    }

    /// The map of this model. Each is kept, since every bad prime asks for one.
    pub(crate) fn line_map(
        &self,
        equation: &GlobalEquation,
        cover: Option<&CyclicCover<Number>>,
        work: &Work,
    ) -> Result<Arc<LineMap>> {
        let maps = || locked(&self.models.maps);
        if let Some(known) = maps().iter().find(|map| map.equation == *equation) {
            return Ok(known.clone());
        }
        let map = Arc::new(LineMap {
            equation: equation.clone(),
            branching: Arc::new(Branching::new(self.field(), equation, cover, &work.fresh())?),
        });
        maps().push(map.clone());
        Ok(map)
    }

    /// A map that is tame at this prime: that of the standard model, of a cyclic cover, or of the plane model.
    pub(crate) fn tame_map(&self, prime: u64, work: &Work) -> Result<Option<Arc<LineMap>>> {
        let is_tame = |f: &GlobalEquation, is_cyclic: bool| {
            branching::is_tame(f.highest()[1] as usize, is_cyclic, prime)
        };
        if let Some(model) =
            self.standard(work)?.filter(|model| is_tame(&model.equation, model.cover.is_some()))
        {
            return self.line_map(&model.equation, model.cover.as_ref(), work).map(Some);
        }
        let f = self.plane(work)?;
        let is_allowed = |degree| branching::is_tame(degree, true, prime);
        match CyclicCover::kummer(self.field(), f, &is_allowed, &work.fresh())? {
            Some(cover) => self.line_map(&cover.equation(self.field()), Some(&cover), work).map(Some),
            None => is_tame(f, false).then(|| self.line_map(f, None, work)).transpose(),
        }
    }

    /// The standard model, if it is a double cover of the line.
    pub(crate) fn double_cover(&self, work: &Work) -> Result<Option<&CyclicCover<Number>>> {
        Ok(self.standard(work)?.and_then(|model| model.cover.as_ref()).filter(|cover| cover.degree == 2))
    }

    /// The discriminant of that `cover`.
    pub(crate) fn cover_discriminant(&self, cover: &CyclicCover<Number>, work: &Work) -> Result<&Number> {
        let find = || discriminant::of_double_cover(self.field(), &cover.branching, &work.fresh());
        self.models.cover_discriminant.get(work, &find)
    }

    /// The curve as a double cover of a conic, if its system shows that, or else its standard or plane model.
    pub(crate) fn conic_cover(&self, work: &Work) -> Result<Option<&ConicCover>> {
        let of = |f: &GlobalEquation| ConicCover::new(self.field(), f, self.genus, &work.fresh());
        let found = self.models.conic_cover.get(work, &|| {
            if self.genus < 2 {
                return Ok(None);
            } else if let Equations::System(system) = &self.given.equations
                && let Some(cover) = ConicCover::of_system(self.field(), system, self.genus, &work.fresh())?
            {
                return Ok(Some(cover));
            }
            match self.standard(work)? {
                Some(_) if self.double_cover(work)?.is_some() => Ok(None),
                Some(model) => of(&model.equation),
                None => of(self.plane(work)?),
            }
        });
        found.map(Option::as_ref)
    }

    /// Whether a model is at hand that regular models are built from.
    pub(crate) fn has_a_smooth_model(&self) -> bool {
        let Models { cover_discriminant, plane_form, conic_cover, .. } = &*self.models;
        cover_discriminant.known().is_some()
            || plane_form.known().is_some_and(Option::is_some)
            || conic_cover.known().is_some_and(Option::is_some)
    }

    /// The curve as a smooth plane curve, if the given equation or the standard model shows it as one.
    pub(crate) fn plane_form(&self, work: &Work) -> Result<Option<&PlaneForm>> {
        let of = |f: &GlobalEquation| PlaneForm::new(self.field(), f, self.genus, &work.fresh());
        let found = self.models.plane_form.get(work, &|| {
            if let Equations::Plane(f) = &self.given.equations
                && let Some(form) = of(f)?
            {
                return Ok(Some(form));
            }
            self.standard(work)?.map_or(Ok(None), |model| of(&model.equation))
        });
        found.map(Option::as_ref)
    }

    /// The standard model, if the curve is given in it or has a small genus.
    pub(crate) fn standard(&self, work: &Work) -> Result<Option<&Standard>> {
        let is_system = self.reading.is_some();
        let found = self.models.standard.get(work, &|| {
            let is_sought = self.genus > 0 && (!is_system || self.genus <= STANDARD_GENUS);
            let Some(f) = is_sought.then(|| self.plane(work)).transpose()? else { return Ok(None) };
            // A cover of higher degree, or one whose equation has swollen, may hide a smaller model.
            let own =
                self.as_standard(f, false, &work.fresh())?.map(|own| Standard { is_new: is_system, ..own });
            // In genus 1, Tate's algorithm needs a double cover.
            let will_do = |own: &Standard| {
                self.is_smooth(&own.equation)
                    && (self.genus > 1 || own.cover.as_ref().is_some_and(|cover| cover.degree == 2))
            };
            if self.genus > STANDARD_GENUS || own.as_ref().is_some_and(will_do) {
                return Ok(own);
            }
            match optional(canonical::standard_model(self, f, work))? {
                Some(model) => self.as_standard(&model, true, &work.fresh()),
                None => Ok(own),
            }
        });
        optional(found.map(Option::as_ref))
    }
}
