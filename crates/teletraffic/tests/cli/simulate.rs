//! `teletraffic simulate`.
