//! The bodies of a file, and the entries that stand for them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::error::Cause;
use crate::job::{Bodies, Entries, Entry, Source};
use crate::solid::Body;

/// One body of a file, read or refused.
#[derive(Debug)]
struct Listed {
    name: String,
    body: Result<Arc<Body>, Cause>,
}

/// A file's bodies, in its order.
#[derive(Debug)]
pub struct Contents(Vec<Listed>);

impl Contents {
    pub fn read(source: &Source, stop: &AtomicBool) -> Result<Self, Cause> {
        let mut listed = Vec::new();
        for body in source.read(stop)? {
            listed.push(match body {
                Ok(body) => Listed { name: body.name.clone(), body: Ok(Arc::new(body)) },
                Err(refusal) => Listed { name: refusal.name, body: Err(refusal.fault.into()) },
            });
        }
        Ok(Self(listed))
    }

    /// The one body that an entry names.
    pub fn body(&self, wanted: &Bodies) -> Result<Arc<Body>, Cause> {
        let listed = match (wanted, &self.0[..]) {
            (Bodies::Named(name), _) => self.named(name).ok_or(Cause::BodyIsGone)?,
            (_, [only]) => only,
            (_, all) => return Err(Cause::SeveralBodies(all.len())),
        };
        listed.body.clone()
    }

    fn named(&self, name: &str) -> Option<&Listed> {
        self.0.iter().find(|listed| listed.name == name)
    }

    /// An entry for each body that this one stands for.
    pub fn entries_for(&self, entry: &Entry) -> Vec<Entry> {
        if entry.bodies != Bodies::All {
            return self.parts_of_model(entry).unwrap_or_else(|| vec![entry.clone()]);
        }
        let mut entries = Vec::new();
        for Listed { name, body } in &self.0 {
            if body.as_ref().is_ok_and(|body| body.is_set_aside) {
                continue;
            }
            let instances = body.as_ref().map_or(1, |body| body.instances);
            entries.push(Entry {
                bodies: if self.0.len() == 1 { Bodies::Only } else { Bodies::Named(name.clone()) },
                quantity: entry.quantity.saturating_mul(instances),
                ..entry.clone()
            });
        }
        entries
    }

    /// An entry for each body, if the entry names a whole model of several shells or hands. Jobs of
    /// version 1 do that.
    fn parts_of_model(&self, entry: &Entry) -> Option<Vec<Entry>> {
        let bodies = || self.0.iter().filter_map(|listed| listed.body.as_ref().ok());
        let model = match &entry.bodies {
            Bodies::Named(name) if self.named(name).is_none() => name,
            Bodies::Only if self.0.len() > 1 => &bodies().next()?.model,
            _ => return None,
        };
        let one = |body: &Arc<Body>| Entry {
            bodies: Bodies::Named(body.name.clone()),
            quantity: (f64::from(entry.quantity) * body.share_of_model).ceil() as u32,
            ..entry.clone()
        };
        let entries: Vec<_> = bodies().filter(|body| body.model == *model).map(one).collect();
        let needed = if entry.bodies == Bodies::Only { self.0.len() } else { 1 };
        (entries.len() >= needed).then_some(entries)
    }
}

/// What reading a file gave.
#[derive(Clone, Debug)]
pub struct ReadFile {
    pub contents: Result<Arc<Contents>, Cause>,
    /// When it had last been written, as it was read.
    pub modified: Option<SystemTime>,
}

/// The files of a job.
#[derive(Clone, Debug, Default)]
pub struct Files(pub FxHashMap<Source, ReadFile>);

impl Files {
    /// The entries, with one for each body in place of those that stand for several.
    pub fn with_bodies_listed(&self, entries: &Entries) -> Entries {
        let listed = |entry: &Entry| match self.0.get(&entry.source) {
            Some(ReadFile { contents: Ok(contents), .. }) => contents.entries_for(entry),
            _ => vec![entry.clone()],
        };
        entries.iter().flat_map(listed).collect()
    }
}
