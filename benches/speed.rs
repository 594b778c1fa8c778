//! `cargo bench --features bench`

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    cutset::benchmark();
}
