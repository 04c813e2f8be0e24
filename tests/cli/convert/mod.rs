//! `regroove convert` on ReCharge's layouts. Each test changes a valid export from `export`, and
//! states all that is written and every problem, through `outcome`.

mod addresses;
mod card_numbers;
mod cells;
mod checks;
mod customers;
pub mod export;
mod identities;
mod inputs;
mod mending;
pub mod outcome;
mod payments;
mod resources;
mod schedules;
mod statuses;
mod warehouse;
