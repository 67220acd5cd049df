//! SNDlib's native format, version 1.0: sections in parentheses, with a line for each entry.

use traces::quoted;

use super::file::{Demand, File, Link, Site, number};
use crate::Error;
use crate::error::check_length;
use crate::units::{after_prefix, is_among};

const CUT_SHORT: Error = Error::CutShort {
    format: "SNDlib file",
};

/// Recognizes the format by its header, or by its first section if the header is missing.
pub fn is_native(text: &str) -> bool {
    let mut words = Words {
        rest: text,
        line: 1,
    };
    words.next().is_some_and(|first| {
        after_prefix(first, "?SNDlib").is_some()
            || (["META", "NODES", "LINKS", "DEMANDS"].contains(&first) && words.peek() == Some("("))
    })
}

pub fn from_native(text: &str) -> Result<File<'_>, Error> {
    let mut words = Words {
        rest: text,
        line: 1,
    };
    let mut file = File::default();
    if words.peek().is_some_and(|first| first.starts_with('?')) {
        words.next();
        check_header(words.line, words.rest_of_line())?;
    }
    while let Some(section) = words.next() {
        let entry = match section {
            "META" => meta,
            "NODES" => site,
            "LINKS" => link,
            "DEMANDS" => demand,
            "ADMISSIBLE_PATHS" => paths,
            _ => {
                return Err(
                    words.unexpected(section, "META, NODES, LINKS, DEMANDS or ADMISSIBLE_PATHS")
                );
            }
        };
        words.expect("(")?;
        while !words.skip(")") {
            entry(&mut words, &mut file)?;
        }
    }
    Ok(file)
}

fn check_header(line: u64, header: &str) -> Result<(), Error> {
    for (name, value) in header.split(';').filter_map(|field| field.split_once(':')) {
        let (name, value) = (name.trim(), value.trim());
        if (name == "type" && value != "network") || (name == "version" && value != "1.0") {
            let problem = format!(
                "its {name} is {}; give a network of version 1.0",
                quoted(value)
            );
            return Err(Error::malformed(line, problem));
        }
    }
    Ok(())
}

/// `name = any text`
fn meta<'a>(words: &mut Words<'a>, file: &mut File<'a>) -> Result<(), Error> {
    words.peek().ok_or(CUT_SHORT)?;
    words.skip_blanks();
    match words.rest_of_line().split_once('=') {
        Some((name, unit)) if is_among(name.trim(), &["unit"]) && !unit.trim().is_empty() => {
            file.set_unit(words.line, unit.trim())
        }
        Some(_) => Ok(()),
        None => Err(Error::malformed(
            words.line,
            "this line of META has no =; correct it",
        )),
    }
}

/// `id [( x y )]`
fn site<'a>(words: &mut Words<'a>, file: &mut File<'a>) -> Result<(), Error> {
    let (id, line) = (words.name()?, words.line);
    let mut place = None;
    if words.skip("(") && !words.skip(")") {
        place = Some([words.number("longitude")?, words.number("latitude")?]);
        words.expect(")")?;
    }
    words.skip_options()?;
    file.add_site(Site { line, id, place })
}

/// `id ( source target ) capacity its_cost routing_cost setup_cost ( {module cost}* )`
fn link<'a>(words: &mut Words<'a>, file: &mut File<'a>) -> Result<(), Error> {
    let (ends, line) = words.ends()?;
    let installed = words.number("capacity")?;
    for what in ["capacity's cost", "routing cost", "setup cost"] {
        words.number(what)?;
    }
    words.expect("(")?;
    let mut largest_module = 0.0_f64;
    while !words.skip(")") {
        if !words.skip("UNLIMITED") {
            largest_module = largest_module.max(words.number("module's capacity")?);
        }
        words.number("module's cost")?;
    }
    words.skip_options()?;
    file.add_link(Link {
        line,
        ends,
        installed,
        largest_module,
    })
}

/// `id ( source target ) routing_unit value most_hops`
fn demand<'a>(words: &mut Words<'a>, file: &mut File<'a>) -> Result<(), Error> {
    let (ends, line) = words.ends()?;
    let (routing_unit, value) = (words.number("routing unit")?, words.number("demand")?);
    if !words.skip("UNLIMITED") {
        words.number("limit of hops")?;
        file.has_route_rules = true;
    }
    words.skip_options()?;
    file.add_demand(Demand {
        line,
        ends,
        routing_unit,
        value,
    })
}

/// `demand ( {path ( link+ )}+ )`
fn paths<'a>(words: &mut Words<'a>, file: &mut File<'a>) -> Result<(), Error> {
    words.name()?;
    words.expect("(")?;
    while !words.skip(")") {
        words.name()?;
        words.expect("(")?;
        while !words.skip(")") {
            words.name()?;
        }
        file.has_route_rules = true;
    }
    Ok(())
}

/// Words and parentheses, without the comments.
#[derive(Clone)]
struct Words<'a> {
    rest: &'a str,
    line: u64,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.skip_blanks();
        let end = self
            .rest
            .find(|c: char| c.is_whitespace() || matches!(c, '(' | ')' | '#'));
        let (word, rest) = self
            .rest
            .split_at_checked(end.unwrap_or(self.rest.len()).max(1))?;
        self.rest = rest;
        Some(word)
    }

    fn skip_blanks(&mut self) {
        loop {
            let rest = self.rest.trim_start();
            self.line += self.rest[..self.rest.len() - rest.len()]
                .matches('\n')
                .count() as u64;
            self.rest = rest;
            if !rest.starts_with('#') {
                return;
            }
            self.rest_of_line();
        }
    }

    /// Takes the rest of the line, and returns it without its comment.
    fn rest_of_line(&mut self) -> &'a str {
        let (line, rest) = self
            .rest
            .split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
        self.rest = rest;
        line.split_once('#').map_or(line, |parts| parts.0)
    }

    fn peek(&self) -> Option<&'a str> {
        self.clone().next()
    }

    /// Skips the next word if it is this one.
    fn skip(&mut self, word: &str) -> bool {
        self.peek() == Some(word) && self.next().is_some()
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Error> {
        match self.next().ok_or(CUT_SHORT)? {
            word if word == wanted => Ok(()),
            word => Err(self.unexpected(word, wanted)),
        }
    }

    fn name(&mut self) -> Result<&'a str, Error> {
        match self.next().ok_or(CUT_SHORT)? {
            word @ ("(" | ")") => Err(self.unexpected(word, "a name")),
            word => check_length(self.line, word),
        }
    }

    fn number(&mut self, what: &str) -> Result<f64, Error> {
        let word = self.next().ok_or(CUT_SHORT)?;
        number(self.line, what, word)
    }

    /// `id ( source target )`, and its line.
    fn ends(&mut self) -> Result<([&'a str; 2], u64), Error> {
        self.name()?;
        let line = self.line;
        self.expect("(")?;
        let ends = [self.name()?, self.name()?];
        self.expect(")").map(|()| (ends, line))
    }

    /// An entry may end in empty parentheses, which the format reserves for a later version.
    fn skip_options(&mut self) -> Result<(), Error> {
        while self.skip("(") {
            self.expect(")")?;
        }
        Ok(())
    }

    fn unexpected(&self, word: &str, wanted: &str) -> Error {
        let problem = format!(
            "{} stands where SNDlib's format has {wanted}; correct it",
            quoted(word)
        );
        Error::malformed(self.line, problem)
    }
}
