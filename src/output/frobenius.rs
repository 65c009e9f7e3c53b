//! A matrix of Frobenius as a report, as JSON, and as code for GP, Sage and Magma.

use super::euler::Listing;
use crate::plan::frobenius::Frobenius;
use crate::ring::ModulusSource;
use crate::text::write::{self, joined};
use num_bigint::BigUint;
use serde::ser::{Serialize, SerializeMap, Serializer};
use std::fmt;

impl Frobenius {
    fn entries(&self, write: &dyn Fn(&[BigUint]) -> String) -> Vec<Vec<String>> {
        self.rows.iter().map(|row| row.iter().map(|entry| write(entry)).collect()).collect()
    }

    /// Whose `H¹` the basis spans.
    fn space(&self) -> &'static str {
        if self.basis.len() == 2 * self.genus { "complete" } else { "affine" }
    }

    fn modulus_line(&self) -> Option<String> {
        let is_assumed = self.curve.field().modulus_source() != ModulusSource::Given;
        let note = if is_assumed { ", assumed since none was given" } else { "" };
        self.curve.modulus_text().map(|modulus| format!("a is a root of {modulus}{note}"))
    }

    fn basis_line(&self) -> String {
        format!("g*dx/f_y for g = {}", joined(&self.basis, ", "))
    }

    /// Code that defines the matrix as `M`, over the p-adic numbers `K` of that program.
    pub fn script(&self, program: Listing) -> String {
        let (p, digits, size) = (self.curve.field().characteristic(), self.precision, self.basis.len());
        let modulus = self.curve.modulus_text().filter(|_| self.curve.field().degree() > 1);
        let below = if self.scale > 0 { format!(" / {p}^{}", self.scale) } else { String::new() };
        let rows = |write: &dyn Fn(&[BigUint]) -> String, [open, close]: [&str; 2], separator: &str| {
            let bracketed = |row| format!("{open}{}{close}", joined(row, ", "));
            joined(self.entries(write).into_iter().map(bracketed), separator)
        };
        let code = match program {
            Listing::Gp => {
                let entry = |entry: &[BigUint]| {
                    write::element(
                        &entry.iter().map(|c| format!("{c} + O({p}^{digits})")).collect::<Vec<_>>(),
                    )
                };
                let matrix = format!("[{}]{below}", rows(&entry, ["", ""], "; "));
                modulus.map_or(format!("M = {matrix};"), |modulus| {
                    format!("a = 'a;\nM = Mod({matrix}, {modulus});")
                })
            }
            Listing::Sage => {
                let field = format!("Qp({p}, {digits})");
                let integers =
                    |modulus| format!("K = {field}.extension(QQ['a']('{modulus}'), names='a')\na = K.gen()");
                let matrix = rows(&write::element, ["[", "]"], ", ");
                let code =
                    format!("M = matrix(K, [{matrix}]).apply_map(lambda c: c.add_bigoh({digits})){below}");
                format!("{}\n{}", modulus.map_or(format!("K = {field}"), integers), code.replace('^', "**"))
            }
            Listing::Magma => {
                let field = format!("pAdicField({p}, {digits})");
                let coefficients = joined(self.curve.modulus(), ", ");
                let extended = |_| {
                    format!(
                        "Qp := {field};\nK<a> := UnramifiedExtension(Qp, Polynomial(Qp, [{coefficients}]));"
                    )
                };
                let entries = rows(&write::element, ["", ""], ", ");
                let matrix =
                    format!("Matrix(K, {size}, {size}, [K!c + O(K!{p}^{digits}) : c in [K | {entries}]])");
                format!("{}\nM := {matrix}{below};", modulus.map_or(format!("K := {field};"), extended))
            }
        };
        let notes = [
            format!("f = {}", self.curve),
            format!("Column j of M is the image of form j of {}", self.basis_line()),
        ];
        let comments =
            notes.into_iter().chain(self.modulus_line()).map(|note| format!("{} {note}", program.comment()));
        joined(comments.chain([code]), "\n")
    }
}

/// The command's report.
impl fmt::Display for Frobenius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (p, entries) = (self.curve.field().characteristic(), self.entries(&write::element));
        let over = if self.scale > 0 { format!("{p}^-{} times this, ", self.scale) } else { String::new() };
        let lines = [
            Some(("field", format!("GF({})", self.curve.field()))),
            self.modulus_line().map(|line| ("modulus", line)),
            Some(("equation", format!("f = {} = 0", self.curve))),
            Some(("genus", self.genus.to_string())),
            Some(("basis", format!("{}, of H^1 of the {} curve", self.basis_line(), self.space()))),
            Some(("method", self.method.name().into())),
            Some(("matrix", format!("{over}modulo {p}^{}; column j is the image of form j", self.precision))),
        ];
        lines.into_iter().flatten().try_for_each(|(name, value)| writeln!(f, "{name:16}{value}"))?;
        let width = entries.iter().flatten().map(String::len).max().unwrap_or(0);
        let aligned = |entry: &String| " ".repeat(width - entry.len()) + entry;
        let line = |row: &Vec<String>| format!("[{}]", joined(row.iter().map(aligned), ", "));
        f.write_str(&joined(entries.iter().map(line), "\n"))
    }
}

impl Serialize for Frobenius {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (field, mut map) = (self.curve.field(), serializer.serialize_map(None)?);
        map.serialize_entry("field", &field.to_string())?;
        map.serialize_entry("modulus", &self.curve.modulus_text())?;
        map.serialize_entry("modulus_source", field.modulus_source().name())?;
        map.serialize_entry("equation", &self.curve.to_string())?;
        map.serialize_entry("genus", &self.genus)?;
        map.serialize_entry("cohomology", self.space())?;
        map.serialize_entry("basis", &self.basis.iter().map(ToString::to_string).collect::<Vec<_>>())?;
        map.serialize_entry("precision", &self.precision)?;
        map.serialize_entry("scale", &self.scale)?;
        map.serialize_entry("matrix", &self.entries(&write::element))?;
        map.serialize_entry("method", self.method.name())?;
        if !self.curve.warnings().is_empty() {
            map.serialize_entry("warnings", self.curve.warnings())?;
        }
        map.end()
    }
}
