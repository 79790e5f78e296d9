//! Peak memory, and the time of a clean build.

use std::process::Command;

use crate::inputs;
use crate::measure::{BIN, Bench, REPO, Target, once, run};

/// Each tool under a cap of 1 GB, on the JSON with the most values for its size.
pub fn tools(bench: &Bench) {
    let zeros = || format!("[{}0]", "0,".repeat(30_000_000));
    let files =
        [bench.file("zeros", zeros), bench.file("member", || format!("{{\"a\":{}}}", zeros()))];
    for tool in [
        "jcs",
        "aweb verify --me did:key:z6MkehRgf7yJbgaGfYsdoAsKdBPE3dj2CYhowQdcjqSJgvVd",
        "aweb verify-log",
        "veribiota canon",
        "veribiota hash",
        "orangecheck check",
        "orangecheck verify",
        "import --as json",
    ] {
        let peak = |file| {
            let mut command = Command::new("sh");
            command
                .args(["-c", &format!("ulimit -v 1000000; exec \"$0\" {tool} \"$1\""), BIN])
                .arg(file);
            once(command, None).mebibytes
        };
        let peak = files.iter().map(peak).fold(f64::NAN, f64::max);
        let tool = tool.split(" --").next().unwrap_or(tool);
        let work = format!("Peak memory of `{tool}` against its 60 MB of `[0,0,…]`");
        Target::AtMost(10.0).row(&work, peak * f64::from(1 << 20) / 60e6, format!("{peak:.0} MiB"));
    }
}

pub fn report(bench: &Bench) {
    let [page, passing, failing] =
        ["page", "passing", "failing"].map(|name| bench.file(name, String::new));
    for (is_right, saved) in [(true, &passing), (false, &failing)] {
        let cases = bench.file(&format!("1000000-{is_right}"), || inputs::jcs(1_000_000, is_right));
        once(
            run(&cases, &["--json", saved.to_str().expect("a UTF-8 path")]),
            Some(i32::from(!is_right)),
        );
    }
    for (what, saved, code) in [("passing", &passing, 0), ("failing", &failing, 1)] {
        for (flag, file) in [("--html", &page), ("--baseline", &passing)] {
            let mut command = Command::new(BIN);
            command.arg("report").arg(saved).arg(flag).arg(file);
            let work = format!("Peak memory of `report {flag}` on 1,000,000 {what} cases");
            Target::Under(128.0, "MiB").row(
                &work,
                once(command, Some(code)).mebibytes,
                String::new(),
            );
        }
    }
}

pub fn build(bench: &Bench) {
    let target = tempfile::tempdir().expect("a temporary folder");
    let clean_build = |feature| {
        std::fs::remove_dir_all(&target).expect("the last build can be removed");
        let mut command = Command::new(env!("CARGO"));
        command.current_dir(REPO).args(["build", "--quiet", "--locked", "--release"]);
        command.args(["--no-default-features", "--features", feature]);
        command.arg("--target-dir").arg(target.path());
        command
    };
    let [alone, all] = bench.pair(2, [&|| clean_build("jcs"), &|| clean_build("all")]);
    Target::AtMost(0.5).row(
        "A clean build with only `jcs`, against all features",
        alone / all,
        format!("{alone:.0} s, {all:.0} s"),
    );
}
