//! `teletraffic size`.
