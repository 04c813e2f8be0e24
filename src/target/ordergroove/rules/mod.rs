//! What Ordergroove accepts. `convert` and `validate` both judge by these rules.

pub mod codes;
