use crate::error::require;
use crate::{Error, MAX_PACKET_BYTES, MAX_SIZES};

/// Bernoulli arrivals: in each slot, one packet with probability p or none.
///
/// ```
/// use discrete::Arrivals;
///
/// // Seven small packets to four medium and one large.
/// let arrivals = Arrivals::mix(0.8, &[(40, 7.0), (576, 4.0), (1500, 1.0)])?;
/// assert!((arrivals.mean_packet_bytes() - 340.333).abs() < 1e-3);
/// assert!((arrivals.mean_interarrival() - 340.333 / 0.8).abs() < 1e-3);
/// # Ok::<(), discrete::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Fields")
)]
pub struct Arrivals {
    probability: f64,
    sizes: Vec<(usize, f64)>,
}

impl Arrivals {
    /// Packets of one size that offer `load` bytes a slot: p = `load` / `packet_bytes`.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `packet_bytes` ≤ [`MAX_PACKET_BYTES`] and 0 ≤ `load` ≤ `packet_bytes`.
    pub fn new(load: f64, packet_bytes: usize) -> Result<Self, Error> {
        Self::mix(load, &[(packet_bytes, 1.0)])
    }

    /// Packets that offer `load` bytes a slot, with sizes drawn independently from `sizes`.
    ///
    /// Each entry is a size in bytes and a weight, such as its share or count of the packets.
    ///
    /// # Errors
    ///
    /// `load` is not from 0 to the mean size; a size is 0; a weight is negative or not finite; no
    /// weight is positive; there are more than [`MAX_SIZES`] entries; or the sizes add up to more
    /// than [`MAX_PACKET_BYTES`].
    pub fn mix(load: f64, sizes: &[(usize, f64)]) -> Result<Self, Error> {
        let idle = Self::from_probability(0.0, sizes)?;
        let most = idle.mean_packet_bytes();
        // The mean size is rounded, and the caller's may have been rounded the other way.
        require(
            load >= 0.0 && load <= most * (1.0 + 4.0 * f64::EPSILON),
            Error::InvalidLoad { load, most },
        )?;
        Ok(Self {
            probability: (load / most).min(1.0),
            ..idle
        })
    }

    /// A packet in each slot with `probability`, with `sizes` as for [`mix`](Self::mix).
    ///
    /// # Errors
    ///
    /// `probability` is outside 0 to 1, or `sizes` breaks a rule of [`mix`](Self::mix).
    pub fn from_probability(probability: f64, sizes: &[(usize, f64)]) -> Result<Self, Error> {
        require(
            (0.0..=1.0).contains(&probability),
            Error::InvalidProbability { value: probability },
        )?;
        Ok(Self {
            probability,
            sizes: shares(sizes)?,
        })
    }

    /// The probability p that a packet arrives in a slot.
    pub fn probability(&self) -> f64 {
        self.probability
    }

    /// The distinct sizes in ascending order, each with its share of the packets.
    pub fn sizes(&self) -> &[(usize, f64)] {
        &self.sizes
    }

    /// The mean size of a packet.
    pub fn mean_packet_bytes(&self) -> f64 {
        self.sizes
            .iter()
            .map(|&(bytes, share)| bytes as f64 * share)
            .sum()
    }

    /// The offered load A = p·m, in erlangs or bytes a slot: equation (5) of the paper.
    pub fn load(&self) -> f64 {
        self.probability * self.mean_packet_bytes()
    }

    /// The mean time between arrivals, 1/p slots: equation (6). It is infinite at p = 0.
    pub fn mean_interarrival(&self) -> f64 {
        self.probability.abs().recip()
    }

    /// The variance of the time between arrivals, (1 − p)/p²: equation (7). It is infinite when no
    /// packets arrive.
    pub fn interarrival_variance(&self) -> f64 {
        (1.0 - self.probability) / self.probability.powi(2)
    }

    pub(crate) fn largest(&self) -> usize {
        self.sizes[self.sizes.len() - 1].0
    }
}

fn shares(weighted: &[(usize, f64)]) -> Result<Vec<(usize, f64)>, Error> {
    require(
        weighted.len() <= MAX_SIZES,
        Error::SizeCount {
            sizes: weighted.len(),
        },
    )?;
    for &(bytes, weight) in weighted {
        require(bytes > 0, Error::InvalidPacketBytes { bytes })?;
        require(
            weight >= 0.0 && weight.is_finite(),
            Error::InvalidWeight { value: weight },
        )?;
    }
    // Shares that already sum to 1 stay as they are, so that a stored model reads back unchanged.
    let total: f64 = weighted.iter().map(|&(_, weight)| weight).sum();
    let is_normalized = (total - 1.0).abs() <= weighted.len() as f64 * f64::EPSILON;
    let mut sizes = weighted.to_vec();
    if !is_normalized {
        let heaviest = sizes.iter().map(|&(_, weight)| weight).fold(0.0, f64::max);
        let total: f64 = sizes.iter().map(|&(_, weight)| weight / heaviest).sum();
        sizes
            .iter_mut()
            .for_each(|(_, weight)| *weight = *weight / heaviest / total);
    }
    sizes.retain(|&(_, share)| share > 0.0);
    require(!sizes.is_empty(), Error::SizeCount { sizes: 0 })?;
    sizes.sort_by_key(|&(bytes, _)| bytes);
    let merged = |same: &[(usize, f64)]| (same[0].0, same.iter().map(|&(_, share)| share).sum());
    let mut sizes: Vec<(usize, f64)> = sizes.chunk_by(|a, b| a.0 == b.0).map(merged).collect();
    if let [(_, only)] = &mut sizes[..] {
        *only = 1.0;
    }
    let sum = sizes
        .iter()
        .fold(0_usize, |sum, &(bytes, _)| sum.saturating_add(bytes));
    require(
        sum <= MAX_PACKET_BYTES,
        Error::InvalidPacketBytes { bytes: sum },
    )?;
    Ok(sizes)
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    probability: f64,
    sizes: Vec<(usize, f64)>,
}

#[cfg(feature = "serde")]
impl TryFrom<Fields> for Arrivals {
    type Error = Error;

    fn try_from(fields: Fields) -> Result<Self, Error> {
        Self::from_probability(fields.probability, &fields.sizes)
    }
}
