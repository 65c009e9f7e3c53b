//! What blowing up the threefold does to Deligne's discriminant of the surface in it.
//!
//! For a curve, that needs its intersection numbers with the surface and with the canonical class. Both are sums over
//! the components of the fibre, and so over the points of the curve. Each patch adds its own share, and none needs to
//! know which curves of other patches are the same as its own.

use super::patch::{X, Y, Z};
use num_rational::Rational64 as Share;
use num_traits::Zero;

/// A component `E` of the threefold's fibre. A coordinate that is none has zeros.
#[derive(Clone, Copy, Debug, Default)]
struct Component {
    /// Its multiplicity in the fibre.
    multiplicity: i64,
    /// The order along it of the first equation.
    order: i64,
    /// That of the Jacobian of the map to the first threefold.
    discrepancy: i64,
}

/// The components that are coordinate planes of a patch, and its shares of some intersection numbers.
#[derive(Clone, Debug)]
pub(super) struct Intersections {
    /// The degree of the plane curve.
    degree: i64,
    components: [Component; 3],
    /// If an axis lies in two components, `shares[axis][i]` is a share of its intersection number with component `i`.
    shares: [[Share; 3]; 3],
    /// For the generic point of the `x`-axis, the intersection number with a line of the first plane.
    pub(super) lines: i64,
}

impl Intersections {
    /// For a patch of the projective plane over the integers, and a curve of this degree.
    pub(super) fn of_plane(degree: i64) -> Self {
        let fibre = Component { multiplicity: 1, ..Component::default() };
        let components = [Component::default(), Component::default(), fibre];
        Self { degree, components, shares: Default::default(), lines: 0 }
    }

    pub(super) fn is_component(&self, variable: usize) -> bool {
        self.components[variable].multiplicity > 0
    }

    /// Whether the component `z = 0` is the first plane.
    pub(super) fn is_first_plane(&self) -> bool {
        self.components[Z].discrepancy == 0
    }

    /// The same where a coordinate is a unit, or no longer a coordinate.
    pub(super) fn forget(&mut self, variable: usize) {
        self.components[variable] = Component::default();
    }

    /// The same for one closed point of the patch, with no share.
    pub(super) fn of_point(&self) -> Self {
        Self { shares: Default::default(), lines: 0, ..*self }
    }

    /// The same for the origin, which takes the shares with it.
    pub(super) fn take_origin(&mut self) -> Self {
        Self { shares: std::mem::take(&mut self.shares), lines: 0, ..*self }
    }

    /// The same in coordinates that are the old ones in this order.
    pub(super) fn permuted(&self, order: [usize; 3]) -> Self {
        let shares = order.map(|axis| order.map(|i| self.shares[axis][i]));
        Self { components: order.map(|i| self.components[i]), shares, ..*self }
    }

    /// The shares of the numbers of the `x`-axis with the three coordinate planes. It lies in the component `z = 0`.
    fn of_axis(&self) -> [Share; 3] {
        let across = Share::from(i64::from(self.is_component(X)));
        if self.is_component(Y) {
            return [across, self.shares[X][Y], self.shares[X][Z]];
        }
        // The whole fibre meets no curve in it.
        let [along, _, own] = self.components.map(|component| component.multiplicity);
        [across, Share::zero(), -across * along / own]
    }

    /// The shares of `X·Z` and of `−K·Z`, for the surface `X`, the `x`-axis `Z` and the canonical class `K`.
    fn with_surface_and_canonical(&self) -> [Share; 2] {
        let sum = |part: fn(&Component) -> i64| -> Share {
            self.of_axis()
                .iter()
                .zip(&self.components)
                .map(|(share, component)| share * part(component))
                .sum()
        };
        [-sum(|own| own.order) + self.degree * self.lines, -sum(|own| own.discrepancy) + 3 * self.lines]
    }

    /// The change of `δ` for a part of the `x`-axis with this Euler characteristic, along which the multiplicity is `m`.
    pub(super) fn change_along_axis(&self, m: i64, euler: i64) -> Share {
        let [surface, canonical] = self.with_surface_and_canonical();
        let normal = canonical - euler;
        (-surface * (3 * m + 1) + canonical * m + normal * m * m) * (m - 1)
    }

    /// The same for a point.
    pub(super) fn change_at_point(m: i64) -> i64 {
        -m * m * (m - 2)
    }

    /// The chart in which `new` is the exceptional divisor, after the origin is blown up, or such a part of the `x`-axis.
    pub(super) fn blown_up(&self, euler: Option<i64>, new: usize, m: i64) -> Self {
        let centre: &[usize] = if euler.is_some() { &[Y, Z] } else { &[X, Y, Z] };
        let sum =
            |part: fn(&Component) -> i64| centre.iter().map(|&i| part(&self.components[i])).sum::<i64>();
        let mut next = Self { shares: Default::default(), ..*self };
        next.components[new] = Component {
            multiplicity: sum(|own| own.multiplicity),
            order: sum(|own| own.order) + m,
            discrepancy: sum(|own| own.discrepancy) + centre.len() as i64 - 1,
        };
        // The axis of `new` is the old one, which met the centre once.
        next.shares[new] = self.shares[new];
        centre.iter().for_each(|&i| next.shares[new][i] -= 1);
        for axis in (0..3).filter(|&axis| axis != new) {
            let other = 3 - axis - new;
            (next.shares[axis][new], next.shares[axis][other]) = match euler.filter(|_| axis == X) {
                // A section, on which the new component cuts the square of the centre within the other.
                Some(euler) => {
                    let own = self.of_axis()[other];
                    let square = self.with_surface_and_canonical()[1] - euler - own;
                    (square, own - square)
                }
                // A line that is contracted. The origins of two charts lie on it, and each takes half.
                None => (Share::new(-1, 2), Share::new(centre.contains(&other).into(), 2)),
            };
        }
        next
    }
}
