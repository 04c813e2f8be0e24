//! `[[skip]]`, `[[warn]]` and `[[reject]]`, compiled.

use super::{Condition, Context, Located, Scope};
use crate::problem::Flaw;

pub struct Check {
    pub(super) when: Condition,
    pub(super) flaw: Flaw,
    pub only_live: bool,
}

impl Check {
    /// Its problem, if it applies. Fails on a cell that cannot be read.
    #[inline]
    pub fn apply<'a>(
        &self,
        scope: &Scope<'a>,
        context: &Context,
    ) -> Result<Option<Located<'a>>, Box<Located<'a>>> {
        let located =
            || Located::new(self.flaw.clone(), self.when.at(scope).or(scope.whole_row(context)));
        Ok(self.when.holds(scope, context.platform)?.then(located))
    }
}
