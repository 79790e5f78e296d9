//! Each built-in case as a test of the reference.

fn main() -> std::process::ExitCode {
    canoncheck::Run::new().strict(true).test(canoncheck::Reference)
}
