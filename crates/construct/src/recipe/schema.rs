//! Version 1 of the recipe format. Indices count from 1.

use crate::Family;
use serde::Deserialize;
use std::collections::BTreeMap;

pub(super) type Index = std::num::NonZeroUsize;

#[derive(Deserialize)]
pub(super) struct Version {
    pub(super) version: u32,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Document {
    #[serde(rename = "version")]
    _version: u32,
    pub(super) generate: Option<Named>,
    #[serde(default)]
    pub(super) seeds: BTreeMap<String, Seed>,
    #[serde(default)]
    pub(super) steps: Vec<Step>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct Named {
    pub(super) family: Family,
    pub(super) n: usize,
    pub(super) seed: Option<Number>,
    #[serde(default)]
    pub(super) sparse: bool,
    #[serde(default)]
    pub(super) not_sufficient: bool,
    pub(super) kappa: Option<Number>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged, expecting = "a number, or a string such as \"1/3\"")]
pub(super) enum Number {
    Integer(i64),
    Float(f64),
    Text(String),
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) enum Seed {
    Matrix(Vec<Vec<Number>>),
    Csizmadia(usize),
    RankOne { u: Vec<Number>, v: Vec<Number> },
    GlueRankOne { p: Vec<Number>, q: Vec<Number>, r: Vec<Number>, s: Vec<Number> },
}

impl Seed {
    pub(super) fn order(&self) -> usize {
        match self {
            Self::Matrix(rows) => rows.len(),
            Self::Csizmadia(order) => *order,
            Self::RankOne { u, .. } => u.len(),
            Self::GlueRankOne { p, r, .. } => p.len() + r.len(),
        }
    }
}

#[derive(Debug, Deserialize)]
pub(super) struct Step {
    /// The matrix that it starts from, if not the result of the step before.
    pub(super) of: Option<String>,
    pub(super) name: Option<String>,
    #[serde(flatten)]
    pub(super) rule: Rule,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, tag = "rule", rename_all = "kebab-case")]
pub(super) enum Rule {
    Submatrix { indices: Vec<Index> },
    Permute { indices: Vec<Index> },
    Pivot { indices: Vec<Index> },
    Scale { rows: Vec<Number>, columns: Vec<Number> },
    DirectSum { with: String },
    BlowUp { diagonal: Vec<Number> },
    Shift { diagonal: Vec<Number> },
    Double {},
    Duplicate { index: Index },
    ReverseSigns { indices: Vec<Index> },
    Border { index: Index, p: Vec<Number>, q: Vec<Number> },
    GluePsd { with: String },
    StackTriangular { with: String, below: Vec<Vec<Number>> },
    Join { with: String, at: [Index; 2], entries: [Number; 2] },
    Transpose {},
}

impl Rule {
    /// The name of its second matrix.
    pub(super) fn other(&self) -> Option<&str> {
        match self {
            Self::DirectSum { with }
            | Self::GluePsd { with }
            | Self::StackTriangular { with, .. }
            | Self::Join { with, .. } => Some(with),
            _ => None,
        }
    }

    /// The order of its result, from those of its matrices.
    pub(super) fn order(&self, first: usize, second: usize) -> usize {
        match self {
            Self::Submatrix { indices } => indices.len(),
            Self::BlowUp { .. } | Self::Double {} => first.saturating_mul(2),
            Self::Duplicate { .. } => first.saturating_add(1),
            Self::Border { p, .. } => first.saturating_add(p.len()),
            _ => first.saturating_add(second),
        }
    }
}
