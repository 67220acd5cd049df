//! Acyclic phase-type distributions, Markovian arrival processes and their fitting.
