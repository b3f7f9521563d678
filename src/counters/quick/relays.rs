//! Agreement on every node's flag, by relaying it f times (Lamport, Shostak and Pease's oral messages).
//!
//! A *path* is a list of different members of the core. A node's bit for the path `[a, b]` is what
//! b said that a's flag was. A node keeps and sends a bit for each path of up to f other members;
//! for the empty path that is its own flag. Each round moves all bits one member further, so a new
//! instance starts in every round.

use itertools::Itertools;

use crate::circuit::Expr;
use crate::counters::node::NodeBuilder;
use crate::counters::states::{Field, States};

#[derive(Clone, Copy, Debug)]
pub struct Relays {
    pub members: usize,
    pub faults: usize,
    /// The place of the node's own flag. Longer paths follow.
    pub offset: usize,
}

impl Relays {
    pub fn latency(&self) -> usize {
        self.faults + 1
    }

    /// The bit after the last.
    pub fn end(&self) -> usize {
        self.offset + self.paths_below(self.faults + 1)
    }

    fn paths_below(&self, length: usize) -> usize {
        let of_length =
            |length: usize| (1..=length).map(|used| self.members - used).product::<usize>();
        (0..length).map(of_length).sum()
    }

    /// Where `holder` has its bit for a path. Members count from the holder on, so all nodes are alike.
    pub fn field(&self, holder: usize, path: &[usize]) -> Field {
        let distance = |member: usize| (member + self.members - holder) % self.members;
        let rank = path.iter().enumerate().fold(0, |rank, (used, &member)| {
            let skipped =
                path[..used].iter().filter(|&&earlier| distance(earlier) < distance(member));
            rank * (self.members - 1 - used) + distance(member) - 1 - skipped.count()
        });
        Field::bit(self.offset + self.paths_below(path.len()) + rank)
    }

    /// The paths that `holder` relays.
    fn relayed(&self, holder: usize) -> Vec<Vec<usize>> {
        let others = (1..self.members).map(|distance| (holder + distance) % self.members);
        (1..=self.faults).flat_map(|length| others.clone().permutations(length)).collect()
    }

    fn not_on<'p>(&self, path: &'p [usize]) -> impl Iterator<Item = usize> + 'p {
        (0..self.members).filter(|member| !path.contains(member))
    }

    /// How many of the members that are not on a path of this length must say yes. For the empty path, that asks
    /// whether n − f flags are set. Elsewhere it is a majority.
    fn threshold(&self, length: usize) -> usize {
        match length {
            0 => self.members - self.faults,
            length => (self.members - length) / 2 + 1,
        }
    }

    pub fn fill_with_ones(&self, state: &mut [u64]) {
        (self.offset..self.end()).for_each(|bit| Field::bit(bit).set(state, 1));
    }

    /// The model of one member, with all places worked out once.
    pub fn model(&self, member: usize, core: &[usize]) -> RelayModel {
        let source = |path: &[usize]| {
            let (&last, earlier) = path.split_last().expect("the path has a member");
            (core[last], self.field(last, earlier))
        };
        let copies =
            self.relayed(member).into_iter().map(|path| (self.field(member, &path), source(&path)));
        let leaves = (0..self.members).permutations(self.faults + 1).map(|path| source(&path));
        let votes = (0..=self.faults).map(|length| (self.members - length, self.threshold(length)));
        RelayModel { copies: copies.collect(), leaves: leaves.collect(), votes: votes.collect() }
    }

    /// [`RelayModel::step`] as logic. `flag` is the node's own.
    pub fn build(
        &self,
        member: usize,
        core: &[usize],
        flag: &Expr,
        node: &mut NodeBuilder,
    ) -> Expr {
        let mut own = vec![flag.clone()];
        if self.faults > 0 {
            node.comment(
                "Relay the others' flags. said_a_b is what node b said that node a's flag was.",
            );
        }
        for path in self.relayed(member) {
            let register = node.register(name("said", &path, core), self.field(member, &path));
            let (&last, earlier) = path.split_last().expect("a relayed path has a member");
            node.each_round(&register, node.heard(core[last], self.field(last, earlier)));
            own.push(register);
        }
        node.comment("Majorities of the relays give all correct nodes the same view of the flags.");
        let said = |node: &NodeBuilder, holder: usize, path: &[usize]| {
            let field = self.field(holder, path);
            match holder == member {
                true => own[field.offset - self.offset].clone(),
                false => node.heard(core[holder], field),
            }
        };
        self.build_resolve(&[], core, &said, node)
    }

    fn build_resolve(
        &self,
        path: &[usize],
        core: &[usize],
        said: &impl Fn(&NodeBuilder, usize, &[usize]) -> Expr,
        node: &mut NodeBuilder,
    ) -> Expr {
        let vote = |member| match path.len() == self.faults {
            true => said(node, member, path),
            false => self.build_resolve(&[path, &[member]].concat(), core, said, node),
        };
        let votes = self.not_on(path).map(vote).collect();
        let ayes = node.tally(&(name("ayes", path, core) + "_digit"), votes);
        node.wire(name("agreed", path, core), ayes.at_least(self.threshold(path.len())))
    }
}

/// A bit of a node's message.
type SentBit = (usize, Field);

pub struct RelayModel {
    copies: Vec<(Field, SentBit)>,
    /// The bit for each path of f + 1 members, in the order of a dictionary.
    leaves: Vec<SentBit>,
    /// For each length of a path: how many paths are one longer, and how many must say yes.
    votes: Vec<(usize, usize)>,
}

impl RelayModel {
    /// Relays what the node hears, and returns whether n − f flags were set f rounds ago.
    pub fn step(&self, seen: &States, next: &mut [u64]) -> bool {
        for &(own, (sender, field)) in &self.copies {
            own.set(next, seen.get(sender, field));
        }
        agreed(&self.leaves, &self.votes, seen)
    }
}

fn agreed(leaves: &[SentBit], votes: &[(usize, usize)], seen: &States) -> bool {
    let Some((&(voters, threshold), deeper)) = votes.split_first() else {
        return seen.get(leaves[0].0, leaves[0].1) == 1;
    };
    let ayes = leaves.chunks(leaves.len() / voters).filter(|leaves| agreed(leaves, deeper, seen));
    ayes.count() >= threshold
}

fn name(stem: &str, path: &[usize], core: &[usize]) -> String {
    path.iter().fold(stem.to_owned(), |name, &member| format!("{name}_{}", core[member]))
}
