//! What `trim` and `copies` work with.

use super::cuts::Cuts;
use super::places::{Children, PlaceId, Places};
use crate::model::{Model, Site, TypeId};
use crate::schema_tree::Node;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Trimmer<'a> {
    pub model: &'a Model,
    pub places: &'a Places,
    /// The nodes as they were read, each with the namespace of its schema. A chameleon's come twice.
    pub originals: FxHashMap<Site, Vec<(&'a Arc<str>, &'a Node)>>,
    pub types: FxHashMap<Site, TypeId>,
    /// That of the schema which is being trimmed.
    pub namespace: Arc<str>,
    /// The places whose own types are being written, outermost first.
    pub open: Vec<PlaceId>,
    pub copies: usize,
}

/// The cuts to make in a content model: the shared ones, or those of one view.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub cuts: &'a Cuts,
    pub children: &'a Children,
    /// Whether the nodes are a copy, which nothing is derived from.
    pub is_copy: bool,
}
