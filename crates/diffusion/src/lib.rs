//! The transient finite-buffer queue as a diffusion, and numerical Laplace inversion.
