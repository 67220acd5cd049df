/// What a [`Reader`](crate::Reader) was told, for the things that a file leaves open.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Settings {
    pub is_undirected: bool,
    pub keeps_planned: bool,
    pub has_external_transit: bool,
    pub speed_unit_bps: Option<f64>,
    pub delay_unit_s: Option<f64>,
}
