//! Fractional Brownian traffic, its fluid queue and the Hurst parameter.
