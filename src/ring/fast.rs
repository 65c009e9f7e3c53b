//! Sends products to the kernel when that is cheaper than the schoolbook method.
//!
//! Costs are rough processor cycles. They choose between two exact methods, so they affect only speed.

use super::{AdicRing, Ring, Row, Sum, Zp};
use crate::kernel::Packed;
use crate::ring::Backend;
use crate::support::{EVERYTHING, memory};

type Residue<R> = <<R as Packable>::Backend as Backend>::Residue;

/// A ring whose elements are vectors over a [`Zp`].
pub(super) trait Packable: Ring {
    type Backend: Backend;
    /// The base ring and the degree over it.
    fn base(&self) -> (&Zp<Self::Backend>, usize);
    fn residues(a: &Self::Element) -> &[Residue<Self>];
    fn unpack(&self, words: &[u64]) -> Self::Element;
}

/// The size of a job, in elements of the ring.
struct Work {
    multiplications: usize,
    /// The dot products that the schoolbook method would reduce.
    reductions: usize,
    transforms: usize,
    coefficients: usize,
}

fn pays<R: Packable>(ring: &R, work: &Work) -> bool {
    let (base, n) = ring.base();
    let word_product =
        if base.width == 1 && size_of::<Residue<R>>() == 8 { 3 } else { 4 * base.width.pow(2) + 6 };
    let schoolbook =
        work.multiplications * n * n * word_product + work.reductions * n * (n * word_product + 100);
    if schoolbook < 4000 {
        return false;
    }
    let primes = crate::kernel::primes_with_growth(base.prime(), base.precision(), base.multiplier().growth())
        as usize;
    3000 + work.transforms * (300 * primes + 500) + work.coefficients * n * (6 * primes + 12) < schoolbook
}

/// The words of `elements`, one after another.
pub(super) fn pack<'a, R: Packable<Element: 'a>>(
    ring: &R,
    elements: impl ExactSizeIterator<Item = &'a R::Element>,
) -> Vec<u64> {
    let (base, n) = ring.base();
    let mut words = memory::zeros(elements.len() * n * base.width);
    for (c, slots) in elements.zip(words.chunks_exact_mut(n * base.width)) {
        for (residue, slot) in R::residues(c).iter().zip(slots.chunks_exact_mut(base.width)) {
            base.backend.encode(residue, slot);
        }
    }
    words
}

/// For each sum, its lowest exponent and its coefficients.
type Results<R> = Vec<(i64, Vec<<R as Ring>::Element>)>;

fn run_packed<R: Packable>(
    ring: &R,
    sizes: (usize, usize),
    factor: &(dyn Fn(usize) -> Packed + Sync),
    sums: &[Sum],
) -> Option<Results<R>> {
    let (base, size) = (ring.base().0, ring.weight());
    let convolution = base.multiplier().convolve(base.precision(), sizes, factor, sums)?;
    let unpack = |words: &[u64]| ring.unpack(words);
    Some(convolution.unpacked(&|words, out| out.extend(words.chunks_exact(size).map(unpack))))
}

fn run<R: Packable>(ring: &R, factors: &[(i64, &[R::Element])], sums: &[Sum]) -> Option<Results<R>> {
    let pack = |index: usize| Packed { offset: factors[index].0, words: pack(ring, factors[index].1.iter()) };
    let total: usize = factors.iter().map(|factor| factor.1.len()).sum();
    run_packed(ring, (factors.len(), total * ring.weight() / factors.len().max(1)), &pack, sums)
}

/// [`Ring::convolve`] by the kernel, or `None` to leave it to the schoolbook method.
pub(super) fn convolve<R: Packable>(
    ring: &R,
    factors: &[&Row<R::Element>],
    sums: &[Sum],
) -> Option<Vec<Row<R::Element>>> {
    let size = |index: usize| factors[index].coefficients.len();
    let mut work = Work {
        multiplications: 0,
        reductions: 0,
        transforms: factors.len() + sums.len(),
        coefficients: 2 * (0..factors.len()).map(size).sum::<usize>(),
    };
    for &(a, b) in sums.iter().flat_map(|sum| &sum.terms).filter(|&&(a, b)| size(a) * size(b) > 0) {
        work.multiplications += size(a) * size(b);
        work.reductions += size(a) + size(b) + 1;
    }
    if !pays(ring, &work) {
        return None;
    }
    let slices: Vec<_> = factors.iter().map(|row| (row.offset, row.coefficients())).collect();
    let results = run(ring, &slices, sums)?.into_iter();
    Some(results.map(|(offset, coefficients)| Row::new(ring, offset, coefficients)).collect())
}

fn longest<E>(lines: &[&[E]]) -> usize {
    lines.iter().map(|line| line.len()).max().unwrap_or(0)
}

/// The fewest lines that [`dots`] lays side by side.
const SIDE_BY_SIDE: usize = 8;

