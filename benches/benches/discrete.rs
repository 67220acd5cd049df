//! Benchmarks of `discrete`.

fn main() {}
