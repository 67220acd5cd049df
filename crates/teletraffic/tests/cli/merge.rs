//! `teletraffic merge`.
