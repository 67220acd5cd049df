//! SNDlib's XML format.

use roxmltree::Node as Element;

use super::file::{Demand, File, Link, Site, number};
use crate::Error;
use crate::error::check_length;
use crate::formats::xml::{Xml, children, content};

pub fn from_xml<'a>(xml: &'a Xml<'_>) -> Result<File<'a>, Error> {
    let root = xml.root();
    let has = |name| child(root, name).is_some();
    if root.tag_name().name() != "network" || !(has("networkStructure") || has("demands")) {
        return Err(Error::UnknownXml);
    }
    let mut file = File::default();
    for unit in children(root, "meta").flat_map(|meta| children(meta, "unit")) {
        content(unit).map_or(Ok(()), |text| file.set_unit(xml.line(unit), text))?;
    }
    let parts = |name| children(root, "networkStructure").flat_map(move |all| children(all, name));
    for nodes in parts("nodes") {
        file.is_geographical = nodes
            .attribute("coordinatesType")
            .map(|kind| kind == "geographical");
        children(nodes, "node").try_for_each(|node| file.add_site(site(xml, node)?))?;
    }
    for element in parts("links").flat_map(|links| children(links, "link")) {
        file.add_link(link(xml, element)?)?;
    }
    for element in children(root, "demands").flat_map(|all| children(all, "demand")) {
        file.add_demand(demand(xml, element)?)?;
        let paths = child(element, "admissiblePaths").and_then(|paths| paths.first_element_child());
        file.has_route_rules |= paths.or(child(element, "maxPathLength")).is_some();
    }
    Ok(file)
}

fn site<'a>(xml: &Xml<'_>, node: Element<'a, '_>) -> Result<Site<'a>, Error> {
    let (line, id) = (xml.line(node), xml.required(node, "id")?);
    let place = match child(node, "coordinates") {
        Some(place) => Some([value(xml, place, "x")?, value(xml, place, "y")?]),
        None => None,
    };
    Ok(Site { line, id, place })
}

fn link<'a>(xml: &Xml<'_>, link: Element<'a, '_>) -> Result<Link<'a>, Error> {
    let (line, ends) = (xml.line(link), ends(xml, link)?);
    let (mut installed, mut largest_module) = (0.0, 0.0_f64);
    // The parts are taken in the file's order, which keeps the counting of lines fast.
    for part in link.children() {
        match part.tag_name().name() {
            "preInstalledModule" => installed += value(xml, part, "capacity")?,
            "additionalModules" => {
                for module in children(part, "addModule") {
                    largest_module = largest_module.max(value(xml, module, "capacity")?);
                }
            }
            _ => {}
        }
    }
    Ok(Link {
        line,
        ends,
        installed,
        largest_module,
    })
}

fn demand<'a>(xml: &Xml<'_>, demand: Element<'a, '_>) -> Result<Demand<'a>, Error> {
    Ok(Demand {
        line: xml.line(demand),
        ends: ends(xml, demand)?,
        routing_unit: child(demand, "routingUnit")
            .map_or(Ok(1.0), |_| value(xml, demand, "routingUnit"))?,
        value: value(xml, demand, "demandValue")?,
    })
}

fn child<'a, 'i>(parent: Element<'a, 'i>, name: &'static str) -> Option<Element<'a, 'i>> {
    children(parent, name).next()
}

fn text<'a>(xml: &Xml<'_>, parent: Element<'a, '_>, name: &'static str) -> Result<&'a str, Error> {
    let text = child(parent, name).and_then(content);
    check_length(
        xml.line(parent),
        text.ok_or_else(|| xml.missing(parent, name))?,
    )
}

fn value(xml: &Xml<'_>, parent: Element<'_, '_>, name: &'static str) -> Result<f64, Error> {
    number(xml.line(parent), name, text(xml, parent, name)?)
}

fn ends<'a>(xml: &Xml<'_>, parent: Element<'a, '_>) -> Result<[&'a str; 2], Error> {
    Ok([text(xml, parent, "source")?, text(xml, parent, "target")?])
}
