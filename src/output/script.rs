//! An L-function as an object for GP, Sage and Magma.

use super::euler::Listing;
use super::l_function::{ASSUMPTION, equations};
use crate::global::LFunction;
use crate::support::{Error, Result};
use crate::text::write::joined;
use num_traits::ToPrimitive;
use std::f64::consts::{LN_2, LN_10, LOG2_10, PI, TAU};

/// The digits that an object is written for, as far as [`LONGEST`] allows.
const DIGITS: u32 = 38;
/// The most coefficients that it has, unless more are asked for.
const LONGEST: usize = 1 << 21;
/// GP and Magma sum their series this many digits further than they report.
const GUARD_DIGITS: u32 = 10;
/// Up to this many digits Sage works with one word.
const SAGE_ONE_WORD: u32 = 15;
/// The digits by which Sage's bound on a term is below its precision, and one to spare.
const SAGE_MARGIN: f64 = 1.5;
/// Each gains several digits of the point at which that bound is met.
const FIXED_POINT_STEPS: usize = 5;
/// GP's default stack reads a list of this many coefficients, and evaluates a series of that many.
const GP_LIST: usize = 1 << 16;
const GP_SERIES: usize = 1 << 17;
/// The coefficients on one line of a longer list.
const GP_BLOCK: usize = 1 << 12;
/// The bytes of stack that GP is allowed for each coefficient of a longer series, and at least.
const GP_STACK: [usize; 2] = [1 << 9, 1 << 30];

/// The bits of Sage's real numbers for so many digits.
fn bits(digits: u32) -> u32 {
    (f64::from(digits.max(1)) * LOG2_10).ceil() as u32
}

impl LFunction {
    /// `G`, half the degree.
    fn gamma_factors(&self) -> usize {
        self.curve().genus() * self.curve().field_degree()
    }

    /// How many coefficients a program needs for values near 1 to so many digits.
    fn needed_by(&self, program: Listing, digits: u32) -> usize {
        let usual = self.coefficients_needed(digits + GUARD_DIGITS);
        if program == Listing::Sage && digits > SAGE_ONE_WORD {
            usual.max(self.read_by_sage(digits))
        } else {
            usual
        }
    }

    /// How many coefficients Sage insists on. It stops where Dokchitser's bound on a term,
    /// `2√n·2(2π)^(G − 1/2)·exp(−2G·(n/A)^(1/G))` with `A = √N/π^G`, is below its working precision.
    fn read_by_sage(&self, digits: u32) -> usize {
        // Sage takes a digit for three bits, and two more. GP rounds those up to whole words.
        let working = bits(bits(digits) / 3 + 2).next_multiple_of(u64::BITS);
        let (g, conductor) = (self.gamma_factors() as f64, self.conductor().to_f64().unwrap_or(f64::MAX));
        let (scale, decay) = (conductor.sqrt() / PI.powf(g), f64::from(working) * LN_2 + SAGE_MARGIN * LN_10);
        let next =
            |n: f64, _| scale * ((decay + (4.0 * n.sqrt()).ln() + (g - 0.5) * TAU.ln()) / (2.0 * g)).powf(g);
        (0..FIXED_POINT_STEPS).fold(scale, next).ceil() as usize
    }

    /// The object for Sage. It reads a word's worth of coefficients for fewer digits too, so zeros may follow.
    fn for_sage(&self, coefficients: &[i64], digits: u32, data: &str) -> String {
        let missing = self.read_by_sage(digits).saturating_sub(coefficients.len());
        let zeros = if missing > 0 { format!(" + [0] * {missing}") } else { String::new() };
        format!(
            "L = Dokchitser({data}, prec={})\nL.init_coeffs([{}]{zeros})",
            bits(digits),
            joined(coefficients, ", ")
        )
    }

    /// The object for GP, with the rest of its `data`. A long list would overflow GP's stack, so it is kept in blocks
    /// on the heap, under a name of its own.
    fn for_gp(&self, coefficients: &[i64], data: &str) -> String {
        let count = coefficients.len();
        if count <= GP_LIST {
            return format!("L = lfuncreate([[{}], {data}]);", joined(coefficients, ", "));
        }
        let identity = format!("{} {:?}", self.curve(), self.curve().field_polynomial());
        let name = format!("an_{:016x}_{count}", xxhash_rust::xxh3::xxh3_64(identity.as_bytes()));
        let mut script = format!("{name} = List();\n");
        for block in coefficients.chunks(GP_BLOCK) {
            script += &format!("listput({name}, Vecsmall([{}]));\n", joined(block, ", "));
        }
        script += &format!(
            "L = lfuncreate([n -> if(n > {count}, warning(\"only {count} of \", n, \" coefficients are known\")); \
             vector(n, i, if(i <= {count}, {name}[(i - 1) \\ {GP_BLOCK} + 1][(i - 1) % {GP_BLOCK} + 1])), {data}]);"
        );
        if count.min(self.needed_by(Listing::Gp, DIGITS)) > GP_SERIES {
            let stack = (GP_STACK[0] * count).max(GP_STACK[1]);
            script += &format!(
                "\n\\\\ Values need a larger stack. GP then drops the rest of the line that reads this file.\n\
                 if(default(threadsizemax) < {stack}, default(threadsizemax, {stack}));\n\
                 if(max(default(parisize), default(parisizemax)) < {stack}, default(parisizemax, {stack}));"
            );
        }
        script
    }

    /// Code that defines this function as `L`, with `count` coefficients, or else enough for 38 digits near 1.
    ///
    /// # Errors
    /// In genus 0, or if the coefficients are past a limit.
    pub fn script(&self, program: Listing, count: Option<usize>) -> Result<String> {
        let (curve, needed) = (self.curve(), |digits: u32| self.needed_by(program, digits));
        if curve.genus() == 0 {
            return Err(Error::curve(
                "in genus 0 the L-function is 1, which the other programs have no object for",
            ));
        }
        let count = count.unwrap_or(needed(DIGITS).min(LONGEST).max(needed(0)));
        let within = |&digits: &u32| digits < f64::MAX_10_EXP as u32 / 2 && needed(digits) <= count;
        let digits = (1..).take_while(within).last().unwrap_or(0);
        let (coefficients, shifts) =
            (self.coefficients(count)?, vec!["0, 1"; self.gamma_factors()].join(", "));
        let (conductor, sign, mark) = (self.conductor(), self.root_number(), program.comment());
        let object = match program {
            Listing::Gp => self.for_gp(&coefficients, &format!("0, [{shifts}], 2, {conductor}, {sign}")),
            Listing::Sage => self.for_sage(
                &coefficients,
                digits,
                &format!("conductor={conductor}, gammaV=[{shifts}], weight=2, eps={sign}"),
            ),
            Listing::Magma => format!(
                "L := LSeries(2, [{shifts}], {conductor}, [{}] : Sign := {sign}, Precision := {});",
                joined(&coefficients, ", "),
                digits.max(1)
            ),
        };
        let field = curve.field_polynomial().map_or(String::new(), |field| format!(", where {field} = 0"));
        let reach = format!("{count} coefficients: about {digits} digits near 1; --coefficients gives more");
        Ok(format!(
            "{mark} {}{field}\n{mark} It rests on {ASSUMPTION}.\n{mark} {reach}\n{object}",
            equations(curve)
        ))
    }
}
