//! The steps that reading one text may take.

use crate::support::{Budget, limits};
use crate::text::syntax::{Fault, Place, Read};
use std::cell::Cell;

/// The job is asked whether it must end after each so many steps.
const STRIDE: usize = 1 << 14;

#[derive(Default)]
pub(crate) struct Meter {
    steps: Cell<usize>,
    /// That of the job, if the text belongs to one.
    pub(crate) budget: Option<Budget>,
}

impl Meter {
    pub(crate) fn of(budget: &Budget) -> Self {
        Self { steps: Cell::new(0), budget: Some(budget.clone()) }
    }

    /// For building nodes of formulas. They count for more, so that the limit on steps bounds their memory too.
    pub(crate) fn spend_on_nodes(&self, count: usize, at: Place) -> Read<()> {
        const STEPS_PER_NODE: usize = 4;
        self.spend(STEPS_PER_NODE * count, at)
    }

    pub(crate) fn spend(&self, steps: usize, at: Place) -> Read<()> {
        let before = self.steps.replace(self.steps.get().saturating_add(steps));
        if self.steps.get() > limits::STEPS {
            return Err(Fault::limit(
                at,
                format!("reading the text is past the limit of {} steps", limits::STEPS),
            ));
        }
        match &self.budget {
            Some(budget) if before / STRIDE < self.steps.get() / STRIDE => Ok(budget.work().pause()?),
            _ => Ok(()),
        }
    }
}
