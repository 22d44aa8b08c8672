//! The bounds on what is read. Input past one of them is refused before it is parsed any further.

/// Room for the longest order at 300 bytes a line.
pub const BYTES_MAX: usize = 32 << 20;
/// Parts in one file, over all its orders: what one plan takes.
pub(super) const LINES_MAX: usize = crate::cutting::LINES_MAX;
/// Leaves room for an empty or skipped row beside every part.
pub(super) const ROWS_MAX: usize = 2 * LINES_MAX + TITLE_ROWS_MAX;
/// A letterhead above the header is a dozen rows.
pub(super) const TITLE_ROWS_MAX: usize = 100;
/// The widest known cut-list export has some forty columns.
pub(super) const COLUMNS_MAX: usize = 1_000;
/// Forty columns of the longest order.
pub(super) const CELLS_MAX: usize = 40 * LINES_MAX;
/// A workbook keeps a repeated text once, so its cells can hold far more than its size shows.
pub(super) const TABLE_TEXT_BYTES_MAX: usize = 2 * BYTES_MAX;
/// The longest order as an OpenDocument workbook, the wordiest format, unpacks to less.
pub(super) const UNPACKED_BYTES_MAX: u64 = 256 << 20;
/// A workbook has a few dozen files packed in it, and a few more for each worksheet.
pub(super) const PACKED_FILES_MAX: usize = 10_000;
/// One for each week of five years.
pub(super) const WORKSHEETS_MAX: usize = 256;
/// Years of a small shop's orders in one file; a quote plans each of them alone.
pub(super) const ORDERS_MAX: usize = 10_000;
/// Each material of a quote is a search of its own.
pub(super) const MATERIALS_MAX: usize = 1_000;
/// An order nests five deep; the rest is for the sender's own fields.
pub(super) const NESTING_MAX: usize = 64;
/// Fields in one JSON object; an ERP's fullest record has a few hundred.
pub(super) const FIELDS_MAX: usize = 10_000;
/// A material written out with all of its 200 sizes takes a tenth of this.
pub(super) const MATERIAL_BYTES_MAX: usize = 256 << 10;
/// A label is copied to every row of parts in a plan, and into jobs.
pub(super) const LABEL_CHARS_MAX: usize = 500;
/// A typed line, or a material's name: the longest label and as much again.
pub(super) const TEXT_CHARS_MAX: usize = 2 * LABEL_CHARS_MAX;
