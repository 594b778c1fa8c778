//! Reads B-splines in all their STEP forms, with truck-stepio doing the conversion.
//!
//! truck panics on unsorted knots and allocates whatever a multiplicity asks for. So each entity is
//! validated first, and then handed over as a simple entity in a truck table of its own.

use glam::DVec4;
use truck_stepio::r#in::alias as truck;
use truck_stepio::r#in::ruststep::ast::{EntityInstance, Name, Parameter, Record};
use truck_stepio::r#in::ruststep::tables::EntityTable;
use truck_stepio::r#in::{
    CartesianPointHolder, NonRationalBSplineCurveHolder, NonRationalBSplineSurfaceHolder, Table,
};

use super::units::Units;
use crate::solid::{Knots, SplineCurve, SplineSurface};
use crate::step::fault::Fault;
use crate::step::syntax::{Entity, Fields};

/// The weights that rational splines can be evaluated with. Homogeneous points are divided by them.
const USABLE_WEIGHTS: std::ops::Range<f64> = 1e-12..1e12;

const CURVES: [&str; 4] =
    ["B_SPLINE_CURVE_WITH_KNOTS", "BEZIER_CURVE", "QUASI_UNIFORM_CURVE", "UNIFORM_CURVE"];
const SURFACES: [&str; 4] =
    ["B_SPLINE_SURFACE_WITH_KNOTS", "BEZIER_SURFACE", "QUASI_UNIFORM_SURFACE", "UNIFORM_SURFACE"];

pub fn curve(entity: Entity, units: &Units) -> Result<SplineCurve, Fault> {
    if let Some(fields) = entity.record("POLYLINE") {
        return polyline(entity, fields, units);
    }
    let mut builder = SplineBuilder::new(entity, units, &CURVES, "B_SPLINE_CURVE", 5)?;
    let SplineBuilder { common, specific, .. } = builder;
    let count = common.list(1)?.len();
    let mut parameters = vec![
        builder.degree(0, count)?,
        builder.points(common.list(1)?)?,
        enumeration("UNSPECIFIED"),
        enumeration("F"),
        enumeration("F"),
    ];
    if builder.kind == CURVES[0] {
        parameters.extend(builder.knots(
            specific.list(0)?,
            specific.list(1)?,
            common.number(0)?,
            count,
        )?);
        parameters.push(enumeration("UNSPECIFIED"));
    }
    builder.push(parameters)?;
    let owned = EntityTable::<NonRationalBSplineCurveHolder>::get_owned(&builder.table, 0);
    let spline = truck::BSplineCurve::<truck::Point3>::try_from(
        &owned.map_err(|e| entity.malformed(e.to_string()))?,
    )
    .map_err(|error| entity.malformed(error.to_string()))?;
    let weights =
        entity.record("RATIONAL_B_SPLINE_CURVE").map(|fields| fields.list(0)).transpose()?;
    let controls = homogeneous(entity, spline.control_points(), weights)?;
    Ok(SplineCurve { knots: checked_knots(entity, spline.knot_vec(), count)?, controls })
}

/// Converts a polyline to a spline of degree 1.
fn polyline(entity: Entity, fields: Fields, units: &Units) -> Result<SplineCurve, Fault> {
    let points =
        fields.list(1)?.each(|list, index| Ok(units.point(list.entity(index)?)?.extend(1.0)))?;
    let last = points.len().saturating_sub(1);
    let knots = (0..points.len() + 2).map(|i| i.saturating_sub(1).min(last) as f64).collect();
    let knots =
        Knots::new(knots, points.len()).ok_or_else(|| entity.malformed("it has too few points"))?;
    Ok(SplineCurve { knots, controls: points })
}

pub fn surface(entity: Entity, units: &Units) -> Result<SplineSurface, Fault> {
    let mut builder = SplineBuilder::new(entity, units, &SURFACES, "B_SPLINE_SURFACE", 7)?;
    let SplineBuilder { common, specific, .. } = builder;
    let rows = common.list(2)?.each(Fields::list)?;
    let counts = [rows.len(), rows.first().map_or(0, |row| row.len())];
    let mut parameters = vec![builder.degree(0, counts[0])?, builder.degree(1, counts[1])?];
    parameters.push(Parameter::List(
        rows.into_iter().map(|row| builder.points(row)).collect::<Result<_, _>>()?,
    ));
    parameters.extend(["UNSPECIFIED", "F", "F", "F"].map(enumeration));
    if builder.kind == SURFACES[0] {
        let [u_multiplicities, u_knots] =
            builder.knots(specific.list(0)?, specific.list(2)?, common.number(0)?, counts[0])?;
        let [v_multiplicities, v_knots] =
            builder.knots(specific.list(1)?, specific.list(3)?, common.number(1)?, counts[1])?;
        parameters.extend([
            u_multiplicities,
            v_multiplicities,
            u_knots,
            v_knots,
            enumeration("UNSPECIFIED"),
        ]);
    }
    builder.push(parameters)?;
    let owned = EntityTable::<NonRationalBSplineSurfaceHolder>::get_owned(&builder.table, 0);
    let spline = truck::BSplineSurface::<truck::Point3>::try_from(
        &owned.map_err(|e| entity.malformed(e.to_string()))?,
    )
    .map_err(|error| entity.malformed(error.to_string()))?;
    let weights =
        entity.record("RATIONAL_B_SPLINE_SURFACE").map(|fields| fields.list(0)).transpose()?;
    let rows = spline.control_points().iter().enumerate();
    let controls =
        rows.map(|(i, row)| homogeneous(entity, row, weights.map(|all| all.list(i)).transpose()?));
    Ok(SplineSurface {
        knots: [
            checked_knots(entity, spline.uknot_vec(), counts[0])?,
            checked_knots(entity, spline.vknot_vec(), counts[1])?,
        ],
        controls: controls.collect::<Result<_, _>>()?,
    })
}

