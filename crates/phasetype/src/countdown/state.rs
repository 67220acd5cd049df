//! The distribution of a countdown's progress at one time.

/// Probabilities below this are dropped, which keeps the arithmetic clear of subnormals.
pub(super) const NEGLIGIBLE: f64 = 1e-305;

/// Where the chain is: a window of rows, one for each number of counts made, and the
/// probability that the goal has been reached.
#[derive(Debug, Clone, Default)]
pub(super) struct State {
    /// The number of counts that the first row stands for.
    pub first: usize,
    /// Probability by row and then by phase.
    pub mass: Vec<f64>,
    pub done: f64,
}

impl State {
    /// The state at time 0. Leading empty rows are dropped, and counting starts at the next one.
    pub(crate) fn starting(phases: usize, mut mass: Vec<f64>, done: f64) -> Self {
        let empty_rows = mass.chunks(phases).take_while(|row| is_empty(row)).count();
        mass.drain(..empty_rows * phases);
        Self {
            first: 0,
            mass,
            done,
        }
    }

    pub(crate) fn finished() -> Self {
        Self {
            done: 1.0,
            ..Self::default()
        }
    }

    pub(crate) fn rows(&self, phases: usize) -> usize {
        self.mass.len() / phases
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.mass.is_empty()
    }

    fn running(&self) -> f64 {
        self.mass.iter().fold(0.0, |sum, p| sum + p)
    }

    pub(crate) fn cdf(&self) -> f64 {
        self.done / (self.done + self.running())
    }

    pub(crate) fn survival(&self) -> f64 {
        let running = self.running();
        running / (self.done + running)
    }

    /// Restores a total of 1 and trims the window.
    ///
    /// Without this, the rounding error of a probability near 1 would double with each squaring.
    pub(crate) fn normalized(mut self, phases: usize) -> Self {
        let total = self.done + self.running();
        let (scale, least) = (1.0 / total, NEGLIGIBLE * total);
        self.done *= scale;
        for p in &mut self.mass {
            *p = if *p < least { 0.0 } else { *p * scale };
        }
        let trailing = self
            .mass
            .rchunks(phases)
            .take_while(|row| is_empty(row))
            .count();
        self.mass.truncate(self.mass.len() - trailing * phases);
        let leading = self
            .mass
            .chunks(phases)
            .take_while(|row| is_empty(row))
            .count();
        self.mass.drain(..leading * phases);
        self.first += leading;
        self
    }
}

fn is_empty(row: &[f64]) -> bool {
    row.iter().all(|&p| p < NEGLIGIBLE)
}
