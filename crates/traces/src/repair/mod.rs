//! From what is in the file to what was on the wire.
//!
//! The packets are split into [`streams`]. Each stream then loses its stray stamps and idle
//! [`holes`], is spread within the ticks of a coarse [`clock`], is examined for a [`bottleneck`]
//! upstream, and has the frames of [`offload`] cut.

mod bottleneck;
mod clock;
mod holes;
mod offload;
mod streams;
mod traffic;

pub use traffic::{Stream, Traffic};

use crate::capture::{Drops, Interface};
use crate::packets::{Class, Frames};
use crate::{Error, Finding, Flaw, Trace, Warning};
use bottleneck::Bottleneck;
use clock::CoarseClock;
use holes::Pauses;
use offload::Offload;

/// A reader's settings for repairs.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Repairs {
    pub are_off: bool,
    pub mtu: Option<u32>,
    pub ingress: Option<f64>,
}

impl Repairs {
    /// No IP packet up to this length is cut.
    pub fn least_mtu(&self) -> u32 {
        self.mtu.unwrap_or(offload::USUAL_MTU)
    }
}

/// The packets as the files have them, sorted by time.
#[derive(Debug, Clone)]
pub struct Recording {
    pub(crate) frames: Frames,
    pub(crate) classes: Vec<Class>,
    pub(crate) interfaces: Vec<Interface>,
    pub(crate) drops: Drops,
    pub(crate) repairs: Repairs,
    pub(crate) warnings: Vec<Warning>,
}

/// A recording of packets that were read or made elsewhere.
impl From<Trace> for Recording {
    fn from(trace: Trace) -> Self {
        Self {
            frames: Frames {
                classes: vec![0; trace.packets()],
                trace,
            },
            classes: vec![Class::row()],
            interfaces: Vec::new(),
            drops: Drops::default(),
            repairs: Repairs::default(),
            warnings: Vec::new(),
        }
    }
}

impl Recording {
    /// All packets that were kept, with the lengths that capinfos counts.
    pub fn trace(&self) -> &Trace {
        &self.frames.trace
    }

    /// What the reader had to assume, sort or leave out.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Finds the flaws, and repairs all but a queue upstream and dropped packets.
    ///
    /// # Errors
    ///
    /// Cutting frames would give more than [`MAX_PACKETS`](crate::MAX_PACKETS) packets, or the
    /// ingress rate would put one more than a century from the first.
    pub fn repair(self) -> Result<Traffic, Error> {
        let Self {
            mut frames,
            classes,
            interfaces,
            drops,
            repairs,
            ..
        } = self;
        let mut findings = Vec::new();
        let split = streams::StreamSplit::new(&frames, &classes, &interfaces);
        if let Some(flaw) = split.flaw() {
            findings.push(Finding {
                flaw,
                stream: None,
                is_repaired: !repairs.are_off,
            });
        }
        if drops.dropped > 0 {
            let Drops { dropped, captured } = drops;
            let flaw = Flaw::CaptureDrops { dropped, captured };
            findings.push(Finding {
                flaw,
                stream: None,
                is_repaired: false,
            });
        }
        let parts = if repairs.are_off {
            vec![(None, frames)]
        } else {
            for (size, &class) in frames.trace.sizes.iter_mut().zip(&frames.classes) {
                *size = size
                    .saturating_sub(classes[usize::from(class)].excess.into())
                    .max(1);
            }
            split.apply(frames)
        };
        let streams = parts
            .into_iter()
            .map(|(name, frames)| repair_stream(name, frames, &classes, repairs));
        Ok(Traffic {
            streams: streams.collect::<Result<_, _>>()?,
            findings,
        })
    }
}

fn repair_stream(
    name: Option<String>,
    mut frames: Frames,
    classes: &[Class],
    repairs: Repairs,
) -> Result<Stream, Error> {
    let is_repaired = !repairs.are_off;
    let mut flaws = Vec::new();
    if let Some(pauses) = Pauses::find(&frames.trace) {
        flaws.extend(pauses.flaws(&frames.trace));
        if is_repaired {
            pauses.close(&mut frames);
        }
    }
    let (mut stamps, mut bottleneck) = (Vec::new(), None);
    match CoarseClock::find(&frames.trace) {
        Some(clock) => {
            flaws.push(clock.flaw(&frames.trace));
            if is_repaired {
                stamps = clock.spread(&mut frames.trace);
            }
        }
        None => bottleneck = Bottleneck::find(&frames.trace),
    }
    if let Some(offload) = Offload::find(&frames, classes, repairs.mtu, repairs.ingress) {
        flaws.push(offload.flaw());
        if is_repaired {
            frames.trace = offload.cut(&frames)?;
        }
    }
    let findings = flaws.into_iter().map(|flaw| Finding {
        flaw,
        stream: name.clone(),
        is_repaired,
    });
    Ok(Stream {
        findings: findings.collect(),
        name,
        trace: frames.trace,
        stamps,
        bottleneck,
    })
}
