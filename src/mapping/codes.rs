//! The problems of rows, links and lookups.

crate::problem::codes! {
    HEADER_TWICE = Error "header-twice",
        "A column stands twice in the header, and the row has a different value in each",
        "delete or rename the column that is wrong";
    VALUE_UNKNOWN = Error "value-unknown",
        "The mapping does not say what this value means",
        "correct the cell, or add the value to the rule's lookup in a mapping that extends this one";
    LOOKUP_MISSING = Error "lookup-missing",
        "A side file has no new value for this one",
        "add a row for it to the side file";
    LOOKUP_CONFLICT = Error "lookup-conflict",
        "A side file has several new values for this one",
        "leave one row for it in the side file";
    REFERENCE_MISSING = Error "reference-missing",
        "A row refers to another that is missing, deleted, or another customer's",
        "correct the ID, or export both tables again at the same time";
    ROW_CONFLICT = Error "row-conflict",
        "Rows that differ have the same ID",
        "delete the row that is out of date";
    DELETED = Skip "deleted",
        "The row, or its customer, is deleted in the source",
        "nothing to do";
    OLD_VERSION = Skip "old-version",
        "A newer version of the row stands in its place",
        "nothing to do";
    MAPPING_SKIP = Skip "mapping-skip",
        "The mapping leaves out rows of this kind",
        "nothing to do, unless the row should move too";
    MAPPING_WARNING = Warning "mapping-warning",
        "The mapping warns of rows of this kind",
        "check the row";
    MAPPING_REJECT = Policy "mapping-reject",
        "The mapping holds back rows of this kind",
        "correct the row, or pass --allow mapping-reject to write it as it is";
}
