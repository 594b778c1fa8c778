//! The `cutset` program.

fn main() -> std::process::ExitCode {
    cutset::run()
}
