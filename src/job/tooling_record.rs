//! The fields of the job file for machines, holders and the forms of tools. The window's preferences
//! keep machines in the same form.

use serde::{Deserialize, Serialize};

use crate::cutter::{Assembly, Segment, ToolKind};
use crate::toolpath::Machine;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MachineRecord {
    pub name: String,
    rapid: f64,
    acceleration: f64,
    corner_tolerance: f64,
    clearance: f64,
    tool_change: f64,
    slot_feed: f64,
    ramp_angle: f64,
}

impl From<Machine> for MachineRecord {
    fn from(machine: Machine) -> Self {
        let Machine {
            name,
            rapid,
            acceleration,
            corner_tolerance,
            clearance,
            tool_change,
            slot_feed,
            ramp_angle,
        } = machine;
        Self {
            name,
            rapid,
            acceleration,
            corner_tolerance,
            clearance,
            tool_change,
            slot_feed,
            ramp_angle,
        }
    }
}

impl From<MachineRecord> for Machine {
    fn from(record: MachineRecord) -> Self {
        let MachineRecord {
            name,
            rapid,
            acceleration,
            corner_tolerance,
            clearance,
            tool_change,
            slot_feed,
            ramp_angle,
        } = record;
        Self {
            name,
            rapid,
            acceleration,
            corner_tolerance,
            clearance,
            tool_change,
            slot_feed,
            ramp_angle,
        }
    }
}

/// Each segment is its height, and its lower and upper diameter.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AssemblyRecord {
    stickout: f64,
    shank: Vec<[f64; 3]>,
    holder: Vec<[f64; 3]>,
}

impl From<&Assembly> for AssemblyRecord {
    fn from(assembly: &Assembly) -> Self {
        let sizes = |one: &Segment| [one.height, one.lower_diameter, one.upper_diameter];
        let [shank, holder] =
            [&assembly.shank, &assembly.holder].map(|all| all.iter().map(sizes).collect());
        Self { stickout: assembly.stickout, shank, holder }
    }
}

impl From<AssemblyRecord> for Assembly {
    fn from(record: AssemblyRecord) -> Self {
        let segment = |[height, lower_diameter, upper_diameter]: [f64; 3]| Segment {
            height,
            lower_diameter,
            upper_diameter,
        };
        let [shank, holder] =
            [record.shank, record.holder].map(|all| all.into_iter().map(segment).collect());
        Self { stickout: record.stickout, shank, holder }
    }
}

/// From version 6. A flat end mill has none.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum FormRecord {
    BullNose { corner_radius: f64 },
    Ball,
    Drill,
    Countersink { angle: f64 },
    ChamferMill { angle: f64 },
}

impl FormRecord {
    pub fn of(form: ToolKind) -> Option<Self> {
        Some(match form {
            ToolKind::Flat => return None,
            ToolKind::BullNose(corner_radius) => Self::BullNose { corner_radius },
            ToolKind::Ball => Self::Ball,
            ToolKind::Drill => Self::Drill,
            ToolKind::Countersink(angle) => Self::Countersink { angle },
            ToolKind::ChamferMill(angle) => Self::ChamferMill { angle },
        })
    }

    pub fn form(self) -> ToolKind {
        match self {
            Self::BullNose { corner_radius } => ToolKind::BullNose(corner_radius),
            Self::Ball => ToolKind::Ball,
            Self::Drill => ToolKind::Drill,
            Self::Countersink { angle } => ToolKind::Countersink(angle),
            Self::ChamferMill { angle } => ToolKind::ChamferMill(angle),
        }
    }
}
