//! The problems of putting a customer together.

crate::problem::codes! {
    CUSTOMER_ID_MISSING = Error "customer-id-missing",
        "The customer's ID in the store is blank, or could not be found",
        "fill in the ID that the customer has in the store, or add the store's customers export with one row for their email";
    CUSTOMER_ID_CONFLICT = Error "customer-id-conflict",
        "The rows of one customer name different customers in the store",
        "correct the ID; if they are two customers, make the ID column the table's `customer` in the mapping";
    CUSTOMER_DETAILS_DIFFER = Warning "customer-details-differ",
        "A customer's rows disagree on email, name, phone or ID, so those of the leading subscription were taken",
        "if the other value is the right one, correct the rows";
    CUSTOMERS_MERGED = Warning "customers-merged",
        "Several customers of the source have one ID in the store, and became one",
        "check that they are the same person";
    EMAIL_SHARED = Warning "email-shared",
        "Customers with different IDs in the store have one email address. They stay apart",
        "if they are the same person, give them one ID";

    STATUS_INVALID = Error "status-invalid",
        "A subscription's status is blank, or not one that is known",
        "correct the cell, or give the status rule a lookup that turns it into live, paused, ended, unpaid, pending or ending";
    NOT_RENEWING = Warning "not-renewing",
        "A subscription is unpaid, pending or cancelled from the end of its period, so it is written as not live",
        "if it should go on, settle it on the old platform and export again";
    MANUAL_RENEWAL = Policy "manual-renewal",
        "The customer renews a live subscription by hand, and importing it would start automatic charges",
        "ask the customer first; to import it, add --allow manual-renewal";
    FIXED_TERM = Policy "fixed-term",
        "A live subscription has an end date or a number of charges, which the file cannot express",
        "let it end on the old platform, or add --allow fixed-term and cancel it in Ordergroove by hand when it is due";
    DATE_MOVED = Warning "date-moved",
        "A next order date was in the past, and --past-dates moved it",
        "check that the old platform has not charged for it since the export";
    INTERVAL_MISMATCH = Policy "interval-mismatch",
        "The interval is not the length of the current period",
        "fill in the real interval; if the period is unusual and the interval right, add --allow interval-mismatch";
    PREPAID_UNEVEN = Error "prepaid-uneven",
        "The charge interval is not a whole multiple of the order interval",
        "correct one of the two: a prepaid charge pays for a whole number of orders";
    PREPAID_UNCLEAR = Warning "prepaid-unclear",
        "A subscription is marked as prepaid, but is charged for every order",
        "if it is prepaid, correct its charge interval";
    PREPAID_DERIVED = Warning "prepaid-derived",
        "The number of prepaid orders that remain was worked out from the next charge date",
        "check it against the old platform, or give it in a prepaid_orders_remaining column";
    LOOK_ALIKE = Policy "look-alike",
        "Two subscriptions have no IDs and agree in product, interval and address",
        "delete the row if it is a copy; if both are real, give them IDs or add --allow look-alike";
    ORDER_ID_CHANGED = Warning "merchant-order-id-changed",
        "Ordergroove would take two real subscriptions for one, so the order ID of one was made distinct",
        "check that the customer is meant to have both";

    BILLING_INCOMPLETE = Warning "billing-incomplete",
        "A billing address lacks its street, city, postcode or country, and is left out",
        "nothing to do, unless your gateway needs the address";
    PROCESSOR_UNCLEAR = Error "processor-unclear",
        "A payment has the tokens of several gateways, or a token and no gateway",
        "leave only the token that is charged, and name its gateway";
    TOKEN_IS_CARD = Error "token-is-card",
        "A full card number stands where a gateway's token belongs",
        "get the customer's token from the gateway, and remove the number from the source";
    PAYMENT_METHOD_UNKNOWN = Warning "payment-method-unknown",
        "The kind of payment is none that Ordergroove knows, and is left out",
        "use credit card, PayPal, Apple Pay, Shop Pay or Google Pay";
    PAYMENT_METHOD_UNDECIDED = Policy "payment-method-undecided",
        "Stripe copied several payment methods for a customer, and nothing says which one pays",
        "fill in the payment method ID; to let Stripe charge the customer's default, add --allow payment-method-undecided";
    METHOD_ID_LEFT_OUT = Warning "method-id-left-out",
        "The file has no place for the gateway's payment method ID on this platform",
        "check that your store charges the right card from the customer token alone";

    INACTIVE = Skip "inactive",
        "A subscription is not live, and --inactive none leaves those out",
        "nothing to do";
    INACTIVE_FAULTY = Skip "inactive-faulty",
        "A subscription is not live and has an error, and --inactive valid leaves those out",
        "nothing to do, unless the customer should see it in Ordergroove";
    CAME_BACK = Skip "came-back",
        "A subscription that is not live has a live twin, and neither has an ID",
        "nothing to do: the customer cancelled and subscribed again";
}
