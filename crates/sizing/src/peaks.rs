//! How high the busy periods of a trace rise.

/// Peaks below this are counted in a table. Higher ones take so many packets that they are few.
const TABLE: usize = 4096;

/// The peak of every busy period, in whole units.
#[derive(Debug, Clone, Default)]
pub(crate) struct Peaks {
    counts: Vec<usize>,
    high: Vec<u64>,
}

impl Peaks {
    #[inline]
    pub fn add(&mut self, peak: u64) {
        if let Some(count) = self.counts.get_mut(peak as usize) {
            *count += 1;
        } else if peak < TABLE as u64 {
            self.counts.resize(peak as usize, 0);
            self.counts.push(1);
        } else {
            self.high.push(peak);
        }
    }

    /// Each height that occurs, from the highest down, with the busy periods that reach just that.
    pub fn descending(&self) -> Vec<(u64, usize)> {
        let mut high = self.high.clone();
        high.sort_unstable();
        let high = high
            .chunk_by(|a, b| a == b)
            .map(|same| (same[0], same.len()));
        let low = self
            .counts
            .iter()
            .enumerate()
            .map(|(peak, &count)| (peak as u64, count));
        low.filter(|&(_, count)| count > 0)
            .chain(high)
            .rev()
            .collect()
    }

    /// The busy periods that rise above this height.
    pub fn above(&self, height: u64) -> usize {
        let low: usize = self
            .counts
            .iter()
            .skip((height as usize).saturating_add(1))
            .sum();
        low + self.high.iter().filter(|&&peak| peak > height).count()
    }
}
