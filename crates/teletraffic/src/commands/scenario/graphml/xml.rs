//! Parses XML within limits, and finds the attributes that GraphML keeps in `<data>` elements.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use roxmltree::{Document, Node, ParsingOptions};

use crate::error::Error;

/// The most elements and pieces of text in a file.
const MAX_XML_NODES: u32 = 5_000_000;
/// The parser's work grows with the square of these two.
const MAX_ATTRIBUTES: usize = 256;
const MAX_PREFIXES: usize = 64;
/// The longest id, label or value that is kept, in bytes.
pub const MAX_TEXT_BYTES: usize = 256;

pub fn parse<'a>(path: &Path, text: &'a str) -> Result<Document<'a>, Error> {
    let refuse =
        |problem: &str| Error::file(path, problem).remedy("export it again as plain GraphML");
    if !text.trim_start().starts_with('<') {
        return Err(Error::file(path, "this is not GraphML")
            .remedy("give a .graphml file, or convert the map to one"));
    }
    if text.contains("<!ENTITY") {
        return Err(refuse("it defines XML entities, which are not expanded"));
    }
    if text.split('<').any(|tag| attributes(tag) > MAX_ATTRIBUTES) {
        return Err(refuse(&format!(
            "an element has more than {MAX_ATTRIBUTES} attributes"
        )));
    }
    let mut prefixes = HashSet::new();
    for declaration in text.split("xmlns:").skip(1) {
        prefixes.insert(declaration.split('=').next());
        if prefixes.len() > MAX_PREFIXES {
            return Err(refuse(&format!(
                "it has more than {MAX_PREFIXES} XML namespaces"
            )));
        }
    }

    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: MAX_XML_NODES,
        ..ParsingOptions::default()
    };
    // The declaration must come first, and editors put empty lines above it.
    let content = text.trim_start();
    Document::parse_with_options(content, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => {
            refuse(&format!("it has more than {MAX_XML_NODES} XML nodes"))
        }
        roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
            Error::file(path, "the XML is cut short").remedy("copy the file again")
        }
        _ => {
            let line = line_at(text, text.len() - content.len()) - 1 + u64::from(error.pos().row);
            let problem = error
                .to_string()
                .replace(&format!(" at {}", error.pos()), "");
            let problem: String = problem.chars().take(200).collect();
            Error::line(path, line, format!("the XML is faulty: {problem}")).remedy("correct it")
        }
    })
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

/// The line, from 1, on which the byte at `offset` stands.
pub fn line_at(text: &str, offset: usize) -> u64 {
    1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..offset]).count() as u64
}

/// The `<key>` elements for nodes or for edges. Names are in lower case.
pub struct Keys<'a> {
    names: HashMap<&'a str, String>,
    defaults: HashMap<String, &'a str>,
}

impl<'a> Keys<'a> {
    /// `kind` is `node` or `edge`.
    pub fn new(root: Node<'a, '_>, kind: &str) -> Self {
        let (mut names, mut defaults) = (HashMap::new(), HashMap::new());
        let applies = |key: &Node| {
            key.attribute("for")
                .is_none_or(|used| used == kind || used == "all")
        };
        for key in children(root, "key").filter(applies) {
            let Some(id) = key.attribute("id") else {
                continue;
            };
            let name = key
                .attribute("attr.name")
                .unwrap_or(id)
                .trim()
                .to_lowercase();
            if let Some(default) = children(key, "default").next().and_then(content) {
                defaults.insert(name.clone(), default);
            }
            names.insert(id, name);
        }
        Self { names, defaults }
    }

    /// The element's value under the first of these names that it has, or else a key's default.
    pub fn value(&self, element: Node<'a, '_>, names: &[&str]) -> Option<&'a str> {
        let own = |name: &&str| {
            let is_named = |key: &str| match self.names.get(key) {
                Some(found) => found == name,
                None => key.eq_ignore_ascii_case(name),
            };
            children(element, "data")
                .filter(|data| data.attribute("key").is_some_and(is_named))
                .find_map(content)
        };
        let default = || {
            names
                .iter()
                .find_map(|name| self.defaults.get(*name).copied())
        };
        names.iter().find_map(own).or_else(default)
    }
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
