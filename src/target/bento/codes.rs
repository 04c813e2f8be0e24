//! The problems of Bento's orders.

crate::problem::codes! {
    FIELD_MISSING = Error "order-field-missing",
        "An order lacks a value that Bento needs",
        "fill it in";
    FIELD_INVALID = Error "order-field-invalid",
        "An order has a value that Bento does not take",
        "write it in the form that the message gives";
    FIELD_UNKNOWN = Error "order-field-unknown",
        "An order has a key that Bento's schema does not allow",
        "remove the key, or correct its spelling";
    FILE_SHAPE = Error "orders-shape",
        "A Bento file is not one JSON document with a list of orders",
        "the file must be {\"orders\": [ … ]}, with at least one order and no other key";
    DELEGATE_ID_REPEATED = Error "delegate-id-repeated",
        "Two orders have one delegateId, so Bento would take the second for a copy",
        "remove the order if it is a copy, else give it an ID of its own";
    BOX_NUMBER_REPEATED = Error "box-number-repeated",
        "Two committed orders of one contract have the same box number",
        "number each customer's committed orders 1, 2, 3 and so on";
    COMMITTED_IN_FUTURE = Warning "committed-in-future",
        "An order is committed after the day of the import, and Bento takes only past orders",
        "remove the order: Bento creates future ones from the contract";

    STATUS_INVALID = Error "order-status-invalid",
        "An order's status is unknown, or does not say whether it was charged",
        "look the order up, and correct its status to say whether it was paid, refunded, failed or cancelled";
    CONTRACT_SHARED = Error "contract-shared",
        "Orders of several customers have one contract, whose box numbers would collide",
        "give all of the contract's orders the customer who has it in Bento";
    TOTAL_ROUNDED = Warning "order-total-rounded",
        "An order's total has more than two decimals, and was rounded half up",
        "check the total, and correct it if the customer paid another amount";
    DATE_ASSUMED = Warning "order-date-assumed",
        "A date that Bento needs is blank, so another date of the order stands in",
        "fill in the date, if you know it";
    LINE_REPEATED = Warning "order-line-repeated",
        "Two lines of an order are alike and have no line number, so they count once",
        "if both are real, number the lines, or make them one with the quantities added up";

    QUEUED = Skip "order-queued",
        "An order is still queued, and Bento takes only past orders",
        "nothing to do: Bento creates it from the contract";
    FUTURE = Skip "order-future",
        "An order falls after the day of the import, and Bento takes only past orders",
        "nothing to do, unless --as-of is wrong";
    ONE_TIME = Skip "order-one-time",
        "An order has one-time lines only, and a Bento order needs a contract",
        "nothing to do";
}
