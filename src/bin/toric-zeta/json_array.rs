//! JSON that runs over several lines, or has many rows in one.
//!
//! This only finds where each value ends, and serde_json reads them one by one. So a value that is malformed or too long
//! costs one row, and memory stays flat.

use crate::layout::is_blank;
use toric_zeta::batch::LONGEST_ROW;

/// Cuts JSON that runs over several lines into its outermost values, or into those of an outermost array.
#[derive(Default)]
pub struct Array {
    value: String,
    pub depth: usize,
    /// The depth of the values: 1 inside an array.
    floor: usize,
    in_string: bool,
    escaped: bool,
    /// Whether the last piece was cut from a longer line.
    pub is_cut: bool,
}

impl Array {
    pub fn starting_at(line: &str) -> Option<Self> {
        let is_array = line
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim().is_empty() || rest.trim_start().starts_with(['{', '"', ']']));
        (is_array || line == "{").then(|| Self { floor: is_array.into(), ..Self::default() })
    }

    /// An array whose opening bracket has been read.
    pub fn opened() -> Self {
        Self { floor: 1, depth: 1, ..Self::default() }
    }

    pub fn finish(&mut self) -> Option<String> {
        let value = std::mem::take(&mut self.value);
        // One that is too long stays so, and is refused for that.
        let value = if value.len() > LONGEST_ROW { &value } else { value.trim() };
        (!value.is_empty()).then(|| serde_json::from_str(value).unwrap_or_else(|_| value.into()))
    }

    /// The values that end in this line, or in this piece of one.
    pub fn feed(&mut self, piece: &str) -> Vec<String> {
        self.feed_part(piece, piece.len() > LONGEST_ROW)
    }

    /// The same for the end of a piece, which may have been cut from a longer line.
    pub fn feed_part(&mut self, piece: &str, is_cut: bool) -> Vec<String> {
        let was_cut = std::mem::replace(&mut self.is_cut, is_cut);
        let piece = if was_cut { piece } else { piece.trim_start_matches(is_blank) };
        let piece = if self.is_cut { piece } else { piece.trim_end_matches(is_blank) };
        let mut values = Vec::new();
        for c in piece.chars().chain((!self.is_cut).then_some(' ')) {
            let before = self.depth;
            match c {
                _ if std::mem::take(&mut self.escaped) => {}
                '\\' => self.escaped = true,
                '"' => self.in_string = !self.in_string,
                _ if self.in_string => {}
                '[' | '{' => self.depth += 1,
                ']' | '}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            let separates = !self.in_string
                && (before.min(self.depth) < self.floor || (c == ',' && self.depth == self.floor));
            if !separates && self.value.len() <= LONGEST_ROW {
                self.value.push(c);
            }
            if (separates && self.depth <= before) || (before > 0 && self.depth == 0) {
                values.extend(self.finish());
            }
        }
        values
    }
}
