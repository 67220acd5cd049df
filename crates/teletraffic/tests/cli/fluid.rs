//! `teletraffic fluid`.
