use super::*;
use num_bigint::BigUint;
use num_integer::Integer;

/// The product by the definition, over big integers.
fn plain(tail: &[i64], modulus: &BigUint, a: &[BigUint], b: &[BigUint]) -> Vec<BigUint> {
    let n = tail.len();
    let mut wide = vec![vec![BigInt::zero(); 2 * n - 1]; (a.len() + b.len()) / n - 1];
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate() {
            wide[i / n + j / n][i % n + j % n] += BigInt::from(a * b);
        }
    }
    let modulus = BigInt::from(modulus.clone());
    let reduce = |mut c: Vec<BigInt>| {
        while c.len() > n {
            let (top, start) = (c.pop().unwrap(), c.len() - n);
            tail.iter().enumerate().for_each(|(e, t)| c[start + e] += &top * t);
        }
        c.into_iter().map(|c| c.mod_floor(&modulus).into_parts().1)
    };
    wide.into_iter().flat_map(reduce).collect()
}

fn joined(convolution: convolution::Convolution<'_>) -> Packed {
    let size = convolution.size();
    let (offset, coefficients) =
        convolution.unpacked(&|words, out| out.extend(words.chunks(size).map(<[u64]>::to_vec))).remove(0);
    Packed { offset: if coefficients.is_empty() { -3 } else { offset }, words: coefficients.concat() }
}

#[test]
fn every_instruction_set_agrees_with_the_definition() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..160 {
        let prime = [2u64, 3, 7, 101, (1 << 61) - 1][round % 5];
        let n = [1, 1, 2, 3, 5, 9, 17, 40][rng.usize(..8)];
        let digits = rng.u32(1..=[60, 150, 600][round % 3] / prime.ilog2() + 1);
        let tail: Vec<i64> = (0..n).map(|_| rng.i64(-(prime as i64) / 2..=prime as i64 / 2)).collect();
        let modulus = BigUint::from(prime).pow(digits);
        let width = modulus.iter_u64_digits().len();
        // Rounds take turns at extreme entries, random ones, and growing valuations.
        let mut factor = |length: usize| -> Vec<BigUint> {
            let entry = |i: usize| {
                let random = BigUint::new((0..2 * width).map(|_| rng.u32(..)).collect());
                match round % 4 {
                    0 => &modulus - 1u32,
                    1 => {
                        random * BigUint::from(prime).pow((i / n * digits as usize / length) as u32)
                            % &modulus
                    }
                    _ => random % &modulus,
                }
            };
            (0..length * n).map(entry).collect()
        };
        let lengths = [[1, 1], [3, 900 / n], [300 / n + round / 8, 200 / n]][round / 5 % 3];
        let factors = lengths.map(&mut factor);
        let expected = plain(&tail, &modulus, &factors[0], &factors[1]);
        let pack = |i: usize| Packed {
            offset: [-5, 2][i],
            words: factors[i].iter().flat_map(|c| c.iter_u64_digits().chain([0; 12]).take(width)).collect(),
        };
        for instructions in InstructionSet::available() {
            let multiplier = Multiplier { instructions, ..Multiplier::new(prime, &tail) };
            let product =
                multiplier.convolve(digits, (2, 1), &pack, &[Sum::new(vec![(0, 1)])]).map(joined).unwrap();
            let number = |w: &[u64]| w.iter().rev().fold(BigUint::zero(), |high, &low| (high << 64u32) + low);
            let mut found = vec![BigUint::zero(); (product.offset + 3) as usize * n];
            found.extend(product.words.chunks(width).map(number));
            found.resize(expected.len(), BigUint::zero());
            assert!(found == expected, "round {round}, {instructions:?}");
        }
    }
}

