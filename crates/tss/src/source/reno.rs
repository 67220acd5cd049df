//! TCP NewReno.

use super::Feedback;
use super::tcp::{Control, Tcp, tcp_source};

/// TCP NewReno (RFC 6582) without SACK or delayed acknowledgments.
///
/// The initial window is 2, the receiver sets no limit, and the least timeout is 0.2 s. The
/// timer restarts only on the first partial acknowledgment, so that many losses in one window
/// end in a timeout.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct NewReno(Tcp<Reno>);

tcp_source!(NewReno);

#[derive(Debug, Clone, Default, PartialEq)]
struct Reno;

impl Control for Reno {
    const SELECTIVE: bool = false;

    #[inline]
    fn grown(&mut self, window: f64, acknowledged: f64, _: &Feedback) -> f64 {
        window + acknowledged / window
    }

    fn reduced(&mut self, window: f64) -> f64 {
        window / 2.0
    }
}
