//! Exact loss and delay of the finite-buffer PH/PH/1/N queue.
