/// The distribution of the number of requests, over time and as arrivals find it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Shares {
    pub probabilities: Vec<f64>,
    pub arrival_probabilities: Vec<f64>,
    /// Beyond those lists: the share of time and of arrivals, and the mean number of requests by
    /// which the first level beyond them is passed.
    pub unlisted_time: f64,
    pub unlisted_arrivals: f64,
    pub unlisted_height: f64,
    /// Arrivals per unit of time, lost ones included.
    pub offered_rate: f64,
}
