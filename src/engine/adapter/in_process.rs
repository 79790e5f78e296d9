//! Driving an [`Adapter`] on a thread of this process.

use std::cell::RefCell;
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
    /// `Some` during a guarded call on this thread, where it receives the panic's message.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Turns a panic into a crash of this one call, with its message in the reply and not on stderr.
pub fn call_guarded(call: impl FnOnce() -> Answer) -> Reply {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let keep = |caught: &RefCell<Option<String>>| {
                caught.borrow_mut().as_mut().map(|message| *message = info.to_string())
            };
            if CAUGHT.try_with(keep).ok().flatten().is_none() {
                usual(info);
            }
        }));
    });

    let outer = CAUGHT.replace(Some(String::new()));
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    let message = CAUGHT.replace(outer).unwrap_or_default();
    result.map(Reply::from).unwrap_or_else(|_| {
        let what = if message.is_empty() { "panicked" } else { &message };
        Trouble::new(Breakdown::Crash, format!("the adapter {}", what.replace('\n', " "))).into()
    })
}
