//! `teletraffic inspect`.
