//! The problems that this stage raises.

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
}
