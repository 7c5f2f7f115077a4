//! The sum over all pairs of some groups of points. Like that over tiles, it runs parts that touch different groups side by
//! side, and gives each its terms in one fixed order.

use crate::pairs::both;

/// A group with its number.
pub(crate) type Numbered<G> = (usize, G);

/// Adds the pairs within one group, or those between it and another.
pub(crate) type Meet<'a, G> = &'a (dyn Fn(&mut Numbered<G>, Option<&mut Numbered<G>>) + Sync);

/// Fewer pairs of groups than this are not worth waking a thread for. Large groups are summed in parallel themselves.
const PARALLEL_FROM: usize = 16;

/// Lets each of the `groups` `meet` itself and every other.
pub(crate) fn within<G: Send>(groups: &mut [Numbered<G>], meet: Meet<G>) {
    match groups {
        [] => {}
        [only] => meet(only, None),
        _ => {
            let parallel = groups.len().pow(2) >= PARALLEL_FROM;
            let (a, b) = groups.split_at_mut(groups.len() / 2);
            both(parallel, &mut || within(a, meet), &mut || within(b, meet));
            between(a, b, meet);
        }
    }
}

/// Lets each of the groups `a` meet each of `b`.
pub(crate) fn between<G: Send>(a: &mut [Numbered<G>], b: &mut [Numbered<G>], meet: Meet<G>) {
    if a.len().min(b.len()) <= 1 {
        for first in a {
            for second in b.iter_mut() {
                meet(first, Some(second));
            }
        }
        return;
    }
    let parallel = a.len() * b.len() >= PARALLEL_FROM;
    let (a0, a1) = a.split_at_mut(a.len() / 2);
    let (b0, b1) = b.split_at_mut(b.len() / 2);
    both(parallel, &mut || between(a0, b0, meet), &mut || between(a1, b1, meet));
    both(parallel, &mut || between(a0, b1, meet), &mut || between(a1, b0, meet));
}
