//! The `teletraffic` command.

fn main() {}
