//! The tree of products and shapes, with the number of times that each is used.
//!
//! A product and all the shape representations tied to it are one node. Uses are counted through
//! the tree and never unfolded, so a deep assembly costs no more than its entities.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Fields};
use super::exchange::Exchange;
use super::fault::{Fault, MOST_INSTANCES, MOST_NESTING};
use super::kinds::is_body;
use super::units::Units;
use crate::solid::Frame;

/// A product, or a shape that belongs to none.
pub struct Node {
    pub name: String,
    /// Its uses as drawn, and its uses as a mirror image.
    pub hands: [Uses; 2],
    pub is_leaf: bool,
    is_product: bool,
    /// The entity that it was made for, or merged into.
    id: u64,
    merged_into: usize,
}

impl Node {
    /// How often the whole assembly uses it; 0 if it is in no product.
    pub fn count(&self) -> u64 {
        self.hands[0].count + self.hands[1].count
    }
}

#[derive(Clone, Copy)]
pub struct Uses {
    pub count: u64,
    /// Where the first stands.
    pub placement: Frame,
}

impl Uses {
    pub const NONE: Self = Self { count: 0, placement: Frame::WORLD };
}

/// A shape representation.
pub struct Shape<'a> {
    pub id: u64,
    pub node: usize,
    pub items: Vec<Entity<'a>>,
    pub context: Option<Entity<'a>>,
}

#[derive(Default)]
pub struct Products<'a> {
    pub nodes: Vec<Node>,
    pub shapes: Vec<Shape<'a>>,
    places: FxHashMap<u64, usize>,
}

/// One use of a child in a parent.
struct Use {
    parent: usize,
    child: usize,
    placement: Frame,
    /// How many pieces it stands for.
    quantity: u64,
}

fn is_shape(kind: &str) -> bool {
    kind.ends_with("SHAPE_REPRESENTATION") && !kind.starts_with("CONTEXT_DEPENDENT")
}

fn items_of(shape: Entity<'_>) -> Vec<Entity<'_>> {
    let Ok(items) = shape_fields(shape).list(1) else { return Vec::new() };
    (0..items.len()).filter_map(|at| items.entity(at).ok()).collect()
}

/// A representation of any kind may hold a solid. Those for drawings only show one.
fn holds_body(shape: Entity) -> bool {
    let kind = |record: (&str, Fields)| {
        ["PRESENTATION", "CONSTRUCTIVE"]
            .iter()
            .any(|word| record.0.replace("REPRESENTATION", "").contains(word))
    };
    items_of(shape).into_iter().any(is_body) && !shape.records().any(kind)
}

/// The product definition that a property is about, straight or by way of a shape aspect.
fn owner(property: Entity<'_>) -> Option<(Entity<'_>, bool)> {
    let mut subject = property;
    for step in 0..4 {
        subject = subject.main().1.entity(2).ok()?;
        match subject.main().0 {
            "PRODUCT_DEFINITION" | "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                return Some((
                    subject,
                    step == 0 && property.record("PRODUCT_DEFINITION_SHAPE").is_some(),
                ));
            }
            kind if kind.contains("SHAPE") => {}
            _ => return None,
        }
    }
    None
}

/// How many pieces a usage stands for. A length or a mass of something is one piece.
fn quantity(usage: Entity) -> Result<u64, Fault> {
    let Some(fields) = usage.record(QUANTIFIED) else { return Ok(1) };
    let measure = fields.entity(fields.len().saturating_sub(1))?;
    let measure = measure.record("MEASURE_WITH_UNIT").unwrap_or(measure.main().1);
    let is_physical =
        |unit: Entity| unit.record("SI_UNIT").or(unit.record("CONVERSION_BASED_UNIT")).is_some();
    let count = measure.number(0)?;
    match measure.entity(1).is_ok_and(is_physical) {
        true => Ok(1),
        false if count >= 0.0 && count.fract() == 0.0 => Ok((count as u64).min(MOST_INSTANCES + 1)),
        false => Err(usage.malformed(format!("its quantity of {count} is no whole number"))),
    }
}

