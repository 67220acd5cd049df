//! Fits that go beyond moments.
