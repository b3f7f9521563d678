//! The tallies that a block's nodes can move to. Few cases occur, so each is worked out once.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use itertools::Itertools;

use crate::table::{Space, StateSet, StateTally};

/// The terms of some tallies of one block. Equal lists are one list, so their addresses compare them.
#[derive(Clone)]
pub struct SharedTerms(pub Rc<[usize]>);

impl PartialEq for SharedTerms {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for SharedTerms {}

impl Hash for SharedTerms {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.as_ptr().hash(hasher);
    }
}

/// What is known of one block.
#[derive(Clone, Default)]
pub struct BlockOutcomes {
    /// By the one choice that all nodes have.
    alike: Vec<Option<SharedTerms>>,
    /// By each node's choice.
    divided: HashMap<Vec<StateSet>, SharedTerms>,
    lists: HashSet<Rc<[usize]>>,
}

impl BlockOutcomes {
    /// Where a block with this tally can go, if a node in each state can go to `choice(state)`.
    pub fn of(
        &mut self,
        configs: &Space,
        block: usize,
        tally: &StateTally,
        choice: impl Fn(u8) -> StateSet,
    ) -> SharedTerms {
        let present = (0u8..).zip(tally).filter(|(_, count)| **count > 0);
        let Self { alike, divided, lists } = self;
        let mut list = |choices: &[StateSet]| {
            let tallies = tallies_from(choices, configs.states());
            let mut terms = tallies.iter().map(|it| configs.term(block, it)).collect_vec();
            // A lone node's states rise. The order breaks ties, and so decides what a seed replays.
            if choices.len() == 1 {
                terms.reverse();
            }
            let terms: Rc<[usize]> = terms.into();
            let known = lists.get(&terms).cloned().unwrap_or(terms);
            lists.insert(known.clone());
            SharedTerms(known)
        };
        if let Ok(common) = present.clone().map(|(own, _)| choice(own)).all_equal_value() {
            alike.resize(1 << configs.states(), None);
            let all = || list(&vec![common; configs.sizes()[block]]);
            return alike[usize::from(common)].get_or_insert_with(all).clone();
        }
        let each = present.flat_map(|(own, &count)| std::iter::repeat_n(choice(own), count.into()));
        divided.entry(each.collect()).or_insert_with_key(|choices| list(choices)).clone()
    }
}

fn members_of(set: StateSet, states: usize) -> impl Iterator<Item = usize> + Clone {
    (0..states).filter(move |state| set >> state & 1 == 1)
}

/// Every tally of nodes that each take one of their choices.
pub fn tallies_from(choices: &[StateSet], states: usize) -> BTreeSet<StateTally> {
    choices.iter().fold(BTreeSet::from([vec![0; states]]), |tallies, &set| {
        let grown = tallies.iter().cartesian_product(members_of(set, states));
        grown
            .map(|(tally, state)| {
                let mut tally = tally.clone();
                tally[state] += 1;
                tally
            })
            .collect()
    })
}
