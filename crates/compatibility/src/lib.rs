//! Runs the Rust of the manual as doctests. The other checks are in `tests/`.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guides/capture.md")]
struct Capture;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guides/extending.md")]
struct Extending;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/guides/staffing.md")]
struct Staffing;
