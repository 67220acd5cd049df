//! The Graph Modelling Language: keys with numbers, strings or lists of more keys.
//!
//! Only the depth of inner lists is kept, so deep nesting takes no memory.

use traces::quoted;

use super::entities;
use crate::attributes::{Attribute, Attributes, Meaning};
use crate::draft::Draft;
use crate::error::check_room;
use crate::units::is_among;
use crate::{Error, MAX_ATTRIBUTES, MAX_NAME_BYTES, Map};

const CUT_SHORT: Error = Error::CutShort { format: "GML" };

pub fn is_gml(text: &str) -> bool {
    let mut starts = text.match_indices('[').map(|(at, _)| text[..at].trim_end());
    starts.any(|before| {
        let word = before.get(before.len().saturating_sub("graph".len())..);
        word.is_some_and(|word| is_among(word, &["graph"]))
    })
}

pub fn read(text: &str, mut draft: Draft) -> Result<Map, Error> {
    // What holds for the whole graph may stand after its edges.
    let graph = walk(text, |data| {
        if data.owner == "edge" {
            draft.graph.note_label(&data);
        }
        Ok(())
    })?;
    draft.graph.take_units(&graph);
    let is_directed = graph.flag("directed") == Some(true);
    walk(text, |data| {
        let required = |name| {
            let problem = || format!("the {} has no {name}; add one", data.owner);
            data.get(&[name])
                .ok_or_else(|| Error::malformed(data.line, problem()))
        };
        if data.owner == "node" {
            draft.add_node(required("id")?, &data, data.flag("isgroup") == Some(true))
        } else {
            let ends = [required("source")?, required("target")?];
            draft.add_edge(ends, &data, data.flag("directed").unwrap_or(is_directed))
        }
    })?;
    draft.finish()
}

/// Visits each node and edge, and returns the attributes of the graph.
fn walk<'a>(
    text: &'a str,
    mut visit: impl FnMut(Attributes<'a>) -> Result<(), Error>,
) -> Result<Attributes<'a>, Error> {
    let mut scanner = Scanner {
        rest: text,
        line: 1,
    };
    let mut graph = None;
    while let Some(entry) = scanner.entry()? {
        match entry {
            Entry::Open(key) if is_among(key, &["graph"]) && graph.is_some() => {
                return Err(scanner.fault("a second graph begins; keep one graph to a file"));
            }
            Entry::Open(key) if is_among(key, &["graph"]) => {
                graph = Some(scanner.graph(&mut visit)?);
            }
            Entry::Open(_) => drop(scanner.list("list")?),
            Entry::Close => return Err(scanner.fault("a ] closes no list; remove it")),
            Entry::Value(..) => {}
        }
    }
    graph.ok_or(Error::UnknownFormat)
}

enum Entry<'a> {
    Value(&'a str, &'a str),
    Open(&'a str),
    Close,
}

struct Scanner<'a> {
    rest: &'a str,
    line: u64,
}

impl<'a> Scanner<'a> {
    fn graph(
        &mut self,
        visit: &mut impl FnMut(Attributes<'a>) -> Result<(), Error>,
    ) -> Result<Attributes<'a>, Error> {
        let mut graph = Attributes::new("graph", self.line);
        loop {
            match self.entry()?.ok_or(CUT_SHORT)? {
                Entry::Open(key) if is_among(key, &["node"]) => visit(self.list("node")?)?,
                Entry::Open(key) if is_among(key, &["edge"]) => visit(self.list("edge")?)?,
                Entry::Open(_) => drop(self.list("list")?),
                Entry::Value(key, value) => add(&mut graph, key, Meaning::of(key), value)?,
                Entry::Close => return Ok(graph),
            }
        }
    }

