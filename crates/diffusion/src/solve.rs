//! From a queue to its law at one time.

use crate::transient::Method;
use crate::{Error, Queue, Solution};

impl Queue {
    /// The law at `time` of a queue that starts at the level `initial`.
    ///
    /// A start at 0 or at the capacity begins with a whole holding time.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInitial`] or [`Error::InvalidTime`] for an argument out of range. With
    /// holding times far longer than the gaps between packets, or with a named inverter, also
    /// [`Error::FrontTooSharp`] and [`Error::TimeTooLong`].
    pub fn solve(&self, initial: f64, time: f64) -> Result<Solution, Error> {
        let mut solution = Solution::default();
        self.solve_into(initial, time, &mut solution)?;
        Ok(solution)
    }

    /// As [`solve`](Self::solve), into the storage of an earlier solution of any queue.
    ///
    /// It allocates only when it needs more terms than that storage has held.
    ///
    /// ```
    /// use diffusion::{Queue, Solution};
    /// use rand::SeedableRng;
    /// use rand::distr::Distribution;
    ///
    /// let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    /// let mut solution = Solution::default();
    /// let mut level = 0.0;
    /// for step in 0..100 {
    ///     let queue = Queue::new(1500.0 + 10.0 * f64::from(step), 1.0, 1900.0, 0.05, 300)?;
    ///     queue.solve_into(level, 0.05, &mut solution)?;
    ///     level = solution.sample(&mut rng);
    /// }
    /// assert!(level > 250.0);
    /// # Ok::<(), diffusion::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`solve`](Self::solve). After one, `solution` is the default value.
    pub fn solve_into(
        &self,
        initial: f64,
        time: f64,
        solution: &mut Solution,
    ) -> Result<(), Error> {
        let method = self.nodes().map_or(Method::Automatic, Method::Named);
        let outcome = solution.set_up(self, initial, time, method);
        outcome.inspect_err(|_| *solution = Solution::default())
    }
}
