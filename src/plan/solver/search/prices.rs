//! Divides the cost of a tool among the work that could use it.
//!
//! The loading time is divided among the blocks. Each block adds its tool change, and divides the sum
//! among its pieces of work. Each piece divides its share among its zones, and among the pieces that
//! can use the tool only if it does.

use std::ops::Range;

/// A state that a tool has in some graph.
#[derive(Clone, Copy)]
pub struct Use {
    pub graph: usize,
    pub state: usize,
}

/// The piece of work that a state belongs to.
#[derive(Clone, Copy)]
pub struct Place {
    pub block: usize,
    pub tool_change: f64,
    /// Pieces of work are numbered through all blocks.
    pub work: usize,
    /// An earlier piece that must use the tool if this one does.
    pub provider: Option<usize>,
}

/// A block or a piece of work that could use a tool. They form a tree, whose root is the whole batch.
#[derive(Clone, Default)]
struct User {
    /// That of the block, or that of the piece of work.
    number: usize,
    /// The minutes that it adds by using the tool at all.
    tool_change: f64,
    /// The range of the tool's states that are in its own zones.
    states: Range<usize>,
    /// The last of the users that can use the tool only if this one does, or 0 if there is none.
    last_dependent: usize,
    /// The one before it among the dependents of the same user, or 0.
    previous: usize,
}

/// All states of one tool, and the tree of their users.
#[derive(Clone)]
pub struct Uses {
    pub states: Vec<Use>,
    /// The root comes first, and each user comes before its dependents.
    users: Vec<User>,
    /// The index of the last block among the users, and its number.
    block: Option<(usize, usize)>,
}

impl Default for Uses {
    fn default() -> Self {
        Self { states: Vec::new(), users: vec![User::default()], block: None }
    }
}

impl Uses {
    /// States must be added in the order of their pieces of work.
    pub fn push(&mut self, state: Use, place: Place) {
        let block = match self.block {
            Some((index, number)) if number == place.block => index,
            // Without a tool change, the pieces of work of a block have nothing in common.
            _ if place.tool_change == 0.0 => 0,
            _ => self.add_user(
                0,
                User { number: place.work, tool_change: place.tool_change, ..User::default() },
            ),
        };
        self.block = Some((block, place.block));
        let is_new = self
            .users
            .last()
            .is_none_or(|last| last.states.is_empty() || last.number != place.work);
        if is_new {
            let provider = place.provider.and_then(|number| self.find_work(number));
            let states = self.states.len()..self.states.len();
            self.add_user(
                provider.unwrap_or(block),
                User { number: place.work, states, ..User::default() },
            );
        }
        self.states.push(state);
        let last = self.users.len() - 1;
        self.users[last].states.end = self.states.len();
    }

    fn add_user(&mut self, parent: usize, user: User) -> usize {
        let index = self.users.len();
        let previous = std::mem::replace(&mut self.users[parent].last_dependent, index);
        self.users.push(User { previous, ..user });
        index
    }

    fn find_work(&self, number: usize) -> Option<usize> {
        let index = self.users.partition_point(|user| user.number <= number) - 1;
        Some(index).filter(|&index| index > 0 && self.users[index].number == number)
    }

    fn dependents(&self, user: usize) -> impl Iterator<Item = usize> {
        let first = Some(self.users[user].last_dependent);
        std::iter::successors(first, |&index| Some(self.users[index].previous))
            .take_while(|&index| index > 0)
    }
}

/// The minutes that one tool would save, and then the prices that it is given. It is kept from one
/// tool to the next to save allocations.
#[derive(Default)]
pub struct Gains {
    /// The gain of each of the tool's states.
    pub by_state: Vec<f64>,
    /// The price of each of the tool's states.
    pub prices: Vec<f64>,
    /// The gain of each user, together with its dependents.
    by_user: Vec<f64>,
    /// The minutes that each user is charged, together with its dependents.
    shares: Vec<f64>,
    scratch: Vec<f64>,
}

impl Gains {
    /// Sums `by_state`. Returns the minutes that the tool would save in the whole batch, after tool
    /// changes and before its loading.
    pub fn sum(&mut self, uses: &Uses) -> f64 {
        self.by_user.resize(uses.users.len(), 0.0);
        for (index, user) in uses.users.iter().enumerate().rev() {
            let (mut sum, mut most) = (0.0, f64::NEG_INFINITY);
            for gain in uses.dependents(index).map(|dependent| self.by_user[dependent]) {
                sum += gain.max(0.0);
                most = most.max(gain);
            }
            self.by_user[index] = if user.states.is_empty() {
                // A block that gains nothing is as far from using the tool as its nearest piece is.
                sum + most.min(0.0) - user.tool_change
            } else {
                sum + self.by_state[user.states.clone()].iter().sum::<f64>()
            };
        }
        self.by_user[0].max(0.0)
    }

    /// Sets prices that add up to the `loading_time` and the tool changes. They leave all users of the
    /// tool equally near to the point where the tool pays, which gives the highest bound.
    pub fn set_prices(&mut self, uses: &Uses, loading_time: f64) {
        self.prices.clear();
        self.shares.resize(uses.users.len(), 0.0);
        self.shares[0] = loading_time;
        for (index, user) in uses.users.iter().enumerate() {
            let share = self.shares[index] + user.tool_change;
            if user.states.len() == 1 && user.last_dependent == 0 {
                self.prices.push(share);
                continue;
            }
            let own = &self.by_state[user.states.clone()];
            self.scratch.clear();
            self.scratch.extend(uses.dependents(index).map(|dependent| self.by_user[dependent]));
            let margin = common_margin(own, &mut self.scratch, share);
            // A run uses a tool in all its zones or in none, so a zone's price may be negative.
            self.prices.extend(own.iter().map(|gain| gain - margin));
            for dependent in uses.dependents(index) {
                self.shares[dependent] = (self.by_user[dependent] - margin).max(0.0);
            }
        }
    }
}

/// The number to take off each gain, so that what is left adds up to `total`. What is left of the
/// `own` gains counts in full, and what is left of the `others` only where it is positive.
fn common_margin(own: &[f64], others: &mut Vec<f64>, total: f64) -> f64 {
    let own_sum: f64 = own.iter().sum();
    let mut margin = match own {
        [] => others.iter().copied().fold(f64::NEG_INFINITY, f64::max) - total,
        _ => (own_sum - total) / own.len() as f64,
    };
    let mut count = 0;
    loop {
        others.retain(|&gain| gain > margin);
        if others.len() == count || others.is_empty() {
            return margin;
        }
        count = others.len();
        margin = (own_sum + others.iter().sum::<f64>() - total) / (own.len() + count) as f64;
    }
}
