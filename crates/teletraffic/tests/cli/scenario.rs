//! `teletraffic scenario`.
