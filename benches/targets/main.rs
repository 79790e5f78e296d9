//! `cargo bench [-- NAME]`: each speed target as a ratio of two things measured in this run.
//!
//! The two sides of a pair take turns, and each side's fastest time counts. This program is also
//! each do-nothing implementation and each baseline, when `ROLE` is set.

mod footprint;
mod inputs;
mod measure;
mod roles;

use std::path::Path;
use std::process::Command;

use measure::{BIN, Bench, REPO, Target, fastest, run};

type Benchmark = fn(&Bench);

fn main() {
    if let Ok(role) = std::env::var(roles::ROLE) {
        return roles::play(&role);
    }
    // `cargo test --all-targets` runs benchmarks too, without this flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let wanted = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let all: [(&str, Benchmark); 11] = [
        ("node", node),
        ("persistent", persistent),
        ("in-process", in_process),
        ("toml-test", toml_test),
        ("jobs", jobs),
        ("scale", scale),
        ("corpus", corpus),
        ("junit", junit),
        ("tools", footprint::tools),
        ("report", footprint::report),
        ("build", footprint::build),
    ];
    let bench = Bench::new();
    println!("| Work | Measured | Target | |\n|---|---|---|---|");
    // `build` takes many minutes, so it runs only by name.
    all.iter()
        .filter(|(name, _)| wanted.as_ref().map_or(*name != "build", |wanted| wanted == name))
        .for_each(|(_, run)| run(&bench));
}

fn has_libraries(work: &str) -> bool {
    let is_set_up = Path::new(REPO).join("adapters/node_modules").exists();
    if !is_set_up {
        println!("| {work} | not measured: run adapters/setup | | |");
    }
    is_set_up
}

fn node(bench: &Bench) {
    let work = "Node adapter, 100,000 cases, against the adapter alone on a file";
    if !has_libraries(work) {
        return;
    }
    let adapter = "adapters/node/jcs_canonicalize.mjs";
    let (cases, requests) = (
        bench.file("jcs", || inputs::jcs(100_000, true)),
        bench.file("requests", || inputs::requests(100_000)),
    );
    let alone = || {
        let mut command = Command::new("node");
        command
            .current_dir(REPO)
            .arg(adapter)
            .stdin(std::fs::File::open(&requests).expect("just written"));
        command
    };
    let [ours, theirs] = bench
        .pair(7, [&|| run(&cases, &["--jobs", "1", "--cmd", &format!("node {adapter}")]), &alone]);
    Target::AtMost(1.15).row(work, ours / theirs, format!("{ours:.2} s, {theirs:.2} s"));
}

fn persistent(bench: &Bench) {
    let work = "`--cmd` against `--pipe`, cases a second, PyPI rfc8785";
    if !has_libraries(work) {
        return;
    }
    let (many, few) = (
        bench.file("jcs", || inputs::jcs(100_000, true)),
        bench.file("few", || inputs::jcs(100, true)),
    );
    let python = "adapters/.venv/bin/python";
    let script = bench.file("pipe", || "import json, sys, rfc8785\nsys.stdout.buffer.write(rfc8785.dumps(json.load(sys.stdin)))\n".to_owned());
    let (cmd, pipe) = (
        format!("{python} adapters/python/jcs_rfc8785.py"),
        format!("{python} {}", script.display()),
    );
    let [long_lived, each] = bench.pair(
        3,
        [&|| run(&many, &["--jobs", "1", "--cmd", &cmd]), &|| {
            run(&few, &["--jobs", "1", "--pipe", &pipe])
        }],
    );
    let (fast, slow) = (100_000.0 / long_lived, 100.0 / each);
    Target::AtLeast(200.0).row(work, fast / slow, format!("{fast:.0}, {slow:.0}"));
}

fn in_process(bench: &Bench) {
    let cases = bench.file("jcs", || inputs::jcs(100_000, true));
    let [ours, bare] =
        bench.pair(9, [&|| run(&cases, &["--jobs", "1"]), &|| roles::command("bare-loop", &cases)]);
    Target::AtMost(1.15).row(
        "In-process with loading, against a bare loop",
        ours / bare,
        format!("{ours:.3} s, {bare:.3} s"),
    );
}

