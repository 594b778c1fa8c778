//! The units into which the search divides the work.

use super::assignment::sorted_once;
use super::setup::Group;
use super::work::Zone;

/// Work whose ways depend on each other, and on the rest of the batch only through the set.
#[derive(Clone)]
pub struct Block<'a> {
    pub groups: &'a [Group],
    /// Every tool that could take part, in rising order.
    pub tools: Vec<usize>,
    /// The minutes that each tool adds by being used here at all.
    pub tool_change: f64,
    /// The most tools that it may use, if tools are swapped between setups.
    pub slots: Option<usize>,
}

impl<'a> Block<'a> {
    pub fn new(groups: &'a [Group], tool_change: f64, slots: Option<usize>) -> Self {
        let zones = groups.iter().flat_map(Group::zones);
        let tools = sorted_once(zones.flat_map(|zone| zone.tools.iter().copied()));
        Self { groups, tools, tool_change, slots }
    }

    /// A block for each group, which is right where tools cost nothing once they are in the set.
    pub fn for_each(groups: &'a [Group]) -> impl Iterator<Item = Self> {
        groups.chunks(1).map(|group| Self::new(group, 0.0, None))
    }

    /// Its only zone, if it is one piece of work that the tools of the set share by their rates.
    pub fn shared_zone(&self) -> Option<&Zone> {
        match self.groups {
            [group] if !self.chooses_tools() => group.independent_work()?.shared_zone(),
            _ => None,
        }
    }

    pub fn has_needs(&self) -> bool {
        self.groups.iter().any(|group| group.independent_work().is_none())
    }

    /// Whether it has to choose which tools of the set it uses.
    pub fn chooses_tools(&self) -> bool {
        self.tool_change > 0.0 || self.slots.is_some()
    }

    fn zones(&self) -> impl Iterator<Item = &Zone> {
        self.groups.iter().flat_map(Group::zones)
    }

    /// The tools that may make it take longer by being in the set. Only the paper's rule does that.
    pub fn tools_that_add_work(&self) -> Vec<usize> {
        let adding = sorted_once(self.zones().flat_map(Zone::tools_that_add_work).copied());
        if self.chooses_tools() || adding.is_empty() {
            return Vec::new();
        }
        // Where work has needs, any tool might let another one take on more.
        if self.has_needs() { self.tools.clone() } else { adding }
    }

    /// No ways take more minutes than this.
    pub fn longest_time(&self) -> f64 {
        self.tool_change * self.tools.len() as f64
            + self.zones().map(Zone::longest_time).sum::<f64>()
    }
}
