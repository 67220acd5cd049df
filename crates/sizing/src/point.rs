use crate::Link;

/// A link, a buffer and the loss that they give.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The link, as given or as found.
    pub link: Link,
    /// The buffer in packets. If one was given in bytes, the most packets that it held.
    pub capacity: usize,
    /// The buffer in bytes. If one was given in packets, the most bytes that it held. `None`
    /// without sizes, and for a model.
    pub capacity_bytes: Option<u64>,
    /// The share of packets lost in the buffer as given, or else in that of packets.
    pub loss_probability: f64,
}
