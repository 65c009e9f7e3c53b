//! The coefficients of `x^(p − 1)` modulo p over one fibre, from only `(p − 1)/2` steps.
//!
//! The equations of the recurrence are skew under `m ↦ −m`, so modulo p the second half of the steps is the transpose
//! of the first. Green's formula joins the halves. `docs/recurrence.md` derives it.

use super::forest::Integral;
use super::step::relation;
use crate::algebra::{Laurent, Lines, crout, matrix};
use crate::kernel::Integers;
use crate::number_field::{Q, content, outline};
use crate::ring::{Operators, Ring};
use crate::support::Modulus;
use dashu_ratio::RBig;
use num_bigint::BigInt;
use num_traits::Zero;
use std::ops::Range;

type Vector = Vec<BigInt>;

/// The equations `Σ (C_k − m·B_k)·u(m − k) = 0`, on the shortest state.
///
/// For each row `j` the state has a *window* of the latest terms `u_j`. A term that leaves its window is added at once
/// to the later equations that need it, and each equation keeps those sums in its *registers*, the next one first.
struct Equations {
    /// For each equation and each row, `[B_k, C_k]` for `k = 0, 1, …`.
    entries: Vec<Vec<Vec<[BigInt; 2]>>>,
    windows: Vec<Range<usize>>,
    registers: Vec<Range<usize>>,
    size: usize,
    /// The columns of `denominator/B_0`.
    inverse: Vec<Vector>,
    denominator: BigInt,
}

/// The lengths of the windows and of the registers, given how far back each equation reaches in each row.
///
/// A window and the registers of any equation together span that reach, and no registers are longer than their own window.
fn lengths(reach: &[Vec<usize>], least: &[usize]) -> [Vec<usize>; 2] {
    let rank = reach.len();
    let mut halves: Vec<usize> = (0..rank).map(|j| reach[j][j].div_ceil(2).max(least[j])).collect();
    loop {
        let unmet = |r: usize| (0..rank).filter(|&j| halves[r] + halves[j] < reach[r][j]).count();
        match (0..rank).max_by_key(|&r| unmet(r)).filter(|&r| unmet(r) > 0) {
            Some(r) => halves[r] += 1,
            None => break,
        }
    }
    let complement = |lengths: &[usize], least: &[usize]| -> Vec<usize> {
        let needed = |r: usize| (0..rank).map(move |j| reach[r][j].saturating_sub(lengths[j]));
        (0..rank).map(|r| needed(r).fold(least[r], usize::max)).collect()
    };
    let registers = complement(&halves, least);
    [complement(&registers, &registers), registers]
}

impl Equations {
    /// `None` if `f` is ramified over `x = 0`.
    fn new(f: &Laurent<BigInt, 2>, monomials: &[[i64; 2]]) -> Option<Self> {
        let (rank, mut entries) = (f.highest()[1] as usize, Vec::new());
        for l in 1..=rank {
            let mut rows = vec![vec![<[BigInt; 2]>::default()]; rank];
            for (part, polynomial) in relation(&Operators::default(), f, l as i64).iter().enumerate() {
                for ([k, j], c) in polynomial.terms() {
                    let row = &mut rows[j as usize];
                    row.resize(row.len().max(k as usize + 1), Default::default());
                    row[k as usize][part] = c.clone();
                }
            }
            entries.push(rows);
        }

        // B_0 is symmetric, so its rows serve as columns.
        let mut columns: Lines<Q> =
            entries.iter().map(|rows| rows.iter().map(|row| Q.big_integer(&row[0][0])).collect()).collect();
        columns.extend(matrix::identity(&Q, rank));
        let inverse = crout::express(&Q, &columns, rank, rank)?;
        let denominator = content(&mut inverse.iter().flatten()).denominator().clone();
        let cleared =
            |line: &Vec<RBig>| line.iter().map(|c| outline((c * &denominator).numerator())).collect();

        // The first term of a series, and the source of a form, must have a place.
        let mut least: Vec<usize> = (0..rank).map(|j| usize::from(j + 1 < rank)).collect();
        for &[i, j] in monomials {
            least[j as usize] = least[j as usize].max(i as usize + 1);
        }
        let reach: Vec<Vec<usize>> =
            entries.iter().map(|rows| rows.iter().map(|row| row.len() - 1).collect()).collect();
        let (mut size, mut places) = (0, [Vec::new(), Vec::new()]);
        for (places, lengths) in places.iter_mut().zip(lengths(&reach, &least)) {
            for length in lengths {
                places.push(size..size + length);
                size += length;
            }
        }
        let [windows, registers] = places;
        Some(Self {
            entries,
            windows,
            registers,
            size,
            inverse: inverse.iter().map(cleared).collect(),
            denominator: outline(denominator.as_ibig()),
        })
    }

