//! One row of a table.

use super::columns::{self, Column, Columns};
use super::{Cell, Row};
use crate::cutting::{IssueCode, Length, Quantity};
use crate::intake::draft::{self, DraftPart, Head, Named, Problems, Sizes};
use crate::intake::limits::TEXT_CHARS_MAX;
use crate::intake::measure::{self, Measure, unknown_unit};
use crate::intake::notation::Notation;
use crate::intake::numeral::plain;
use crate::intake::options::{ReadOptions, Role, Unit};
use crate::intake::problem::{Problem, Reading, longer_than, quoted};
use crate::intake::typed::{self, Within};
use crate::intake::words::{self, Uom, folded};

/// Under "Type", words for what a list holds beside its parts.
const NO_PARTS: &str = "stock offcut hardware edging edgeband labour labor group";
/// Under "Grain", words for a grain that runs along the part's length.
const ALONG_LENGTH: &str = "l length lengthwise long along langs longueur длина";

pub(super) enum Content {
    Part,
    /// What it is instead.
    Skipped(&'static str),
}

pub(super) struct RowReader<'a> {
    pub columns: &'a Columns,
    pub header: Option<&'a Row>,
    pub options: &'a ReadOptions,
    pub notation: &'a Notation,
}

/// The units that a row's own cells give to its sizes and its quantity.
#[derive(Clone, Copy, Default)]
struct Units {
    size: Option<Unit>,
    quantity: Option<Uom>,
}

