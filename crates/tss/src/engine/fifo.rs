//! Packets of many owners in first-in first-out order, as rows of counts.

use rand::Rng;

/// Stamps are in sixteenths of a step, so that merged rows can have a mean time.
const TICKS_PER_STEP: u32 = 16;
/// Each row begins with its total and its stamp.
const HEADER: usize = 2;

/// Picks exactly `wanted` of the `total` packets in a row, each with the same chance.
///
/// This is systematic sampling in 64-bit fixed point. The random start is at least `total`,
/// which makes up for rounding the fraction down.
pub(super) struct Picker {
    fraction: u64,
    position: u64,
    everything: bool,
}

impl Picker {
    #[inline]
    pub(super) fn new<R: Rng + ?Sized>(wanted: u64, total: u64, rng: &mut R) -> Self {
        let everything = wanted >= total;
        let fraction = if everything {
            0
        } else {
            ((u128::from(wanted) << 64) / u128::from(total)) as u64
        };
        Self {
            fraction,
            position: rng.next_u64().max(total),
            everything,
        }
    }

    /// How many are picked of the next owner's `count`.
    #[inline]
    pub(super) fn pick(&mut self, count: u32) -> u32 {
        let reached = u128::from(self.position) + u128::from(count) * u128::from(self.fraction);
        self.position = reached as u64;
        if self.everything {
            count
        } else {
            (reached >> 64) as u32
        }
    }
}

/// A ring with a row for each step and a column for each owner. Rows not in use are all zero.
///
/// Within a row the packets are evenly mixed. When the ring fills, steps share a row: order
/// is then kept more coarsely, and counts as exactly as ever.
#[derive(Debug, Clone)]
pub(super) struct Fifo {
    cells: Box<[u32]>,
    packets: u64,
    stride: u32,
    rows: u8,
    oldest: u8,
    used: u8,
}

impl Fifo {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let stride = columns + HEADER;
        Self {
            cells: vec![0; rows * stride].into(),
            packets: 0,
            stride: stride as u32,
            rows: rows as u8,
            oldest: 0,
            used: 0,
        }
    }

    pub(super) fn packets(&self) -> u64 {
        self.packets
    }

    pub(super) fn column_total(&self, column: usize) -> u64 {
        self.cells
            .chunks(self.stride as usize)
            .map(|row| u64::from(row[HEADER + column]))
            .sum()
    }

    #[inline]
    fn row(&mut self, age_rank: u8) -> &mut [u32] {
        let index = self.oldest + age_rank;
        let index = if index >= self.rows {
            index - self.rows
        } else {
            index
        };
        let stride = self.stride as usize;
        &mut self.cells[usize::from(index) * stride..][..stride]
    }

    /// Adds a step's `counts`, which sum to `total`. Columns past their end get nothing.
    #[inline]
    pub(super) fn push(&mut self, counts: &[u32], total: u32, step: u32) {
        if total == 0 {
            return;
        }
        let stamp = step.wrapping_mul(TICKS_PER_STEP);
        let (packets, half, full) = (self.packets, self.rows / 2, self.used == self.rows);
        self.packets += u64::from(total);
        if self.used > half {
            let newest = self.row(self.used - 1);
            if full || u64::from(newest[0]) * u64::from(half) < packets {
                newest[0] += total;
                let shift = u64::from(stamp.wrapping_sub(newest[1])) * u64::from(total)
                    / u64::from(newest[0]);
                newest[1] = newest[1].wrapping_add(shift as u32);
                newest[HEADER..]
                    .iter_mut()
                    .zip(counts)
                    .for_each(|(cell, count)| *cell += count);
                return;
            }
        }
        let row = self.row(self.used);
        (row[0], row[1]) = (total, stamp);
        row[HEADER..]
            .iter_mut()
            .zip(counts)
            .for_each(|(cell, count)| *cell += count);
        self.used += 1;
    }

    /// Moves the oldest `wanted` packets, which must be there, into `counts`. Columns past its
    /// end must be empty. Returns the sum of their ages in steps.
    #[inline]
    pub(super) fn take<R: Rng + ?Sized>(
        &mut self,
        mut wanted: u32,
        counts: &mut [u32],
        step: u32,
        rng: &mut R,
    ) -> f32 {
        self.packets -= u64::from(wanted);
        let mut ticks = 0;
        while wanted > 0 {
            let (header, cells) = self.row(0).split_at_mut(HEADER);
            let taken = wanted.min(header[0]);
            ticks += u64::from(step.wrapping_mul(TICKS_PER_STEP).wrapping_sub(header[1]))
                * u64::from(taken);
            wanted -= taken;
            header[0] -= taken;
            if header[0] > 0 {
                let mut picker = Picker::new(taken.into(), (header[0] + taken).into(), rng);
                for (cell, count) in cells.iter_mut().zip(counts) {
                    let picked = picker.pick(*cell);
                    *cell -= picked;
                    *count += picked;
                }
                break;
            }
            cells
                .iter_mut()
                .zip(&mut *counts)
                .for_each(|(cell, count)| *count += std::mem::take(cell));
            self.used -= 1;
            // Starting over when empty keeps a queue that is rarely used in a few cache lines.
            self.oldest = if self.used == 0 || self.oldest + 1 == self.rows {
                0
            } else {
                self.oldest + 1
            };
        }
        ticks as f32 / TICKS_PER_STEP as f32
    }
}
