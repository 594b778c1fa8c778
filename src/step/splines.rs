//! B-splines in all their STEP forms, converted by truck-stepio.
//!
//! The library panics on unsorted knots and allocates whatever a multiplicity asks for, so each
//! entity is checked first and handed over in its simple form, in a table of its own.

use glam::DVec4;
use truck_stepio::r#in::alias as truck;
use truck_stepio::r#in::ruststep::ast::{EntityInstance, Name, Parameter, Record};
use truck_stepio::r#in::ruststep::tables::EntityTable;
use truck_stepio::r#in::{
    CartesianPointHolder, NonRationalBSplineCurveHolder, NonRationalBSplineSurfaceHolder, Table,
};

use super::entity::{Entity, Fields};
use super::fault::{Fault, LARGEST};
use super::units::Units;
use crate::geometry::Point3;
use crate::solid::{Frame, Knots, SplineCurve, SplineSurface};

const CURVES: [&str; 4] =
    ["B_SPLINE_CURVE_WITH_KNOTS", "BEZIER_CURVE", "QUASI_UNIFORM_CURVE", "UNIFORM_CURVE"];
const SURFACES: [&str; 4] =
    ["B_SPLINE_SURFACE_WITH_KNOTS", "BEZIER_SURFACE", "QUASI_UNIFORM_SURFACE", "UNIFORM_SURFACE"];

pub fn curve(entity: Entity, units: &Units) -> Result<SplineCurve, Fault> {
    if let Some(polyline) = entity.record("POLYLINE") {
        let points =
            polyline.list(1)?.each(|list, at| Ok(units.point(list.entity(at)?)?.extend(1.0)))?;
        let last = points.len().saturating_sub(1);
        let knots = (0..points.len() + 2).map(|i| i.saturating_sub(1).min(last) as f64).collect();
        let knots = Knots::new(knots, points.len())
            .ok_or_else(|| entity.malformed("it has too few points"))?;
        return Ok(SplineCurve { knots, controls: points });
    }
    let mut feed = Feed::new(entity, units, &CURVES, "B_SPLINE_CURVE", 5)?;
    let (common, own) = (feed.common, feed.own);
    let count = common.list(1)?.len();
    let mut parameters = vec![
        feed.degree(0, count)?,
        feed.points(common.list(1)?)?,
        word("UNSPECIFIED"),
        word("F"),
        word("F"),
    ];
    if feed.kind == CURVES[0] {
        parameters.extend(feed.knots(own.list(0)?, own.list(1)?, common.number(0)?, count)?);
        parameters.push(word("UNSPECIFIED"));
    }
    feed.push(parameters)?;
    let owned = EntityTable::<NonRationalBSplineCurveHolder>::get_owned(&feed.table, 0);
    let spline = truck::BSplineCurve::<truck::Point3>::try_from(
        &owned.map_err(|e| entity.malformed(e.to_string()))?,
    )
    .map_err(|error| entity.malformed(error.to_string()))?;
    let weights =
        entity.record("RATIONAL_B_SPLINE_CURVE").map(|fields| fields.list(0)).transpose()?;
    let controls = weighted(entity, spline.control_points(), weights)?;
    Ok(SplineCurve { knots: checked(entity, spline.knot_vec(), count)?, controls })
}

