//! Reads a map in any of the formats.

use std::io::Read;

use crate::draft::Draft;
use crate::error::check_unit;
use crate::finding::MAP_TEXT;
use crate::settings::Settings;
use crate::{Error, Finding, Map, formats};

/// Reads a map with the default settings.
///
/// # Errors
///
/// As for [`Reader::read`].
pub fn read(input: impl Read) -> Result<Map, Error> {
    Reader::new().read(input)
}

/// Reads GraphML, GML and SNDlib's formats, with settings for what a file leaves open.
///
/// ```
/// let gml = "graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 bw 10 delay 5 ] ]";
/// let reader = maps::Reader::new().with_speed_unit(1e6).with_delay_unit(1e-3);
/// let map = reader.read(gml.as_bytes())?;
/// let scenario = maps::Converter::new().with_flows(1).convert(&map)?.scenario;
/// assert_eq!(scenario.links()[0].delay_s(), 0.005);
/// # Ok::<(), maps::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[must_use]
pub struct Reader {
    settings: Settings,
}

impl Reader {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether every edge goes both ways, even if the file calls it directed.
    pub fn with_undirected(mut self, is_undirected: bool) -> Self {
        self.settings.is_undirected = is_undirected;
        self
    }

    /// Whether edges that are planned or under construction are kept. By default they are not.
    pub fn with_planned(mut self, keeps_planned: bool) -> Self {
        self.settings.keeps_planned = keeps_planned;
        self
    }

    /// Whether routes may pass through the nodes of other networks. By default they avoid them.
    pub fn with_external_transit(mut self, has_external_transit: bool) -> Self {
        self.settings.has_external_transit = has_external_transit;
        self
    }

    /// Sets the unit of the speeds for which the file names none: 1e6 for Mbit/s.
    pub fn with_speed_unit(mut self, unit_bps: f64) -> Self {
        self.settings.speed_unit_bps = Some(unit_bps);
        self
    }

    /// Sets the unit of the delays for which the file names none: 1e-3 for milliseconds.
    pub fn with_delay_unit(mut self, unit_s: f64) -> Self {
        self.settings.delay_unit_s = Some(unit_s);
        self
    }

    /// Reads a map, with its demands if it has any.
    ///
    /// # Errors
    ///
    /// A unit is not a finite number above zero. The input cannot be read, is in none of the
    /// formats, breaks a rule of its format or passes a limit. Its nodes and edges make no network,
    /// or a demand is negative or names an unknown node.
    pub fn read(&self, input: impl Read) -> Result<Map, Error> {
        check_unit("the unit of speed", self.settings.speed_unit_bps)?;
        check_unit("the unit of delay", self.settings.delay_unit_s)?;
        let (text, warning) = traces::read_text(input)?;
        let mut draft = Draft::new(self.settings);
        draft.note(warning.map(|warning| Finding::of_text(MAP_TEXT, warning)));
        formats::read_map(&text, draft)
    }
}
