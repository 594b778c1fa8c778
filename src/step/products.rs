//! The tree of products and shapes, with the number of times that each is used.
//!
//! A product and all the shape representations tied to it are one node. Uses are counted through
//! the tree and never unfolded, so a deep assembly costs no more than its entities.

use rustc_hash::{FxHashMap, FxHashSet};

use super::entity::{Entity, Fields};
use super::exchange::Exchange;
use super::fault::{Fault, MOST_INSTANCES, MOST_NESTING};
use super::units::Units;
use crate::geometry::solid::Frame;

/// A product, or a shape that belongs to none.
pub struct Node {
    pub name: String,
    /// How often the whole assembly uses it; 0 if it is in no product.
    pub count: u64,
    /// Where its first use stands.
    pub placement: Frame,
    pub is_leaf: bool,
    is_product: bool,
    /// The entity that it was made for, or merged into.
    id: u64,
    merged_into: usize,
}

/// A shape representation.
pub struct Shape<'a> {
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
}

fn is_shape(kind: &str) -> bool {
    kind.ends_with("SHAPE_REPRESENTATION") && !kind.starts_with("CONTEXT_DEPENDENT")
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
            Ok(frame_in(second, items.entity(3)?)?
                .then(&frame_in(first, items.entity(2)?)?.inverse()))
        }
        None => frame_in(second, transform),
    }
}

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

        for link in of_kind("SHAPE_DEFINITION_REPRESENTATION") {
            let Some((property, shape)) =
                link.main().1.optional(0)?.zip(link.main().1.optional(1)?)
            else {
                continue;
            };
            if let Some(owner) = property
                .record("PRODUCT_DEFINITION_SHAPE")
                .map_or(Ok(None), |fields| fields.optional(2))?
                && ["PRODUCT_DEFINITION", "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"]
                    .contains(&owner.main().0)
            {
                let product = products.product(owner);
                products.merge(product, shape);
            }
        }
        let mut moves = Vec::new();
        for relation in
            file.find(|kind| kind == "SHAPE_REPRESENTATION_RELATIONSHIP" || kind == MOVED)
        {
            let (first, second) = related(relation)?;
            if placing_ids.contains(&relation.id()) {
                continue;
            } else if relation.record(MOVED).is_some() {
                moves.push((second, first, placement(relation)?));
            } else {
                let node = products.node(first);
                products.merge(node, second);
            }
        }
        for shape in file.find(is_shape) {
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
            products.shapes.push(Shape { node, items, context: fields.optional(2)? });
        }

        let mut uses = Vec::new();
        for usage in of_kind("NEXT_ASSEMBLY_USAGE_OCCURRENCE") {
            let fields = usage.record("PRODUCT_DEFINITION_RELATIONSHIP").unwrap_or(usage.main().1);
            let (parent, child) =
                (products.product(fields.entity(3)?), products.product(fields.entity(4)?));
            let placement = match placings.get(&usage.id()) {
                // Some exporters name the parent's shape first.
                Some(&relation) if products.node(related(relation)?.0) == parent => {
                    placement(relation)?.inverse()
                }
                Some(&relation) => placement(relation)?,
                None => Frame::WORLD,
            };
            uses.push(Use { parent, child, placement });
        }
        // A shape placed in another may repeat a use that the products already state.
        let stated: FxHashMap<_, _> =
            uses.iter().enumerate().map(|(i, u)| ((u.parent, u.child), i)).collect();
        for (parent, child, placement) in moves {
            let (parent, child) = (products.node(parent), products.node(child));
            match stated.get(&(parent, child)) {
                Some(&i) => uses[i].placement = placement,
                None => uses.push(Use { parent, child, placement }),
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
                count: 0,
                placement: Frame::WORLD,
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
        let mut total = 0;
        ready.iter().for_each(|&top| {
            self.nodes[top].count = u64::from(self.nodes[top].is_product || !any_product)
        });
        while let Some(parent) = ready.pop() {
            let node = &mut self.nodes[parent];
            // A product that only a drawing places is still a product.
            node.count = node.count.max(u64::from(node.is_product));
            let Node { count, placement, id, .. } = *node;
            total += if node.is_leaf { count } else { 0 };
            if total.max(count) > MOST_INSTANCES {
                return Err(Fault::TooManyInstances { id });
            } else if depths[parent] > MOST_NESTING {
                return Err(Fault::Circular { id });
            }
            let name = node.name.clone();
            for used in &children[parent] {
                let child = &mut self.nodes[used.child];
                if child.count == 0 && count > 0 {
                    child.placement = placement.then(&used.placement);
                }
                if child.name.is_empty() {
                    child.name.clone_from(&name);
                }
                child.count += count;
                depths[used.child] = depths[used.child].max(depths[parent] + 1);
                waiting[used.child] -= 1;
                ready.extend((waiting[used.child] == 0).then_some(used.child));
            }
        }
        match waiting.iter().position(|&parents| parents > 0) {
            Some(node) => Err(Fault::Circular { id: self.nodes[node].id }),
            None => Ok(()),
        }
    }
}
