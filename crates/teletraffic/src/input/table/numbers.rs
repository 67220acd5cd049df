//! Reads the numbers of a table with one decimal mark throughout, and refuses to guess it.

use super::scanner::{Cells, Scanner};
use super::split::Separator;
use crate::error::{Error, quoted};
use crate::input::number::{self, Evidence, Mark, evidence};

/// The decimal mark of a table, once a cell has shown it.
#[derive(Debug, Clone, Copy)]
pub(in crate::input) struct Numbers(Option<Mark>);

impl Numbers {
    /// Takes the mark from the option, or else from the first rows of the columns that are used.
    pub fn detect(
        scanner: &Scanner,
        columns: &[usize],
        given: Option<Mark>,
    ) -> Result<Self, Error> {
        if given.is_some() {
            return Ok(Self(given));
        }
        let layout = &scanner.layout;
        let cells = || columns.iter().flat_map(|&column| layout.sampled(column));
        let proofs = |mark| {
            cells()
                .filter(|cell| evidence(cell) == Evidence::Proves(mark))
                .count()
        };
        match (proofs(Mark::Point), proofs(Mark::Comma)) {
            (0, 0) => {}
            (points, commas) => {
                return Ok(Self(Some(if points >= commas {
                    Mark::Point
                } else {
                    Mark::Comma
                })));
            }
        }
        let is_ungrouped = cells().any(|cell| cell.len() > 3 && is_digits(cell));
        let mut found = None;
        for &column in columns {
            for (row, cell) in layout.sample.iter().zip(layout.sampled(column)) {
                let Evidence::Either(mark) = evidence(cell) else {
                    continue;
                };
                // Points between thousands come with semicolons, or beside smaller whole numbers.
                let is_usual_point = || match layout.separator {
                    Separator::Comma => true,
                    Separator::Semicolon => false,
                    _ => !layout.sampled(column).any(is_digits),
                };
                if !(is_ungrouped || (mark == Mark::Point && is_usual_point())) {
                    return Err(Error::line(&scanner.path, row.line, ambiguous(cell)));
                }
                found = found.or(Some(mark));
                break;
            }
        }
        Ok(Self(found))
    }

    /// As [`detect`](Self::detect), where in a column of whole numbers `1,500` beside `64` is no fraction.
    pub fn detect_beside_whole(
        scanner: &Scanner,
        other: usize,
        whole: usize,
        given: Option<Mark>,
    ) -> Result<Self, Error> {
        Self::detect(scanner, &[other, whole], given).or_else(|error| {
            let cells = || scanner.layout.sampled(whole);
            let grouped = cells()
                .filter(|_| cells().any(is_digits))
                .map(evidence)
                .find(|&found| found != Evidence::Nothing);
            match grouped {
                Some(Evidence::Either(Mark::Comma)) => Ok(Self(Some(Mark::Point))),
                Some(Evidence::Either(Mark::Point)) => Ok(Self(Some(Mark::Comma))),
                _ => Err(error),
            }
        })
    }

    fn mark(&mut self, cell: &str) -> Result<Mark, String> {
        if self.0.is_none() {
            match evidence(cell) {
                Evidence::Proves(mark) => self.0 = Some(mark),
                Evidence::Either(_) => return Err(ambiguous(cell)),
                Evidence::Nothing => {}
            }
        }
        Ok(self.0.unwrap_or(Mark::Point))
    }

    /// A cell as a finite number, or else a problem with its remedy.
    pub fn parse(&mut self, cell: &str, column: usize) -> Result<f64, String> {
        // Whole numbers, the usual sizes, need no mark.
        if let Ok(whole) = cell.parse::<u32>() {
            return Ok(whole.into());
        }
        number::value(cell, self.mark(cell)?)
            .ok_or_else(|| refusal(cell, column, "a finite number"))
    }

    pub fn value(&mut self, cells: &Cells, column: usize) -> Result<f64, Error> {
        self.parse(cells.get(column), column)
            .map_err(|problem| cells.error(problem))
    }

    /// Hands the cell to a parser of plain decimals, such as `-1.5e3`.
    pub fn read<T>(
        &mut self,
        cell: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, String> {
        let mark = self.mark(cell)?;
        let direct = if mark == Mark::Point {
            parse(cell)
        } else {
            None
        };
        Ok(direct.or_else(|| number::plain(cell, mark).and_then(|plain| parse(&plain))))
    }
}

fn is_digits(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

fn ambiguous(cell: &str) -> String {
    format!(
        "{} may have a decimal mark or a thousands separator; pass --decimal point or --decimal comma",
        quoted(cell)
    )
}

/// Says why a cell is not `expected`, and what to do.
pub(in crate::input) fn refusal(cell: &str, column: usize, expected: &str) -> String {
    let column = column + 1;
    if cell.is_empty() {
        format!("column {column} is empty; fill it in or remove the row")
    } else if matches!(evidence(cell), Evidence::Proves(_))
        && !cell.contains(['e', 'E'])
        && cell.len() < 20
    {
        format!(
            "{} in column {column} has another decimal mark than the table; correct it or pass --decimal",
            quoted(cell)
        )
    } else {
        format!(
            "{} in column {column} is not {expected}; correct the row, or start it with # if it is a comment",
            quoted(cell)
        )
    }
}
