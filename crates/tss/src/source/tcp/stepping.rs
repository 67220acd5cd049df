//! [`Tcp`] as a [`Source`], for a caller that drives it in steps or wraps it.

use rand::Rng;

use super::connection::Tcp;
use super::control::CongestionControl;
use super::stack::Stack;
use crate::batch::Batch;
use crate::random;
use crate::source::definition::Source;
use crate::source::feedback::Feedback;
use crate::source::flows::{Connections, FlowsOf};
use crate::source::sender::{Outbox, Outlet, Sender};

impl<C: CongestionControl> Source for Tcp<C> {
    fn step<R: Rng + ?Sized>(&mut self, feedback: &Feedback, rng: &mut R) -> u64 {
        let (start_s, end_s) = (feedback.time_s, feedback.time_s + feedback.step_s);
        let (mut latest, mut sent) = (u32::MAX, 0);
        let outlet = &mut Outlet {
            outbox: &mut Outbox::default(),
            flow: 0,
            latest: &mut latest,
            in_flight: &mut sent,
        };
        let in_flight = self.in_flight - self.host.as_ref().map_or(0, |host| host.receiver.held());
        // Feedback made by hand may tell of more packets than were sent.
        let packets = feedback.acknowledged.min(in_flight);
        let lost = feedback.lost.min(in_flight - packets);
        self.start(start_s, feedback.round_trip_s);
        if packets + lost > 0 {
            let (first_s, last_s, intact) = feedback.order.unwrap_or_else(|| {
                let intact = random::ahead_of_first(lost.max(1), packets, rng);
                (start_s, start_s, intact)
            });
            let batch = Batch {
                first_s,
                last_s,
                first_delay_s: feedback.round_trip_s as f32,
                last_delay_s: feedback.round_trip_s as f32,
                packets,
                lost,
                intact: if lost > 0 {
                    intact.min(packets)
                } else {
                    packets
                },
                marked: feedback.marked.min(packets),
                ..Batch::default()
            };
            self.receive(&batch, outlet);
        }
        self.run_until(end_s, outlet);
        // `step` cannot return an error. A count above every limit makes the engine report one.
        outlet.outbox.error.take().map_or(sent.into(), |_| u64::MAX)
    }

    fn window(&self) -> f64 {
        Sender::window(self)
    }

    fn duplicates(&self) -> u64 {
        Sender::duplicates(self)
    }

    fn timeouts(&self) -> u64 {
        Sender::timeouts(self)
    }

    fn label(&self) -> String {
        format!("{} ({})", self.control.label(), self.settings())
    }

    fn stack(&self) -> Option<Stack> {
        Some(self.settings())
    }

    fn connections(&self) -> Option<Connections> {
        Some(Connections(FlowsOf::none_yet(self.clone())))
    }
}

/// Makes a newtype of [`Tcp`] a source. `$build` makes one on a stack, by default on `$usual`.
macro_rules! tcp_source {
    ($name:ident, $usual:expr, $build:expr) => {
        impl $name {
            /// A connection that has sent nothing yet, and always has data to send.
            pub fn new() -> Self {
                Self($build($usual))
            }

            /// The same on another stack.
            #[must_use]
            pub fn with_stack(self, stack: $crate::Stack) -> Self {
                Self($build(stack))
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }

        impl $crate::Source for $name {
            fn step<R: rand::Rng + ?Sized>(
                &mut self,
                feedback: &$crate::Feedback,
                rng: &mut R,
            ) -> u64 {
                self.0.step(feedback, rng)
            }

            fn window(&self) -> f64 {
                self.0.window()
            }

            fn duplicates(&self) -> u64 {
                self.0.duplicates()
            }

            fn timeouts(&self) -> u64 {
                self.0.timeouts()
            }

            fn label(&self) -> String {
                self.0.label()
            }

            fn stack(&self) -> Option<$crate::Stack> {
                // SACK is named only where it is not as this kind of TCP usually has it.
                let stack = self.0.stack()?;
                let usual = $crate::Stack {
                    sack: None,
                    ..stack
                };
                let is_usual = $build(usual).stack() == Some(stack);
                Some(if is_usual {
                    usual
                } else {
                    stack.with_sack(stack.sack.is_none())
                })
            }

            fn connections(&self) -> Option<$crate::source::flows::Connections> {
                self.0.connections()
            }
        }
    };
}
pub(in crate::source) use tcp_source;