fn shape_fields(shape: Entity<'_>) -> Fields<'_> {
    shape.record("REPRESENTATION").unwrap_or(shape.main().1)
}

fn frame_in(shape: Entity, placement: Entity) -> Result<Frame, Fault> {
    Units::of(shape_fields(shape).optional(2)?)?.frame(placement)
}

/// The two shapes that a relationship ties together.
fn related(relation: Entity<'_>) -> Result<(Entity<'_>, Entity<'_>), Fault> {
    let fields = relation.record("REPRESENTATION_RELATIONSHIP").unwrap_or(relation.main().1);
    Ok((fields.entity(2)?, fields.entity(3)?))
}

/// Where the first shape of a relationship stands in the second.
fn placement(relation: Entity) -> Result<Frame, Fault> {
    let Some(own) = relation.record(MOVED) else { return Ok(Frame::WORLD) };
    let ((first, second), transform) =
        (related(relation)?, own.entity(own.len().saturating_sub(1))?);
    match transform.record("ITEM_DEFINED_TRANSFORMATION") {
        Some(items) => {
            // The items should come in the order of the shapes, but each shape knows its own.
            let (mut from, mut to) = (items.entity(2)?, items.entity(3)?);
            let [firsts, seconds] = [first, second].map(items_of);
            let lean = |item: Entity| {
                let is_in =
                    |items: &[Entity]| i32::from(items.iter().any(|one| one.id() == item.id()));
                is_in(&firsts) - is_in(&seconds)
            };
            if lean(from) < lean(to) {
                (from, to) = (to, from);
            }
            Ok(frame_in(second, to)?.then(&frame_in(first, from)?.inverse()))
        }
        None => frame_in(second, transform),
    }
}

const QUANTIFIED: &str = "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE";
const MOVED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";

impl<'a> Products<'a> {
    pub fn of(file: &'a Exchange) -> Result<Self, Fault> {
        let of_kind = |wanted: &'static str| file.find(move |kind| kind == wanted);
        let mut products = Self::default();
        // The relationship that places each use of a product.
        let mut placings = FxHashMap::default();
        for link in of_kind("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION") {
            let fields = link.main().1;
            if let Some(usage) = fields.entity(1)?.main().1.optional(2)? {
                placings.insert(usage.id(), fields.entity(0)?);
            }
        }
        let placing_ids: FxHashSet<_> = placings.values().map(|relation| relation.id()).collect();

        let links = ["SHAPE_DEFINITION_REPRESENTATION", "PROPERTY_DEFINITION_REPRESENTATION"];
        for link in file.find(|kind| links.contains(&kind)) {
            let fields = link.main().1;
            let is_shape_link = link.main().0 == links[0];
            let pair =
                fields.optional(0).and_then(|property| Ok(property.zip(fields.optional(1)?)));
            let Some((property, shape)) =
                (if is_shape_link { pair? } else { pair.unwrap_or(None) })
            else {
                continue;
            };
            if let Some((owner, is_own_shape)) = owner(property)
                && ((is_own_shape && is_shape_link) || holds_body(shape))
            {
                let product = products.product(owner);
                products.merge(product, shape);
            }
        }
        let mut usages = Vec::new();
        for usage in
            file.find(|kind| ["NEXT_ASSEMBLY_USAGE_OCCURRENCE", QUANTIFIED].contains(&kind))
        {
            let fields = usage.record("PRODUCT_DEFINITION_RELATIONSHIP").unwrap_or(usage.main().1);
            let pair = [fields.entity(3)?, fields.entity(4)?];
            for product in pair {
                _ = products.product(product);
            }
            usages.push((usage, pair));
        }
        let mut moves = Vec::new();
        for relation in file.find(|kind| {
            ["SHAPE_REPRESENTATION_RELATIONSHIP", "REPRESENTATION_RELATIONSHIP", MOVED]
                .contains(&kind)
        }) {
            let is_plain =
                relation.records().all(|record| record.0 == "REPRESENTATION_RELATIONSHIP");
            let ties_body = |(first, second)| holds_body(first) || holds_body(second);
            if is_plain && !related(relation).is_ok_and(ties_body) {
                continue;
            }
            let (first, second) = related(relation)?;
            if placing_ids.contains(&relation.id()) {
                continue;
            } else if relation.record(MOVED).is_some() {
                moves.push((second, first, placement(relation)?));
            } else {
                // The shapes of an assembly and its component may be tied too, and stay two.
                let nodes = [first, second].map(|shape| products.node(shape));
                let are_products = nodes.iter().all(|&node| products.nodes[node].is_product);
                let is_usage = |(_, pair): &(Entity, [Entity; 2])| {
                    pair.iter().all(|&product| nodes.contains(&products.node(product)))
                };
                if nodes[0] != nodes[1] && !(are_products && usages.iter().any(is_usage)) {
                    products.merge(nodes[0], second);
                }
            }
        }
        for shape in file.find(|kind| kind.ends_with("REPRESENTATION")) {
            if !shape.records().any(|record| is_shape(record.0)) && !holds_body(shape) {
                continue;
            }
            let (node, fields) = (products.node(shape), shape_fields(shape));
            let items: Vec<_> =
                fields.list(1)?.each(Fields::optional)?.into_iter().flatten().collect();
            for mapped in items.iter().filter_map(|item| item.record("MAPPED_ITEM")) {
                let mapped = mapped.from(mapped.len().saturating_sub(2));
                let map = mapped.entity(0)?.main().1;
                let source = map.entity(1)?;
                if source.records().any(|record| is_shape(record.0)) {
                    let placement = frame_in(shape, mapped.entity(1)?)?
                        .then(&frame_in(source, map.entity(0)?)?.inverse());
                    moves.push((shape, source, placement));
                }
            }
            products.shapes.push(Shape {
                id: shape.id(),
                node,
                items,
                context: fields.optional(2)?,
            });
        }

        let mut uses = Vec::new();
        for (usage, pair) in usages {
            let [parent, child] = pair.map(|product| products.node(product));
            let placement = match placings.get(&usage.id()) {
                // Some exporters name the parent's shape first.
                Some(&relation) if products.node(related(relation)?.0) == parent => {
                    placement(relation)?.inverse()
                }
                Some(&relation) => placement(relation)?,
                None => Frame::WORLD,
            };
            uses.push(Use { parent, child, placement, quantity: quantity(usage)? });
        }
        // A shape placed in another may repeat a use that the products already state.
        let mut stated: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (i, used) in uses.iter().enumerate().rev() {
            stated.entry((used.parent, used.child)).or_default().push(i);
        }
        for (parent, child, placement) in moves {
            let (parent, child) = (products.node(parent), products.node(child));
            match stated.get_mut(&(parent, child)).map(Vec::pop) {
                Some(Some(i)) => uses[i].placement = placement,
                Some(None) => {}
                None => uses.push(Use { parent, child, placement, quantity: 1 }),
            }
        }
        products.count(&uses)?;
        Ok(products)
    }

    fn node(&mut self, entity: Entity) -> usize {
        let mut node = *self.places.entry(entity.id()).or_insert_with(|| {
            let (name, merged_into) = (String::new(), self.nodes.len());
            self.nodes.push(Node {
                name,
                hands: [Uses::NONE; 2],
                is_leaf: true,
                is_product: false,
                id: entity.id(),
                merged_into,
            });
            merged_into
        });
        while self.nodes[node].merged_into != node {
            self.nodes[node].merged_into = self.nodes[self.nodes[node].merged_into].merged_into;
            node = self.nodes[node].merged_into;
        }
        node
    }

    fn product(&mut self, definition: Entity) -> usize {
        let node = self.node(definition);
        if !std::mem::replace(&mut self.nodes[node].is_product, true) {
            let product =
                definition.main().1.entity(2).and_then(|formation| formation.main().1.entity(2));
            let names = product
                .map(|product| [1, 0].map(|at| product.main().1.text(at)))
                .unwrap_or_default();
            self.nodes[node].name =
                names.into_iter().find(|name| !name.is_empty()).unwrap_or_default();
        }
        node
    }

    fn merge(&mut self, node: usize, entity: Entity) {
        let other = self.node(entity);
        let (kept, gone) = if self.nodes[other].is_product { (other, node) } else { (node, other) };
        self.nodes[gone].merged_into = kept;
    }

    /// Counts and places every node from the top products down.
    fn count(&mut self, uses: &[Use]) -> Result<(), Fault> {
        let mut waiting = vec![0_usize; self.nodes.len()];
        let mut children = vec![Vec::new(); self.nodes.len()];
        for used in uses {
            waiting[used.child] += 1;
            children[used.parent].push(used);
            self.nodes[used.parent].is_leaf = false;
        }
        let any_product = self.nodes.iter().any(|node| node.is_product);
        let mut ready: Vec<_> = (0..self.nodes.len())
            .filter(|&i| waiting[i] == 0 && self.nodes[i].merged_into == i)
            .collect();
        let mut depths = vec![0; self.nodes.len()];
        let mut is_used = vec![false; self.nodes.len()];
        let mut total = 0;
        for &top in ready.iter() {
            self.nodes[top].hands[0].count = u64::from(self.nodes[top].is_product || !any_product);
        }
        while let Some(parent) = ready.pop() {
            let node = &mut self.nodes[parent];
            // A product that only a drawing places is still a product.
            if node.count() == 0 && node.is_product && !is_used[parent] {
                node.hands[0].count = 1;
            }
            let (count, hands, id) = (node.count(), node.hands, node.id);
            total += if node.is_leaf { count } else { 0 };
            if total.max(count) > MOST_INSTANCES {
                return Err(Fault::TooManyInstances { id });
            } else if depths[parent] > MOST_NESTING {
                return Err(Fault::Circular { id });
            }
            let name = node.name.clone();
            for used in &children[parent] {
                let child = &mut self.nodes[used.child];
                for Uses { count, placement } in hands.into_iter().filter(|uses| uses.count > 0) {
                    let placement = placement.then(&used.placement);
                    let uses = &mut child.hands[usize::from(placement.is_mirrored())];
                    if uses.count == 0 {
                        uses.placement = placement;
                    }
                    uses.count = (uses.count + count * used.quantity).min(2 * MOST_INSTANCES);
                    is_used[used.child] = true;
                }
                if child.name.is_empty() {
                    child.name.clone_from(&name);
                }
                depths[used.child] = depths[used.child].max(depths[parent] + 1);
                waiting[used.child] -= 1;
                if waiting[used.child] == 0 {
                    ready.push(used.child);
                }
            }
        }
        match waiting.iter().position(|&parents| parents > 0) {
            Some(node) => Err(Fault::Circular { id: self.nodes[node].id }),
            None => Ok(()),
        }
    }
}
