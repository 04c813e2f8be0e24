//! Box numbers: how many committed orders a customer has had, in all and of each type.

use bumpalo::Bump;

use super::Part;
use crate::json::Json;
use crate::target::bento::record::Order;

/// `parts` come by order ID and then contract ID, and are left by day and then so.
pub fn number(parts: &mut [&mut Part], arena: &Bump) {
    parts.sort_by_key(|part| part.day);
    let mut so_far = 0;
    for part in parts.iter_mut() {
        part.record.box_number = next(&mut so_far, &part.record);
    }
    let types = parts.iter().enumerate().map(|(index, part)| (part.record.type_id.text(), index));
    let by_type = arena.alloc_slice_fill_iter(types);
    by_type.sort_unstable();
    for of_type in by_type.chunk_by(|a, b| a.0 == b.0) {
        let mut so_far = 0;
        for (_, index) in of_type {
            let record = &mut parts[*index].record;
            record.type_box_number = next(&mut so_far, record);
        }
    }
}

/// A cancelled order carries the next number without using it up.
fn next(so_far: &mut i64, order: &Order) -> Json<'static> {
    let number = *so_far + 1;
    *so_far += i64::from(order.is_committed());
    Json::Int(number)
}
