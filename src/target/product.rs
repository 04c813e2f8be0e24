//! A product's ID in the new store, by way of the side files that every mapping takes.

use crate::mapping::{Field, Read, Reader, codes};
use crate::problem::Flaw;

/// A side file by SKU comes before one by old ID.
#[inline]
pub fn read<'a>(
    reader: &mut Reader<'a, '_>,
    product: &'a Field,
    sku: &'a Field,
) -> Read<'a, &'a str> {
    let mapping = reader.context.mapping;
    if !product.is_mapped() {
        return by_code(reader, sku);
    }
    if let Some(skus) = mapping.lookup("skus") {
        let by_sku = reader.cell(sku).and_then(|cell| reader.translate(sku, skus, cell.text));
        if !by_sku.is_blank() {
            return by_sku;
        }
        // The old store's ID would name another product, or none.
        if mapping.lookup("products").is_none() {
            return reader.id(product).and_then(|old| reader.translate(product, skus, old));
        }
    }
    reader.id(product).and_then(|old| in_new_store(reader, product, old))
}

/// For a source that has only its own codes, which mean nothing to the store without a side file.
fn by_code<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, &'a str> {
    let mapping = reader.context.mapping;
    reader.cell(field).and_then(|code| {
        match mapping.lookup("skus").or(mapping.lookup("products")) {
            Some(products) => reader.translate(field, products, code.text),
            None => {
                let message =
                    format!("nothing says which of the store's products {:?} is", code.text);
                let hint =
                    "add a side file with the columns sku and new_product_id, and a row for it";
                reader.refuse(code, Flaw::new(codes::LOOKUP_MISSING, message).with_hint(hint))
            }
        }
    })
}

pub fn in_new_store<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    old: &'a str,
) -> Read<'a, &'a str> {
    match reader.context.mapping.lookup("products") {
        Some(products) => reader.translate(field, products, old),
        None => Read::Value(old),
    }
}