/// A matrix product in which the entries at one place of the more numerous lines form a polynomial, so that
/// they share transforms.
fn side_by_side<R: Packable>(
    ring: &R,
    rows: &[&[R::Element]],
    columns: &[&[R::Element]],
) -> Option<Vec<R::Element>> {
    let (few, many) = if rows.len() <= columns.len() { (rows, columns) } else { (columns, rows) };
    let zero = ring.zero();
    let (places, mut scalars) = (longest(few).min(longest(many)), Vec::new());
    let mut sum = |line: usize| {
        let nonzero = few[line].iter().zip(0..places).filter(|entry| !ring.is_zero(entry.0));
        let term = |(entry, place)| {
            scalars.push(entry);
            (place, places + scalars.len() - 1)
        };
        Sum::new(nonzero.map(term).collect())
    };
    let sums: Vec<Sum> = (0..few.len()).map(&mut sum).collect();
    let factor = |index: usize| {
        let words = match index.checked_sub(places) {
            Some(scalar) => pack(ring, std::iter::once(scalars[scalar])),
            None => pack(ring, many.iter().map(|line| line.get(index).unwrap_or(&zero))),
        };
        Packed { offset: 0, words }
    };
    let results = run_packed(ring, (places + scalars.len(), ring.weight()), &factor, &sums)?;
    let mut lines: Vec<_> = results.into_iter().map(|(offset, line)| (offset, line.into_iter())).collect();
    let entry = |index: usize| {
        let (row, column) = (index / columns.len(), index % columns.len());
        let (line, place) = if rows.len() <= columns.len() { (row, column) } else { (column, row) };
        let (offset, entries) = &mut lines[line];
        (*offset <= place as i64).then(|| entries.next()).flatten().unwrap_or_else(|| ring.zero())
    };
    Some((0..rows.len() * columns.len()).map(entry).collect())
}

/// The entries of a line from which [`dots`] cuts it into blocks, and the most blocks.
const DEEP: usize = 64;
const BLOCKS: usize = 32;
/// The coordinates that fill the shortest transform.
const SHORTEST_BLOCK: usize = 32;

/// A matrix product of long lines. The dot product of two blocks is the constant term of a product of polynomials.
fn in_blocks<R: Packable>(
    ring: &R,
    rows: &[&[R::Element]],
    columns: &[&[R::Element]],
    depth: usize,
) -> Option<Vec<R::Element>> {
    let block = depth.div_ceil(BLOCKS).max(SHORTEST_BLOCK / ring.base().1);
    let blocks = depth.div_ceil(block);
    let factor = |index: usize| {
        let (line, start) = (index / blocks, index % blocks * block);
        let entries = rows.get(line).unwrap_or_else(|| &columns[line - rows.len()]);
        let entries = &entries[start.min(entries.len())..entries.len().min(start + block)];
        match line < rows.len() {
            true => Packed { offset: 0, words: pack(ring, entries.iter()) },
            false => Packed { offset: 1 - entries.len() as i64, words: pack(ring, entries.iter().rev()) },
        }
    };
    let mut sums = Vec::with_capacity(rows.len() * columns.len());
    for row in 0..rows.len() {
        for column in rows.len()..rows.len() + columns.len() {
            sums.push(
                Sum::new((0..blocks).map(|i| (row * blocks + i, column * blocks + i)).collect()).within(0..1),
            );
        }
    }
    run_packed(ring, ((rows.len() + columns.len()) * blocks, block * ring.weight()), &factor, &sums)
        .map(|sums| constants(ring, sums))
}

/// The values of some sums that have at most one coefficient.
fn constants<R: Ring>(ring: &R, sums: Results<R>) -> Vec<R::Element> {
    sums.into_iter().map(|(_, mut only)| only.pop().unwrap_or_else(|| ring.zero())).collect()
}

/// [`Ring::dots`] by the kernel, or `None` to leave it to the schoolbook method.
pub(super) fn dots<R: Packable>(
    ring: &R,
    rows: &[&[R::Element]],
    columns: &[&[R::Element]],
) -> Option<Vec<R::Element>> {
    let entries =
        |side: &[&[R::Element]]| side.iter().copied().flatten().filter(|entry| !ring.is_zero(entry)).count();
    let reductions = rows.len() * columns.len();
    let (left, right) = (entries(rows), entries(columns));
    let (transforms, multiplications) =
        (left + right + reductions, (left * columns.len()).min(right * rows.len()));
    let degree = ring.base().1;
    let depth = longest(rows).min(longest(columns));
    if depth >= DEEP {
        let transforms = BLOCKS * (rows.len() + columns.len()) + reductions;
        let work = Work { multiplications, reductions, transforms, coefficients: left + right };
        return pays(ring, &work).then(|| in_blocks(ring, rows, columns, depth))?;
    } else if rows.len().max(columns.len()) >= SIDE_BY_SIDE {
        let blocks = transforms * degree.min(32) / 32 + left.min(right);
        let work = Work { multiplications, reductions, transforms: blocks, coefficients: transforms };
        return pays(ring, &work).then(|| side_by_side(ring, rows, columns))?;
    } else if !pays(ring, &Work { multiplications, reductions, transforms, coefficients: transforms }) {
        return None;
    }
    let mut factors = Vec::with_capacity(transforms);
    let mut places = Vec::with_capacity(rows.len() + columns.len());
    for line in rows.iter().chain(columns) {
        let mut place = Vec::with_capacity(line.len());
        for entry in *line {
            place.push((!ring.is_zero(entry)).then(|| {
                factors.push((0, std::slice::from_ref(entry)));
                factors.len() - 1
            }));
        }
        places.push(place);
    }
    let (left, right) = places.split_at(rows.len());
    let sum = |row: &[Option<usize>], column: &[Option<usize>]| {
        let mut terms = Vec::with_capacity(row.len());
        terms.extend(row.iter().zip(column).filter_map(|(a, b)| a.zip(*b)));
        Sum { terms, window: EVERYTHING }
    };
    let sums: Vec<Sum> = left.iter().flat_map(|row| right.iter().map(|column| sum(row, column))).collect();
    run(ring, &factors, &sums).map(|sums| constants(ring, sums))
}
