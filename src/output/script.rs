//! An L-function as an object for GP, Sage and Magma.

use super::euler::Listing;
use super::l_function::{ASSUMPTION, equations, joined};
use crate::global::LFunction;
use crate::support::error::{Error, Result};
use std::f64::consts::{LOG2_10, TAU};

/// The digits that an object is written for, as far as [`LONGEST`] allows.
const DIGITS: u32 = 38;
/// The most coefficients that it has, unless more are asked for.
const LONGEST: usize = 1 << 21;
/// GP and Magma sum their series this many digits further than they report.
const GUARD_DIGITS: u32 = 10;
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

    /// How many coefficients a program reads for values near 1 to so many digits.
    fn needed_by(&self, program: Listing, digits: u32) -> usize {
        let usual = self.coefficients_needed(digits + GUARD_DIGITS);
        if program != Listing::Sage {
            return usual;
        }
        // Sage takes a digit for three bits, and two more. Its bound on the terms has the factor 2·√n·2·(2π)^G.
        let bound = (4.0 * (usual as f64).sqrt()).log10() + self.gamma_factors() as f64 * TAU.log10();
        self.coefficients_needed(bits(digits) / 3 + 2 + bound.ceil() as u32 + 1)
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
        let digits = (1..)
            .take_while(|&digits| digits < f64::MAX_10_EXP as u32 / 2 && needed(digits) <= count)
            .last()
            .unwrap_or(0);
        let (coefficients, shifts) =
            (self.coefficients(count)?, vec!["0, 1"; self.gamma_factors()].join(", "));
        let (conductor, sign, mark) = (self.conductor(), self.root_number(), program.comment());
        let object = match program {
            Listing::Gp => self.for_gp(&coefficients, &format!("0, [{shifts}], 2, {conductor}, {sign}")),
            Listing::Sage => format!(
                "L = Dokchitser(conductor={conductor}, gammaV=[{shifts}], weight=2, eps={sign}, prec={})\nL.init_coeffs([{}])",
                bits(digits),
                joined(&coefficients, ", ")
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
