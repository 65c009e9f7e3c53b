//! The spaces in which a system may lie, from the gradings for which it is homogeneous.

use crate::algebra::{Polynomial, crout};
use crate::number_field::{Q, content};
use crate::support::sort;
use dashu_ratio::RBig;
use num_integer::Integer;

/// The most independent gradings of a space.
const MOST_GRADINGS: usize = 4;
/// A grading with positive weights is sought among the combinations of a basis with coefficients up to this.
const LARGEST_COEFFICIENT: usize = 4;

/// Affine space modulo a torus, which acts by these gradings: one weight for each variable in each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Space(Vec<Vec<i64>>);

/// A basis of the gradings. In each, one variable has a positive weight that has the weight 0 in the others.
fn gradings<E>(equations: &[Polynomial<E>], variables: usize) -> Option<Vec<Vec<i64>>> {
    let mut steps: Vec<Vec<i64>> = Vec::new();
    for f in equations {
        for (earlier, later) in f.keys().zip(f.keys().skip(1)) {
            let mut step: Vec<i64> =
                (0..variables).map(|v| later.exponent(v) - earlier.exponent(v)).collect();
            // Elimination without fractions keeps only independent steps.
            for known in &steps {
                let pivot = known.iter().position(|&e| e != 0)?;
                let (own, other) = (step[pivot], known[pivot]);
                let combined = |(a, b): (&i64, &i64)| a.checked_mul(other)?.checked_sub(b.checked_mul(own)?);
                step = step.iter().zip(known).map(combined).collect::<Option<_>>()?;
                let common = step.iter().fold(0, |common, e| e.gcd(&common)).max(1);
                step.iter_mut().for_each(|e| *e /= common);
            }
            steps.extend(step.iter().any(|&e| e != 0).then_some(step));
        }
    }
    let columns: Vec<Vec<RBig>> =
        (0..variables).map(|v| steps.iter().map(|step| step[v].into()).collect()).collect();
    let integral = |weights: &Vec<RBig>| {
        let unit = content(&mut weights.iter());
        weights.iter().map(|weight| i16::try_from((weight / &unit).numerator()).ok().map(i64::from)).collect()
    };
    crout::kernel(&Q, &columns).iter().map(integral).collect()
}

fn positive(basis: &[Vec<i64>]) -> Option<Vec<i64>> {
    let combination = |index: usize| {
        let factor = |k: usize| (index / LARGEST_COEFFICIENT.pow(k as u32) % LARGEST_COEFFICIENT + 1) as i64;
        (0..basis[0].len())
            .map(|v| basis.iter().enumerate().map(|(k, weights)| factor(k) * weights[v]).sum())
            .collect()
    };
    let count = if (1..=MOST_GRADINGS).contains(&basis.len()) {
        LARGEST_COEFFICIENT.pow(basis.len() as u32)
    } else {
        0
    };
    (0..count).map(combination).find(|weights: &Vec<i64>| weights.iter().all(|&weight| weight > 0))
}

fn determinant(columns: &[Vec<i64>]) -> i128 {
    let minor = |skipped: usize| {
        let others = columns.iter().enumerate().filter(|column| column.0 != skipped);
        determinant(&others.map(|column| column.1[1..].to_vec()).collect::<Vec<_>>())
    };
    let term = |i: usize| i128::from(columns[i][0]) * minor(i) * if i.is_multiple_of(2) { 1 } else { -1 };
    if columns.is_empty() { 1 } else { (0..columns.len()).map(term).sum() }
}

impl Space {
    /// The readings of a system, the most natural one first.
    pub(super) fn readings<E>(equations: &[Polynomial<E>], variables: usize) -> impl Iterator<Item = Self> {
        let is_projective = equations
            .iter()
            .all(|f| f.keys().all(|m| Some(m.degree()) == f.keys().next().map(|m| m.degree())));
        let others = move || {
            let basis = gradings(equations, variables).unwrap_or_default();
            let weighted = positive(&basis).filter(|_| !is_projective).map(|weights| Self(vec![weights]));
            let is_graded =
                (is_projective || weighted.is_some()) && (2..=MOST_GRADINGS).contains(&basis.len());
            weighted
                .into_iter()
                .chain(Some(Self(basis)).filter(|space| is_graded && space.is_product_or_scroll()))
        };
        let first = if is_projective { Self::projective(variables) } else { Self(Vec::new()) };
        std::iter::once(first).chain(std::iter::once_with(others).flatten())
    }

