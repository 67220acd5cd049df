//! Any text as a distribution, through the command's reader of JSON and TOML.

#![no_main]
#![allow(dead_code, reason = "the command uses more of these modules")]

#[path = "../../../teletraffic/src/input/document.rs"]
mod document;
#[path = "../../../teletraffic/src/error.rs"]
mod error;

/// The reader's way to open a file, which this target does not take.
mod file {
    pub fn read_text(path: &std::path::Path) -> Result<String, crate::error::Error> {
        Err(crate::error::Error::file(path, "only text is fuzzed"))
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match document::parse_document::<phasetype::PhaseType>("input".as_ref(), text) {
        Ok(distribution) => assert!(distribution.mean() > 0.0 && distribution.scv().is_finite()),
        Err(error) => assert!(error.to_string().starts_with("input"), "{error}"),
    }
});
