//! The problems of matching files to tables, and rows to customers.

crate::problem::codes! {
    FILE_UNMATCHED = Warning "file-unmatched",
        "A file or sheet has the header of no table of the mapping, and is not read",
        "if it is needed, `regroove inspect` shows the columns that it lacks";
    NO_SUBSCRIPTION = Skip "no-subscription",
        "A customer has no subscription or order",
        "nothing to do";
    ROW_ORPHANED = Warning "row-orphaned",
        "A row belongs to an order or subscription that the input lacks, and is left out",
        "export both tables again at the same time; if an order is missing, its customer's later box numbers are too low";
    ID_SHARED = Error "id-shared",
        "One subscription or order ID stands under several customers",
        "correct the ID or the customer in the row that is wrong";
}