    /// `scale·C_k − m·B_k`, in one equation and one row.
    fn weight(&self, [equation, j]: [usize; 2], k: usize, scale: i64, m: i64) -> BigInt {
        self.entries[equation][j]
            .get(k)
            .map_or(BigInt::ZERO, |[slope, constant]| constant * scale - slope * m)
    }

    /// The state after step `m`, times `m·denominator`.
    fn step(&self, state: &[BigInt], m: i64) -> Vector {
        let (rank, scale) = (self.windows.len(), &self.denominator * m);
        let mut newest = vec![BigInt::ZERO; rank];
        for (equation, registers) in self.registers.iter().enumerate() {
            let mut sum = state[registers.clone()].first().cloned().unwrap_or_default();
            for (j, window) in self.windows.iter().enumerate() {
                for (term, k) in state[window.clone()].iter().zip(1..).filter(|term| !term.0.is_zero()) {
                    sum += self.weight([equation, j], k, 1, m) * term;
                }
            }
            newest.iter_mut().zip(&self.inverse[equation]).for_each(|(term, c)| *term += c * &sum);
        }

        let mut next = vec![BigInt::ZERO; self.size];
        for registers in &self.registers {
            registers.clone().skip(1).for_each(|place| next[place - 1] = &state[place] * &scale);
        }
        for ((j, window), mut term) in self.windows.iter().enumerate().zip(newest) {
            for place in window.clone() {
                next[place] = std::mem::replace(&mut term, &state[place] * &scale);
            }
            for (equation, registers) in self.registers.iter().enumerate().filter(|_| !term.is_zero()) {
                for (place, ahead) in registers.clone().zip(1..) {
                    next[place] +=
                        self.weight([equation, j], ahead + window.len(), 1, m + ahead as i64) * &term;
                }
            }
        }
        next
    }

    /// The coefficients of `1`, `m` and `m²` in the matrix of step `m`, by rows.
    fn matrices(&self) -> [Vec<Vector>; 3] {
        let mut matrices = [(); 3].map(|()| vec![Vec::new(); self.size]);
        for unit in matrix::identity(&Operators::<BigInt>::default(), self.size) {
            let [before, constant, after] = [-1, 0, 1].map(|m| self.step(&unit, m));
            for (row, constant) in constant.into_iter().enumerate() {
                matrices[2][row].push((&after[row] + &before[row]) / 2 - &constant);
                matrices[1][row].push((&after[row] - &before[row]) / 2);
                matrices[0][row].push(constant);
            }
        }
        matrices
    }

    /// Twice the alternating form of Green's formula, on the states after the step `−1/2`.
    fn boundary_form(&self) -> Vector {
        let mut form = vec![BigInt::ZERO; self.size * self.size];
        for (equation, window) in self.windows.iter().enumerate() {
            for (term, register) in window.clone().zip(self.registers[equation].clone()) {
                form[term * self.size + register] = 2.into();
                form[register * self.size + term] = (-2).into();
            }
            for (left, ahead) in window.clone().zip(1..) {
                for (j, other) in self.windows.iter().enumerate() {
                    for (right, k) in other.clone().zip(ahead..) {
                        form[left * self.size + right] =
                            self.weight([equation, j], k, 2, 2 * ahead as i64 - 1);
                    }
                }
            }
        }
        form
    }

    /// The states after step 0: for each row but the last, the solution that starts with 1 there; then for each form,
    /// the one that has it as its source. The solution that starts in the last row stays there.
    fn starts(&self, x: i64, monomials: &[[i64; 2]]) -> Vec<Vector> {
        let (ring, mut starts) = (Operators::<BigInt>::default(), Vec::new());
        for window in &self.windows[..self.windows.len() - 1] {
            starts.push(matrix::unit_vector(&ring, self.size, window.start).collect());
        }
        for &[i, j] in monomials {
            let mut start = vec![BigInt::ZERO; self.size];
            for (place, k) in self.registers[j as usize].clone().zip(0..=i) {
                start[place] =
                    num_integer::binomial(BigInt::from(i), k.into()) * BigInt::from(x).pow((i - k) as u32);
            }
            starts.push(start);
        }
        starts
    }

