//! The problems that a single cell can have.

crate::problem::codes! {
    SPREADSHEET_ERROR = Error "spreadsheet-error",
        "A cell holds a spreadsheet's error, such as #REF!, in place of a value",
        "mend the formula, or type the value into the cell";
    ID_DIGITS_LOST = Error "id-digits-lost",
        "A spreadsheet rounded a long ID, as in 4.4E+13. Its last digits are gone",
        "export the file again and use it unopened, or import the column into the spreadsheet as text";
    ID_LOOKS_ROUNDED = Warning "id-looks-rounded",
        "A long ID has only zeros after its sixth digit, as one has that a spreadsheet rounded",
        "compare it with the ID in the store; if they differ, export the file again and use it unopened";
    ID_INVALID = Error "id-invalid",
        "An ID has spaces, hidden characters or thousands separators in it",
        "put one ID in the cell, exactly as the store shows it";
    COUNTRY_UNKNOWN = Error "country-unknown",
        "A country is not on Ordergroove's list",
        "write the country's name or its two-letter code, such as US";
    STATE_UNKNOWN = Error "state-unknown",
        "A state or province is not on Ordergroove's list for a country that needs one",
        "write the state's name or code, and check the country";
    STATE_DROPPED = Warning "state-dropped",
        "A state or province is not on Ordergroove's list. Its country needs none, so it is left out",
        "write the state's name or code if parcels need it";
    ZIP_ZEROS_RESTORED = Warning "zip-zeros-restored",
        "A US ZIP code had lost its leading zeros. They were put back, and the result fits the state",
        "keep the column as text in a spreadsheet, so that the zeros stay";
    ZIP_TOO_SHORT = Error "zip-too-short",
        "A US ZIP code has too few digits, and leading zeros would not make it one of its state",
        "write all five digits, and check the state";
    POSTCODE_UNUSUAL = Warning "postcode-unusual",
        "A postcode does not look like those of its country. It is kept as typed",
        "check the postcode and the country";
    PHONE_INVALID = Warning "phone-invalid",
        "A phone number is not a valid one, and is left out",
        "write the whole number with its area code, or with + and the country code if it is foreign";
    PHONE_PLUS_ASSUMED = Warning "phone-plus-assumed",
        "A phone number is valid only as a foreign one that has lost its +, and was read so",
        "write a foreign number with + before its country code, in a text column";
    PHONE_EXTENSION_DROPPED = Warning "phone-extension-dropped",
        "A phone number is written without its extension, for which the file has no place",
        "use a direct number if the extension matters";
    DATE_INVALID = Error "date-invalid",
        "A date cannot be read, does not exist, or is outside the years 1990 to 2100",
        "write the date as year-month-day, such as 2027-01-15";
    DATE_AMBIGUOUS = Error "date-ambiguous",
        "A date such as 03/04/2027 could be day first or month first",
        "pass --date-order mdy or --date-order dmy";
    DATE_FROM_SERIAL = Warning "date-from-serial",
        "A date was a spreadsheet's day number, and was counted from 1900",
        "check one such date against the source; a workbook that counts from 1904 would be four years later";
    TIME_ZONE_UNKNOWN = Error "time-zone-unknown",
        "A time ends in a zone name that is unknown, or that several zones share",
        "export the times in UTC, or replace the name with an offset such as +05:30";
    TIME_ZONE_ASSUMED = Warning "time-zone-assumed",
        "A time ends in CST, which was read as North American Central time",
        "if it is China's or Cuba's time, replace CST with an offset such as +08:00";
    MONEY_INVALID = Error "money-invalid",
        "An amount of money cannot be read",
        "write a plain amount, such as 18.99";
    MONEY_NEGATIVE = Error "money-negative",
        "An amount of money is below zero",
        "write the amount that the customer pays, zero or more";
    MONEY_AMBIGUOUS = Error "money-ambiguous",
        "The comma in an amount such as 1,234 could mark thousands or decimals, and its column does not tell",
        "write the amount with two decimals and no thousands separator, such as 1234.00";
    MONEY_POINT_ASSUMED = Warning "money-point-assumed",
        "The point in an amount such as 1.234 was read as a decimal point. Its column does not tell",
        "if it marks thousands, write the amount without it, such as 1234.00";
    CURRENCY_UNKNOWN = Error "currency-unknown",
        "A currency is not an ISO 4217 code",
        "write the three-letter code, such as USD or EUR";
    INTERVAL_INVALID = Error "interval-invalid",
        "An interval is not a whole number of days, weeks, months or years",
        "write a unit such as month, or a phrase such as \"every 2 weeks\"";
    INTERVAL_AMBIGUOUS = Error "interval-ambiguous",
        "An interval such as \"bimonthly\" has two meanings",
        "write it with a number, such as \"every 2 months\"";
    INTERVAL_ASSUMED = Warning "interval-assumed",
        "\"Biweekly\" was read as every two weeks, not twice a week",
        "write \"every 2 weeks\" to confirm it";
    NUMBER_INVALID = Error "number-invalid",
        "A quantity or other count is not a whole number in its range",
        "write a whole number in digits, such as 2";
    BOOLEAN_INVALID = Error "boolean-invalid",
        "A yes-or-no cell holds something else",
        "write true or false";
    CARD_BRAND_UNKNOWN = Warning "card-brand-unknown",
        "A card's brand has no number in Ordergroove, and is left out",
        "nothing is needed, unless it is a misspelt Visa, Mastercard, American Express, Discover, Diners or JCB";
    CARD_EXPIRY_INVALID = Warning "card-expiry-invalid",
        "A card's expiry cannot be read, or a spreadsheet made a day of it. It is left out",
        "write the month and year as text, such as 03/2028";
    CARD_EXPIRED = Warning "card-expired",
        "A card's expiry has passed, so its next charge may fail",
        "ask the customer for a new card, unless the payment processor keeps cards up to date";
    CARD_DIGITS_INVALID = Warning "card-digits-invalid",
        "A card's last four digits cannot be told from the cell, and are left out",
        "write the last four digits alone, as text";
    CARD_NUMBER_CUT = Warning "card-number-cut",
        "A cell holds a full card number. Only its last four digits are written",
        "remove full card numbers from the export and every copy of it, and tell whoever answers for card security";
}
