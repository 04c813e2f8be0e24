//! The problems of files, sheets and their rows.

crate::problem::codes! {
    ROW_SHORT = Error "row-short",
        "A row has fewer cells than the header",
        "look for a line break inside a cell that has no quotes around it, or export the file again";
    ROW_LONG = Error "row-long",
        "A row has more cells than the header, so its values may be in the wrong columns",
        "put double quotes around the cell that holds a comma or other delimiter, or export the file again";
    ROW_UNEVEN = Warning "row-uneven",
        "A row ends in more empty cells than the header and the other rows do",
        "check that its values are in the right columns: a delimiter in a cell without quotes moves them";
    ROW_CUT_OFF = Warning "row-cut-off",
        "A file ends with no line end, in a cell that is shorter than the others of its column",
        "check the last row against the source: the download may have been cut off";
    SHEET_FULL = Warning "sheet-full",
        "A table ends on the last row that a spreadsheet can hold, so later rows may have been lost",
        "use the export as it was downloaded, without opening it in a spreadsheet";
    QUOTE_BROKEN = Error "quote-broken",
        "A stray double quote leaves it unclear where a cell ends",
        "put double quotes around the whole cell, and type each quote inside it twice";
    QUOTE_KEPT = Warning "quote-kept",
        "A cell starts with a double quote that does not enclose it. It is read as typed",
        "remove the quotes if they are not part of the value";
    ENCODING_GUESSED = Warning "encoding-guessed",
        "A file is not UTF-8, and its code page was guessed",
        "if accented letters look wrong, name the code page with --encoding, or save the file as CSV UTF-8";
    CELLS_BEYOND_HEADER = Warning "cells-beyond-header",
        "Cells to the right of the last header are ignored",
        "give the column a header if it is needed";
    ROWS_ABOVE_HEADER = Warning "rows-above-header",
        "Rows above the header look like data, and are not read",
        "move the header to the top; sorting a whole sheet can move it down";
    FORMULA_UNSAVED = Warning "formula-unsaved",
        "A formula has no saved value, and is read as the error #N/A",
        "open the workbook in a spreadsheet program and save it again";
    FILE_NOT_A_TABLE = Warning "file-not-a-table",
        "A file in a folder or ZIP is no table, and is not read",
        "if it holds data that is needed, save it as CSV or XLSX";
    SHEET_HIDDEN = Warning "sheet-hidden",
        "A hidden sheet is not read",
        "to read it, unhide it, or name it and the other sheets with --sheet";
    SHEET_NOT_FOUND = Warning "sheet-not-found",
        "A sheet named with --sheet is not in this input",
        "check the spelling of the name";
}
