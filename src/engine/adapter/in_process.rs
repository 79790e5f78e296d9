//! Driving an [`Adapter`] on a thread of this process.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::driver::serve_each;
use super::{Adapter, Answer, Breakdown, Driver, Reply, Trouble, Work};
use crate::engine::support::interrupt;

pub struct InProcess<'a>(pub &'a dyn Adapter);

impl Driver for InProcess<'_> {
    fn serve(&mut self, work: &mut dyn Work) {
        serve_each(work, |case| {
            (!interrupt::is_requested())
                .then(|| call_guarded(|| self.0.call(&case.op, &case.input)))
        });
    }
}

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
    /// The message of the last panic in a guarded call on this thread.
    static CAUGHT: Cell<String> = const { Cell::new(String::new()) };
}

/// Turns a panic into a crash of this one call, with its message in the reply and not on stderr.
#[inline]
pub fn call_guarded(call: impl FnOnce() -> Answer) -> Reply {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let keep = |caught: &Cell<String>| caught.set(info.to_string());
            if !IS_GUARDED.get() || CAUGHT.try_with(keep).is_err() {
                usual(info);
            }
        }));
    });

    let outer = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    IS_GUARDED.set(outer);
    result.map(Reply::from).unwrap_or_else(|_| {
        let message = CAUGHT.take();
        let what = if message.is_empty() { "panicked" } else { &message };
        Trouble::new(Breakdown::Crash, format!("the adapter {}", what.replace('\n', " "))).into()
    })
}
