//! Timing whole processes, and printing each result beside its target.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const BIN: &str = env!("CARGO_BIN_EXE_canoncheck");
pub const REPO: &str = env!("CARGO_MANIFEST_DIR");

pub fn run(file: &Path, flags: &[&str]) -> Command {
    let mut command = Command::new(BIN);
    command.current_dir(REPO).arg("run").arg(file).args(flags);
    command
}

pub struct Bench(tempfile::TempDir);

pub type Side<'a> = &'a dyn Fn() -> Command;

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    /// Made once, however many benchmarks use it.
    pub fn file(&self, name: &str, contents: impl FnOnce() -> String) -> PathBuf {
        let path = self.0.path().join(format!("{name}.jsonl"));
        if !path.exists() {
            std::fs::write(&path, contents()).expect("room for the input");
        }
        path
    }

    /// The seconds that each side takes.
    pub fn pair(&self, rounds: usize, sides: [Side; 2]) -> [f64; 2] {
        fastest(rounds, 0, sides).map(|cost| cost.seconds)
    }
}

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    /// The highest resident size that Linux reported. Not a number elsewhere.
    pub mebibytes: f64,
}

/// Each side's least time and most memory. Every run must end with `code`.
pub fn fastest(rounds: usize, code: i32, sides: [Side; 2]) -> [Cost; 2] {
    let mut best = [Cost { seconds: f64::INFINITY, mebibytes: f64::NAN }; 2];
    for _ in 0..rounds {
        for (side, best) in sides.iter().zip(&mut best) {
            let cost = once(side(), Some(code));
            *best = Cost {
                seconds: best.seconds.min(cost.seconds),
                mebibytes: best.mebibytes.max(cost.mebibytes),
            };
        }
    }
    best
}

/// It must end with `code`, or with none, by any exit code: not by a signal.
pub fn once(mut command: Command, code: Option<i32>) -> Cost {
    // A file, so that neither side is spared the cost of writing.
    command.stdout(tempfile::tempfile().expect("a temporary file")).stderr(if code.is_some() {
        Stdio::inherit()
    } else {
        Stdio::null()
    });
    let clock = Instant::now();
    let mut child = command.spawn().expect("the command starts");
    let status_file = format!("/proc/{}/status", child.id());
    let watcher = std::thread::spawn(move || {
        let peak = || {
            std::thread::sleep(Duration::from_millis(10));
            let status = std::fs::read_to_string(&status_file).ok()?;
            status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<f64>().ok()
        };
        std::iter::from_fn(peak).last().unwrap_or(f64::NAN) / 1024.0
    });
    let status = child.wait().expect("the command ends");
    let seconds = clock.elapsed().as_secs_f64();
    assert!(
        status.code().is_some() && code.is_none_or(|code| status.code() == Some(code)),
        "{command:?}: {status}"
    );
    Cost { seconds, mebibytes: watcher.join().expect("the watcher ends") }
}

pub enum Target {
    AtMost(f64),
    AtLeast(f64),
    Under(f64, &'static str),
}

impl Target {
    pub fn row(self, work: &str, value: f64, sides: String) {
        let (unit, target, is_met) = match self {
            Self::AtMost(limit) => ("×".to_owned(), format!("at most {limit}×"), value <= limit),
            Self::AtLeast(limit) => ("×".to_owned(), format!("at least {limit}×"), value >= limit),
            Self::Under(limit, unit) => {
                (format!(" {unit}"), format!("under {limit} {unit}"), value < limit)
            }
        };
        let sides = if sides.is_empty() { sides } else { format!(" ({sides})") };
        let digits = if value < 20.0 { 2 } else { 0 };
        println!(
            "| {work} | {value:.digits$}{unit}{sides} | {target} | {} |",
            if is_met { "met" } else { "missed" }
        );
    }
}
