//! JSON that runs over several lines.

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
}

impl Array {
    pub fn starting_at(line: &str) -> Option<Self> {
        let is_array = line
            .strip_prefix('[')
            .is_some_and(|rest| rest.trim().is_empty() || rest.trim_start().starts_with(['{', '"', ']']));
        (is_array || line == "{").then(|| Self { floor: is_array.into(), ..Self::default() })
    }

    pub fn finish(&mut self) -> Option<String> {
        let value = std::mem::take(&mut self.value);
        let value = value.trim();
        (!value.is_empty()).then(|| serde_json::from_str(value).unwrap_or_else(|_| value.into()))
    }

    /// The values that end in this line.
    pub fn feed(&mut self, line: &str) -> Vec<String> {
        let mut values = Vec::new();
        for c in line.chars().chain([' ']) {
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
