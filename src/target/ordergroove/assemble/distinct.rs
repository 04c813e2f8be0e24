//! One array of a line, in which each object stands once and has an ID of its own.

use std::hash::Hash;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;
use foldhash::HashMap;

use super::ids;
use crate::json::Json;

/// So many objects are searched in turn. The rest are found by hash.
const FEW: usize = 16;
const USUAL: usize = 3;

/// Objects `O` that were read as drafts `D`, and are compared by their content `C`.
pub struct Distinct<'a, D, C, O> {
    objects: ArenaVec<'a, O>,
    drafts: ArenaVec<'a, &'a D>,
    /// For each object: the ID that it asked for, its content, and the ID that it got.
    entries: ArenaVec<'a, (Json<'a>, C, Json<'a>)>,
    later: Option<Box<Later<'a, C>>>,
}

/// The objects past the first few.
struct Later<'a, C> {
    places: HashMap<(Json<'a>, C), usize>,
    times_asked: HashMap<Json<'a>, usize>,
}

impl<'a, D, C: Copy + Eq + Hash, O> Distinct<'a, D, C, O> {
    pub fn new(arena: &'a Bump) -> Self {
        Self {
            objects: ArenaVec::with_capacity_in(USUAL, arena),
            drafts: ArenaVec::with_capacity_in(USUAL, arena),
            entries: ArenaVec::with_capacity_in(USUAL, arena),
            later: None,
        }
    }

    /// The ID of this very draft, if it is among the first few.
    #[inline]
    pub fn id_of(&self, draft: &D) -> Option<Json<'a>> {
        let index = self.drafts.iter().take(FEW).position(|other| std::ptr::eq(*other, draft))?;
        Some(self.entries[index].2)
    }

    /// The object's place and ID; `finished` makes it if it is new. Objects that ask for one ID and
    /// differ are all kept, the later ones numbered.
    #[inline]
    pub fn place(
        &mut self,
        draft: &'a D,
        asked: Json<'a>,
        content: C,
        finished: impl FnOnce(Json<'a>) -> O,
    ) -> (usize, Json<'a>) {
        let (index, mut number) = (self.entries.len(), 1);
        for (place, (other, other_content, id)) in self.entries.iter().enumerate().take(FEW) {
            if *other == asked && *other_content == content {
                return (place, *id);
            }
            number += usize::from(*other == asked);
        }
        if index >= FEW {
            let later = self.later.get_or_insert_with(|| {
                Box::new(Later { places: HashMap::default(), times_asked: HashMap::default() })
            });
            let place = *later.places.entry((asked, content)).or_insert(index);
            if place != index {
                return (place, self.entries[place].2);
            }
            let times = later.times_asked.entry(asked).or_default();
            number += std::mem::replace(times, *times + 1);
        }
        let id =
            asked.text().map_or(asked, |id| ids::numbered(id, number, self.objects.bump()).into());
        self.objects.push(finished(id));
        self.drafts.push(draft);
        self.entries.push((asked, content, id));
        (index, id)
    }

    pub fn finish(self) -> (&'a [O], &'a [&'a D]) {
        (self.objects.into_bump_slice(), self.drafts.into_bump_slice())
    }
}
