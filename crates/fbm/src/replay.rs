use crate::{Error, check};

/// The Lindley recursion of a fluid queue, for any series of inputs.
///
/// Q(t) = min((Q(t − 1) + a(t) − C)⁺, b), with input a(t), service rate C and buffer b. These are
/// equations (2.1) and (2.3) of Lukashenko and Nasadkin. An input may be negative, as Gaussian
/// input sometimes is.
///
/// ```
/// let outcome = fbm::Replay::new(2.0)?.with_buffer(4.0)?.run(&[5.0, 5.0, 0.0, 0.0, 0.0])?;
/// assert_eq!(outcome.workloads(), [3.0, 4.0, 2.0, 0.0, 0.0]);
/// assert_eq!(outcome.loss_probability(), Some(0.2));
/// # Ok::<(), fbm::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Replay {
    rate: f64,
    buffer: f64,
    initial_workload: f64,
}

impl Replay {
    /// An empty queue with an infinite buffer that serves `rate` in each step.
    ///
    /// # Errors
    /// For a rate that is negative or not finite.
    pub fn new(rate: f64) -> Result<Self, Error> {
        check::rate(rate)?;
        Ok(Self {
            rate,
            buffer: f64::INFINITY,
            initial_workload: 0.0,
        })
    }

    /// Loses whatever exceeds `buffer` at the end of a step.
    ///
    /// # Errors
    /// For a buffer that is negative, not finite or below the initial workload.
    pub fn with_buffer(self, buffer: f64) -> Result<Self, Error> {
        check::buffer(buffer)?;
        Self { buffer, ..self }.with_initial_workload(self.initial_workload)
    }

    /// Starts from `workload`, for instance where the last part of a long series ended.
    ///
    /// # Errors
    /// For a workload that is negative, not finite or above the buffer.
    pub fn with_initial_workload(self, workload: f64) -> Result<Self, Error> {
        let fits = workload.is_finite() && (0.0..=self.buffer).contains(&workload);
        check::require(fits, Error::InvalidWorkload { workload })?;
        Ok(Self {
            initial_workload: workload,
            ..self
        })
    }

    /// Feeds the queue `inputs`, one for each step.
    ///
    /// # Errors
    /// For an empty series, or a value that is not within ±10²⁵⁰.
    pub fn run(&self, inputs: &[f64]) -> Result<ReplayOutcome, Error> {
        check::require(!inputs.is_empty(), Error::EmptySeries)?;
        check::series(inputs)?;
        let (mut workload, mut offered, mut lost) = (self.initial_workload, 0.0, 0.0);
        let step = |input: &f64| {
            let backlog = at_least(workload + (input - self.rate), 0.0);
            workload = at_most(backlog, self.buffer);
            lost += backlog - workload;
            offered += input;
            workload
        };
        let workloads = inputs.iter().map(step).collect();
        Ok(ReplayOutcome {
            workloads,
            offered,
            lost,
        })
    }
}

/// What a series did to a queue.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ReplayOutcome {
    workloads: Vec<f64>,
    offered: f64,
    lost: f64,
}

impl ReplayOutcome {
    /// The workload at the end of each step.
    pub fn workloads(&self) -> &[f64] {
        &self.workloads
    }

    /// The sum of the inputs.
    pub fn offered(&self) -> f64 {
        self.offered
    }

    /// The volume that did not fit in the buffer.
    pub fn lost(&self) -> f64 {
        self.lost
    }

    /// The share of the input that was lost, or `None` unless the inputs have a positive sum.
    pub fn loss_probability(&self) -> Option<f64> {
        (self.offered > 0.0).then(|| self.lost / self.offered)
    }

    /// The share of the steps that ended with a workload above `level`.
    ///
    /// # Errors
    /// For a level that is negative or not finite.
    pub fn overflow_probability(&self, level: f64) -> Result<f64, Error> {
        check::buffer(level)?;
        let above = self
            .workloads
            .iter()
            .filter(|&&workload| workload > level)
            .count();
        Ok(above as f64 / self.workloads.len() as f64)
    }
}

// `f64::max` and `f64::min` spend extra instructions on NaN, which cannot occur here.
#[inline(always)]
fn at_least(value: f64, floor: f64) -> f64 {
    if value > floor { value } else { floor }
}

#[inline(always)]
fn at_most(value: f64, ceiling: f64) -> f64 {
    if value < ceiling { value } else { ceiling }
}
