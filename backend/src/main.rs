//! The `ramanujan` program.

/// A busy server spends a seventh of its time in glibc's allocator, and far less in this one.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    ramanujan::main()
}
