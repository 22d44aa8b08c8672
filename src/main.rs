//! The `kumex` command.

/// The system's allocator takes a quarter of a busy worker's time.
#[cfg(feature = "service")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    kumex::cli::main()
}