/// Validates one spline entity and rebuilds it in a truck table.
struct SplineBuilder<'a> {
    entity: Entity<'a>,
    units: &'a Units,
    kind: &'static str,
    /// The attributes that every form has, from the degree on.
    common: Fields<'a>,
    /// The attributes that only this form has, such as its knots.
    specific: Fields<'a>,
    table: Table,
}

impl<'a> SplineBuilder<'a> {
    /// `forms` are the accepted types. `base` is their supertype, which has `common_count` attributes.
    fn new(
        entity: Entity<'a>,
        units: &'a Units,
        forms: &[&'static str],
        base: &str,
        common_count: usize,
    ) -> Result<Self, Fault> {
        let form = forms.iter().find_map(|&kind| Some((kind, entity.record(kind)?)));
        let wanted = if base.ends_with("CURVE") { "a curve" } else { "a surface" };
        let (kind, fields) = form.ok_or_else(|| entity.wrong_kind(wanted))?;
        let (common, specific) = entity
            .record(base)
            .map_or((fields.skip(1), fields.skip(1 + common_count)), |base| (base, fields));
        Ok(Self { entity, units, kind, common, specific, table: Table::default() })
    }

    /// Reads a degree, and checks it against the number of control points.
    fn degree(&self, index: usize, count: usize) -> Result<Parameter, Fault> {
        let degree = self.common.number(index)?;
        let is_valid = degree >= 1.0
            && degree < count as f64
            && (!self.kind.starts_with("BEZIER") || degree as usize + 1 == count);
        if is_valid {
            Ok(Parameter::Integer(degree as i64))
        } else {
            Err(self.entity.malformed("its degree does not suit its points"))
        }
    }

    /// Adds control points to the table, and returns a list of references to them.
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

    /// Validates a knot vector, and returns its multiplicities and its knots, scaled to run from 0 to 1.
    fn knots(
        &self,
        multiplicities: Fields,
        knots: Fields,
        degree: f64,
        count: usize,
    ) -> Result<[Parameter; 2], Fault> {
        let (multiplicities, knots) =
            (multiplicities.each(Fields::number)?, knots.each(Fields::number)?);
        let are_whole = multiplicities
            .iter()
            .all(|&multiplicity| multiplicity >= 1.0 && multiplicity.fract() == 0.0);
        let has_right_total = multiplicities.iter().sum::<f64>() == count as f64 + degree + 1.0;
        let length = knots.last().zip(knots.first()).map_or(0.0, |(last, first)| last - first);
        if !(are_whole
            && has_right_total
            && multiplicities.len() == knots.len()
            && knots.is_sorted()
            && length.is_normal())
        {
            return Err(self.entity.malformed("its knots do not suit its points"));
        }
        // truck refuses a short parameter range, and nothing here depends on the range.
        let scaled = knots.iter().map(|knot| Parameter::Real((knot - knots[0]) / length));
        let multiplicities =
            multiplicities.into_iter().map(|multiplicity| Parameter::Integer(multiplicity as i64));
        Ok([Parameter::List(multiplicities.collect()), Parameter::List(scaled.collect())])
    }

    /// Adds the spline itself to the table, as entity 0.
    fn push(&mut self, mut parameters: Vec<Parameter>) -> Result<(), Fault> {
        parameters.insert(0, Parameter::String(String::new()));
        let record = Record { name: self.kind.to_owned(), parameter: Parameter::List(parameters) };
        let pushed = self.table.push_instance(&EntityInstance::Simple { id: 0, record });
        pushed.map_err(|error| self.entity.malformed(error.to_string()))
    }
}

fn enumeration(enumeration: &str) -> Parameter {
    Parameter::Enumeration(enumeration.to_owned())
}

fn checked_knots(entity: Entity, knots: &truck::KnotVec, count: usize) -> Result<Knots, Fault> {
    Knots::new(knots.to_vec(), count)
        .ok_or_else(|| entity.malformed("its knots or its degree are not usable"))
}

/// Returns the control points in homogeneous coordinates. Without `weights`, every weight is 1.
fn homogeneous(
    entity: Entity,
    points: &[truck::Point3],
    weights: Option<Fields>,
) -> Result<Vec<DVec4>, Fault> {
    let mut controls = Vec::with_capacity(points.len());
    for (i, point) in points.iter().enumerate() {
        let weight = weights.map_or(Ok(1.0), |weights| weights.number(i))?;
        if !USABLE_WEIGHTS.contains(&weight) {
            return Err(entity.malformed("a weight is not usable"));
        }
        controls.push(DVec4::new(point.x, point.y, point.z, 1.0) * weight);
    }
    Ok(controls)
}
