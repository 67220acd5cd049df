//! The sizes beyond which a fit is refused.

/// The most phases of a fit in this module.
pub const MAX_PHASES: usize = 256;

/// The most branches of a fit in this module.
pub const MAX_BRANCHES: usize = 32;

pub(super) fn check_phases(phases: usize) -> Result<(), crate::Error> {
    match phases {
        0 => Err(crate::Error::NoPhases),
        1..=MAX_PHASES => Ok(()),
        _ => Err(crate::Error::TooManyPhases {
            phases,
            limit: MAX_PHASES,
        }),
    }
}
