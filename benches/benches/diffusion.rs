//! Benchmarks of `diffusion`.

fn main() {}
