//! `cargo bench --features bench`

fn main() {
    cutset::benchmark();
}
