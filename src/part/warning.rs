//! What a plan leaves out, in a machinist's words.

use crate::geometry::Point3;
use crate::text::Unit;

/// A kind of shape that flat end mills do not make from the planned side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum WarningKind {
    /// The slicer's check on itself failed.
    Untraced,
    Turned,
    Freeform,
    Underside,
    Undercut,
    SideHole,
    Countersink,
    DrillPoint,
    Chamfer,
    Fillet,
    Draft,
    Slope,
    Curved,
}

impl WarningKind {
    /// The name of one, which is also its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Untraced => "untraced point",
            Self::Turned => "turned part",
            Self::Freeform => "freeform part",
            Self::Underside => "underside feature",
            Self::Undercut => "undercut",
            Self::SideHole => "side hole",
            Self::Countersink => "countersink",
            Self::DrillPoint => "drill point",
            Self::Chamfer => "chamfer",
            Self::Fillet => "fillet",
            Self::Draft => "drafted wall",
            Self::Slope => "sloped face",
            Self::Curved => "curved face",
        }
    }

    fn consequence(self) -> &'static str {
        match self {
            Self::Untraced => {
                "where the outline could not be followed, so areas there are not reliable"
            }
            Self::Underside => "not planned without a second setup (flip the part)",
            Self::Undercut => "out of an end mill's reach",
            Self::SideHole => "to be made from another direction",
            Self::Countersink | Self::DrillPoint => "left to a drill or countersink",
            Self::Chamfer => "left to a chamfer mill",
            Self::Fillet => "left to a radius or ball cutter",
            _ => "that flat end mills can only rough",
        }
    }
}

/// All of one kind on one part.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    /// What they are.
    pub kind: WarningKind,
    /// Where each one is, in the file's coordinates.
    pub places: Vec<Point3>,
    /// The solid's faces that make them.
    pub faces: Vec<usize>,
    /// How many of those each place has, in their order.
    pub face_counts: Vec<usize>,
    /// The mm³ of one piece that stay on their account, where that can be told.
    pub volume: Option<f64>,
}

impl Warning {
    /// A warning, if there is any place to warn of.
    pub(super) fn at(kind: WarningKind, places: Vec<Point3>) -> Option<Self> {
        (!places.is_empty()).then_some(Self {
            kind,
            places,
            faces: Vec::new(),
            face_counts: Vec::new(),
            volume: None,
        })
    }

    /// Without the places whose faces are all made; `None` if that leaves none.
    pub fn without(&self, is_made: impl Fn(usize) -> bool) -> Option<Self> {
        if self.faces.is_empty() {
            return Some(self.clone());
        }
        let (mut rest, mut faces) = (
            Self { places: Vec::new(), faces: Vec::new(), face_counts: Vec::new(), ..*self },
            &self.faces[..],
        );
        for (&place, &count) in self.places.iter().zip(&self.face_counts) {
            let own = &faces[..count];
            faces = &faces[count..];
            if !own.iter().all(|&face| is_made(face)) {
                rest.places.push(place);
                rest.faces.extend(own);
                rest.face_counts.push(count);
            }
        }
        (!rest.places.is_empty()).then_some(rest)
    }

    /// Kind and count: "3 chamfers".
    pub fn headline(&self) -> String {
        match self.kind {
            WarningKind::Turned => "A turned part".to_owned(),
            WarningKind::Freeform => "A freeform part".to_owned(),
            kind => crate::text::counted(self.places.len(), kind.name()),
        }
    }

    /// Kind, count, consequence and the first few places.
    pub fn sentence(&self, unit: Unit) -> String {
        const SHOWN: usize = 3;
        let headline = self.headline();
        let place = |place: &Point3| {
            format!(
                "({})",
                place.to_array().map(|x| unit.number((x * 10.0).round() / 10.0)).join(", ")
            )
        };
        let mut places = self.places.iter().take(SHOWN).map(place).collect::<Vec<_>>().join(", ");
        if self.places.len() > SHOWN {
            places += &format!(" and {} more", self.places.len() - SHOWN);
        }
        match self.kind {
            WarningKind::Turned => format!(
                "{headline}: it is round about one axis and suits a lathe. The plan mills it from a block."
            ),
            WarningKind::Freeform => format!(
                "{headline}: much of it needs 3D surfacing. The plan only roughs that, in terraces."
            ),
            kind => format!("{headline} {}, at {places}.", kind.consequence()),
        }
    }
}