    pub(crate) fn projective(variables: usize) -> Self {
        Self(vec![vec![1; variables]])
    }

    pub(crate) fn rank(&self) -> usize {
        self.0.len()
    }

    fn degree(&self, variable: usize) -> Vec<i64> {
        self.0.iter().map(|weights| weights[variable]).collect()
    }

    /// The sets of several variables with one degree: the coordinates of the projective spaces under this one.
    pub(super) fn factors(&self) -> Vec<Vec<usize>> {
        let mut variables: Vec<usize> = (0..self.0.first().map_or(0, Vec::len)).collect();
        sort::by_key(&mut variables, |&v| self.degree(v));
        let classes = variables.chunk_by(|&a, &b| self.degree(a) == self.degree(b));
        classes.filter(|class| class.len() > 1).map(<[_]>::to_vec).collect()
    }

    /// Whether the gradings are those of a space that people write curves in. A surface may have others, by accident.
    fn is_product_or_scroll(&self) -> bool {
        let is_extreme = |class: &Vec<usize>| {
            let sides: Vec<i128> =
                (0..self.0[0].len()).map(|v| determinant(&[self.degree(class[0]), self.degree(v)])).collect();
            sides.iter().all(|&side| side >= 0) || sides.iter().all(|&side| side <= 0)
        };
        if self.rank() == 2 {
            self.factors().iter().any(is_extreme)
        } else {
            self.factors().len() >= self.rank()
        }
    }

    /// Monomials in the `free` variables, as their variables and exponents, whose degrees are a basis of all degrees.
    /// Setting them to 1 picks one point of each orbit on which they do not vanish. `None` if the torus acts with
    /// stabilisers of positive dimension, or none are found.
    pub(super) fn chart(&self, free: &[usize]) -> Option<Vec<Vec<(usize, i64)>>> {
        let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
        for _ in 0..self.rank() {
            let longer = |choice: &Vec<usize>| {
                let later = free.iter().filter(|&v| choice.last().is_none_or(|last| v > last));
                later.map(|&v| [&choice[..], &[v]].concat()).collect::<Vec<_>>()
            };
            choices = choices.iter().flat_map(longer).collect();
        }
        let volume = |choice: &Vec<usize>| {
            determinant(&choice.iter().map(|&v| self.degree(v)).collect::<Vec<_>>()).abs()
        };
        let least = Some(choices.iter().fold(0, |common, choice| volume(choice).gcd(&common)))
            .filter(|&least| least > 0)?;
        if let Some(choice) = choices.iter().find(|choice| volume(choice) == least) {
            return Some(choice.iter().map(|&v| vec![(v, 1)]).collect());
        }
        // No variable has the least weight, so Bézout's identity gives a monomial that has.
        let [weights] = &self.0[..] else { return None };
        let (mut monomial, mut weight) = (Vec::<(usize, i64)>::new(), 0i64);
        for &v in free {
            let bezout = weight.extended_gcd(&weights[v]);
            if bezout.gcd != weight {
                monomial.iter_mut().for_each(|power| power.1 *= bezout.x);
                monomial.push((v, bezout.y));
                weight = bezout.gcd;
            }
        }
        monomial.retain(|power| power.1 != 0);
        monomial.iter().all(|power| power.1.abs() <= crate::support::limits::EXPONENT).then(|| vec![monomial])
    }

    pub(super) fn describe(&self, names: &[String]) -> String {
        let listed =
            |weights: &Vec<i64>| weights.iter().rev().map(i64::to_string).collect::<Vec<_>>().join(", ");
        let names = names.iter().rev().cloned().collect::<Vec<_>>().join(", ");
        match &self.0[..] {
            [] => format!("the affine space of ({names})"),
            [weights] if weights.iter().all(|&weight| weight == 1) => {
                format!("the projective space of ({names})")
            }
            all => format!(
                "the projective space of ({names}) with the weights ({})",
                all.iter().map(listed).collect::<Vec<_>>().join(") and (")
            ),
        }
    }
}
