//! Exact loss and delay of the slotted Geo/D/1/k queue.
