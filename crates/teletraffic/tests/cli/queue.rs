//! `teletraffic queue`.
