//! Making sure that nothing an adapter starts outlives the run.
//!
//! Each adapter leads a process group, which is killed whole. A [`Guard`] closes the two gaps
//! that this leaves: a descendant that left its group, and canoncheck itself being killed.

#[cfg(not(unix))]
pub use fallback::*;
#[cfg(unix)]
pub use unix::*;

#[cfg(unix)]
mod unix {
    use std::io::{self, Write};
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command, Stdio};
    use std::sync::{Mutex, MutexGuard, PoisonError};

    use rustix::process::{self, Pid, Signal};

    /// Reads lists of live groups. When its input ends, canoncheck has gone: it kills the last list.
    const WATCHDOG: &str = r#"while read -r line; do live=$line; done; for g in $live; do kill -s KILL -- "-$g"; done"#;

    struct Groups {
        live: Vec<u32>,
        is_guarded: bool,
        watchdog: Option<Child>,
    }

    fn groups() -> MutexGuard<'static, Groups> {
        static GROUPS: Mutex<Groups> =
            Mutex::new(Groups { live: Vec::new(), is_guarded: false, watchdog: None });
        GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
    }

    impl Groups {
        fn tell_watchdog(&mut self) {
            let line: String = self.live.iter().map(|group| format!("{group} ")).collect();
            if let Some(stdin) = self.watchdog.as_mut().and_then(|child| child.stdin.as_mut()) {
                let _ = stdin.write_all((line + "\n").as_bytes());
            }
        }

        fn start_watchdog(&mut self) {
            if self.is_guarded && self.watchdog.is_none() {
                let mut shell = Command::new("/bin/sh");
                shell.args(["-c", WATCHDOG]).process_group(0).current_dir("/");
                shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
                self.watchdog = shell.spawn().ok();
            }
        }
    }

    pub fn spawn_group(command: &mut Command) -> io::Result<Child> {
        groups().start_watchdog();
        let child = command.process_group(0).spawn()?;
        let mut groups = groups();
        groups.live.push(child.id());
        groups.tell_watchdog();
        Ok(child)
    }

    pub fn kill_group(child: &mut Child) {
        let _ = process::kill_process_group(Pid::from_child(child), Signal::KILL);
        let _ = child.kill();
        let mut groups = groups();
        groups.live.retain(|group| *group != child.id());
        groups.tell_watchdog();
    }

    /// Kills every remaining child of this process on drop, so only the command may hold one.
    pub struct Guard(());

    impl Guard {
        pub fn install() -> Self {
            #[cfg(target_os = "linux")]
            let _ = process::set_child_subreaper(Some(process::getpid()));
            groups().is_guarded = true;
            Self(())
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            let Some(mut watchdog) = groups().watchdog.take() else { return };
            let _ = watchdog.wait();
            // Killing an orphan hands its own children to this process, hence the rounds.
            for _ in 0..100 {
                let orphans = adopted();
                if orphans.is_empty() {
                    break;
                }
                for orphan in orphans {
                    if process::kill_process(orphan, Signal::KILL).is_ok() {
                        let _ = process::waitpid(Some(orphan), process::WaitOptions::empty());
                    }
                }
            }
        }
    }

    /// The children of this process that it did not inherit through `exec`. Only Linux tells.
    fn adopted() -> Vec<Pid> {
        let (me, my_group) = (std::process::id().to_string(), process::getpgrp().as_raw_nonzero());
        let adopted = |entry: io::Result<std::fs::DirEntry>| {
            let entry = entry.ok()?;
            let pid = Pid::from_raw(entry.file_name().to_str()?.parse().ok()?)?;
            let stat = std::fs::read(entry.path().join("stat")).ok()?;
            let stat = String::from_utf8_lossy(&stat);
            let mut fields = stat.rsplit_once(')')?.1.split_whitespace().skip(1);
            (fields.next()? == me && fields.next()? != my_group.to_string()).then_some(pid)
        };
        std::fs::read_dir("/proc").into_iter().flatten().filter_map(adopted).collect()
    }
}

#[cfg(not(unix))]
mod fallback {
    use std::io;
    use std::process::{Child, Command};

    pub fn spawn_group(command: &mut Command) -> io::Result<Child> {
        command.spawn()
    }

    pub fn kill_group(child: &mut Child) {
        let _ = child.kill();
    }

    pub struct Guard(());

    impl Guard {
        pub fn install() -> Self {
            Self(())
        }
    }
}