#[test]
fn long_transforms_stay_exact_on_the_largest_entries() {
    let largest = 3u64.pow(30) / 2;
    for length in [1 << 13, 3 << 12, 5 << 12, 7 << 11, 1 << 14] {
        let pack = |_| Packed { offset: 0, words: vec![largest; length] };
        for instructions in InstructionSet::available() {
            let multiplier = Multiplier { instructions, ..Multiplier::new(3, &[0]) };
            let square =
                multiplier.convolve(30, (1, 1), &pack, &[Sum::new(vec![(0, 0)])]).map(joined).unwrap();
            let expected = |i: usize| {
                (u128::from(largest).pow(2) * (i + 1).min(2 * length - 1 - i) as u128 % 3u128.pow(30)) as u64
            };
            assert!(square.words == (0..2 * length - 1).map(expected).collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_band_agrees_with_the_definition() {
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..48 {
        let (prime, n, sequences) =
            ([2u64, 3, 101][round % 3], [1, 5, 17, 40][round % 4], rng.usize(1..=[80, 12, 5, 5][round % 4]));
        let (digits, reach) = (rng.u32(1..=200 / prime.ilog2()), rng.usize(1..32));
        let tail: Vec<i64> = (0..n).map(|_| rng.i64(-(prime as i64) / 2..=prime as i64 / 2)).collect();
        let modulus = BigUint::from(prime).pow(digits);
        let width = modulus.iter_u64_digits().len();
        let mut elements = |count: usize| -> Vec<Vec<BigUint>> {
            let element = |_| match rng.u8(..4) {
                0 => vec![BigUint::zero(); n],
                1 => vec![&modulus - 1u32; n],
                _ => (0..n)
                    .map(|_| BigUint::new((0..2 * width).map(|_| rng.u32(..)).collect()) % &modulus)
                    .collect(),
            };
            (0..count).map(element).collect()
        };
        let (entries, steps) = (elements(reach), elements(reach));
        let terms: Vec<_> = (0..reach + 3).map(|_| elements(sequences)).collect();
        let words = |numbers: &[BigUint]| -> Vec<u64> {
            numbers.iter().flat_map(|c| modulus::padded(c, width)).collect()
        };
        let dot = |sequence: usize| {
            let products = (0..reach).map(|t| {
                let moved =
                    entries[t].iter().zip(&steps[t]).map(|(entry, step)| entry + (&modulus - step) * 2u32);
                plain(&tail, &modulus, &moved.collect::<Vec<_>>(), &terms[t + 3][sequence])
            });
            products.reduce(|a, b| a.iter().zip(b).map(|(a, b)| (a + b) % &modulus).collect()).unwrap()
        };
        let expected = words(&(0..sequences).flat_map(dot).collect::<Vec<_>>());
        let row: Vec<_> =
            entries.iter().zip(&steps).map(|(entry, step)| [words(entry), words(step)]).collect();
        for instructions in InstructionSet::available() {
            let kernel = Multiplier { instructions, ..Multiplier::new(prime, &tail) };
            let mut band = Band::new(&kernel, digits, std::slice::from_ref(&row), sequences, 2).unwrap();
            terms.iter().for_each(|term| band.push(&kernel, &words(&term.concat())));
            (0..2).for_each(|_| band.step());
            assert!(band.products(&kernel, 0..1) == expected, "round {round}, {instructions:?}");
        }
    }
}

#[test]
fn no_length_is_chosen_for_which_the_primes_have_no_roots() {
    for (points, length) in
        [(1 << 27, 5 << 25), ((7 << 24) + 1, 5 << 25), (1 << 28, 5 << 26), (3 << 27, 7 << 26)]
    {
        assert_eq!(ntt::length_for(points), length);
    }
    for points in [1 << 27, 1 << 28, 3 << 27, ntt::length_for((7 << 26) + 1)] {
        assert!(primes::covering(100.0, points).is_none(), "{points}");
    }
}

#[test]
fn the_stages_stay_exact_at_the_ends_of_their_bounds() {
    let (prime, mut rng) = (&primes::covering(10.0, 1 << 11).unwrap()[0], fastrand::Rng::with_seed(3));
    let modulus = i128::from(prime.value);
    let residues = |data: &[Line]| -> Vec<i128> {
        data.as_flattened().iter().map(|&a| (a as i128).rem_euclid(modulus)).collect()
    };
    for (points, instructions) in [64, 128, 192, 320, 448, 2048]
        .into_iter()
        .flat_map(|points| InstructionSet::available().into_iter().map(move |set| (points, set)))
    {
        for period in [0, 1, 2, 8, 32, points / 2, points] {
            let mut extreme = |bound: f64, lines: usize| -> Vec<Line> {
                let mut sign =
                    |i: usize| i.checked_div(period).map_or_else(|| rng.bool(), |run| run.is_multiple_of(2));
                let size = (bound * prime.value as f64).floor() - 1.0;
                (0..lines)
                    .map(|line| std::array::from_fn(|lane| if sign(8 * line + lane) { size } else { -size }))
                    .collect()
            };
            let scaled = |data: &[Line]| -> Vec<i128> {
                residues(data).iter().map(|a| a * points as i128 % modulus).collect()
            };
            let (mut data, mut spectrum) = (extreme(2.0, points / 8), extreme(stages::REDUCED, points / 8));
            let expected = [scaled(&data), scaled(&spectrum)];
            instructions.run(Transform::<true>(prime, &mut data));
            instructions.run(Transform::<false>(prime, &mut data));
            instructions.run(Transform::<false>(prime, &mut spectrum));
            instructions.run(Transform::<true>(prime, &mut spectrum));
            assert!([residues(&data), residues(&spectrum)] == expected, "{points} points, {instructions:?}");

            let spectra = extreme(stages::REDUCED, points / 8 + 1);
            instructions.run(Pointwise { prime, spectra: &spectra, terms: &[(0, 0); 43], out: &mut data });
            let squares = residues(&spectra[..points / 8]).into_iter().map(|a| 43 * a * a % modulus);
            assert!(residues(&data).into_iter().eq(squares), "{points} points, {instructions:?}");
        }
    }
}
