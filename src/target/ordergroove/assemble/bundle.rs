//! The components of a bundle.

use bumpalo::collections::Vec as ArenaVec;

use super::values::object;
use crate::json::Json;
use crate::mapping::{Cell, Field, Read, Reader};
use crate::normalize::{id, number};
use crate::target::product::in_new_store;

/// `111;222`
pub fn legacy_components<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, Json<'a>> {
    list(reader, field, |reader, part| component(reader, field, part))
}

/// `111:2;222:1`
pub fn components<'a>(reader: &mut Reader<'a, '_>, field: &'a Field) -> Read<'a, Json<'a>> {
    list(reader, field, |reader, part| {
        let split = part.text.rsplit_once(':').filter(|(_, quantity)| !quantity.starts_with("//"));
        let (product, quantity) = split.unwrap_or((part.text, ""));
        let product = component(reader, field, Cell { text: product.trim(), ..part });
        let quantity = match quantity.trim() {
            "" => Json::Absent,
            text => reader.accept(part, number::count(text)).into(),
        };
        object(reader.arena, [("product", product), ("quantity", quantity)])
    })
}

fn component<'a>(reader: &mut Reader<'a, '_>, field: &'a Field, part: Cell<'a>) -> Json<'a> {
    reader.accept(part, id::id(part.text)).and_then(|old| in_new_store(reader, field, old)).into()
}

#[inline]
fn list<'a>(
    reader: &mut Reader<'a, '_>,
    field: &'a Field,
    item: impl Fn(&mut Reader<'a, '_>, Cell<'a>) -> Json<'a>,
) -> Read<'a, Json<'a>> {
    reader.cell(field).and_then(|cell| {
        let arena = reader.arena;
        let parts = cell.text.split([';', '\n']).map(str::trim).filter(|text| !text.is_empty());
        let items =
            ArenaVec::from_iter_in(parts.map(|text| item(reader, Cell { text, ..cell })), arena);
        (!items.is_empty()).then(|| Json::List(items.into_bump_slice())).into()
    })
}
