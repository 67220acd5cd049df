//! The pages that `src/lib.rs` runs as doctests are all those with Rust in them.

use std::fs;
use std::path::Path;

use crate::Outcome;

#[test]
fn every_page_with_rust_is_run() -> Outcome {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages = vec!["README.md".to_owned()];
    for entry in fs::read_dir(root.join("docs"))? {
        pages.push(format!("docs/{}", entry?.file_name().display()));
    }
    let included = include_str!("../../src/lib.rs");
    for page in pages.iter().filter(|page| page.ends_with(".md")) {
        let text = fs::read_to_string(root.join(page))?;
        let fences = text.lines().map(str::trim);
        for fence in fences.filter(|line| line.starts_with("```rust")) {
            assert_eq!(fence, "```rust", "{page} has a block that may not be run");
            assert!(
                included.contains(&format!("include_str!(\"../../../{page}\")")),
                "add {page} to crates/compatibility/src/lib.rs"
            );
        }
    }
    Ok(())
}
