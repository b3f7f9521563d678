//! The processor's vector instructions, chosen at run time, for work that has a run in each bit.

mod choice;
mod lanes;

pub use choice::{Kernel, Vectors};
pub use lanes::{Lanes, load, store};

/// `for $at in 0..$end`, without the calls.
///
/// A [`Kernel`] gets its instructions only where it is inlined, and the dev profile inlines only
/// what it must. So kernels have no closures or iterators.
macro_rules! count_up {
    ($at:ident < $end:expr, $body:block) => {{
        let (mut next, end) = (0, $end);
        while next < end {
            let $at: usize = next;
            next += 1;
            $body
        }
    }};
}
pub(crate) use count_up;
