//! From a curve and the caller's forms, or none, to a model with a basis that has no pole on its chart.

use super::poles::Affine;
use super::search::Search;
use super::{Exact, Function, LiftedModel, PAdicCurve, PlaneFunction, Regularised, basis};
use crate::number_field::content;
use crate::ring::Ring;
use crate::support::{Error, Result, Work};
use dashu_ratio::RBig;

/// A model, with a basis in the given coordinates and on the model.
pub(crate) struct Based {
    pub(crate) model: LiftedModel,
    pub(crate) given: Vec<Function>,
    pub(crate) forms: Vec<Regularised>,
}

/// The meter for the work on a basis. That is sure to end, unlike a search, so it may take longer.
pub(crate) fn exact_work(work: &Work) -> Work {
    const SEARCHES: f64 = 20.0;
    work.longer(SEARCHES, "the exact arithmetic on the forms of the basis")
}

impl PAdicCurve {
    /// The `g` of the forms `x^i·dx/2y`, if the equation is `y² = F(x)` of degree `2·genus + 1`, in either order of its letters.
    fn usual_basis(&self, genus: usize) -> Option<Vec<Function>> {
        let forms = |[along, across]: [usize; 2]| {
            let mut others = self.equation.terms().filter(|term| term.0[across] != 0);
            let (exponent, c) = others.next().filter(|_| others.next().is_none())?;
            let degrees = [self.equation.lowest()[along].min(0), self.equation.highest()[along]];
            ([exponent[along], exponent[across]] == [0, 2] && degrees == [0, 2 * genus as i64 + 1])
                .then_some(())?;
            // f_y is 2c·y, and dx/f_y = −dy/f_x.
            let factor = if along == 0 { c.clone() } else { self.field.exact.neg(c) };
            let power = |i: i64| {
                self.field
                    .polynomials()
                    .polynomial([([0, 1].map(|axis| i * i64::from(axis == along)), factor.clone())])
            };
            Some((0..2 * genus as i64).map(|i| Function::whole(&self.field, power(i))).collect())
        };
        forms([0, 1]).or_else(|| forms([1, 0]))
    }

    /// A model on which the forms lose their affine poles, with the caller's basis or the default one.
    pub(crate) fn based(&self, basis: Option<&[PlaneFunction]>, work: &Work) -> Result<Based> {
        let field = &self.field;
        let model = Search { field, accept: &|model| Ok(Some(model)), work }.run(&self.equation)?;
        let (genus, work) = (model.reduction.genus(), &exact_work(work));
        let Some(basis) = basis else { return self.with_default_basis(model, work) };
        let given = basis.iter().map(|g| self.function(g, work)).collect::<Result<Vec<_>>>()?;
        let based = if given.len() == 2 * genus {
            Based::new(model, given, work)?.map_err(basis::with_residue)?
        } else {
            let accept = |model: LiftedModel| match model.reduction.chart.dimension() == given.len() {
                true => Ok(Based::new(model, given.clone(), work)?.ok()),
                false => Ok(None),
            };
            let affine = model.reduction.chart.dimension();
            let hint = if affine > 2 * genus {
                format!(", and that of an affine part has {affine}")
            } else {
                String::new()
            };
            let found = if given.len() > 2 * genus {
                Search { field, accept: &accept, work }.test_given(&self.equation, &model)?
            } else {
                None
            };
            found.ok_or_else(|| {
                Error::input(format!(
                    "the {} forms are no basis: H^1 of the curve has dimension {}{hint}",
                    given.len(),
                    2 * genus
                ))
            })?
        };
        based.model.require_basis(&based.regular(), &work.fresh())?;
        Ok(based)
    }

    fn function(&self, g: &PlaneFunction, work: &Work) -> Result<Function> {
        match self.field.import(&g.denominator)? {
            below if below.terms().len() == 0 => {
                Err(Error::input("a form of the basis has the denominator 0"))
            }
            below => Function::new(&self.field, &self.field.import(&g.numerator)?, &below, work),
        }
    }

    fn with_default_basis(&self, model: LiftedModel, work: &Work) -> Result<Based> {
        let field = &self.field;
        if let Some(given) = self.usual_basis(model.reduction.genus()) {
            return Based::new(model, given, work)?
                .map_err(|_| Error::internal("a usual form has a residue"));
        }
        let (exact, mut given, mut forms) = (&field.exact, Vec::new(), Vec::new());
        // The model's scaling of the equation shows in each form. A unit takes it out again.
        let mut common = None;
        for regular in model.default_basis(work)? {
            let g = model.changed.given_form(field, Function::whole(field, regular.clone()), work)?;
            let leading = g.above.terms().next_back().map_or_else(|| exact.one(), |term| term.1.clone());
            let inverse = common.take().map_or_else(|| field.inverse(&leading, work), Ok)?;
            let common = common.insert(inverse);
            let scaled = field.scaled(&g.above, common);
            let factor =
                exact.scaled(common, &(RBig::ONE / content(&mut scaled.terms().flat_map(|term| term.1))));
            let unit = exact.mul(&factor, &field.power_of_p(-field.valuation([&factor]).unwrap_or(0)));
            given.push(Function { above: field.scaled(&g.above, &unit), ..g });
            forms.push(Regularised {
                regular: field.scaled(&regular, &unit),
                primitive: Function::whole(field, Exact::default()),
            });
        }
        Ok(Based { model, given, forms })
    }
}

impl Based {
    /// Or the place of a form that has a residue on the chart.
    fn new(
        model: LiftedModel,
        given: Vec<Function>,
        work: &Work,
    ) -> Result<std::result::Result<Self, usize>> {
        let (affine, mut forms) = (Affine::new(&model, work)?, Vec::new());
        for (index, g) in given.iter().enumerate() {
            let moved =
                model.changed.form(&model.field, g.clone(), work).and_then(|g| affine.regularised(&g));
            match moved.map_err(|error| error.prefixed(&format!("in form {} of the basis, ", index + 1)))? {
                Some(form) => forms.push(form),
                None => return Ok(Err(index)),
            }
        }
        Ok(Ok(Self { model, given, forms }))
    }

    pub(crate) fn regular(&self) -> Vec<Exact> {
        self.forms.iter().map(|form| form.regular.clone()).collect()
    }
}
