//! A hash of everything in a scenario that its results depend on.

use super::{Arrivals, FlowGroup, Link, Rate, Route, Scenario, TransferSize, Transfers};
use crate::random;

#[derive(Default)]
struct Fingerprint(u64);

impl Scenario {
    /// The same in every run of a release, so that shards can tell if they belong together.
    pub(crate) fn fingerprint(&self) -> u64 {
        let mut hash = Fingerprint::default();
        hash.numbers([self.duration_s(), self.packet_bytes()]);
        hash.numbers(self.parts.approximate_crowds.map(f64::from));
        self.links().iter().for_each(|link| hash.link(link));
        self.groups().iter().for_each(|group| hash.group(group));
        hash.0
    }
}

impl Fingerprint {
    fn text(&mut self, text: impl std::fmt::Display) {
        self.0 = random::hash(format_args!("{:x} {text}", self.0));
    }

    fn numbers(&mut self, numbers: impl IntoIterator<Item = f64>) {
        numbers.into_iter().for_each(|n| self.text(n.to_bits()));
    }

    fn rate(&mut self, rate: Rate) {
        match rate {
            Rate::PacketsPerSecond(pps) => self.numbers([pps, 0.0]),
            Rate::BitsPerSecond(bps) => self.numbers([0.0, bps]),
        }
    }

    // The patterns name every field, so that a new one cannot be forgotten.
    fn link(&mut self, link: &Link) {
        let Link {
            from,
            to,
            rate,
            buffer_packets,
            delay_s,
            service_scv,
            loss_probability,
            queue,
            rate_schedule,
            outages,
        } = link;
        let queue = queue.as_ref().map(|queue| queue.name()).unwrap_or_default();
        self.text(format_args!("link {from} {to} {buffer_packets} {queue}"));
        self.rate(*rate);
        self.numbers([*delay_s, *service_scv, *loss_probability]);
        for &(at_s, rate) in rate_schedule {
            self.text(format_args!("rate at {at_s}"));
            self.rate(rate);
        }
        for &(start_s, stop_s) in outages {
            self.text(format_args!("outage at {start_s}"));
            self.numbers(stop_s);
        }
    }

    fn group(&mut self, group: &FlowGroup) {
        let FlowGroup {
            name,
            traffic,
            route,
            count,
            start_s,
            start_spread_s,
            stop_s,
            reverse_delay_s,
            access_delay_s,
            ecn,
            splits,
            transfers,
        } = group;
        self.text(format_args!(
            "group {name} {count} {ecn} {}",
            traffic.label()
        ));
        self.numbers([*start_s, *start_spread_s, *access_delay_s]);
        self.numbers([stop_s, reverse_delay_s].map(|time_s| time_s.unwrap_or(-1.0)));
        match route {
            Route::Path(nodes) => nodes.iter().for_each(|node| self.text(node)),
            Route::Shortest { from, to } => self.text(format_args!("from {from} to {to}")),
            Route::EqualCost { from, to } => self.text(format_args!("ecmp {from} {to}")),
        }
        for (node, next) in splits {
            for (to, probability) in next {
                self.text(format_args!("split {node} {to} {probability}"));
            }
        }
        transfers
            .iter()
            .for_each(|transfers| self.transfers(transfers));
    }

    fn transfers(&mut self, transfers: &Transfers) {
        let Transfers {
            arrivals,
            size_classes,
            size,
            max_concurrent,
        } = transfers;
        self.text(format_args!("transfers {max_concurrent}"));
        match arrivals {
            Arrivals::Poisson { per_s } => self.text(format_args!("poisson {per_s}")),
            Arrivals::At(times_s) => self.numbers(times_s.iter().copied()),
        }
        size_classes
            .iter()
            .for_each(|most| self.text(format_args!("class {most}")));
        match *size {
            TransferSize::Cumulative {
                packets: ref sizes,
                ref probabilities,
            }
            | TransferSize::CumulativeBytes {
                bytes: ref sizes,
                ref probabilities,
            } => {
                self.text(matches!(size, TransferSize::Cumulative { .. }));
                self.numbers(sizes.iter().chain(probabilities).copied());
            }
            TransferSize::Fixed { packets } => self.text(format_args!("fixed {packets}")),
            TransferSize::Exponential { mean_packets } => {
                self.text(format_args!("exponential {mean_packets}"));
            }
            TransferSize::Pareto {
                mean_packets,
                shape,
            } => {
                self.text(format_args!("pareto {mean_packets} {shape}"));
            }
            TransferSize::Lognormal { mean_packets, scv } => {
                self.text(format_args!("lognormal {mean_packets} {scv}"));
            }
            TransferSize::Empirical { ref packets } => {
                packets.iter().for_each(|packets| self.text(packets));
            }
        }
    }
}
