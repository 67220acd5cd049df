use traces::Trace;

use crate::link::Cost;
use crate::offered::mean_rate;
use crate::replay::{Room, Unit};
use crate::{Error, Link, MAX_CAPACITY, MAX_SCALE, Overhead, Point};

/// The size of a buffer, with the packet being sent.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Buffer {
    /// So many packets of any size.
    Packets(usize),
    /// So many bytes. A packet that does not fit whole is lost.
    Bytes(u64),
    /// The bytes, or packets, that the link sends in so many seconds.
    Seconds(f64),
}

impl Buffer {
    fn checked(self) -> Result<Self, Error> {
        match self {
            Self::Packets(capacity) if !(1..=MAX_CAPACITY).contains(&capacity) => {
                Err(Error::InvalidCapacity { capacity })
            }
            Self::Bytes(0) => Err(Error::InvalidBuffer {
                amount: 0.0,
                unit: "bytes",
            }),
            Self::Seconds(amount) if !(amount > 0.0 && amount.is_finite()) => {
                Err(Error::InvalidBuffer {
                    amount,
                    unit: "seconds",
                })
            }
            _ => Ok(self),
        }
    }

    pub(crate) fn room(self, link: Link) -> Room {
        match self {
            Self::Packets(packets) => Unit::Packets.room(packets as u64),
            Self::Bytes(bytes) => Unit::Bytes.room(bytes),
            Self::Seconds(seconds) => {
                // 2 ms at 100 Mbps are 25,000 bytes, however the product is rounded.
                let amount = (seconds * link.rate * (1.0 + 4.0 * f64::EPSILON)) as u64;
                if link.counts_packets {
                    Unit::Packets
                } else {
                    Unit::Bytes
                }
                .room(amount)
            }
        }
    }
}

/// Two of link, buffer and loss, which ask for the third.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Question {
    pub(crate) given: Given,
    pub(crate) overhead: Overhead,
    pub(crate) scale: f64,
    load: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Given {
    LinkAndLoss(Link, f64),
    LinkAndBuffer(Link, Buffer),
    BufferAndLoss(Buffer, f64),
}

impl Given {
    /// The quantity that is asked for. More of it is the more cautious answer.
    pub fn sought(self, point: &Point) -> f64 {
        match self {
            Self::LinkAndLoss(..) => point.capacity as f64,
            Self::LinkAndBuffer(..) => point.loss_probability,
            Self::BufferAndLoss(..) => point.link.rate,
        }
    }
}

impl Question {
    /// The smallest buffer that loses at most this share of the packets. A loss of 0 asks for the
    /// buffer that holds all of the trace.
    ///
    /// # Errors
    ///
    /// The loss is not from 0 to below 1.
    pub fn buffer(link: Link, loss: f64) -> Result<Self, Error> {
        Ok(Self::of(Given::LinkAndLoss(link, checked_loss(loss)?)))
    }

    /// The share of packets that this buffer loses.
    ///
    /// # Errors
    ///
    /// The buffer is empty or not finite, or holds more than [`MAX_CAPACITY`] packets.
    pub fn loss(link: Link, buffer: Buffer) -> Result<Self, Error> {
        Ok(Self::of(Given::LinkAndBuffer(link, buffer.checked()?)))
    }

    /// The slowest link on which this buffer loses at most this share. It is counted in bits, or
    /// for a trace of times alone in packets.
    ///
    /// # Errors
    ///
    /// As for the other two questions.
    pub fn link(buffer: Buffer, loss: f64) -> Result<Self, Error> {
        Ok(Self::of(Given::BufferAndLoss(
            buffer.checked()?,
            checked_loss(loss)?,
        )))
    }

    fn of(given: Given) -> Self {
        Self {
            given,
            overhead: Overhead::default(),
            scale: 1.0,
            load: None,
        }
    }

    /// Adds an overhead to each packet's time on the link.
    #[must_use]
    pub fn with_overhead(self, overhead: Overhead) -> Self {
        Self { overhead, ..self }
    }

    /// Speeds the traffic up by this factor.
    ///
    /// # Errors
    ///
    /// The factor is not from 1 / [`MAX_SCALE`] to [`MAX_SCALE`].
    pub fn with_scale(self, scale: f64) -> Result<Self, Error> {
        if !(1.0 / MAX_SCALE..=MAX_SCALE).contains(&scale) {
            return Err(Error::InvalidScale { scale });
        }
        Ok(Self {
            scale,
            load: None,
            ..self
        })
    }

    /// Speeds the traffic up or down until its busiest stream offers this share of the link. The
    /// factor is checked once the traffic is known.
    ///
    /// # Errors
    ///
    /// The question asks for the link, so there is none to load.
    pub fn with_load(self, load: f64) -> Result<Self, Error> {
        self.given_link().ok_or(Error::LoadWithoutLink)?;
        Ok(Self {
            load: Some(load),
            ..self
        })
    }

    pub(crate) fn given_link(&self) -> Option<Link> {
        match self.given {
            Given::LinkAndLoss(link, _) | Given::LinkAndBuffer(link, _) => Some(link),
            Given::BufferAndLoss(..) => None,
        }
    }

    /// A question about this link, with the same overhead and scale.
    pub(crate) fn on(self, link: Link) -> Self {
        Self {
            given: Given::LinkAndLoss(link, 0.0),
            ..self
        }
    }

    /// How packets count as work for the link. Fails if the trace lacks sizes that are needed.
    pub(crate) fn cost(&self, trace: &Trace) -> Result<Cost, Error> {
        let has_sizes = trace.sizes().is_some();
        let counts_packets = self
            .given_link()
            .map_or(!has_sizes, |link| link.counts_packets);
        let needed_for = match self.given {
            _ if !has_sizes && !counts_packets => "a link in bits a second",
            Given::LinkAndBuffer(_, Buffer::Bytes(_))
            | Given::BufferAndLoss(Buffer::Bytes(_), _)
                if !has_sizes =>
            {
                "a buffer in bytes"
            }
            _ if counts_packets && self.overhead != Overhead::default() => {
                return Err(Error::OverheadWithoutBits);
            }
            _ => {
                return Ok(Cost {
                    overhead: self.overhead,
                    counts_packets,
                });
            }
        };
        Err(Error::NoSizes { needed_for })
    }

    /// The question with a load turned into the scale that gives it to the busiest of these traces.
    pub(crate) fn scaled_for<'a>(
        self,
        traces: impl IntoIterator<Item = &'a Trace>,
    ) -> Result<Self, Error> {
        let (Some(load), Some(link)) = (self.load, self.given_link()) else {
            return Ok(self);
        };
        // A stream of a few packets close together has a high rate that means nothing, so the
        // busiest is the one with the most work.
        let (mut most, mut offered) = (0.0, None);
        for trace in traces {
            let rate = mean_rate(trace, self.cost(trace)?);
            let work = rate.map_or(0.0, |rate| rate * trace.duration());
            if work > most {
                (most, offered) = (work, rate);
            }
        }
        self.with_scale(load * link.rate / offered.ok_or(Error::NoDuration)?)
    }
}

fn checked_loss(loss: f64) -> Result<f64, Error> {
    if !(0.0..1.0).contains(&loss) {
        return Err(Error::InvalidLoss { loss });
    }
    Ok(loss)
}
