//! Ready-made networks, and scenarios built from geographic graphs.
