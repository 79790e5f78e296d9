//! The harness itself, on a protocol of its own: `echo` gives back its `text`.

mod broken_adapters;
mod ci;
mod config;
mod coverage;
mod draft;
mod explore;
mod export;
mod files;
mod findings;
mod generate;
mod grow;
mod imports;
mod injection;
mod known_failures;
mod limits;
mod list;
mod manual;
mod one_shot;
mod outputs;
mod own_ops;
mod parts;
mod released;
mod reports;
mod run;
mod shards;
#[cfg(target_os = "linux")]
mod signals;
mod slips;

use crate::common::Scratch;

const HEADER: &str = r#""format": "canoncheck-vectors/1", "name": "t""#;

/// A case that `echo` passes.
fn echo(id: &str) -> String {
    case(id, id, &format!(r#"{{"output": {{"text": "{id}"}}}}"#))
}

fn case(id: &str, text: &str, expect: &str) -> String {
    format!(r#"{{"id": "{id}", "op": "echo", "input": {{"text": "{text}"}}, "expect": {expect}}}"#)
}

/// A vector file named `t`, with a case on each line from the second on.
fn file(cases: &[String]) -> String {
    format!("{{{HEADER}, \"cases\": [\n{}\n]}}\n", cases.join(",\n"))
}

fn lines(cases: impl IntoIterator<Item = String>) -> String {
    [format!("{{{HEADER}}}")].into_iter().chain(cases).map(|line| line + "\n").collect()
}

/// An `echo` adapter in sh. `twist` runs before each reply, with `$id`, `$text` and `reply`.
fn adapter(twist: &str) -> String {
    format!(
        r#"read -r hello
echo '{{"protocol":1,"name":"echo","version":"1.0","ops":["echo"]}}'
reply() {{ printf '{{"id":%s,%s}}\n' "$id" "$1"; }}
while read -r line; do
  id=${{line#*:}}; id=${{id%%,*}}; text=${{line##*:\"}}; text=${{text%%\"*}}
  {twist}
  reply "\"output\":{{\"text\":\"$text\"}}"
done
"#
    )
}

/// A folder with `v.json`, which has the cases `t/a` to `t/e`, and `echo.sh`.
fn setup(twist: &str) -> Scratch {
    let dir = Scratch::new();
    dir.write("v.json", file(&["a", "b", "c", "d", "e"].map(echo)))
        .write("echo.sh", adapter(twist));
    dir
}

const RUN: &str = "run v.json --cmd 'sh echo.sh'";
const WRONG_ON_C: &str = r#"[ "$text" = c ] && text=wrong"#;

/// The first adapter's results in a JSON report, as `name verdict`, with the kind of any failure.
fn verdicts(dir: &Scratch, report: &str) -> Vec<String> {
    let report = dir.json(report);
    let results = report["adapters"].as_array().unwrap()[0]["results"].as_array().unwrap();
    let words = |result: &canoncheck::Json| {
        let words = [&result["name"], &result["verdict"], &result["failure"]["kind"]];
        words.iter().filter_map(|word| word.as_str()).collect::<Vec<_>>().join(" ")
    };
    results.iter().map(words).collect()
}

fn listing(dir: &Scratch, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(dir.path(folder)).unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Runs a line of sh in the folder.
fn shell(dir: &Scratch, line: &str) -> crate::common::Ran {
    crate::common::Ran::of(dir.command("sh").args(["-c", line]), b"")
}
