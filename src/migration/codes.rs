//! The problems of finished files, and of those that Ordergroove returns.

crate::problem::codes! {
    LINE_NOT_JSON = Error "line-not-json",
        "A line of a migration file is not valid JSON",
        "mend the line in a text editor, or write the file again: each line is one whole customer";
    LINE_NOT_UTF8 = Error "line-not-utf8",
        "A line of a migration file is not UTF-8 text",
        "save the file with the encoding UTF-8";
    LINE_NOT_OBJECT = Error "line-not-object",
        "A line of a migration file is JSON, but no object",
        "each line is one customer, in the form {\"customer\": …, \"subscriptions\": […]}";
    LINE_UNIDENTIFIED = Error "line-unidentified",
        "A line cannot be matched with others, as its customer or one of its objects has no ID of its own",
        "the customer needs a merchant_user_id, and each address, payment and subscription an origin.id that no other in its list has";
    NOT_IMPORTED = Skip "not-imported",
        "A subscription in an errors file was not created by Ordergroove",
        "it stays out of the record, so that diff -o offers it again";
    IMPORTED_TWICE = Warning "imported-twice",
        "Ordergroove returned one subscription under two public IDs",
        "look the customer up in Ordergroove: if both are live, cancel one, or the card is charged twice";
    CUSTOMER_REPEATED = Error "customer-repeated",
        "One customer is on several lines of a migration file",
        "if the lines are one person, join them with regroove merge; if not, correct the merchant_user_id";
    ALREADY_EXISTS = Policy "already-exists",
        "Ordergroove has answered that it holds this subscription already",
        "look the customer up in Ordergroove. If the subscription is there, remove it from this line; if they really have two, change its merchant_order_id and add --allow already-exists";
    REJECTED_BY_CONVERT = Policy "rejected-by-convert",
        "A line comes from convert's own errors file, and its fault may not show in it",
        "mend the source and convert it again; retry takes the result with --from";
    FROM_LACKS_CUSTOMER = Warning "from-lacks-customer",
        "A customer to retry is not in the --from file",
        "see whether convert rejected them, or whether they have left; --deny from-lacks-customer holds them back";
    FROM_LACKS_SUBSCRIPTION = Skip "from-lacks-subscription",
        "A subscription that was never created is not in the --from file",
        "nothing to do if it has ended, or if mending gave it a new ID";
    CREATED_ADDRESS_DIFFERS = Warning "created-address-differs",
        "An address was mended after Ordergroove had created it",
        "an import cannot change an address: correct it in Ordergroove";
    MAYBE_IMPORTED = Policy "maybe-imported",
        "A new subscription may be an imported one under another ID",
        "look the customer up in Ordergroove; if the subscription is really new, or you have cancelled the old one there, add --allow-customer ID (or --allow maybe-imported for all)";
    IMPORT_UNRECORDED = Error "import-unrecorded",
        "A subscription that the record of imports lacks has a public_id from Ordergroove",
        "add the file that Ordergroove returned it in to the record, with merge";
    LINE_HAS_ERRORS = Error "line-has-errors",
        "A line that is marked with errors stands where importable lines belong",
        "give diff the migration file as NEW, not its errors file";
}
