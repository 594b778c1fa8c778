//! The bodies in a STEP file, and the job entries that refer to them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::error::Cause;
use crate::job::{Bodies, Entries, Entry, Source};
use crate::solid::Body;

/// One body of a file, or the reason why it could not be read.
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

    fn usable_bodies(&self) -> impl Iterator<Item = &Arc<Body>> {
        self.0.iter().filter_map(|listed| listed.body.as_ref().ok())
    }

    fn named(&self, name: &str) -> Option<&Listed> {
        self.0.iter().find(|listed| listed.name == name)
    }

    /// Expands an entry into one entry for each body that it refers to.
    pub fn entries_for(&self, entry: &Entry) -> Vec<Entry> {
        if entry.bodies != Bodies::All {
            return self.parts_of_model(entry).unwrap_or_else(|| vec![entry.clone()]);
        }
        let mut entries = Vec::new();
        for Listed { name, body } in &self.0 {
            if body.as_ref().is_ok_and(|body| body.is_excluded_by_default) {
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

    /// Version 1 of the job file could name a whole model that has several shells, or both a left and
    /// a right hand. Returns an entry for each body of such a model, and `None` for any other entry.
    fn parts_of_model(&self, entry: &Entry) -> Option<Vec<Entry>> {
        let model = match &entry.bodies {
            Bodies::Named(name) if self.named(name).is_none() => name,
            Bodies::Only if self.0.len() > 1 => &self.usable_bodies().next()?.model,
            _ => return None,
        };
        let mut entries = Vec::new();
        for body in self.usable_bodies().filter(|body| body.model == *model) {
            entries.push(Entry {
                bodies: Bodies::Named(body.name.clone()),
                quantity: (f64::from(entry.quantity) * body.fraction_of_model).ceil() as u32,
                ..entry.clone()
            });
        }
        let needed = if entry.bodies == Bodies::Only { self.0.len() } else { 1 };
        (entries.len() >= needed).then_some(entries)
    }
}

/// The result of reading a file.
#[derive(Clone, Debug)]
pub struct ReadFile {
    pub contents: Result<Arc<Contents>, Cause>,
    /// The file's modification time when it was read.
    pub modified: Option<SystemTime>,
}

/// The files of a job.
#[derive(Clone, Debug, Default)]
pub struct Files(pub FxHashMap<Source, ReadFile>);

impl Files {
    /// Replaces each entry that refers to several bodies by one entry for each body.
    pub fn with_bodies_listed(&self, entries: &Entries) -> Entries {
        let mut listed = Entries::new();
        for entry in entries {
            match self.0.get(&entry.source) {
                Some(ReadFile { contents: Ok(contents), .. }) => {
                    listed.extend(contents.entries_for(entry))
                }
                _ => listed.extend([entry.clone()]),
            }
        }
        listed
    }
}
