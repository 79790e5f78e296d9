//! Each reader on sound samples with a few edits. The seed is fixed.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const TOKENS: &[&[u8]] = &[
    b"\"",
    b"\\",
    b"{",
    b"}",
    b"[",
    b"]",
    b",",
    b"\n",
    b"\r",
    b"\0",
    b"\xff",
    b"\xef\xbb\xbf",
    b"\\ud800",
    b"\\u001b",
    b"null",
    b"1e999",
    b"-0",
    b"#",
    b"*",
    b"|",
    b"\xcc\x81",
    b"18446744073709551616",
];

macro_rules! released {
    ($name:literal) => {
        include_bytes!(concat!("../../tests/fixtures/released/1/", $name))
    };
}

fn check(samples: &[&'static [u8]], property: fn(&[u8])) {
    let insert = prop_oneof![
        select(TOKENS).prop_map(<[u8]>::to_vec),
        prop::collection::vec(any::<u8>(), 0..4),
        "[a-z0-9]{0,2}".prop_map(String::into_bytes)
    ];
    let edits = prop::collection::vec((any::<Index>(), 0..6_usize, insert), 0..4);
    let config = Config {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let result =
        TestRunner::new(config).run(&(select(samples.to_vec()), edits), |(sample, edits)| {
            let mut bytes = sample.to_vec();
            for (at, cut, insert) in edits {
                let at = at.index(bytes.len() + 1);
                bytes.splice(at..bytes.len().min(at + cut), insert);
            }
            property(&bytes);
            Ok(())
        });
    result.unwrap();
}

#[test]
fn json() {
    check(
        &[br#"{"b":[1.5e3,-0,"\ud83d\ude00\n"],"a":{"":null}}"#, b"123456789012345678"],
        super::json,
    );
}

#[test]
fn vectors() {
    check(
        &[released!("vectors.json"), released!("vectors.jsonl"), b"\xff\xfe{\0}\0\n\0"],
        super::vectors,
    );
}

#[test]
fn wire() {
    const GREETING: &[u8] = br#"{"protocol":1,"name":"a","version":"1","ops":["x"]}"#;
    check(
        &[
            br#"{"id":1,"output":{"a":{"hex":"00"},"b":[1]}}"#,
            br#"{"id":1,"reject":"no","error":null}"#,
            GREETING,
        ],
        super::wire,
    );
}

#[test]
fn settings() {
    check(
        &[released!("canoncheck.toml"), released!("suite.toml"), released!("known-failures.txt")],
        super::settings,
    );
}

#[test]
fn report() {
    check(&[released!("report.json")], super::report);
}

#[test]
fn text() {
    check(
        &[b"one\ntwo\nthree\n|one\ntwo\nthree\n", "caf\u{e9} 😀|caf\u{e9} 😀".as_bytes(), b"|"],
        super::text,
    );
}

#[test]
fn ops() {
    let config = Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let patch = prop_oneof![
        select(TOKENS).prop_map(<[u8]>::to_vec),
        prop::collection::vec(any::<u8>(), 0..6)
    ];
    let result = TestRunner::new(config).run(&(any::<[u8; 8]>(), patch), |(seed, patch)| {
        super::ops(&[&seed[..], &patch].concat());
        Ok(())
    });
    result.unwrap();
}
