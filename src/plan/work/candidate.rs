//! The tools that a plan may choose from.

use crate::cutter::Cutter;
use crate::plan::{ByCutter, CutterId};

/// Where a tool comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ToolSource {
    /// This end mill of the tool list.
    EndMill(CutterId),
    /// The drill or finishing tool of the tool list that has this index among those tools.
    Listed(usize),
    /// The tool list has nothing suitable, so a typical tool stands in.
    Typical,
}

impl ToolSource {
    pub fn end_mill(self) -> Option<CutterId> {
        match self {
            Self::EndMill(id) => Some(id),
            Self::Listed(_) | Self::Typical => None,
        }
    }
}

/// A tool that a plan may load.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub cutter: Cutter,
    pub source: ToolSource,
}

impl Candidate {
    pub fn typical(cutter: Cutter) -> Self {
        Self { cutter, source: ToolSource::Typical }
    }

    /// One for each end mill of a list, at the index of its id.
    pub fn end_mills(cutters: &ByCutter<Cutter>) -> Vec<Self> {
        let cutters = cutters.iter_enumerated();
        cutters
            .map(|(id, cutter)| Self { cutter: cutter.clone(), source: ToolSource::EndMill(id) })
            .collect()
    }

    /// Whether it is this tool, even if one of the two is forced in or out.
    pub fn is(&self, cutter: &Cutter, source: ToolSource) -> bool {
        (self.source, self.cutter.kind, self.cutter.diameter)
            == (source, cutter.kind, cutter.diameter)
    }

    /// Its id in the tool list, if it is an end mill.
    pub fn end_mill(&self) -> Option<CutterId> {
        self.source.end_mill()
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.is(&other.cutter, other.source)
    }
}