fn toml_test(bench: &Bench) {
    let cases = bench.file("refusals", || inputs::refusals(100_000));
    let adapter = format!("{}=refuse-lines {}", roles::ROLE, roles::this().display());
    let theirs = |role: &str, cases: usize| {
        let mut command = roles::command(role, Path::new(&cases.to_string()));
        command.args(["--test-threads", "1", "--quiet"]);
        command
    };
    let [ours, spawning] = bench.pair(
        3,
        [&|| run(&cases, &["--jobs", "1", "--cmd", &adapter]), &|| theirs("toml-command", 2000)],
    );
    let (fast, slow) = (100_000.0 / ours, 2000.0 / spawning);
    Target::AtLeast(25.0).row(
        "Against toml-test-harness, cases a second, subprocesses",
        fast / slow,
        format!("{fast:.0}, {slow:.0}"),
    );
    let [ours, calling] = bench.pair(
        9,
        [&|| roles::command("refuse-in-process", &cases), &|| theirs("toml-in-process", 100_000)],
    );
    let (fast, slow) = (100_000.0 / ours, 100_000.0 / calling);
    Target::AtLeast(5.0).row(
        "Against toml-test-harness, cases a second, in-process",
        fast / slow,
        format!("{fast:.0}, {slow:.0}"),
    );
}

fn jobs(bench: &Bench) {
    let cases = bench.file("signatures", || inputs::signatures(30_000));
    let [one, two] =
        bench.pair(7, [&|| run(&cases, &["--jobs", "1"]), &|| run(&cases, &["--jobs", "2"])]);
    Target::AtLeast(1.8).row(
        "Signature cases, `--jobs 2` against `--jobs 1`",
        one / two,
        format!("{two:.2} s, {one:.2} s"),
    );
}

/// The last report goes before the clock starts, so that no run pays for deleting another's.
fn with_junit(bench: &Bench, cases: &Path) -> Command {
    let report = bench.file("junit", String::new);
    std::fs::remove_file(&report).expect("the file is there");
    run(cases, &["--junit", report.to_str().expect("a UTF-8 path")])
}

fn scale(bench: &Bench) {
    for (what, is_right, has_junit) in [
        ("passing", true, false),
        ("JUnit on", true, true),
        ("all failing", false, false),
        ("all failing, JUnit on", false, true),
    ] {
        let run = |cases: &Path| if has_junit { with_junit(bench, cases) } else { run(cases, &[]) };
        let [small, large] = [100_000, 1_000_000]
            .map(|size| bench.file(&format!("{size}-{is_right}"), || inputs::jcs(size, is_right)));
        let [small, large] = fastest(5, i32::from(!is_right), [&|| run(&small), &|| run(&large)]);
        let work = format!("1,000,000 cases against 100,000, {what}");
        Target::AtMost(11.0).row(
            &work,
            large.seconds / small.seconds,
            format!("{:.2} s, {:.2} s", large.seconds, small.seconds),
        );
        Target::Under(128.0, "MiB").row(
            &format!("Peak memory at 1,000,000, {what}"),
            large.mebibytes,
            String::new(),
        );
    }
}

fn junit(bench: &Bench) {
    let cases = bench.file("jcs", || inputs::jcs(100_000, true));
    let [with, without] = bench.pair(9, [&|| with_junit(bench, &cases), &|| run(&cases, &[])]);
    Target::AtMost(1.4).row(
        "A run with JUnit against one without",
        with / without,
        format!("{with:.3} s, {without:.3} s"),
    );
}

fn corpus(bench: &Bench) {
    let whole = |jobs: &str| {
        let mut command = Command::new(BIN);
        command.args(["run", "--jobs", jobs]);
        command
    };
    let [two, one] = bench.pair(5, [&|| whole("2"), &|| whole("1")]);
    Target::Under(0.5, "s").row(
        "The built-in corpus against the reference",
        two,
        format!("{one:.2} s with `--jobs 1`"),
    );
}
