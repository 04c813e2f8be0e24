//! The problems that Ordergroove's rules raise.

crate::problem::codes! {
    RECORD_SHAPE = Error "record-shape",
        "A line is not a customer with lists of addresses, payments and subscriptions",
        "each line needs a \"customer\" object, and lists of objects under \"addresses\", \"payments\" and \"subscriptions\"";
    SUBSCRIPTIONS_EMPTY = Warning "subscriptions-empty",
        "A line has no subscription",
        "add the customer's subscriptions, or remove the line";
    FIELD_MISSING = Error "field-missing",
        "A field that Ordergroove always needs is blank or absent",
        "fill it in";
    FIELD_REQUIRED = Error "field-required",
        "A field named by --require is blank",
        "fill it in, or ask Ordergroove to make it optional and take it off --require";
    FIELD_TYPE = Error "field-type",
        "A field holds the wrong kind of JSON value",
        "text and IDs go in quotes; whole numbers, true and false go without";
    FIELD_VALUE = Error "field-value",
        "A field holds a value that Ordergroove does not take",
        "use one of the values that the message names";
    FIELD_WHITESPACE = Error "field-whitespace",
        "An ID, token or email address has white space in it",
        "remove the spaces, also any at either end";
    FIELD_LENGTH = Warning "field-length",
        "An ID, name or email address is longer than Ordergroove's reports hold",
        "check that the right value is there, and shorten it if you can";
    DATE_FORMAT = Error "date-format",
        "A date is impossible, or not in the form that its field needs",
        "write a real date in the form that the message gives";
    EXTRA_DATA = Warning "extra-data-not-json",
        "The text in extra_data is not JSON",
        "write JSON inside the string, or leave the field out";

    MERCHANT_LENGTH = Warning "merchant-length",
        "The merchant ID is not 32 characters long",
        "compare it with the ID that Ordergroove gave you";
    EMAIL_INVALID = Error "email-invalid",
        "An email address fails one of Ordergroove's checks",
        "correct the address: it needs the form name@example.com";
    EMAIL_BLANK = Warning "email-blank",
        "A customer has no email address",
        "add one, or this customer gets no order reminders";
    PHONE_FORMAT = Warning "phone-format",
        "A phone number is not a valid number in E.164 form",
        "write + and the country code, then digits only, as in +16175550142; or use null";

    STREET_MISSING = Error "street-missing",
        "An address has no street",
        "fill in the first line of the address";
    CITY_MISSING = Error "city-missing",
        "An address has no city, and its country needs one",
        "fill in the city";
    POSTCODE_MISSING = Error "postcode-missing",
        "An address has no postcode, and its country needs one",
        "fill in the ZIP or postal code";
    STATE_MISSING = Error "state-missing",
        "An address has no state or province, and its country needs one",
        "fill in the state or province";
    COUNTRY_MISSING = Error "country-missing",
        "An address has no country",
        "fill in the country; when converting, --country sets one for all blank cells";
    COUNTRY_UNSUPPORTED = Error "country-unsupported",
        "A country code in a migration file is not on Ordergroove's list",
        "use the two-letter code in capitals, such as US or GB";
    STATE_UNSUPPORTED = Error "state-unsupported",
        "A state code in a migration file is not on Ordergroove's list for its country",
        "use the code and not the name, such as MA, QC or JP-13";

    TOKEN_MISSING = Error "token-missing",
        "A payment has no token, so it cannot be charged",
        "get the customer's token from the payment gateway; if no live subscription uses this payment, convert with --inactive valid";
    TOKEN_KIND = Error "token-kind",
        "A Stripe payment method ID stands where the customer token belongs",
        "use the Stripe customer ID, which starts with cus_";
    TOKEN_PREFIX = Policy "token-prefix",
        "A Stripe customer token does not start with cus_",
        "use the Stripe customer ID; if Stripe really knows the customer by this one, add --allow token-prefix";
    TOKEN_NOT_CUSTOMER = Warning "token-not-customer",
        "On BigCommerce, a payment's token is not the customer's ID",
        "set token_id to the merchant_user_id";
    METHOD_TOKEN_MISSING = Error "method-token-missing",
        "A Braintree payment has no payment method token",
        "get the token of the customer's card from Braintree: the customer ID alone is not enough";
    PROCESSOR_UNSUPPORTED = Error "processor-unsupported",
        "A payment's processor is not one that Ordergroove can move",
        "use stripe, paypal, authorize or braintree; ask Ordergroove about any other gateway";
    EXPIRY_FORMAT = Error "expiry-format",
        "A card's expiry is not text in the form MM/YYYY",
        "write it as in \"03/2028\", or use null";
    CARD_NUMBER_FULL = Error "card-number-full",
        "A migration file has a full card number in cc_number",
        "keep only the last four digits, and destroy the copies that hold more";

    PRODUCT_MISSING = Error "product-missing",
        "A subscription has no product",
        "fill in the ID that the product has in your store";
    PRODUCT_UNKNOWN = Error "product-unknown",
        "A product or bundle component is not in the --products file",
        "add the product to the feed that Ordergroove gets, or use the ID of the product that replaced it";
    QUANTITY_MISSING = Error "quantity-missing",
        "A subscription has no quantity",
        "fill in how many units each order holds";
    INTERVAL_MISSING = Error "interval-missing",
        "A subscription does not say how often it ships",
        "fill in both the number and the period, as in 4 and week";
    PRICE_MISSING = Error "price-missing",
        "A subscription has no price, and Shopify needs one",
        "fill in the price of one unit; if Ordergroove is not installed on Shopify, say so with --platform";
    PRICE_FORMAT = Error "price-format",
        "A price is not a decimal number in quotes",
        "write it as in \"18.99\", with no sign, currency or thousands separator";
    PRICE_DIFFERS = Warning "price-differs",
        "A live subscription's price is not the one in the --products file",
        "tell these customers that Ordergroove charges the price in its product feed, or arrange an offer with Ordergroove that keeps their price";
    NEXT_DATE_MISSING = Error "next-date-missing",
        "A live subscription has no next order date",
        "fill in the date from the old platform; if the subscription has ended or is paused, correct its status";
    PAST_DATE = Policy "past-date",
        "A live subscription's next order date is before the day of the import",
        "export again for fresh dates, or convert with --past-dates roll, tomorrow or keep";
    DUE_TODAY = Warning "due-today",
        "A live subscription is due on the day of the import",
        "both systems could charge it: stop the old one before it does, or export again once it has";
    PREPAID_FORMAT = Error "prepaid-format",
        "A prepaid subscription's context is incomplete or out of range",
        "it needs prepaid_orders_per_billing (2 or more), prepaid_orders_remaining (0 or more) and renewal_behavior";
    COMPONENT_FORMAT = Error "component-format",
        "A bundle component lacks a usable product or quantity, or is there twice",
        "list each product once, by its ID as text; in multi_item_bundle_components, with a quantity of 1 or more";
    CANCELLED_FORMAT = Warning "cancelled-format",
        "A cancellation time has a space where Ordergroove documents a T",
        "write it as in 2026-09-21T10:21:56";

    CUSTOMER_MISMATCH = Error "customer-mismatch",
        "An object names another customer than the one on its line",
        "set \"customer\" to the line's merchant_user_id, or move the object to its own customer";
    ORIGIN_ID_REPEATED = Error "origin-id-repeated",
        "Two addresses, payments or subscriptions of a customer share an origin ID",
        "give each its own ID, or remove the copy";
    LINK_BROKEN = Error "link-broken",
        "An object refers to an address or payment that its line lacks",
        "use the origin.id of an address or payment on the same line";
    SUBSCRIPTION_DUPLICATE = Error "subscription-duplicate",
        "Two subscriptions agree in product, interval, address, payment and order ID",
        "remove the copy; if the customer really has both, give one another merchant_order_id";
}
