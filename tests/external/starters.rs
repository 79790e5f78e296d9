//! What `canoncheck init` writes, and the worked examples, from an empty folder.

use libtest_mimic::Trial;

use crate::common::{BIN, Ran, Scratch, repo, word};
use crate::needs::{Need, python, test};

const JCS_JAR: &str = "java/target/lib/java-json-canonicalization-1.1.jar";
const ED25519_JAR: &str = "java/target/lib/bcprov-jdk18on-1.87.jar";

pub fn tests() -> Vec<Trial> {
    let (python, node) = (Need::Program("python3"), Need::Program("node"));
    let (go, java) = (Need::Program("go"), Need::Program("javac"));
    // What fetches packages runs only where the other set-up has been done too.
    let online = Need::Python;
    let languages = [
        ("python", python, Need::Python, real_python as fn()),
        ("node", node, Need::Node, real_node),
        ("go", go, online, real_go),
        ("java", java, Need::Built(ED25519_JAR), real_java),
        ("rust", online, online, real_rust),
    ];
    let mut tests = Vec::new();
    for (language, need, library, real) in languages {
        let name = |what: &str| format!("starters::{language}::{what}");
        tests.extend([
            test(&name("works_as_written"), &[need], move || starter(language)),
            test(&name("stubs_are_red_and_read_every_case"), &[need], move || stubs(language)),
            test(&name("awkward_fields_go_there_and_back"), &[need], move || echo(language)),
            test(&name("a_verifiers_refusal_is_its_no"), &[need], move || verdict(language)),
            test(&name("a_real_library_passes"), &[need, library], real),
        ]);
    }
    tests.push(test("starters::stubs_pass_type_checkers", &[Need::Python, Need::Node], typed));
    tests.push(test("starters::a_bug_is_no_refusal", &[python, node], bugs));
    tests.push(test(
        "starters::fuzz_finds_a_planted_fault_that_the_corpus_misses",
        &[node],
        planted_fault,
    ));
    tests.push(test("starters::go::sits_in_a_librarys_own_folder", &[go], beside_a_go_library));
    tests.push(test("starters::own_protocol", &[python, node], own_protocol));
    tests
}

fn init(language: &str, flags: &str) -> Scratch {
    let dir = Scratch::new();
    dir.run(&format!("init --lang {language} {flags}")).exits(0);
    dir
}

/// The Rust starters share compiled dependencies, and so take turns.
fn run(dir: &Scratch, flags: &str) -> Ran {
    let shared = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let turn = std::fs::File::create(shared.join("starters.lock")).unwrap();
    if dir.path("adapter/Cargo.toml").exists() {
        turn.lock().unwrap();
        // Cargo tells by its time whether a source is newer than the last starter's build.
        dir.write("adapter/src/main.rs", dir.read("adapter/src/main.rs"));
    }
    let mut command = dir.command(BIN);
    command.args(["run", "--timeout", "600"]).args(shlex::split(flags).unwrap());
    Ran::of(command.env("CARGO_TARGET_DIR", shared.join("starters")), b"")
}

fn passes(dir: &Scratch, flags: &str) {
    run(dir, flags).exits(0).says(" passed, 0 failed, 0 not covered");
}

/// Puts each of `lines` in the place of the next line that is marked.
fn fill(dir: &Scratch, file: &str, lines: &[&str]) {
    let (source, mut lines) = (dir.read(file), lines.iter());
    let filled = source.lines().map(|line| match line.contains("YOUR LIBRARY") {
        true => lines.next().map_or(line.to_owned(), |new| {
            format!("{}{new}", &line[..line.len() - line.trim_start().len()])
        }),
        false => line.to_owned(),
    });
    dir.write(file, filled.collect::<Vec<_>>().join("\n"));
    assert_eq!(lines.next(), None);
}

fn starter(language: &str) {
    passes(&init(language, ""), "");
}

fn all_suites() -> String {
    let suites = Scratch::new().run("list --json").exits(0).stdout;
    let suites = suites.lines().map(|line| line.parse::<canoncheck::Json>().unwrap());
    suites.map(|suite| format!("--suite {} ", suite["name"].as_str().unwrap())).collect()
}

fn stubs(language: &str) {
    let dir = init(language, &all_suites());
    run(&dir, "--json report.json").exits(1).says(" 0 passed").says(" 0 not covered");
    let report = dir.json("report.json");
    let results = report["adapters"].as_array().unwrap()[0]["results"].as_array().unwrap();
    assert!(results.len() > 7000);
    for result in results {
        assert!(result["failure"].to_string().contains("not written yet"), "{result}");
    }
}

