//! The networks of SNDlib, which has a native and an XML format for the same content.

mod file;
mod native;
mod xml;

pub use native::{from_native, is_native};
pub use xml::from_xml;
