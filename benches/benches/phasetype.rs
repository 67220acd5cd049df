//! Benchmarks of `phasetype`.

fn main() {}
