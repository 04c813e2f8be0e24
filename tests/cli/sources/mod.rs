//! The built-in mappings other than `recharge`, and the side files.

mod appstle;
mod detection;
mod export;
mod mending;
mod recharge_flat;
mod recurly;
mod shopify_subscriptions;
mod side_files;
mod stripe;
mod woocommerce;
