//! The assembly tree, with the number of instances of each product.
//!
//! A product and all the shape representations linked to it form one node. Instance counts are
//! multiplied down the tree, which is never expanded, so the cost depends only on the number of entities.

use rustc_hash::FxHashMap;

use crate::solid::Frame;
use crate::step::fault::{Fault, MAX_INSTANCES, MAX_NESTING};
use crate::step::syntax::Entity;

/// A product, or a shape representation that belongs to no product.
pub struct Node {
    pub name: String,
    /// The instances as drawn, then the mirrored instances.
    pub instances: [Instances; 2],
    pub is_leaf: bool,
    pub is_product: bool,
    /// The number of the entity that the node was created for.
    id: u64,
    /// The node's parent in the union-find forest, or its own index if it has not been merged.
    merged_into: usize,
}

impl Node {
    /// Returns the number of instances in the whole assembly; 0 if no product uses the node.
    pub fn count(&self) -> u64 {
        self.instances[0].count + self.instances[1].count
    }

    /// Adds the instances that result from one usage in a parent with `parent_instances`.
    fn add_instances(&mut self, parent_instances: [Instances; 2], usage: &Usage) {
        for parent in parent_instances.into_iter().filter(|parent| parent.count > 0) {
            let placement = parent.placement.compose(&usage.placement);
            let instances = &mut self.instances[usize::from(placement.is_mirrored())];
            if instances.count == 0 {
                instances.placement = placement;
            }
            // Capped above the limit, so that the count is still refused but cannot overflow.
            instances.count =
                (instances.count + parent.count * usage.quantity).min(2 * MAX_INSTANCES);
        }
    }
}

/// The instances of a product that have the same handedness.
#[derive(Clone, Copy)]
pub struct Instances {
    pub count: u64,
    /// The placement of the first instance in the top assembly.
    pub placement: Frame,
}

impl Instances {
    pub const NONE: Self = Self { count: 0, placement: Frame::WORLD };
}

/// A shape representation.
pub struct Shape<'a> {
    pub id: u64,
    /// An index into [`ProductTree::nodes`].
    pub node: usize,
    pub items: Vec<Entity<'a>>,
    pub context: Option<Entity<'a>>,
}

/// One use of a child node in a parent node.
pub struct Usage {
    pub parent: usize,
    pub child: usize,
    pub placement: Frame,
    /// The number of pieces that the usage stands for.
    pub quantity: u64,
}

#[derive(Default)]
pub struct ProductTree<'a> {
    pub nodes: Vec<Node>,
    pub shapes: Vec<Shape<'a>>,
    node_by_id: FxHashMap<u64, usize>,
}

impl ProductTree<'_> {
    /// Returns the node of an entity, after any merges. Creates the node on first use.
    pub fn node(&mut self, entity: Entity) -> usize {
        let mut node = *self.node_by_id.entry(entity.id()).or_insert(self.nodes.len());
        if node == self.nodes.len() {
            self.nodes.push(Node {
                name: String::new(),
                instances: [Instances::NONE; 2],
                is_leaf: true,
                is_product: false,
                id: entity.id(),
                merged_into: node,
            });
        }
        while self.nodes[node].merged_into != node {
            self.nodes[node].merged_into = self.nodes[self.nodes[node].merged_into].merged_into;
            node = self.nodes[node].merged_into;
        }
        node
    }

    /// Returns the node of a product definition, after marking it as a product and naming it.
    pub fn product(&mut self, definition: Entity) -> usize {
        let node = self.node(definition);
        if !std::mem::replace(&mut self.nodes[node].is_product, true) {
            self.nodes[node].name = product_name(definition).unwrap_or_default();
        }
        node
    }

    /// Merges `node` with the node of `entity`. If the latter is a product, it is the one that is kept.
    pub fn merge(&mut self, node: usize, entity: Entity) {
        let other = self.node(entity);
        let (kept, merged) =
            if self.nodes[other].is_product { (other, node) } else { (node, other) };
        self.nodes[merged].merged_into = kept;
    }

    /// Counts and places the instances of every node, in topological order from the top products.
    pub fn count_instances(&mut self, usages: &[Usage]) -> Result<(), Fault> {
        let mut pending_parents = vec![0_usize; self.nodes.len()];
        let mut children = vec![Vec::new(); self.nodes.len()];
        for usage in usages {
            pending_parents[usage.child] += 1;
            children[usage.parent].push(usage);
            self.nodes[usage.parent].is_leaf = false;
        }
        let has_products = self.nodes.iter().any(|node| node.is_product);
        let mut ready: Vec<_> = (0..self.nodes.len())
            .filter(|&i| pending_parents[i] == 0 && self.nodes[i].merged_into == i)
            .collect();
        for &root in &ready {
            self.nodes[root].instances[0].count =
                u64::from(self.nodes[root].is_product || !has_products);
        }
        let mut depths = vec![0; self.nodes.len()];
        let mut has_counted_parent = vec![false; self.nodes.len()];
        let mut leaf_instances = 0;
        while let Some(parent) = ready.pop() {
            let node = &mut self.nodes[parent];
            // A product that is only placed in a drawing still counts once.
            if node.count() == 0 && node.is_product && !has_counted_parent[parent] {
                node.instances[0].count = 1;
            }
            let count = node.count();
            if node.is_leaf {
                leaf_instances += count;
            }
            if leaf_instances.max(count) > MAX_INSTANCES {
                return Err(Fault::TooManyInstances { id: node.id });
            } else if depths[parent] > MAX_NESTING {
                return Err(Fault::Circular { id: node.id });
            }
            let instances = node.instances;
            let name = node.name.clone();
            for usage in &children[parent] {
                let child = &mut self.nodes[usage.child];
                child.add_instances(instances, usage);
                if child.name.is_empty() {
                    child.name.clone_from(&name);
                }
                has_counted_parent[usage.child] |= count > 0;
                depths[usage.child] = depths[usage.child].max(depths[parent] + 1);
                pending_parents[usage.child] -= 1;
                if pending_parents[usage.child] == 0 {
                    ready.push(usage.child);
                }
            }
        }
        match pending_parents.iter().position(|&parents| parents > 0) {
            Some(node) => Err(Fault::Circular { id: self.nodes[node].id }),
            None => Ok(()),
        }
    }
}

/// Returns the name of a definition's product, or its identifier if the name is empty.
fn product_name(definition: Entity) -> Option<String> {
    let formation = definition.fields().entity(2).ok()?;
    let product = formation.fields().entity(2).ok()?.fields();
    [product.text(1), product.text(0)].into_iter().find(|name| !name.is_empty())
}
