//! Benchmarks of `fbm`.

fn main() {}