fn echo(language: &str) {
    let fields =
        r#"{ "class" = "bytes", "a-b" = "json", a_b = "json", from = "json?", "2é" = "bytes?" }"#;
    let manifest = format!(
        "name = \"s\"\nfiles = [\"v.json\"]\n[ops.main]\nabout = \"C:\\\\users */\\nnext\"\ninput = {fields}\noutput = {fields}\n"
    );
    let cases = [
        r#"{"class": {"hex": "ff00"}, "a-b": 9007199254740991, "a_b": [{"k": null}], "from": "é\n"}"#,
        r#"{"class": {"utf8": ""}, "a-b": -1, "a_b": null, "2é": {"utf8": ""}}"#,
    ];
    let cases = cases.iter().enumerate().map(|(id, fields)| {
        format!(r#"{{"id": "c{id}", "op": "main", "input": {fields}, "expect": {{"output": {fields}}}}}"#)
    });
    let cases = cases.collect::<Vec<_>>().join(",");
    let dir = Scratch::new();
    dir.write("s.toml", manifest).write(
        "v.json",
        format!(r#"{{"format": "canoncheck-vectors/1", "name": "v", "cases": [{cases}]}}"#),
    );
    dir.run(&format!("init --lang {language} --suite s.toml")).exits(0);
    let (file, line) = match language {
        "python" => ("adapter.py", "return request"),
        "node" => ("adapter.mjs", "return await Promise.resolve(input);"),
        "go" => ("adapter.go", "out = MainOutput{in.X2, in.AB, in.AB2, in.Class, in.From}"),
        "java" => (
            "Adapter.java",
            "return new MainOutput(in.x2(), in.a_b(), in.a_b2(), in.class_(), in.from());",
        ),
        _ => (
            "adapter/src/main.rs",
            "let MainInput { x2, a_b, a_b2, class_, from } = input; Ok(MainOutput { x2, a_b, a_b2, class_, from })",
        ),
    };
    fill(&dir, file, &[line]);
    run(&dir, "").exits(0).says("2 passed, 0 failed");
}

/// One op has only yes and no. The other must refuse some inputs, so its refusals stay refusals.
fn verdict(language: &str) {
    let dir = Scratch::new();
    let table = |op| {
        format!(
            "[ops.{op}]\nabout = ''\ninput = {{ n = 'json' }}\noutput = {{ ok = 'json' }}\naccepts = {{ ok = true }}\n"
        )
    };
    let cases = r#"[
        {"id": "yes", "op": "a", "input": {"n": 1}, "expect": {"output": {"ok": true}}},
        {"id": "no", "op": "a", "input": {"n": 2}, "expect": {"output": {"ok": false}}},
        {"id": "kept", "op": "b", "input": {"n": 3}, "expect": {"reject": "malformed"}}]"#;
    dir.write("s.toml", format!("name = 's'\nfiles = ['v.json']\n{}{}", table("a"), table("b")));
    dir.write(
        "v.json",
        format!(r#"{{"format": "canoncheck-vectors/1", "name": "v", "cases": {cases}}}"#),
    );
    dir.run(&format!("init --lang {language} --suite s.toml")).exits(0);
    let (file, line) = match language {
        "python" => ("adapter.py", "raise ValueError('bad signature')"),
        "node" => ("adapter.mjs", "throw Error('bad signature');"),
        "go" => ("adapter.go", "err = refusal(\"bad signature\")"),
        "java" => ("Adapter.java", "throw new Exception(\"bad signature\");"),
        _ => ("adapter/src/main.rs", "Err(\"bad signature\".into())"),
    };
    fill(&dir, file, &[line, line]);
    if language == "go" {
        let refusal =
            "\ntype refusal string\nfunc (r refusal) Error() string { return string(r) }\n";
        dir.write(file, dir.read(file) + refusal);
    }
    run(&dir, "").exits(1).says("2 passed, 1 failed").says("v/yes").says("bad signature");
}

fn real_python() {
    let in_venv = format!("--cmd {}", word(format!("{} adapter.py", word(python()))));
    for flags in ["", "--suite jcs"] {
        let dir = init("python", flags);
        let line =
            r#"return {"canonical": __import__("rfc8785").dumps(wire.parse(request["json"]))}"#;
        fill(&dir, "adapter.py", &[line]);
        passes(&dir, &format!("jcs {in_venv}"));
    }
    let dir = init("python", "--suite ed25519");
    let private = r#"ed25519.Ed25519PrivateKey.from_private_bytes(request["seed"])"#;
    let public = r#"ed25519.Ed25519PublicKey.from_public_bytes(request["public_key"])"#;
    let lines = [
        format!(r#"return {{"public_key": {private}.public_key().public_bytes_raw()}}"#),
        format!(r#"return {{"signature": {private}.sign(request["message"])}}"#),
        format!(
            r#"{public}.verify(request["signature"], request["message"]); return {{"valid": True}}"#
        ),
    ];
    fill(&dir, "adapter.py", &lines.each_ref().map(String::as_str));
    let import = "import wire\nfrom cryptography.hazmat.primitives.asymmetric import ed25519";
    let source = dir.read("adapter.py").replace("import wire", import);
    dir.write("adapter.py", source.replace("def op_ed25519_verify", "async def op_ed25519_verify"));
    passes(&dir, &format!("ed25519 {in_venv}"));
}

fn real_node() {
    let import = |file: &str| {
        let path = repo("adapters/node_modules").join(file);
        format!("(await import({:?}))", format!("file://{}", path.display()))
    };
    let library = import("canonicalize/lib/canonicalize.js");
    for (flags, json) in [("", "json"), ("--suite jcs", "input.json")] {
        let dir = init("node", flags);
        let line = format!("return {{ canonical: {library}.default(wire.parse({json})) }};");
        fill(&dir, "adapter.mjs", &[&line]);
        passes(&dir, "");
    }
    let (dir, library) = (init("node", "--suite ed25519"), import("@noble/ed25519/index.js"));
    let derive = format!("return {{ public_key: await {library}.getPublicKeyAsync(input.seed) }};");
    let sign = format!("return {{ signature: {library}.signAsync(input.message, input.seed) }};");
    let arguments = "input.signature, input.message, input.public_key, { zip215: false }";
    let verify = format!("return {{ valid: {library}.verifyAsync({arguments}) }};");
    fill(&dir, "adapter.mjs", &[&derive, &sign, &verify]);
    passes(&dir, "");
}

fn real_go() {
    for (flags, json) in [("", "JSON"), ("--suite jcs", "Json")] {
        let dir = init("go", flags);
        fill(&dir, "adapter.go", &[&format!("out.Canonical, err = jcs.Transform(in.{json})")]);
        let import = "package main\nimport \"github.com/gowebpki/jcs\"";
        dir.write("adapter.go", dir.read("adapter.go").replace("package main", import));
        dir.write("go.mod", "module sdk\ngo 1.22\nrequire github.com/gowebpki/jcs v1.0.2\n");
        dir.write("go.sum", std::fs::read(repo("adapters/go/jcs-gowebpki/go.sum")).unwrap());
        passes(&dir, "");
    }
    let calls = [
        "out.PublicKey = Bytes(ed25519.NewKeyFromSeed(in.Seed).Public().(ed25519.PublicKey))",
        "out.Signature = ed25519.Sign(ed25519.NewKeyFromSeed(in.Seed), in.Message)",
        "out.Valid = ed25519.Verify([]byte(in.PublicKey), in.Message, in.Signature)",
    ];
    let expecting = |prefix: &str| {
        let dir = init("go", "--suite ed25519");
        let lines = calls.map(|call| format!("defer refuseOnPanic(&err, {prefix:?}); {call}"));
        fill(&dir, "adapter.go", &lines.each_ref().map(String::as_str));
        let import = "package main\nimport \"crypto/ed25519\"";
        dir.write("adapter.go", dir.read("adapter.go").replace("package main", import));
        dir
    };
    passes(&expecting("ed25519: bad "), "");
    run(&expecting("another panic"), "").exits(1).says("panic: ed25519: bad public key length");
}

fn beside_a_go_library() {
    let dir = init("go", "--suite jcs");
    dir.write("go.mod", "module example.com/sdk\ngo 1.22\n");
    dir.write("sdk.go", "package sdk\nfunc Same(data []byte) []byte { return data }\n");
    fill(&dir, "adapter.go", &["out.Canonical = sdk.Same(in.Json)"]);
    let import = "package main\nimport \"example.com/sdk\"";
    dir.write("adapter.go", dir.read("adapter.go").replace("package main", import));
    Ran::of(dir.command("go").args(["vet", "./..."]), b"").exits(0);
    run(&dir, "--filter jcs/keys/sorted").exits(1).says("members keep the order of the input");
}

/// No JCS library for Java that we know passes every case, so that one runs only where it is right.
fn real_java() {
    let dir = init("java", "");
    dir.write("lib/jcs.jar", std::fs::read(repo("adapters").join(JCS_JAR)).unwrap());
    let line =
        "return new Output(new org.erdtman.jcs.JsonCanonicalizer(in.json()).getEncodedUTF8());";
    fill(&dir, "Adapter.java", &[line]);
    passes(&dir, "--filter 'jcs/keys/*' --filter 'jcs/precision/overflow/member'");

    let dir = init("java", "--suite ed25519");
    dir.write("lib/bc.jar", std::fs::read(repo("adapters").join(ED25519_JAR)).unwrap());
    let key = |kind, field| {
        format!("new org.bouncycastle.crypto.params.Ed25519{kind}KeyParameters(in.{field}())")
    };
    let (private, public) = (key("Private", "seed"), key("Public", "public_key"));
    let signer = |signs, key| {
        format!(
            "var it = new org.bouncycastle.crypto.signers.Ed25519Signer(); it.init({signs}, {key});
            it.update(in.message(), 0, in.message().length);"
        )
    };
    let (signing, verifying) = (signer(true, &private), signer(false, &public));
    let lines = [
        format!("return new Ed25519DeriveOutput({private}.generatePublicKey().getEncoded());"),
        format!("{signing} return new Ed25519SignOutput(it.generateSignature());"),
        format!("{verifying} return new Ed25519VerifyOutput(it.verifySignature(in.signature()));"),
    ];
    fill(&dir, "Adapter.java", &lines.each_ref().map(String::as_str));
    passes(&dir, "");
}

fn real_rust() {
    let dir = init("rust", "--suite jcs");
    fill(&dir, "adapter/Cargo.toml", &["serde_jcs = \"0.2\""]);
    let line = "Ok(JcsCanonicalizeOutput { canonical: serde_jcs::to_vec(&wire::parse(&input.json)?)?.into() })";
    fill(&dir, "adapter/src/main.rs", &[line]);
    passes(&dir, "");
}

fn typed() {
    let dir = init("python", &all_suites());
    let mypy = ["-m", "mypy", "--strict", "adapter.py"];
    Ran::of(dir.command(python()).args(mypy), b"").exits(0);

    let dir = init("node", &all_suites());
    let modules = repo("adapters/node_modules");
    let mut tsc = dir.command("node");
    tsc.arg(modules.join("typescript/bin/tsc")).arg("--typeRoots").arg(modules.join("@types"));
    let flags = "--allowJs --checkJs --noEmit --strict --skipLibCheck --types node --target es2023 --module nodenext adapter.mjs";
    Ran::of(tsc.args(flags.split(' ')), b"").exits(0);
}

fn bugs() {
    for (language, file, refusal, slips) in [
        (
            "python",
            "adapter.py",
            "raise OverflowError",
            ["misspelt()", "None.x", "wire.parse(request['jsn'])", "import absent"],
        ),
        (
            "node",
            "adapter.mjs",
            "throw Error();",
            ["misspelt();", "null.x;", "wire.parse(input.jsn);", "await import('absent');"],
        ),
    ] {
        for line in slips.into_iter().chain([refusal]) {
            let dir = init(language, "--suite jcs");
            let case = r#"{"id": "c", "op": "jcs.canonicalize", "input": {"json": {"utf8": "["}}, "expect": {"reject": "cut"}}"#;
            dir.write(
                "v.json",
                format!(r#"{{"format": "canoncheck-vectors/1", "name": "v", "cases": [{case}]}}"#),
            );
            fill(&dir, file, &[line]);
            run(&dir, "v.json").says(if line == refusal {
                "1 passed, 0 failed"
            } else {
                "0 passed, 1 failed"
            });
        }
    }
}

fn planted_fault() {
    let dir = Scratch::new();
    dir.run("init --lang node").exits(0);
    // It loses sixty Hangul syllables that fall between those which the corpus samples.
    let planted = r#"return JSON.stringify(value).replace(/[\uc126-\uc161]/g, "?");"#;
    let source = dir.read("example_jcs.mjs").replace("return JSON.stringify(value);", planted);
    dir.write("example_jcs.mjs", source).run("run --adapter my-sdk").exits(0);

    dir.run("fuzz jcs --adapter my-sdk --seed 1 --cases 20000 --out found.json").exits(1);
    let found = dir.json("found.json");
    let inputs = found["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["input"]["json"]["utf8"].as_str().unwrap());
    assert_eq!(inputs.map(|input| input.chars().count()).min(), Some(3), "{found}");
    dir.run("run found.json --adapter reference").exits(0);
    dir.run("run found.json --adapter my-sdk").exits(1).says(" 0 passed");
}

fn own_protocol() {
    let dir = Scratch::new();
    let example = |name: &str| repo("examples/own-protocol").join(name);
    let fill = format!(
        "generate {} --cmd 'python3 query.py' --cmd 'node query.mjs'",
        word(example("draft.json"))
    );
    for name in ["query.py", "query.mjs"] {
        dir.write(name, std::fs::read(example(name)).unwrap());
    }
    dir.run(&fill).exits(1).says("no agreement: query/punctuation").says("5 cases in 1 file");
    let strict = r#"(text) => encodeURIComponent(text).replace(/[!'()*]/g, (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`)"#;
    dir.write("query.mjs", dir.read("query.mjs").replace("encodeURIComponent", strict));
    dir.run(&fill).exits(0).says("added: query/punctuation");
    dir.run("run vectors --cmd 'node query.mjs'").exits(0).says("6 passed");
}
