//! Timestep stochastic simulation of TCP and UDP networks.
