//! `teletraffic transient`.
