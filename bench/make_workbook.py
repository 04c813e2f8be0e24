#!/usr/bin/env python3
"""Save the tables of an export as the sheets of one workbook, with real numbers and dates.

usage: make_workbook.py EXPORT_DIR FILE.xlsx
"""

import csv
import re
import sys
from datetime import datetime
from pathlib import Path

import xlsxwriter

NUMBER = re.compile(r"[1-9]\d{0,14}(\.\d+)?")
MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
# A spreadsheet would drop the zeros and signs that these need.
TEXT_COLUMNS = {"phone", "zip", "billing_zip", "last4"}


def typed(text: str, column: str) -> str | float | datetime:
    if column not in TEXT_COLUMNS and NUMBER.fullmatch(text):
        return float(text)
    return datetime.fromisoformat(text) if MOMENT.fullmatch(text) else text


def main(export: Path, output: Path) -> None:
    with xlsxwriter.Workbook(output, {"default_date_format": "yyyy-mm-dd hh:mm:ss"}) as book:
        for table in sorted(export.glob("*.csv")):
            sheet = book.add_worksheet(table.stem)
            with table.open(encoding="utf-8", newline="") as lines:
                rows = csv.reader(lines)
                header = next(rows)
                sheet.write_row(0, 0, header)
                for number, row in enumerate(rows, 1):
                    sheet.write_row(number, 0, list(map(typed, row, header)))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
