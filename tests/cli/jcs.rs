use crate::common::Scratch;

#[test]
fn prints_the_canonical_bytes_and_nothing_else() {
    let ran = Scratch::new().run_with_stdin("jcs -", b"{ \"b\": 1.0, \"a\": 2 }\n").exits(0);
    assert_eq!(ran.stdout, r#"{"a":2,"b":1}"#);
}
