//! The `kumex` command.

/// An order's memory is taken on one thread and freed on another, which costs glibc's allocator a quarter of all time.
#[cfg(feature = "service")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    kumex::cli::main()
}