pub fn surface(entity: Entity, units: &Units) -> Result<SplineSurface, Fault> {
    let mut feed = Feed::new(entity, units, &SURFACES, "B_SPLINE_SURFACE", 7)?;
    let (common, own) = (feed.common, feed.own);
    let rows = common.list(2)?.each(Fields::list)?;
    let counts = [rows.len(), rows.first().map_or(0, |row| row.len())];
    let mut parameters = vec![feed.degree(0, counts[0])?, feed.degree(1, counts[1])?];
    parameters.push(Parameter::List(
        rows.into_iter().map(|row| feed.points(row)).collect::<Result<_, _>>()?,
    ));
    parameters.extend(["UNSPECIFIED", "F", "F", "F"].map(word));
    if feed.kind == SURFACES[0] {
        let [u_repeats, u_knots] =
            feed.knots(own.list(0)?, own.list(2)?, common.number(0)?, counts[0])?;
        let [v_repeats, v_knots] =
            feed.knots(own.list(1)?, own.list(3)?, common.number(1)?, counts[1])?;
        parameters.extend([u_repeats, v_repeats, u_knots, v_knots, word("UNSPECIFIED")]);
    }
    feed.push(parameters)?;
    let owned = EntityTable::<NonRationalBSplineSurfaceHolder>::get_owned(&feed.table, 0);
    let spline = truck::BSplineSurface::<truck::Point3>::try_from(
        &owned.map_err(|e| entity.malformed(e.to_string()))?,
    )
    .map_err(|error| entity.malformed(error.to_string()))?;
    let weights =
        entity.record("RATIONAL_B_SPLINE_SURFACE").map(|fields| fields.list(0)).transpose()?;
    let rows = spline.control_points().iter().enumerate();
    let controls =
        rows.map(|(i, row)| weighted(entity, row, weights.map(|all| all.list(i)).transpose()?));
    Ok(SplineSurface {
        knots: [
            checked(entity, spline.uknot_vec(), counts[0])?,
            checked(entity, spline.vknot_vec(), counts[1])?,
        ],
        controls: controls.collect::<Result<_, _>>()?,
    })
}

/// One spline on its way into the library.
struct Feed<'a> {
    entity: Entity<'a>,
    units: &'a Units,
    kind: &'static str,
    /// The attributes that every form has, from the degree on.
    common: Fields<'a>,
    /// Those of this form alone.
    own: Fields<'a>,
    table: Table,
}

