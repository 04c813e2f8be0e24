//! What the cells of a file show of how its dates and amounts are written.

use anyhow::{Result, bail};

use super::Conventions;
use crate::mapping::{Header, Kind, Layout, Table};
use crate::normalize::cell;
use crate::normalize::date::{self, DateOrder, OrderEvidence};
use crate::normalize::money::{self, DecimalMark};
use crate::source::RawRow;

/// The places in a file's rows to watch.
pub struct Watched {
    /// Each with whether its dates are read, and so need the order.
    dates: Vec<(usize, bool)>,
    /// Each with its column.
    amounts: Vec<(usize, usize)>,
}

#[derive(Clone)]
struct Sighting {
    line: u64,
    place: usize,
    text: String,
}

/// The first sighting of each kind.
#[derive(Clone, Default)]
pub struct Evidence {
    month_first: Option<Sighting>,
    day_first: Option<Sighting>,
    either: Option<Sighting>,
    marks: Vec<(usize, DecimalMark)>,
    /// An amount such as 1,234 needs the mark of its column.
    needs_mark: bool,
}

impl Watched {
    pub fn new(table: &Table, header: &Header, layouts: &[Layout]) -> Self {
        let (mut dates, mut amounts) = (Vec::new(), Vec::new());
        for (index, column) in
            table.columns.iter().enumerate().filter(|(_, column)| column.inside.is_none())
        {
            let read: Vec<_> = layouts.iter().flat_map(|layout| layout.places(index)).collect();
            if column.kinds.contains(&Kind::Date) {
                let unread =
                    header.places_of(&column.spellings).into_iter().filter(|_| read.is_empty());
                dates.extend(
                    read.iter()
                        .map(|place| (*place, true))
                        .chain(unread.map(|place| (place, false))),
                );
            }
            if column.kinds.contains(&Kind::Money) {
                amounts.extend(read.iter().map(|place| (*place, index)));
            }
        }
        Self { dates, amounts }
    }
}

impl Evidence {
    #[inline]
    pub fn observe(&mut self, row: &RawRow, watched: &Watched) {
        for &(place, is_read) in &watched.dates {
            let text = cell::clean(row.get(place));
            let first = match date::order_evidence(text) {
                OrderEvidence::Only(DateOrder::Mdy) => &mut self.month_first,
                OrderEvidence::Only(DateOrder::Dmy) => &mut self.day_first,
                OrderEvidence::Either if is_read => &mut self.either,
                _ => continue,
            };
            first.get_or_insert_with(|| Sighting { line: row.line, place, text: text.to_owned() });
        }
        for &(place, column) in &watched.amounts {
            let text = cell::clean(row.get(place));
            if matches!(text.as_bytes(), [.., b'.', _, _])
                && self.marks.contains(&(column, DecimalMark::Point))
            {
                continue;
            }
            let mark = money::mark_evidence(text);
            self.needs_mark |= mark.is_none() && text.contains(['.', ',']);
            self.note_mark(mark.map(|mark| (column, mark)));
        }
    }

    #[inline]
    fn note_mark(&mut self, mark: Option<(usize, DecimalMark)>) {
        self.marks.extend(mark.filter(|mark| !self.marks.contains(mark)));
    }

    /// `later` is of rows further down the file.
    pub fn merge(&mut self, later: Self) {
        self.month_first = self.month_first.take().or(later.month_first);
        self.day_first = self.day_first.take().or(later.day_first);
        self.either = self.either.take().or(later.either);
        self.needs_mark |= later.needs_mark;
        later.marks.into_iter().for_each(|mark| self.note_mark(Some(mark)));
    }

    /// A sheet whose own dates leave the order open goes by the other sheets of its workbook.
    pub fn borrow_order<'e>(&mut self, sheets: impl Iterator<Item = &'e Self> + Clone) {
        if self.either.is_some() && self.month_first.is_none() && self.day_first.is_none() {
            let month_first = sheets.clone().find_map(|sheet| sheet.month_first.clone());
            let day_first = sheets.into_iter().find_map(|sheet| sheet.day_first.clone());
            if month_first.is_none() || day_first.is_none() {
                (self.month_first, self.day_first) = (month_first, day_first);
            }
        }
    }

    /// Tells the file's layouts how to read it, and gives what was inferred.
    pub fn settle(
        &self,
        stated: Conventions,
        file: &str,
        header: &Header,
        layouts: &mut [Layout],
    ) -> Result<Conventions> {
        let date_order =
            if stated.date_order.is_some() { None } else { self.date_order(file, header)? };
        let is_sole = |(column, _): &&(usize, DecimalMark)| {
            self.marks.iter().filter(|(other, _)| other == column).count() == 1
        };
        let marks: Vec<_> = self.marks.iter().filter(is_sole).collect();
        for layout in layouts {
            layout.date_order = stated.date_order.or(date_order);
            let of_column =
                |column| marks.iter().find(|(other, _)| *other == column).map(|(_, mark)| *mark);
            layout.set_decimal_marks(|column| stated.decimal_mark.or(of_column(column)));
        }
        let shows = |wanted: &DecimalMark| marks.iter().any(|(_, mark)| mark == wanted);
        let decimal_mark = Some(DecimalMark::Comma)
            .filter(shows)
            .or(Some(DecimalMark::Point).filter(|point| self.needs_mark && shows(point)))
            .filter(|_| stated.decimal_mark.is_none());
        Ok(Conventions { date_order, decimal_mark })
    }

    fn date_order(&self, file: &str, header: &Header) -> Result<Option<DateOrder>> {
        const HINT: &str = "hint: pass --date-order mdy if the month comes first, or --date-order dmy if the day does";
        let at = |seen: &Sighting| {
            format!("{:?} (line {}, column {:?})", seen.text, seen.line, header.cells[seen.place])
        };
        match (&self.month_first, &self.day_first, &self.either) {
            (Some(month), Some(day), _) => bail!(
                "{file}: {} has the month first, but {} has the day first\n{HINT}",
                at(month),
                at(day)
            ),
            (Some(_), None, _) => Ok(Some(DateOrder::Mdy)),
            (None, Some(_), _) => Ok(Some(DateOrder::Dmy)),
            (None, None, Some(either)) => bail!(
                "{file}: {} could have the day or the month first, and no other date in the file shows which\n{HINT}",
                at(either)
            ),
            (None, None, None) => Ok(None),
        }
    }
}
