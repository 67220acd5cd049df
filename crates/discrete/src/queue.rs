use crate::error::require;
use crate::{Arrivals, Error, MAX_BUFFER, MAX_OPERATIONS, Solution, cuts};

/// The slotted Geo/D/1/k queue.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Fields")
)]
pub struct Queue {
    arrivals: Arrivals,
    buffer: usize,
}

impl Queue {
    /// A queue with room for `buffer` waiting bytes beside the one in service.
    ///
    /// A packet of more than `buffer` + 1 bytes is always lost.
    ///
    /// # Errors
    ///
    /// For a buffer above [`MAX_BUFFER`], or above [`MAX_OPERATIONS`] over the number of packet
    /// sizes.
    pub fn new(arrivals: Arrivals, buffer: usize) -> Result<Self, Error> {
        require(buffer <= MAX_BUFFER, Error::InvalidBuffer { buffer })?;
        let sizes = arrivals.sizes().len();
        require(
            buffer <= largest_buffer(&arrivals),
            Error::TooMuchWork { sizes, buffer },
        )?;
        Ok(Self { arrivals, buffer })
    }

    /// The packets that are offered.
    pub fn arrivals(&self) -> &Arrivals {
        &self.arrivals
    }

    /// The waiting room k, in bytes.
    pub fn buffer(&self) -> usize {
        self.buffer
    }

    /// Finds the stationary law, in time proportional to the number of sizes and to the buffer, up
    /// to some tens of the largest packet. A longer buffer takes no longer.
    ///
    /// With a packet of one byte in every slot, any level would persist; the queue is then taken
    /// to have started empty.
    ///
    /// # Errors
    ///
    /// None at present: every valid queue has a solution.
    pub fn solve(&self) -> Result<Solution, Error> {
        let found = cuts::found_by_arrivals(&self.arrivals, self.buffer);
        Ok(Solution::new(&self.arrivals, found))
    }
}

pub(crate) fn largest_buffer(arrivals: &Arrivals) -> usize {
    (MAX_OPERATIONS / arrivals.sizes().len() as f64).min(MAX_BUFFER as f64) as usize
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    arrivals: Arrivals,
    buffer: usize,
}

#[cfg(feature = "serde")]
impl TryFrom<Fields> for Queue {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self, Error> {
        Self::new(fields.arrivals, fields.buffer)
    }
}
