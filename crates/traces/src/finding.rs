use std::fmt::{self, Display};

/// A way in which a recording differs from the traffic that a queue would meet.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Flaw {
    /// The packets are those of several interfaces or directions, which share no queue.
    #[non_exhaustive]
    SeveralStreams {
        /// The name and the packets of each.
        streams: Vec<(String, usize)>,
    },
    /// Frames were captured before segmentation, or after the network card had joined them.
    #[non_exhaustive]
    Offloaded {
        /// The frames above the MTU.
        frames: usize,
        /// The bytes of the largest.
        largest: u32,
        /// The packets that they are on the wire.
        segments: u64,
        /// The MTU, as given or as the frames show it.
        mtu: u32,
        /// The bits a second at which segments arrive, unless they come at once.
        ingress: Option<f64>,
    },
    /// The traffic or the capture paused, for far longer than any other gap.
    #[non_exhaustive]
    IdleHole {
        /// The number of pauses.
        holes: usize,
        /// Their total length.
        seconds: f64,
    },
    /// A few stamps lie far from all others, as when the clock had not been set.
    #[non_exhaustive]
    StrayStamps {
        /// The packets that have them.
        packets: usize,
        /// The seconds between the farthest and the rest.
        seconds: f64,
    },
    /// The clock ticks too slowly to tell the packets apart.
    #[non_exhaustive]
    CoarseStamps {
        /// The seconds in a tick.
        tick: f64,
        /// The share of packets that have the stamp of the one before.
        share: f64,
    },
    /// A link had already spaced the packets out, so its queue's bursts and losses are missing.
    #[non_exhaustive]
    BehindAQueue {
        /// That link's rate.
        bits_per_second: f64,
        /// The share of packets that follow another back to back at that rate.
        share: f64,
    },
    /// The capture reports that it missed packets.
    #[non_exhaustive]
    CaptureDrops {
        /// The packets that are missing.
        dropped: u64,
        /// The packets in the file.
        captured: u64,
    },
}

/// A flaw, where it was found and what was done about it. It displays as one sentence.
#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub(crate) flaw: Flaw,
    pub(crate) stream: Option<String>,
    pub(crate) is_repaired: bool,
}

impl Finding {
    /// What was found.
    pub fn flaw(&self) -> &Flaw {
        &self.flaw
    }

    /// The flaw's permanent name: `several_streams`, `offloaded`, `idle_hole`, `stray_stamps`,
    /// `coarse_stamps`, `behind_a_queue` or `capture_drops`.
    pub fn kind(&self) -> &'static str {
        match self.flaw {
            Flaw::SeveralStreams { .. } => "several_streams",
            Flaw::Offloaded { .. } => "offloaded",
            Flaw::IdleHole { .. } => "idle_hole",
            Flaw::StrayStamps { .. } => "stray_stamps",
            Flaw::CoarseStamps { .. } => "coarse_stamps",
            Flaw::BehindAQueue { .. } => "behind_a_queue",
            Flaw::CaptureDrops { .. } => "capture_drops",
        }
    }

    /// The name of the stream that has the flaw, where there are several.
    pub fn stream(&self) -> Option<&str> {
        self.stream.as_deref()
    }

    /// Whether the streams are now free of the flaw.
    pub fn is_repaired(&self) -> bool {
        self.is_repaired
    }
}

impl Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(stream) = &self.stream {
            write!(f, "{stream}: ")?;
        }
        let repair = match self.flaw {
            Flaw::SeveralStreams { ref streams } => {
                let listed = streams
                    .iter()
                    .take(6)
                    .map(|(name, packets)| format!("{name}: {}", counted(*packets, "packet")));
                let more = if streams.len() > 6 { "; …" } else { "" };
                write!(
                    f,
                    "there are {} streams that share no queue ({}{more})",
                    streams.len(),
                    listed.collect::<Vec<_>>().join("; ")
                )?;
                "each is taken by itself".to_owned()
            }
            Flaw::Offloaded {
                frames,
                largest,
                segments,
                mtu,
                ingress,
            } => {
                write!(
                    f,
                    "segmentation offload shows {segments} packets as {} of up to {largest} bytes",
                    counted(frames, "frame")
                )?;
                let pace = ingress.map_or("all at once".to_owned(), |rate| {
                    format!("at {}", rate_in_words(rate))
                });
                format!(
                    "these were cut at an MTU of {mtu}, and the packets of a frame arrive {pace}"
                )
            }
            Flaw::IdleHole { holes, seconds } => {
                write!(
                    f,
                    "there is no traffic for {} s, in {}",
                    rounded(seconds),
                    counted(holes, "idle hole")
                )?;
                "that time is left out of rates and models".to_owned()
            }
            Flaw::StrayStamps { packets, seconds } => {
                write!(
                    f,
                    "the trace has {} as far as {} s from the rest",
                    counted(packets, "stray stamp"),
                    rounded(seconds)
                )?;
                "packets with such stamps were dropped".to_owned()
            }
            Flaw::CoarseStamps { tick, share } => {
                write!(
                    f,
                    "the clock ticks every {} ms, so {:.0}% of the packets repeat a stamp",
                    rounded(1e3 * tick),
                    100.0 * share
                )?;
                "the packets were spread within each tick".to_owned()
            }
            Flaw::BehindAQueue {
                bits_per_second,
                share,
            } => {
                return write!(
                    f,
                    "{:.0}% of the packets come back to back at {} and hardly any faster, as they do behind a queue; the bursts that it met cannot be known from this trace, so capture in front of it",
                    100.0 * share,
                    rate_in_words(bits_per_second)
                );
            }
            Flaw::CaptureDrops { dropped, captured } => {
                return write!(
                    f,
                    "{dropped} of {} packets are missing, since the capture dropped them, most likely in the worst bursts; capture again with headers only or a larger capture buffer",
                    dropped.saturating_add(captured)
                );
            }
        };
        write!(
            f,
            "; {}",
            if self.is_repaired {
                &repair
            } else {
                "this was not repaired"
            }
        )
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// To three digits, or to a whole number.
fn rounded(value: f64) -> f64 {
    let scale = 10_f64.powf((2.0 - value.log10().floor()).clamp(0.0, 20.0));
    (value * scale).round() / scale
}

fn rate_in_words(bits_per_second: f64) -> String {
    if !(1e-3..1e15).contains(&bits_per_second) {
        return format!("{bits_per_second:.2e} bps");
    }
    let units = [(1e9, "Gbps"), (1e6, "Mbps"), (1e3, "kbps")];
    let (scale, unit) = units
        .into_iter()
        .find(|unit| bits_per_second >= unit.0)
        .unwrap_or((1.0, "bps"));
    format!("{} {unit}", rounded(bits_per_second / scale))
}
