//! `teletraffic slotted`.
