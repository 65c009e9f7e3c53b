//! The exact test of the Riemann hypothesis. Its integers need no allocation up to two words.

use crate::number_field::inline;
use dashu_int::IBig;
use num_bigint::BigInt;

/// `h` with `T^g·h(T + q/T)` the characteristic polynomial, constant term first.
pub(super) fn real_polynomial(l: &[IBig], q: &IBig) -> Vec<IBig> {
    let (genus, mut h) = (l.len() / 2, Vec::new());
    let mut rest = l[..=genus].to_vec();
    for i in 0..=genus {
        let mut term = rest[i].clone();
        h.push(term.clone());
        for j in 1..=(genus - i) / 2 {
            term = term * q * (genus - i - j + 1) / j;
            rest[i + 2 * j] -= &term;
        }
    }
    h.reverse();
    h
}

pub(super) fn derivative(h: &[IBig]) -> Vec<IBig> {
    h.iter().zip(0u32..).skip(1).map(|(c, i)| c * i).collect()
}

/// Whether every root of `l` has size `q^(−1/2)` and `l` obeys the functional equation. Exact.
pub(super) fn is_weil(l: &[BigInt], q: &BigInt) -> bool {
    let (l, q, genus) = (&l.iter().map(inline).collect::<Vec<IBig>>(), &inline(q), l.len() / 2);
    if l.len().is_multiple_of(2)
        || !l[0].is_one()
        || (1..=genus).any(|i| l[genus + i] != &l[genus - i] * q.pow(i))
    {
        return false;
    }
    // The roots of h must be real, and then lie within ±2√q when the derivatives have the right signs there.
    let mut h = real_polynomial(l, q);
    let (real, radicand) = (is_real_rooted(&h), 4u32 * q);
    while real && h.len() > 1 {
        let part = |skip: usize| {
            h.iter().skip(skip).step_by(2).rev().fold(IBig::ZERO, |high, c| high * &radicand + c)
        };
        let (even, odd) = (part(0), part(1));
        let excess = &even * &even - &odd * &odd * &radicand;
        let inside = if h.len() % 2 == 1 {
            even >= IBig::ZERO && excess >= IBig::ZERO
        } else {
            odd >= IBig::ZERO && excess <= IBig::ZERO
        };
        if !inside {
            return false;
        }
        h = derivative(&h);
    }
    real
}

/// Sturm's test: each remainder drops one degree and keeps a positive leading coefficient.
fn is_real_rooted(h: &[IBig]) -> bool {
    let (mut a, mut b, mut divisor) = (h.to_vec(), derivative(h), IBig::ONE);
    while b.len() > 1 {
        let lead = b[b.len() - 1].clone();
        for shift in [1, 0] {
            let top = a.pop().unwrap_or_default();
            a.iter_mut().for_each(|c| *c *= &lead);
            a[shift..].iter_mut().zip(&b).for_each(|(c, b)| *c -= &top * b);
        }
        // Collins's subresultants: the square of the previous leading coefficient divides exactly.
        a.iter_mut().for_each(|c| *c = -&*c / &divisor);
        if a[a.len() - 1] <= IBig::ZERO {
            return a.iter().all(IBig::is_zero);
        }
        (a, b, divisor) = (b, a, &lead * &lead);
    }
    true
}

#[cfg(test)]
mod tests {
    use super::is_weil;
    use crate::weil::completed;

    fn weil(half: &[i64], q: i64) -> bool {
        is_weil(&completed(half.iter().map(|&a| a.into()).collect(), &q.into()), &q.into())
    }

    #[test]
    fn the_weil_test_accepts_exactly_the_known_region_in_genus_one_and_two() {
        for q in [2i64, 4, 9, 13] {
            for a in -20i64..=20 {
                assert_eq!(weil(&[1, a], q), a * a <= 4 * q);
                for b in -40..=90 {
                    let lower = b + 2 * q >= 0 && (b + 2 * q).pow(2) >= 4 * a * a * q;
                    assert_eq!(
                        weil(&[1, a, b], q),
                        a * a <= 16 * q && lower && 4 * b <= a * a + 8 * q,
                        "{q} {a} {b}"
                    );
                }
            }
        }
    }
}