impl<'a> Feed<'a> {
    fn new(
        entity: Entity<'a>,
        units: &'a Units,
        forms: &[&'static str],
        base: &str,
        shared: usize,
    ) -> Result<Self, Fault> {
        let form = forms.iter().find_map(|&kind| Some((kind, entity.record(kind)?)));
        let wanted = if base.ends_with("CURVE") { "a curve" } else { "a surface" };
        let (kind, fields) = form.ok_or_else(|| entity.wrong_kind(wanted))?;
        let (common, own) = entity
            .record(base)
            .map_or((fields.from(1), fields.from(1 + shared)), |base| (base, fields));
        Ok(Self { entity, units, kind, common, own, table: Table::default() })
    }

    fn degree(&self, at: usize, count: usize) -> Result<Parameter, Fault> {
        let degree = self.common.number(at)?;
        let suits = degree >= 1.0
            && degree < count as f64
            && (!self.kind.starts_with("BEZIER") || degree as usize + 1 == count);
        if suits {
            Ok(Parameter::Integer(degree as i64))
        } else {
            Err(self.entity.malformed("its degree does not suit its points"))
        }
    }

    fn points(&mut self, list: Fields) -> Result<Parameter, Fault> {
        let mut references = Vec::new();
        for point in list.each(Fields::entity)? {
            let id = self.table.cartesian_point.len() as u64 + 1;
            let coordinates = self.units.point(point)?.to_array().into();
            self.table
                .cartesian_point
                .insert(id, CartesianPointHolder { label: String::new(), coordinates });
            references.push(Parameter::Ref(Name::Entity(id)));
        }
        Ok(Parameter::List(references))
    }

    fn knots(
        &self,
        repeats: Fields,
        knots: Fields,
        degree: f64,
        count: usize,
    ) -> Result<[Parameter; 2], Fault> {
        let (repeats, knots) = (repeats.each(Fields::number)?, knots.each(Fields::number)?);
        let whole = repeats.iter().all(|&repeat| repeat >= 1.0 && repeat.fract() == 0.0);
        let total = repeats.iter().sum::<f64>() == count as f64 + degree + 1.0;
        let length = knots.last().zip(knots.first()).map_or(0.0, |(last, first)| last - first);
        if !(whole
            && total
            && repeats.len() == knots.len()
            && knots.is_sorted()
            && length.is_normal())
        {
            return Err(self.entity.malformed("its knots do not suit its points"));
        }
        // The library refuses a short range of parameters, and nothing depends on the range.
        let scaled = knots.iter().map(|knot| Parameter::Real((knot - knots[0]) / length));
        let repeats = repeats.into_iter().map(|repeat| Parameter::Integer(repeat as i64));
        Ok([Parameter::List(repeats.collect()), Parameter::List(scaled.collect())])
    }

    fn push(&mut self, mut parameters: Vec<Parameter>) -> Result<(), Fault> {
        parameters.insert(0, Parameter::String(String::new()));
        let record = Record { name: self.kind.to_owned(), parameter: Parameter::List(parameters) };
        let pushed = self.table.push_instance(&EntityInstance::Simple { id: 0, record });
        pushed.map_err(|error| self.entity.malformed(error.to_string()))
    }
}

fn word(word: &str) -> Parameter {
    Parameter::Enumeration(word.to_owned())
}

fn checked(entity: Entity, knots: &truck::KnotVec, count: usize) -> Result<Knots, Fault> {
    Knots::new(knots.to_vec(), count)
        .ok_or_else(|| entity.malformed("its knots or its degree are not usable"))
}

fn weighted(
    entity: Entity,
    points: &[truck::Point3],
    weights: Option<Fields>,
) -> Result<Vec<DVec4>, Fault> {
    let control = |(i, point): (usize, &truck::Point3)| {
        let weight = weights.map_or(Ok(1.0), |weights| weights.number(i))?;
        let usable = (1e-12..1e12).contains(&weight);
        let control = DVec4::new(point.x, point.y, point.z, 1.0) * weight;
        if usable { Ok(control) } else { Err(entity.malformed("a weight is not usable")) }
    };
    points.iter().enumerate().map(control).collect()
}

/// A hyperbola's branch as a spline, long enough for any part.
pub fn hyperbola(frame: &Frame, a: f64, b: f64) -> Option<SplineCurve> {
    const STEP: f64 = 0.5;
    let spans = ((2.0 * LARGEST / a.max(b)).asinh() / STEP).ceil() as i32;
    open_conic(
        frame,
        (-2 * spans..=2 * spans).map(|i| {
            let (t, weight) =
                (f64::from(i) * STEP / 2.0, if i % 2 == 0 { 1.0 } else { (STEP / 2.0).cosh() });
            (Point3::new(a * t.cosh(), b * t.sinh(), 0.0) / weight, weight)
        }),
    )
}

/// A parabola as a spline, long enough for any part.
pub fn parabola(frame: &Frame, focus: f64) -> Option<SplineCurve> {
    let ends: Vec<f64> = (-24..=24).map(|i| (f64::from(i) / 2.0).sinh()).collect();
    let pairs =
        ends.windows(2).flat_map(|t| [(t[0], t[0]), (t[0], t[1])]).chain([(ends[48], ends[48])]);
    open_conic(frame, pairs.map(|(s, t)| (Point3::new(s * t, s + t, 0.0) * focus, 1.0)))
}

/// Quadratic pieces end to end.
fn open_conic(frame: &Frame, controls: impl Iterator<Item = (Point3, f64)>) -> Option<SplineCurve> {
    let controls: Vec<_> =
        controls.map(|(point, weight)| frame.world(point).extend(1.0) * weight).collect();
    let pieces = controls.len() / 2;
    let knots =
        (0..controls.len() + 3).map(|i| (i.saturating_sub(1) / 2).min(pieces) as f64).collect();
    Some(SplineCurve { knots: Knots::new(knots, controls.len())?, controls })
}
