//! Benchmarks of `phph1n`.

fn main() {}
