//! Runs the Rust of the manual as doctests. The other checks are in `tests/`.

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/diffusion.md")]
struct Diffusion;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/discrete.md")]
struct Discrete;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/fbm.md")]
struct Fbm;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/fitting.md")]
struct Fitting;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/phasetype.md")]
struct Phasetype;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/phph1n.md")]
struct Phph1n;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/staffing.md")]
struct Staffing;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/sizing.md")]
struct Sizing;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/topologies.md")]
struct Topologies;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/tss-extending.md")]
struct TssExtending;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/tss.md")]
struct Tss;
