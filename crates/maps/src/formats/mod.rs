//! Tells the formats apart by their content.

mod entities;
mod gml;
mod graphml;
mod sndlib;
mod xml;

use tss::topology::Network;

use crate::demands::Demands;
use crate::draft::Draft;
use crate::{Error, Map};

pub fn read_map(text: &str, draft: Draft) -> Result<Map, Error> {
    if text.trim_start().starts_with('<') {
        let xml = xml::Xml::parse(text)?;
        match xml.root().tag_name().name() {
            "graphml" => graphml::read(&xml, draft),
            _ => sndlib::from_xml(&xml)?.into_map(draft),
        }
    } else if sndlib::is_native(text) {
        sndlib::from_native(text)?.into_map(draft)
    } else if gml::is_gml(text) {
        gml::read(text, draft)
    } else if text.trim().is_empty() {
        Err(traces::Error::Empty.into())
    } else {
        Err(Error::UnknownFormat)
    }
}

/// The demands of an SNDlib file, or `None` for a text that may be a table.
pub fn read_demands(text: &str, network: &Network) -> Result<Option<Demands>, Error> {
    // A table's first heading may be in angle brackets too.
    if text.trim_start().starts_with('<') && text.contains("</") {
        let xml = xml::Xml::parse(text)?;
        let file = sndlib::from_xml(&xml).map_err(|error| match error {
            Error::UnknownXml => Error::NotAMatrix,
            error => error,
        })?;
        file.demands(network, None).map(Some)
    } else if sndlib::is_native(text) {
        sndlib::from_native(text)?.demands(network, None).map(Some)
    } else {
        Ok(None)
    }
}
