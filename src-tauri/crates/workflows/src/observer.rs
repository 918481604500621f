use std::ops::ControlFlow;

use tgm_model::{Secret, Token};

/// What became of a new value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// It is stored where it is needed, so a rotation may shorten the old token.
    Saved,
    /// It is only on show, or could not be stored. A rotation stops, and reports its next step.
    NotSaved,
}

/// The front end, while a plan is applied.
pub trait Observer: Send {
    /// Gets each new value before any further request is made. `token` has the settings that were
    /// sent, and an empty id if the reply gave none.
    fn deliver(&mut self, token: &Token, value: Secret) -> impl Future<Output = Delivery> + Send;

    /// Is called before each token of a bulk change, which `Break` stops.
    fn progress(&mut self, _done: usize, _total: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// Keeps a new value, for a caller that wants it only when all is over.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct KeptValue {
    pub value: Option<Secret>,
}

impl Observer for KeptValue {
    async fn deliver(&mut self, _: &Token, value: Secret) -> Delivery {
        self.value = Some(value);
        Delivery::NotSaved
    }
}
