//! The `cutset` program.

/// It is quicker than the system's at the many small lists of geometry, and takes fewer page faults.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cutset::run()
}
