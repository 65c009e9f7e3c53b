//! Linear systems by Crout's elimination, in which each entry is one dot product and so is reduced only once.

use super::matrix::transposed;
use super::{Lines, LocalRing};

/// The span of some columns that are independent modulo the maximal ideal. A column may be longer than the earlier ones.
pub(crate) struct Span<'a, R: LocalRing> {
    ring: &'a R,
    /// Each row of the lower factor with its place in the columns. Those with a pivot come first.
    lower: Vec<(usize, Vec<R::Element>)>,
    /// The inverses of the pivots.
    inverses: Vec<R::Element>,
    /// The upper factor, right of its diagonal of ones.
    upper: Lines<R>,
}

/// A column, as its coordinates on the lower factor and what is left in the rows with no pivot.
struct Reduced<E> {
    top: Vec<E>,
    rest: Vec<E>,
}

impl<'a, R: LocalRing> Span<'a, R> {
    pub(crate) fn new(ring: &'a R) -> Self {
        Self { ring, lower: Vec::new(), inverses: Vec::new(), upper: Vec::new() }
    }

    /// That of some columns, and the places of those that do not depend on the ones before.
    pub(crate) fn of<'c>(ring: &'a R, columns: impl Iterator<Item = &'c [R::Element]>) -> (Self, Vec<usize>)
    where
        R::Element: 'c,
    {
        let (mut span, mut used) = (Self::new(ring), Vec::new());
        for (place, column) in columns.enumerate() {
            span.insert(column);
            used.extend((span.rank() > used.len()).then_some(place));
        }
        (span, used)
    }

    pub(crate) fn rank(&self) -> usize {
        self.inverses.len()
    }

    fn reduce(&mut self, column: &[R::Element]) -> Reduced<R::Element> {
        let (ring, rank, zero) = (self.ring, self.rank(), self.ring.zero());
        while self.lower.len() < column.len() {
            self.lower.push((self.lower.len(), vec![zero.clone(); rank]));
        }
        let left = |(place, row): &(usize, Vec<R::Element>), top: &[R::Element]| {
            ring.sub(column.get(*place).unwrap_or(&zero), &ring.dot(&row[..top.len()], top))
        };
        let mut top = Vec::with_capacity(rank);
        for (row, inverse) in self.lower.iter().zip(&self.inverses) {
            top.push(ring.mul(&left(row, &top), inverse));
        }
        Reduced { rest: self.lower[rank..].iter().map(|row| left(row, &top)).collect(), top }
    }

    fn combination(&self, Reduced { mut top, rest }: Reduced<R::Element>) -> Option<Vec<R::Element>> {
        rest.iter().all(|entry| self.ring.is_zero(entry)).then_some(())?;
        for (i, row) in self.upper.iter().enumerate().rev() {
            top[i] = self.ring.sub(&top[i], &self.ring.dot(row, &top[i + 1..]));
        }
        Some(top)
    }

    /// The combination of the columns so far that gives this one.
    pub(crate) fn express(&mut self, column: &[R::Element]) -> Option<Vec<R::Element>> {
        let reduced = self.reduce(column);
        self.combination(reduced)
    }

    /// Takes in a column if it is independent of the others. Otherwise, over a field, returns their combination that gives it.
    pub(crate) fn insert(&mut self, column: &[R::Element]) -> Option<Vec<R::Element>> {
        let (reduced, rank) = (self.reduce(column), self.rank());
        let inverse = |(place, entry): (usize, &R::Element)| Some((place, self.ring.inverse(entry)?));
        let Some((pivot, inverse)) =
            reduced.rest.iter().enumerate().filter(|entry| self.ring.is_unit(entry.1)).find_map(inverse)
        else {
            return self.combination(reduced);
        };
        self.inverses.push(inverse);
        self.lower[rank..].iter_mut().zip(reduced.rest).for_each(|(row, entry)| row.1.push(entry));
        self.lower.swap(rank, rank + pivot);
        self.upper.iter_mut().zip(reduced.top).for_each(|(row, entry)| row.push(entry));
        self.upper.push(Vec::new());
        None
    }

    /// The same with the relation that ends in the new column, with the coefficient 1.
    pub(crate) fn relation(&mut self, column: &[R::Element]) -> Option<Vec<R::Element>> {
        Some(self.insert(column)?.iter().map(|c| self.ring.neg(c)).chain([self.ring.one()]).collect())
    }
}

/// A vector with these `entries` at these `places`, and zeros elsewhere.
fn spread<R: LocalRing>(
    ring: &R,
    entries: Vec<R::Element>,
    places: &[usize],
    length: usize,
) -> Vec<R::Element> {
    let mut vector = vec![ring.zero(); length];
    places.iter().zip(entries).for_each(|(&place, entry)| vector[place] = entry);
    vector
}

/// Combinations of the first `unknowns` columns that give each of the others, if unit pivots find them, and those
/// columns have at least this `rank` modulo the maximal ideal.
pub(crate) fn express<R: LocalRing>(
    ring: &R,
    columns: &[Vec<R::Element>],
    unknowns: usize,
    rank: usize,
) -> Option<Lines<R>> {
    let (mut span, used) = Span::of(ring, columns[..unknowns].iter().map(Vec::as_slice));
    let solve = |column: &Vec<R::Element>| Some(spread(ring, span.express(column)?, &used, unknowns));
    (used.len() >= rank).then(|| columns[unknowns..].iter().map(solve).collect())?
}

/// A solution of the system whose rows end in their right-hand sides, if unit pivots find one.
pub(crate) fn solve<R: LocalRing>(
    ring: &R,
    rows: &[Vec<R::Element>],
    unknowns: usize,
) -> Option<Vec<R::Element>> {
    if rows.is_empty() {
        Some(vec![ring.zero(); unknowns])
    } else {
        express(ring, &transposed(rows), unknowns, 0)?.pop()
    }
}

/// The reduced echelon basis of the relations among some columns over a field. Each ends in a 1.
pub(crate) fn kernel<R: LocalRing>(ring: &R, columns: &[Vec<R::Element>]) -> Lines<R> {
    let (mut span, mut used, mut relations) = (Span::new(ring), Vec::new(), Vec::new());
    for (place, column) in columns.iter().enumerate() {
        used.push(place);
        if let Some(relation) = span.relation(column) {
            relations.push(spread(ring, relation, &used, columns.len()));
            used.pop();
        }
    }
    relations
}
