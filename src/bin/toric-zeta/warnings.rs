//! What the user should know beside the answer. It goes to standard error, each message once.

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::{Mutex, PoisonError};

/// The most messages that are remembered, so that a long table takes no more memory than a short one.
const REMEMBERED: usize = 1000;

pub fn warn(message: &str) {
    static SAID: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let mut said = SAID.lock().unwrap_or_else(PoisonError::into_inner);
    if !said.contains(message) {
        let _ = writeln!(std::io::stderr(), "warning: {message}");
    }
    if said.len() < REMEMBERED {
        said.insert(message.into());
    }
}
