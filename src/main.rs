//! The `kumex` command.

fn main() -> std::process::ExitCode {
    kumex::cli::main()
}
