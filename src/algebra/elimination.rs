//! The relation between two functions modulo an ideal, by linear algebra on normal forms.

use super::{Bivariate, Field, Ideal, LaurentRing, Monomial, Polynomial, Ring, Span};
use crate::support::{Result, Work};
use std::collections::BTreeMap;

type Sparse<F> = Vec<(usize, <F as Ring>::Element)>;

/// The quotient by an ideal, with a place for each monomial that has turned up in a normal form.
struct NormalForms<'a, F: Field> {
    ideal: &'a Ideal<F>,
    functions: &'a [Polynomial<F::Element>; 2],
    places: BTreeMap<Monomial, usize>,
    /// For each place, its monomial and that times each function, once it is known.
    monomials: Vec<(Monomial, [Option<Sparse<F>>; 2])>,
    work: &'a Work,
}

impl<F: Field> NormalForms<'_, F> {
    fn place(&mut self, monomial: Monomial) -> usize {
        *self.places.entry(monomial).or_insert_with(|| {
            self.monomials.push((monomial, [None, None]));
            self.monomials.len() - 1
        })
    }

    /// A vector times one of the functions.
    fn times(&mut self, vector: &[F::Element], which: usize) -> Result<Vec<F::Element>> {
        let (ring, mut product) = (&self.ideal.ring, Vec::new());
        let field = &ring.0;
        for (place, c) in vector.iter().enumerate().filter(|entry| !field.is_zero(entry.1)) {
            if self.monomials[place].1[which].is_none() {
                let multiple = ring.mul(&ring.monomial(self.monomials[place].0), &self.functions[which]);
                let terms = self.ideal.normal_form(multiple, self.work)?.into_iter();
                self.monomials[place].1[which] =
                    Some(terms.map(|(monomial, c)| (self.place(monomial), c)).collect());
            }
            product.resize(self.monomials.len(), field.zero());
            for (place, entry) in self.monomials[place].1[which].iter().flatten() {
                product[*place] = field.add(&product[*place], &field.mul(entry, c));
            }
        }
        Ok(product)
    }
}

/// The first polynomial, by degree and then by degree in `y`, that vanishes on the two functions. `None` if its degree
/// is above `highest`. The ideal is not everything.
pub(crate) fn relation<F: Field>(
    ideal: &Ideal<F>,
    functions: &[Polynomial<F::Element>; 2],
    highest: usize,
    work: &Work,
) -> Result<Option<Bivariate<F>>> {
    let field = &ideal.ring.0;
    let mut forms = NormalForms { ideal, functions, places: BTreeMap::new(), monomials: Vec::new(), work };
    forms.place(Monomial::ONE);
    let (mut span, mut support, mut line) = (Span::new(field), Vec::new(), vec![vec![field.one()]]);
    for degree in 0..=highest as i64 {
        // Here `line` has the values of the monomials of this degree.
        for (value, j) in line.iter().zip(0..) {
            work.spend((value.len() * (span.rank() + value.len() / 4)) as f64 / 2.0, field.weight())?;
            support.push([degree - j, j]);
            if let Some(relation) = span.relation(value) {
                return Ok(Some(
                    LaurentRing::new(field.clone()).polynomial(support.into_iter().zip(relation)),
                ));
            }
        }
        let last = forms.times(&line[line.len() - 1], 1)?;
        for value in &mut line {
            *value = forms.times(value, 0)?;
        }
        line.push(last);
    }
    Ok(None)
}
