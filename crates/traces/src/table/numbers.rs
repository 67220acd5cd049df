//! Reads the numbers of a table with one decimal mark throughout, and refuses to guess it.

use super::scanner::{Cells, Scanner};
use super::split::Separator;
use crate::error::Fault;
use crate::number::{self, DecimalMark, Evidence, evidence};
use crate::{Error, Setting};

/// The decimal mark of a table, once a cell has shown it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NumberReader(Option<DecimalMark>);

impl NumberReader {
    /// Takes the mark from the setting, or else from the first rows of the columns that are used.
    pub fn detect(
        scanner: &Scanner,
        columns: &[usize],
        given: Option<DecimalMark>,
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
        match (proofs(DecimalMark::Point), proofs(DecimalMark::Comma)) {
            (0, 0) => {}
            (points, commas) => {
                return Ok(Self(Some(if points >= commas {
                    DecimalMark::Point
                } else {
                    DecimalMark::Comma
                })));
            }
        }
        // A number such as `1500` shows that the table does not group thousands.
        let is_ungrouped = cells().any(|cell| cell.len() > 3 && is_digits(cell));
        let mut found = None;
        for &column in columns {
            for (row, cell) in layout.sample.iter().zip(layout.sampled(column)) {
                let Evidence::Either(mark) = evidence(cell) else {
                    continue;
                };
                // A point may group thousands in a table with semicolons, or beside whole numbers.
                let is_decimal_point = || match layout.separator {
                    Separator::Comma => true,
                    Separator::Semicolon => false,
                    _ => !layout.sampled(column).any(is_digits),
                };
                if !(is_ungrouped || (mark == DecimalMark::Point && is_decimal_point())) {
                    return Err(ambiguous(cell).at(row.line));
                }
                found = found.or(Some(mark));
                break;
            }
        }
        Ok(Self(found))
    }

    /// As [`detect`](Self::detect). Sizes are whole, so `1,500` beside `64` groups thousands.
    pub fn detect_with_sizes(
        scanner: &Scanner,
        times: usize,
        sizes: usize,
        given: Option<DecimalMark>,
    ) -> Result<Self, Error> {
        Self::detect(scanner, &[times, sizes], given).or_else(|error| {
            let cells = || scanner.layout.sampled(sizes);
            let grouped = cells()
                .filter(|_| cells().any(is_digits))
                .map(evidence)
                .find(|&found| found != Evidence::Nothing);
            match grouped {
                Some(Evidence::Either(DecimalMark::Comma)) => Ok(Self(Some(DecimalMark::Point))),
                Some(Evidence::Either(DecimalMark::Point)) => Ok(Self(Some(DecimalMark::Comma))),
                _ => Err(error),
            }
        })
    }

    pub fn has_decimal_point(self) -> bool {
        self.0 == Some(DecimalMark::Point)
    }

    #[inline]
    fn mark(&mut self, cell: &str) -> Result<DecimalMark, Fault> {
        if self.0.is_none() {
            match evidence(cell) {
                Evidence::Proves(mark) => self.0 = Some(mark),
                Evidence::Either(_) => return Err(ambiguous(cell)),
                Evidence::Nothing => {}
            }
        }
        Ok(self.0.unwrap_or(DecimalMark::Point))
    }

    /// A cell as a finite number.
    #[inline]
    pub fn parse(&mut self, cell: &str, column: usize) -> Result<f64, Fault> {
        // Whole numbers, the usual sizes, need no mark.
        if let Ok(whole) = cell.parse::<u32>() {
            return Ok(whole.into());
        }
        number::value(cell, self.mark(cell)?)
            .ok_or_else(|| bad_cell(cell, column, "a finite number"))
    }

    pub fn value(&mut self, cells: &Cells, column: usize) -> Result<f64, Error> {
        self.parse(cells.get(column), column)
            .map_err(|fault| fault.at(cells.line))
    }

    /// Hands the cell to a parser of plain decimals, such as `-1.5e3`.
    #[inline]
    pub fn read<T>(
        &mut self,
        cell: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Fault> {
        let mark = self.mark(cell)?;
        let direct = if mark == DecimalMark::Point {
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

fn ambiguous(cell: &str) -> Fault {
    let problem = "may have a decimal mark or a thousands separator";
    Fault::ambiguous(problem, &[Setting::DecimalMark]).of_cell(cell)
}

/// Says why a cell is not `expected`, and what to do.
pub(crate) fn bad_cell(cell: &str, column: usize, expected: &str) -> Fault {
    let column = column + 1;
    if cell.is_empty() {
        Fault::invalid(
            format!("column {column} is empty; fill it in or remove the row"),
            &[],
        )
    } else if matches!(evidence(cell), Evidence::Proves(_))
        && !cell.contains(['e', 'E'])
        && cell.len() < 20
    {
        let problem =
            format!("in column {column} has another decimal mark than the table; correct it");
        Fault::invalid(problem, &[Setting::DecimalMark]).of_cell(cell)
    } else {
        let problem = format!(
            "in column {column} is not {expected}; correct the row, or start it with # if it is a comment"
        );
        Fault::invalid(problem, &[]).of_cell(cell)
    }
}