    /// The bits that the coefficients add in each step, roughly.
    fn bits(&self, slopes: &[Vector]) -> u64 {
        let newest =
            self.windows.iter().filter(|window| !window.is_empty()).flat_map(|window| &slopes[window.start]);
        newest.chain([&self.denominator]).map(BigInt::bits).fold(1, u64::max)
    }
}

/// The sets of places that some matrices connect.
fn components(matrices: &[Vec<Vector>; 3]) -> Vec<Vec<usize>> {
    let is_linked =
        |a: usize, b: usize| matrices.iter().any(|rows| !rows[a][b].is_zero() || !rows[b][a].is_zero());
    let (mut rest, mut components): (Vec<usize>, _) = ((0..matrices[0].len()).collect(), Vec::new());
    while let Some(first) = rest.pop() {
        let mut places = vec![first];
        while let Some(next) = rest.iter().position(|&b| places.iter().any(|&a| is_linked(a, b))) {
            places.push(rest.remove(next));
        }
        components.push(places);
    }
    components
}

/// A part of the state that depends on no other. For `y^e = f(x)` each row has its own.
pub(super) struct Part {
    pub(super) recurrence: Integral,
    places: Vec<usize>,
    /// The starting states that lie in it.
    starts: Vec<usize>,
}

/// The recurrence over one fibre.
pub(super) struct Halfway {
    pub(super) parts: Vec<Part>,
    pub(super) denominator: BigInt,
    boundary_form: Integers,
    size: usize,
    /// How many starting states are solutions, and how many belong to forms.
    solutions: usize,
    forms: usize,
}

impl Halfway {
    /// For the forms `(x + s)^i·y^j·ds/f_y` of the interior monomials, where `f` is a polynomial in `s` and `y`.
    /// `None` if it is ramified over `s = 0`.
    pub(super) fn new(f: &Laurent<BigInt, 2>, x: i64, monomials: &[[i64; 2]]) -> Option<Self> {
        let equations = Equations::new(f, monomials)?;
        let (matrices, states, mut parts) =
            (equations.matrices(), equations.starts(x, monomials), Vec::new());
        let (by_places, bits) = (matrix::transposed(&states), equations.bits(&matrices[1]));
        for places in components(&matrices) {
            let is_within = |&start: &usize| places.iter().any(|&place| !states[start][place].is_zero());
            let starts: Vec<usize> = (0..states.len()).filter(is_within).collect();
            let submatrix = |rows: &[Vector], columns: &[usize]| -> Vector {
                let line = |&row: &usize| columns.iter().map(move |&column| rows[row][column].clone());
                places.iter().flat_map(line).collect()
            };
            if !starts.is_empty() {
                let initial = Integers::new(starts.len(), &submatrix(&by_places, &starts));
                let recurrence =
                    Integral::new(matrices.each_ref().map(|rows| submatrix(rows, &places)), initial, bits);
                parts.push(Part { recurrence, places, starts });
            }
        }
        Some(Self {
            parts,
            boundary_form: Integers::new(equations.size, &equations.boundary_form()),
            size: equations.size,
            solutions: states.len() - monomials.len(),
            forms: monomials.len(),
            denominator: equations.denominator,
        })
    }

    /// For each form, its coefficient of `s^(p − 1)` on each solution, from the states of each part after the step
    /// `h = (p − 1)/2`. Those carry a factor `h!·denominator^h`, whose square is `−(−1)^h` by Wilson and Fermat.
    pub(super) fn samples(&self, field: Modulus, states: &[&Lines<Modulus>]) -> Lines<Modulus> {
        let mut whole = vec![vec![0; self.size]; self.solutions + self.forms];
        for (part, states) in self.parts.iter().zip(states) {
            for (&start, state) in part.starts.iter().zip(*states) {
                part.places.iter().zip(state).for_each(|(&place, &entry)| whole[start][place] = entry);
            }
        }
        let (solutions, forms) = whole.split_at(self.solutions);
        // The step h is −1/2.
        let half = field.value / 2;
        let factor = if half.is_multiple_of(2) { half + 1 } else { half };
        let (form, mut samples) = (self.boundary_form.modulo(field.value), vec![Vec::new(); self.forms]);
        for solution in solutions {
            let dual: Vec<u64> = form.chunks(self.size).map(|row| field.dot(row, solution)).collect();
            for (samples, source) in samples.iter_mut().zip(forms) {
                samples.push(field.mul(field.dot(source, &dual), factor));
            }
        }
        samples
    }
}
