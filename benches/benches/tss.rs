//! Benchmarks of `tss`.

fn main() {}
