//! Ctrl-C, and the signals with which CI systems cancel a job.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// The exit code of a command that was interrupted.
pub const EXIT_CODE: u8 = 130;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on a signal only asks for a stop. A second Ctrl-C ends the process at once.
pub fn watch() {
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
        use signal_hook::flag;

        // If these fail, the signal keeps its default action, which is no green run either.
        let pressed = Arc::new(AtomicBool::new(false));
        let _ = flag::register_conditional_default(SIGINT, Arc::clone(&pressed));
        let _ = flag::register(SIGINT, pressed);
        for signal in [SIGINT, SIGTERM, SIGHUP] {
            let _ = flag::register(signal, Arc::clone(&REQUESTED));
        }
    }
}

pub fn is_requested() -> bool {
    REQUESTED.load(Ordering::Relaxed)
}
