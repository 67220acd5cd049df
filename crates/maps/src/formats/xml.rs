//! Parses XML within limits.

use std::cell::Cell;
use std::collections::HashSet;

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::{check_length, check_room};
use crate::{Error, MAX_ATTRIBUTES, MAX_XML_NAMESPACES, MAX_XML_NODES};

pub struct Xml<'a> {
    document: Document<'a>,
    first_line: u64,
    /// The last offset whose line was asked for, and that line, so that counting can go on from there.
    counted: Cell<(usize, u64)>,
}

impl<'a> Xml<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Error> {
        check_limits(text)?;
        let options = ParsingOptions {
            allow_dtd: true,
            nodes_limit: MAX_XML_NODES as u32,
            ..ParsingOptions::default()
        };
        // The declaration must come first, and editors put empty lines above it.
        let content = text.trim_start();
        let first_line = 1 + line_ends(&text[..text.len() - content.len()]);
        let document =
            Document::parse_with_options(content, options).map_err(|error| match error {
                roxmltree::Error::NodesLimitReached => Error::TooMany {
                    what: "XML nodes",
                    limit: MAX_XML_NODES,
                },
                roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                    Error::CutShort { format: "XML" }
                }
                _ => {
                    let line = first_line - 1 + u64::from(error.pos().row);
                    let problem = error
                        .to_string()
                        .replace(&format!(" at {}", error.pos()), "");
                    let problem: String = problem.chars().take(200).collect();
                    Error::malformed(line, format!("the XML is faulty: {problem}; correct it"))
                }
            })?;
        Ok(Self {
            document,
            first_line,
            counted: Cell::new((0, first_line)),
        })
    }

    pub fn root(&self) -> Node<'_, 'a> {
        self.document.root_element()
    }

    /// The line on which an element begins. Quick if elements are taken in their order.
    pub fn line(&self, element: Node<'_, '_>) -> u64 {
        let offset = element.range().start;
        let known = Some(self.counted.get()).filter(|known| known.0 <= offset);
        let (start, line) = known.unwrap_or((0, self.first_line));
        let line = line + line_ends(&self.document.input_text()[start..offset]);
        self.counted.set((offset, line));
        line
    }

    /// An attribute that the element must have.
    pub fn required<'d>(&self, element: Node<'d, '_>, name: &str) -> Result<&'d str, Error> {
        let text = element
            .attribute(name)
            .ok_or_else(|| self.missing(element, name))?;
        check_length(self.line(element), text)
    }

    pub fn missing(&self, element: Node<'_, '_>, name: &str) -> Error {
        let tag = element.tag_name().name();
        Error::malformed(
            self.line(element),
            format!("the {tag} has no {name}; add one"),
        )
    }
}

/// The parser's work grows with the square of the attributes and of the namespaces.
fn check_limits(text: &str) -> Result<(), Error> {
    if text.contains("<!ENTITY") {
        return Err(Error::Entities);
    }
    let most = text.split('<').map(attributes).max().unwrap_or(0);
    check_room(
        most.saturating_sub(1),
        MAX_ATTRIBUTES,
        "attributes of one element",
    )?;
    let mut prefixes = HashSet::new();
    for declaration in text.split("xmlns:").skip(1) {
        prefixes.insert(declaration.split('=').next());
        check_room(prefixes.len() - 1, MAX_XML_NAMESPACES, "XML namespaces")?;
    }
    Ok(())
}

/// How many attributes the tag at the start of `tag` has.
fn attributes(mut tag: &str) -> usize {
    let mut count = 0;
    while let Some(start) = tag.find(['"', '\'', '>']) {
        let (mark, rest) = tag[start..].split_at(1);
        match rest.split_once(mark) {
            Some((_, rest)) if mark != ">" => (tag, count) = (rest, count + 1),
            _ => break,
        }
    }
    count
}

fn line_ends(text: &str) -> u64 {
    memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64
}

pub fn children<'a, 'i>(
    parent: Node<'a, 'i>,
    name: &'static str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    parent
        .children()
        .filter(move |child| child.tag_name().name() == name)
}

/// The trimmed text of an element, if it has any.
pub fn content<'a>(element: Node<'a, '_>) -> Option<&'a str> {
    let pieces = element.children().filter(Node::is_text);
    pieces
        .filter_map(|piece| piece.text())
        .map(str::trim)
        .find(|text| !text.is_empty())
}
