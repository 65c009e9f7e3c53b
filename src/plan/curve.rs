//! The front door: from a [`Curve`] to its zeta function.

use super::Plan;
use crate::curves::{Curve, Faces, NondegenerateCurve, Setting, SingularPoint, nondegenerate, smoothness};
use crate::geometry::{Edge, Polygon, convex_hull};
use crate::methods::{Context, KnownModels, Method, Only, Options};
use crate::ring::Backend;
use crate::support::{Error, Result};
use crate::weil::{RationalFunction, ZetaFunction};
use std::marker::PhantomData;

impl Curve {
    /// As [`read`](Self::read). The options bound the searches for a modulus and for a plane model of a system.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with(
        field: Option<&str>,
        modulus: Option<&str>,
        equation: &str,
        options: &Options,
    ) -> Result<Self> {
        options.run(&|context| Self::read_within(field, modulus, equation, &context.work()))
    }

    /// As [`faces`](Self::faces), within the limits of the options.
    ///
    /// # Errors
    /// As for [`faces`](Self::faces), or if the hook cancels.
    pub fn faces_with(&self, options: &Options) -> Result<Faces> {
        options.run(&|context| self.faces_within(&context.work()))
    }

    /// As [`singular_points`](Self::singular_points), within the limits of the options.
    ///
    /// # Errors
    /// As for [`singular_points`](Self::singular_points), or if the hook cancels.
    pub fn singular_points_with(&self, options: &Options) -> Result<Vec<SingularPoint>> {
        options.run(&|context| self.singular_points_within(&context.work()))
    }

    /// The genus of the smooth projective model. It is exact, and needs no zeta function.
    ///
    /// # Errors
    /// A curve error if the equation is no absolutely irreducible curve, and a limit error if it is too large.
    pub fn genus(&self) -> Result<usize> {
        self.genus_with(&Options::default())
    }

    /// The same, within the limit on time of the options.
    ///
    /// # Errors
    /// As for [`genus`](Self::genus), or if the hook cancels.
    pub fn genus_with(&self, options: &Options) -> Result<usize> {
        options.run(&|context| Ok(KnownModels::new(self, context)?.model.genus()))
    }

    /// Finds a model, and chooses the method, precision and backend, without the long computation.
    ///
    /// # Errors
    /// A curve error if the equation is no absolutely irreducible curve, and a limit error if the job is too large.
    pub fn plan(&self, options: &Options) -> Result<Plan> {
        options.run(&|context| Plan::new(self, context))
    }

    /// The zeta function of the smooth projective model.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan).
    pub fn zeta(&self) -> Result<ZetaFunction> {
        self.zeta_with(&Options::default())
    }

    /// The same with options.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan) and [`Plan::run`].
    pub fn zeta_with(&self, options: &Options) -> Result<ZetaFunction> {
        options.run(&|context| self.zeta_in(context))
    }

    pub(crate) fn zeta_in(&self, context: &Context) -> Result<ZetaFunction> {
        Ok(Plan::new(self, context)?.execute()?.zeta)
    }

    /// The same with its p-adic arithmetic on the backend `B`, whatever backend the options name.
    ///
    /// The method is the one that the options name, or cohomology if they name `Auto` or `Enumerate`. A curve
    /// of genus 0 needs no arithmetic, and then the backend is not used.
    ///
    /// # Errors
    /// As for [`plan`](Self::plan) and [`Plan::run`].
    pub fn zeta_on<B: Backend>(&self, options: &Options) -> Result<ZetaFunction> {
        let method = match options.method {
            Method::Auto | Method::Enumerate => Method::Cohomology,
            method => method,
        };
        let plan = self.plan(&options.clone().method(method))?;
        Ok(plan.run_with(&plan.context, Only::<B>(PhantomData))?.zeta)
    }

    /// The zeta function of the part of the curve in the torus `x·y ≠ 0`, from that of its smooth model.
    ///
    /// # Errors
    /// If the equation is degenerate as it is written, or `zeta` is over another field.
    pub fn torus_zeta(&self, zeta: &ZetaFunction) -> Result<RationalFunction> {
        let (field, f, vertices) = (self.field(), self.equation(), convex_hull(&self.equation().support()));
        if zeta.field_order() != field.order() {
            return Err(Error::input("the zeta function is over another field"));
        } else if matches!(vertices[..], [a, b] if Edge::between(a, b).length == 1) {
            return Ok(zeta.without_places([1, 1]));
        }
        NondegenerateCurve::in_setting(self, Setting::Torus)?;
        let places =
            |edge: &Edge| nondegenerate::place_degrees(field, &smoothness::edge_polynomial(field, f, edge));
        Ok(zeta.without_places(Polygon::hull(&vertices)?.edges().iter().flat_map(places)))
    }
}
