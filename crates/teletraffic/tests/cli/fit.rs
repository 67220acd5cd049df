//! `teletraffic fit`.