    /// Reads to the end of a list. Of inner lists it keeps what looks like a speed or a delay.
    fn list(&mut self, owner: &'static str) -> Result<Attributes<'a>, Error> {
        let mut data = Attributes::new(owner, self.line);
        let mut depth = 0_usize;
        loop {
            match self.entry()?.ok_or(CUT_SHORT)? {
                // Skipping these would silently lose a part of the map.
                Entry::Open(key)
                    if owner != "list" && is_among(key, &["node", "edge", "graph"]) =>
                {
                    let problem = format!(
                        "this {key} is inside the {owner} of line {}; close that with ]",
                        data.line
                    );
                    return Err(self.fault(problem));
                }
                Entry::Open(_) => depth += 1,
                Entry::Close if depth == 0 => return Ok(data),
                Entry::Close => depth -= 1,
                Entry::Value(..) if owner == "list" => {}
                Entry::Value(key, value) if depth == 0 => {
                    add(&mut data, key, Meaning::of(key), value)?
                }
                Entry::Value(key, value) => match Meaning::unused(key) {
                    Meaning::Other => {}
                    meaning => add(&mut data, key, meaning, value)?,
                },
            }
        }
    }

    fn entry(&mut self) -> Result<Option<Entry<'a>>, Error> {
        let key = match self.token()? {
            None => return Ok(None),
            Some("]") => return Ok(Some(Entry::Close)),
            Some(key) if key.starts_with(|c: char| c.is_alphabetic() || c == '_') => key,
            Some(other) => {
                let remedy = "put text in double quotes, and write a quote in it as &quot;";
                return Err(self.fault(format!(
                    "{} stands where GML has a key; {remedy}",
                    quoted(other)
                )));
            }
        };
        Ok(Some(match self.token()?.ok_or(CUT_SHORT)? {
            "[" => Entry::Open(key),
            value if value.starts_with('"') => Entry::Value(key, &value[1..value.len() - 1]),
            // Were any word a value, a key without one would swallow the next key.
            value if is_bare_value(value) => Entry::Value(key, value),
            _ => {
                let problem = format!(
                    "{} has no number, text in double quotes or list after it",
                    quoted(key)
                );
                return Err(self.fault(problem + "; correct it"));
            }
        }))
    }

    /// A bracket, a word, or a string with its quotes.
    fn token(&mut self) -> Result<Option<&'a str>, Error> {
        loop {
            self.take(self.rest.len() - self.rest.trim_start().len());
            let length = match self.rest.chars().next() {
                None => return Ok(None),
                Some('#') => {
                    self.take(self.rest.find('\n').unwrap_or(self.rest.len()));
                    continue;
                }
                Some('[' | ']') => 1,
                Some('"') => {
                    let problem = "a text has no closing quote; add one, or copy the file again";
                    2 + self.rest[1..]
                        .find('"')
                        .ok_or_else(|| self.fault(problem))?
                }
                Some(_) => {
                    let end = self
                        .rest
                        .find(|c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"' | '#'));
                    end.unwrap_or(self.rest.len())
                }
            };
            return Ok(Some(self.take(length)));
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count() as u64;
        self.rest = rest;
        taken
    }

    fn fault(&self, problem: impl std::fmt::Display) -> Error {
        Error::malformed(self.line, problem)
    }
}

/// A number, or one of the words that exporters write in the place of one.
fn is_bare_value(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '+' | '-' | '.'))
        || is_among(word, &["nan", "inf", "true", "false", "none", "null"])
}

fn add<'a>(
    data: &mut Attributes<'a>,
    name: &'a str,
    meaning: Meaning,
    value: &'a str,
) -> Result<(), Error> {
    let value = value.trim();
    if !value.is_empty() {
        check_room(data.own.len(), MAX_ATTRIBUTES, "attributes of one element")?;
        // Decoding shortens a text less than tenfold, so one this long stays too long to be used.
        let value = if value.len() > 10 * MAX_NAME_BYTES {
            value.into()
        } else {
            entities::decode(value)
        };
        data.own.push(Attribute {
            name,
            meaning,
            value,
        });
    }
    Ok(())
}
