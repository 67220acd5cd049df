//! TCP CUBIC. Section numbers are those of RFC 9438.

use super::Feedback;
use super::tcp::{Control, Tcp, tcp_source};

/// TCP CUBIC (RFC 9438) with fast convergence, SACK recovery and standard slow start.
///
/// The initial window and the timer are those of [`NewReno`](crate::NewReno).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Cubic(Tcp<Curve>);

tcp_source!(Cubic);

const C: f64 = 0.4;
const BETA: f64 = 0.7;
const ALPHA: f64 = 3.0 * (1.0 - BETA) / (1.0 + BETA);

#[derive(Debug, Clone, Default, PartialEq)]
struct Curve {
    /// W_max, where the curve is flat.
    plateau: f64,
    /// The epoch's start plus K, once congestion avoidance has begun.
    plateau_time_s: Option<f64>,
    /// W_est, the window that Reno would have.
    reno_window: f64,
    /// cwnd_prior, the window before the last reduction.
    prior_window: f64,
}

impl Control for Curve {
    const SELECTIVE: bool = true;

    #[inline]
    fn grown(&mut self, window: f64, acknowledged: f64, feedback: &Feedback) -> f64 {
        let plateau_time_s = *self.plateau_time_s.get_or_insert_with(|| {
            self.plateau = self.plateau.max(window);
            self.reno_window = window;
            feedback.time_s + ((self.plateau - window) / C).cbrt()
        });
        let curve = |time_s: f64| C * (time_s - plateau_time_s).powi(3) + self.plateau;
        let rounds = acknowledged / window;

        self.reno_window += rounds
            * if self.reno_window < self.prior_window {
                ALPHA
            } else {
                1.0
            };
        if curve(feedback.time_s) < self.reno_window {
            // The Reno-friendly region (4.3).
            return window.max(self.reno_window);
        }
        // The concave and convex regions (4.4, 4.5).
        let target = curve(feedback.time_s + feedback.round_trip_s)
            .max(window)
            .min(1.5 * window);
        window + (target - window) * rounds.min(1.0)
    }

    fn reduced(&mut self, window: f64) -> f64 {
        // Fast convergence (4.7).
        self.plateau = if window < self.plateau {
            window * (1.0 + BETA) / 2.0
        } else {
            window
        };
        self.prior_window = window;
        self.plateau_time_s = None;
        window * BETA
    }

    fn timed_out(&mut self) {
        // The next epoch starts on its plateau (4.8).
        self.plateau = 0.0;
    }
}
