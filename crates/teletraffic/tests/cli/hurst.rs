//! `teletraffic hurst`.