impl RowReader<'_> {
    fn cell<'r>(&self, row: &'r Row, role: Role) -> Option<&'r Cell> {
        row.cell(self.columns.get(role)?.index)
    }

    /// Reads the cell of a role, if there is one, and leads its problem with the row and column.
    fn read<T>(&self, row: &Row, role: Role, read: impl FnOnce(&Cell, &Column) -> Reading<T>) -> Option<Reading<T>> {
        let (column, cell) = (self.columns.get(role)?, self.cell(row, role)?);
        let too_long = || Err(Problem::limit("a cell", TEXT_CHARS_MAX, "characters"));
        let reading = if longer_than(&cell.text, TEXT_CHARS_MAX) { too_long() } else { read(cell, column) };
        Some(reading.map_err(|problem| self.placed(problem, row, role)))
    }

    fn placed(&self, problem: Problem, row: &Row, role: Role) -> Problem {
        let column = self.columns.get(role).map(|column| format!(", {column}")).unwrap_or_default();
        problem.at(format!("row {}{column}", row.number))
    }

    /// Whether a row is meant as a part. In doubt it is, so that it gives a part or an issue.
    pub fn content(&self, row: &Row) -> Content {
        let text_of = |role| self.cell(row, role).map(|cell| &*cell.text);
        let sizes = || [Role::Length, Role::Width, Role::Size].into_iter().filter_map(text_of);
        let is_words = |text: &str| text.starts_with(|first: char| first.is_alphabetic() || first == '#');
        let is_whole = sizes().all(|size| !is_words(size)) && sizes().next().is_some() && text_of(Role::Qty).is_some();
        let is_total = |cell: &Cell| words::is_total(&cell.text) && (!is_whole || !folded(&cell.text).contains(' '));
        let is_no_part =
            |kind: &str| folded(kind).split(' ').any(|word| NO_PARTS.split(' ').any(|other| other == word));
        let headings = |row: &Row| row.cells.iter().map(|cell| (cell.column, folded(&cell.text))).collect::<Vec<_>>();
        Content::Skipped(match sizes().next() {
            _ if row.fault.is_some() => return Content::Part,
            _ if row.cells.iter().any(is_total) => "a total",
            None => "a row with no size",
            Some(_) if text_of(Role::Enabled).and_then(words::yes_or_no) == Some(false) => "a row that is switched off",
            Some(_) if text_of(Role::Type).is_some_and(is_no_part) => "a row that is no part",
            Some(_) if sizes().all(|size| size == "-" || size == "–") => "a row with no size",
            Some(_) if row.cells.iter().all(|cell| cell.text.chars().all(|sign| "-=_:".contains(sign))) => "a rule",
            Some(size) if !is_words(size) => return Content::Part,
            Some(_) if self.header.is_some_and(|header| headings(header) == headings(row)) => "a repeated header",
            Some(size) if row.is_one_cell() && !typed::has_sizes(size) => "a remark",
            Some(size) if self.columns.sizes_in_names && !typed::names_part(size) => "a row that is no part",
            Some(_) => return Content::Part,
        })
    }

    /// What a row says of its order.
    pub fn head(&self, row: &Row) -> Head {
        Head {
            order_id: self.read(row, Role::Order, |cell, _| draft::order_id(&cell.text)),
            revision: self.read(row, Role::Revision, |cell, _| draft::revision(&cell.text, self.notation)),
            due: self.read(row, Role::Due, |cell, _| draft::due(&cell.text, self.notation)),
            priority: self.read(row, Role::Priority, |cell, _| draft::priority(&cell.text, self.notation)),
            material: None,
        }
    }

    pub fn part(&self, row: &Row, notes: &mut Vec<String>) -> Result<DraftPart, Vec<Problem>> {
        let at_row = |problem: Problem| vec![problem.at(format!("row {}", row.number))];
        if let Some(fault) = &row.fault {
            return Err(at_row(fault.clone()));
        }
        let mut problems = Problems::default();
        let part = match self.cell(row, Role::Size) {
            Some(cell) if self.columns.get(Role::Qty).is_none() && self.columns.get(Role::Length).is_none() => {
                let placed = |list: Vec<Problem>| {
                    list.into_iter().map(|problem| self.placed(problem, row, Role::Size)).collect::<Vec<_>>()
                };
                Some(typed::part(&cell.text, Within::Text, self.notation).map_err(placed)?)
            }
            _ => self.measured(row, &mut problems),
        };
        if part.is_none() && columns::likeness(row, self.options).is_some_and(|(is_whole, _)| is_whole) {
            return Err(at_row(Problem::ambiguous("a second table begins here; keep one table in a file")));
        }
        let answer = |cell: &Cell, _: &Column| words::yes_or_no(&cell.text).ok_or_else(|| neither(cell));
        problems.keep(self.read(row, Role::Enabled, answer).transpose());
        let rotate = problems.keep(self.may_turn(row, notes));
        let label = problems.keep(self.read(row, Role::Label, |cell, _| draft::label(&cell.text)).unwrap_or(Ok(None)));
        let material =
            problems.keep(self.read(row, Role::Material, |cell, _| draft::material(&cell.text)).unwrap_or(Ok(None)));
        problems.finish(part.map(|mut part| {
            part.label = label.flatten().or(part.label);
            if let Some(Named::Among(words)) = material.flatten().and_then(|material| part.material.replace(material)) {
                part.label.get_or_insert(words);
            }
            DraftPart { rotate: rotate.unwrap_or(true), ..part }
        }))
    }

    /// The sizes and the quantity.
    fn measured(&self, row: &Row, problems: &mut Problems) -> Option<DraftPart> {
        let mut units = problems.keep(self.units(row))?;
        let either = problems.keep(self.read(row, Role::Unit, |cell, _| uom(cell)).transpose())?;
        // A plain "Unit" is the sizes' on a sheet, where no running length exists, and else the quantity's.
        let has = |role| self.cell(row, role).is_some();
        match either {
            Some(Uom::Length(unit)) if has(Role::Length) && has(Role::Width) && !has(Role::Thickness) => {
                units.size = Some(unit)
            }
            _ => units.quantity = units.quantity.or(either),
        }
        let (sizes, quantity) =
            (self.sizes(row, units.size, problems), problems.keep(self.quantity(row, units.quantity)));
        let ((sizes, words), (quantity, bare_quantity)) = sizes.zip(quantity)?;
        if let Quantity::Running(total) = quantity
            && either.is_some()
            && (sizes.all().len() < 3 || sizes.all().iter().any(|&size| size > total))
        {
            let advice = "this may be the unit of the sizes or of the quantity; say which with --column size-unit=HEADER or uom=HEADER";
            return problems.keep(Err(self.placed(Problem::ambiguous(advice), row, Role::Unit)));
        }
        let material = (!words.is_empty()).then_some(Named::Among(words));
        Some(DraftPart { sizes, quantity, bare_quantity, rotate: true, label: None, material })
    }

    fn units(&self, row: &Row) -> Reading<Units> {
        let of_length = |cell: &Cell, _: &Column| {
            uom(cell)?.unit().ok_or_else(|| Problem::new(IssueCode::Uom, "a size is no count"))
        };
        let size = self.read(row, Role::SizeUnit, of_length).transpose()?;
        Ok(Units { size, quantity: self.read(row, Role::Uom, |cell, _| uom(cell)).transpose()? })
    }

    /// The sizes, and any words that share their cell.
    fn sizes(&self, row: &Row, unit: Option<Unit>, problems: &mut Problems) -> Option<(Sizes, String)> {
        let mut words = String::new();
        let mut read = |role| {
            let sizes = self.read(row, role, |cell, column| {
                let text = plain(&cell.text);
                let mut measures = match role {
                    Role::Size => typed::sizes_among_words(&text).map(|(sizes, beside)| (sizes, words = beside).0)?,
                    _ => vec![Measure::whole(&text)?],
                };
                if cell.is_number {
                    measures.iter_mut().for_each(|size| size.numeral = size.numeral.without_habit());
                }
                self.lengths(&measures, column.uom.and_then(Uom::unit).or(unit))
            });
            problems.keep(sizes.unwrap_or(Ok(Vec::new())))
        };
        let [length, width, joined, thickness] =
            [Role::Length, Role::Width, Role::Size, Role::Thickness].map(&mut read);
        let [length, width, joined, thickness] = [length?, width?, joined?, thickness?];
        if length.is_empty() && self.columns.get(Role::Length).is_some() {
            return problems.keep(Err(self.placed(Problem::unreadable("the length is missing"), row, Role::Length)));
        }
        let (is_typed, has_width) = (length.is_empty(), !width.is_empty() || !joined.is_empty());
        let thickness = if joined.len() + length.len() >= 3 { Vec::new() } else { thickness };
        let has_width = has_width && (!is_typed || joined.len() > 1);
        let is_typed = is_typed && thickness.is_empty();
        let sizes = [length, joined, width, thickness].concat();
        Some((if is_typed { Sizes::Typed(sizes) } else { Sizes::Columns { sizes, has_width } }, words))
    }

    fn lengths(&self, measures: &[Measure<'_>], stated: Option<Unit>) -> Reading<Vec<Length>> {
        if measures.iter().filter_map(|size| size.unit().or(stated)).any(|unit| unit != Unit::Mm) {
            self.notation.other_units.show(());
        }
        let is_clear = if stated.is_none() { typed::bare_unit_is_clear(measures, self.notation) } else { Ok(()) };
        let lengths = is_clear.and(measure::sizes(measures, stated.or(self.notation.unit), self.notation))?;
        measures.iter().zip(&lengths).try_for_each(|(measure, &length)| measure.check_size(length))?;
        Ok(lengths)
    }

    /// The quantity, and whether it has no unit.
    fn quantity(&self, row: &Row, uom: Option<Uom>) -> Reading<(Quantity, bool)> {
        if self.columns.get(Role::Qty).is_none() {
            return Ok((Quantity::Pieces(1), false));
        }
        let quantity = self.read(row, Role::Qty, |cell, column| {
            let text = plain(&cell.text);
            let mut measure = Measure::whole(text.trim_matches(words::TIMES))?;
            if cell.is_number {
                measure.numeral = measure.numeral.without_habit();
            }
            // A cell's own unit overrides its heading's, but not the row's.
            let uom = uom.or(column.uom.filter(|_| measure.uom.is_none()));
            Ok((measure.quantity(uom, self.notation)?, uom.or(measure.uom).is_none()))
        });
        quantity.unwrap_or_else(|| Err(self.placed(Problem::unreadable("the quantity is missing"), row, Role::Qty)))
    }

    fn may_turn(&self, row: &Row, notes: &mut Vec<String>) -> Reading<bool> {
        let rotate = self.read(row, Role::Rotate, |cell, column| match words::yes_or_no(&cell.text) {
            None if &*cell.text == "2" && folded(&column.heading).contains("2 same as material") => {
                notes.push(format!("row {}: the material's grain is not known, so the part is not turned", row.number));
                Ok(false)
            }
            answer => answer.ok_or_else(|| neither(cell)),
        });
        let grain = self.read(row, Role::Grain, |cell, _| {
            let along = || ALONG_LENGTH.split(' ').any(|word| word == folded(&cell.text)).then_some(true);
            words::yes_or_no(&cell.text).or_else(along).ok_or_else(|| neither(cell))
        });
        Ok(rotate.unwrap_or(Ok(true))? & !grain.unwrap_or(Ok(false))?)
    }
}

fn uom(cell: &Cell) -> Reading<Uom> {
    words::uom(&folded(&cell.text)).ok_or_else(|| unknown_unit(&cell.text))
}

fn neither(cell: &Cell) -> Problem {
    Problem::unreadable(format!("expected yes or no, not {}", quoted(&cell.text)))
}
