//! The settings of a TCP apart from its congestion control.

use std::fmt;

use crate::{Error, MAX_PACKETS, check};

/// How a TCP behaves apart from its congestion control.
///
/// | | [`classic`](Self::classic) | [`linux`](Self::linux) |
/// |---|---|---|
/// | initial window | 2 | 10 |
/// | SACK | all but NewReno | yes |
/// | loss detection | three duplicate acknowledgments | also RACK and tail loss probes |
/// | sending in recovery | a pause, then the new rate | proportional rate reduction |
/// | timeout | at least 0.2 s | the round trip and at least 0.2 s more |
/// | acknowledgments | one for each packet | delayed |
/// | HyStart | no | for CUBIC |
/// | bursts | none | those of segmentation offload |
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stack {
    pub(crate) linux: bool,
    pub(crate) initial_window: u32,
    pub(crate) max_window: Option<u32>,
    pub(crate) delayed_ack: bool,
    /// These two are `None` where the congestion control decides.
    pub(crate) sack: Option<bool>,
    pub(crate) hystart: Option<bool>,
    /// `None` for Linux's choice, which follows the sending rate.
    pub(crate) burst: Option<u32>,
}

impl Stack {
    /// The TCP of the textbooks and of ns-2.
    pub const fn classic() -> Self {
        Self {
            linux: false,
            initial_window: 2,
            max_window: None,
            delayed_ack: false,
            sack: None,
            hystart: None,
            burst: Some(1),
        }
    }

    /// The TCP of Linux 6 with its default settings and large socket buffers.
    pub const fn linux() -> Self {
        Self {
            linux: true,
            initial_window: 10,
            delayed_ack: true,
            burst: None,
            ..Self::classic()
        }
    }

    /// `"classic"` or `"linux"`, whichever it started from.
    pub fn name(&self) -> &'static str {
        if self.linux { "linux" } else { "classic" }
    }

    /// Sets the window with which a connection starts.
    ///
    /// # Errors
    ///
    /// If it is zero or above [`MAX_PACKETS`].
    pub fn with_initial_window(self, packets: usize) -> Result<Self, Error> {
        let initial_window = count("initial_window_packets", packets)?;
        Ok(Self {
            initial_window,
            ..self
        })
    }

    /// Limits the window, as a receiver or a socket buffer does.
    ///
    /// # Errors
    ///
    /// If it is zero or above [`MAX_PACKETS`].
    pub fn with_max_window(self, packets: usize) -> Result<Self, Error> {
        let max_window = Some(count("max_window_packets", packets)?);
        Ok(Self { max_window, ..self })
    }

    /// Makes the sender wait until it can send this many packets at once, or a third of its window
    /// if that is less. 1 is a sender without segmentation offload.
    ///
    /// # Errors
    ///
    /// If it is zero or above [`MAX_PACKETS`].
    pub fn with_burst(self, packets: usize) -> Result<Self, Error> {
        let burst = Some(count("burst_packets", packets)?);
        Ok(Self { burst, ..self })
    }

    /// Whether the receiver acknowledges every second packet, or a lone one after 40 ms.
    #[must_use]
    pub fn with_delayed_ack(self, delayed_ack: bool) -> Self {
        Self {
            delayed_ack,
            ..self
        }
    }

    /// Whether to recover with selective acknowledgments, or one packet in each round trip.
    #[must_use]
    pub fn with_sack(self, sack: bool) -> Self {
        Self {
            sack: Some(sack),
            ..self
        }
    }

    /// Whether slow start ends as soon as the path seems full, before any loss.
    #[must_use]
    pub fn with_hystart(self, hystart: bool) -> Self {
        Self {
            hystart: Some(hystart),
            ..self
        }
    }
}

fn count(what: &'static str, packets: usize) -> Result<u32, Error> {
    let packets = check::positive(what, packets as f64)?;
    Ok(check::at_most(what, packets, MAX_PACKETS as f64)? as u32)
}

/// Its name, and each setting that departs from that, as a scenario file spells it.
impl fmt::Display for Stack {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn departure<T: PartialEq + fmt::Display>(
            key: &str,
            own: Option<T>,
            usual: Option<T>,
        ) -> String {
            let own = own.filter(|own| Some(own) != usual.as_ref());
            own.map_or(String::new(), |own| format!(", {key} = {own}"))
        }
        let usual = if self.linux {
            Self::linux()
        } else {
            Self::classic()
        };
        let departures = [
            departure(
                "initial_window_packets",
                Some(self.initial_window),
                Some(usual.initial_window),
            ),
            departure("max_window_packets", self.max_window, None),
            departure(
                "delayed_ack",
                Some(self.delayed_ack),
                Some(usual.delayed_ack),
            ),
            departure("sack", self.sack, None),
            departure("hystart", self.hystart, None),
            departure("burst_packets", self.burst, usual.burst),
        ];
        write!(f, "{}{}", self.name(), departures.concat())
    }
}
