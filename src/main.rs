//! The `canoncheck` command.

fn main() -> std::process::ExitCode {
    canoncheck::cli::main()
}
