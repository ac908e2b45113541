//! Recipes: TOML files that build a matrix from named seeds and steps, or name a generated one.

mod schema;

use crate::{Decider, Error, Generated, Parameters, Result, Sufficient, generate, require};
use fractions::ndarray::Array2;
use fractions::number::height;
use fractions::{Matrix, Rational};
use schema::{Document, Number, Rule, Seed, Step};
use std::collections::HashMap;

const VERSION: u32 = 1;

/// The most that a recipe may ask for.
#[derive(Clone, Copy)]
pub struct RecipeLimits<'a> {
    /// The order of any matrix on the way.
    pub order: usize,
    /// The decimal digits of any entry on the way.
    pub digits: usize,
    /// Reads a number that is given as a string.
    pub parse_number: &'a dyn Fn(&str) -> std::result::Result<Rational, String>,
}

impl Default for RecipeLimits<'_> {
    /// Order 4,000 and 50,000 digits, with strings that are integers or `p/q`.
    fn default() -> Self {
        Self {
            order: 4000,
            digits: 50_000,
            parse_number: &|text| {
                fractions::number::parse_fraction(text)
                    .ok_or_else(|| format!("{text:?} is not an integer or a fraction"))
            },
        }
    }
}

/// A recipe that has been read. `docs/constructing.md` describes the format.
#[derive(Debug)]
pub struct Recipe(Document);

impl Recipe {
    /// Reads a recipe.
    pub fn parse(text: &str) -> Result<Self> {
        let describe = |error: toml::de::Error| {
            let line =
                error.span().map_or(1, |span| 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count());
            Error::in_recipe(format!("line {line}: {}", error.message().trim()))
        };
        let version = toml::from_str::<schema::Version>(text).map_err(describe)?.version;
        require!(Recipe: version == VERSION, "the recipe has version {version}, but this release reads version {VERSION}");
        toml::from_str(text).map(Self).map_err(describe)
    }

    /// The text of the recipe that names a generated matrix.
    pub fn text_for(parameters: &Parameters) -> String {
        let Parameters { family, order, seed, sparse, not_sufficient, kappa } = parameters;
        // TOML's integers end at 2^63.
        let seed = if i64::try_from(*seed).is_ok() { seed.to_string() } else { format!("\"{seed}\"") };
        let mut text =
            format!("version = {VERSION}\n\n[generate]\nfamily = \"{}\"\nn = {order}\nseed = {seed}\n", family.name());
        text.extend(
            sparse.then_some("sparse = true\n").into_iter().chain(not_sufficient.then_some("not-sufficient = true\n")),
        );
        text + &kappa.as_ref().map_or(String::new(), |kappa| format!("kappa = \"{kappa}\"\n"))
    }

    /// Builds the matrix: the result of the last step, or the only seed.
    pub fn build(&self, limits: &RecipeLimits<'_>, decider: Decider<'_>) -> Result<Generated> {
        let Document { generate: named, seeds, steps, .. } = &self.0;
        if let Some(named) = named {
            require!(
                Recipe: seeds.is_empty() && steps.is_empty(),
                "a recipe has either [generate] or seeds and steps, not both"
            );
            limits.check_order(named.n)?;
            let seed = named.seed.as_ref().map_or(Ok(Rational::ZERO), |seed| limits.number(seed))?;
            let seed = u64::try_from(seed.numerator())
                .ok()
                .filter(|_| seed.is_int())
                .ok_or_else(|| Error::in_recipe("the seed must be a whole number below 2^64"))?;
            let kappa = named.kappa.as_ref().map(|kappa| limits.number(kappa)).transpose()?;
            return generate(
                &Parameters {
                    family: named.family,
                    order: named.n,
                    seed,
                    sparse: named.sparse,
                    not_sufficient: named.not_sufficient,
                    kappa,
                },
                decider,
            );
        }
        // Orders are worked out first, so that a recipe that grows too large is refused at no cost.
        let mut stored = 0usize;
        let mut within_limits = |order: usize, is_stored: bool| {
            stored = stored.saturating_add(if is_stored { order.saturating_mul(order) } else { 0 });
            limits.check_order(order).and(limits.check_order((stored / 4).isqrt())).map(|()| order)
        };
        let seed_orders = self.each_seed(|seed| within_limits(seed.order(), true))?;
        self.each_step(seed_orders, |step, order, other| {
            within_limits(step.rule.order(order, other.copied().unwrap_or(0)), step.name.is_some())
        })?;
        let built = self.each_step(self.each_seed(|seed| limits.build_seed(seed))?, |step, matrix, other| {
            let result = limits.apply(&step.rule, matrix, other)?;
            let digits = result.entries.entries().map(|(_, _, value)| height(value) * 3 / 20).max().unwrap_or(0);
            require!(
                Limit: digits <= limits.digits,
                "an entry is past the digits limit of {}; --limit digits=N raises it",
                limits.digits
            );
            Ok(result)
        })?;
        Ok(built.into())
    }

    fn each_seed<T>(&self, mut make: impl FnMut(&Seed) -> Result<T>) -> Result<HashMap<&str, T>> {
        self.0
            .seeds
            .iter()
            .map(|(name, seed)| {
                Ok((name.as_str(), make(seed).map_err(|error| error.within(format_args!("seed {name:?}")))?))
            })
            .collect()
    }

    /// Follows the steps on any kind of value, and returns the last.
    fn each_step<'a, T: Clone>(
        &'a self,
        mut named: HashMap<&'a str, T>,
        mut apply: impl FnMut(&Step, T, Option<&T>) -> Result<T>,
    ) -> Result<T> {
        let mut current = named.values().next().filter(|_| named.len() == 1).cloned();
        for (step, number) in self.0.steps.iter().zip(1..) {
            let find = |name: &str| {
                named.get(name).ok_or_else(|| Error::in_recipe(format!("nothing before it is named {name:?}")))
            };
            let mut follow = || {
                let input = step.of.as_deref().map(find).transpose()?.cloned().or(current.take());
                let input = input.ok_or_else(|| Error::in_recipe("it needs `of`, to say which seed it starts from"))?;
                apply(step, input, step.rule.other().map(find).transpose()?)
            };
            let result = follow().map_err(|error| error.within(format_args!("step {number}")))?;
            named.extend(step.name.as_deref().map(|name| (name, result.clone())));
            current = Some(result);
        }
        current.ok_or_else(|| Error::in_recipe("a recipe without steps needs exactly one seed"))
    }
}

impl RecipeLimits<'_> {
    fn check_order(&self, order: usize) -> Result<()> {
        require!(Limit: order <= self.order, "{order} is past the order limit of {}; --limit order=N raises it", self.order);
        Ok(())
    }

    fn number(&self, number: &Number) -> Result<Rational> {
        match number {
            Number::Integer(value) => Ok((*value).into()),
            Number::Float(value) => (self.parse_number)(&format!("{value:e}")).map_err(Error::in_recipe),
            Number::Text(text) => (self.parse_number)(text).map_err(Error::in_recipe),
        }
    }

    fn numbers(&self, numbers: &[Number]) -> Result<Vec<Rational>> {
        numbers.iter().map(|number| self.number(number)).collect()
    }

    fn array(&self, rows: &[Vec<Number>]) -> Result<Array2<Rational>> {
        let width = rows.first().map_or(0, Vec::len);
        require!(Recipe: rows.iter().all(|row| row.len() == width), "the rows are not equally long");
        let entries = rows.iter().flatten().map(|number| self.number(number)).collect::<Result<_>>()?;
        Ok(Array2::from_shape_vec((rows.len(), width), entries).expect("the rows are equally long"))
    }

    fn build_seed(&self, seed: &Seed) -> Result<Sufficient> {
        match seed {
            Seed::Matrix(rows) => Sufficient::new(&Matrix::try_from(self.array(rows)?).map_err(Error::in_recipe)?),
            Seed::Csizmadia(order) => Sufficient::csizmadia(*order),
            Seed::RankOne { u, v } => Sufficient::rank_one(&self.numbers(u)?, &self.numbers(v)?),
            Seed::GlueRankOne { p, q, r, s } => {
                Sufficient::glue_rank_one(&self.numbers(p)?, &self.numbers(q)?, &self.numbers(r)?, &self.numbers(s)?)
            }
        }
    }

    fn apply(&self, rule: &Rule, matrix: Sufficient, other: Option<&Sufficient>) -> Result<Sufficient> {
        let other = || other.expect("a rule with `with` has a second matrix");
        let from_zero = |indices: &[schema::Index]| indices.iter().map(|index| index.get() - 1).collect::<Vec<_>>();
        match rule {
            Rule::Submatrix { indices } => matrix.submatrix(&from_zero(indices)),
            Rule::Permute { indices } => matrix.permute(&from_zero(indices)),
            Rule::Pivot { indices } => matrix.pivot(&from_zero(indices)),
            Rule::Scale { rows, columns } => matrix.scale(&self.numbers(rows)?, &self.numbers(columns)?),
            Rule::DirectSum { .. } => Ok(matrix.direct_sum(other())),
            Rule::BlowUp { diagonal } => matrix.blow_up(&self.numbers(diagonal)?),
            Rule::Shift { diagonal } => matrix.shift(&self.numbers(diagonal)?),
            Rule::Double {} => Ok(matrix.double()),
            Rule::Duplicate { index } => matrix.duplicate_index(index.get() - 1),
            Rule::ReverseSigns { indices } => matrix.reverse_signs(&from_zero(indices)),
            Rule::Border { index, p, q } => matrix.border(index.get() - 1, &self.numbers(p)?, &self.numbers(q)?),
            Rule::GluePsd { .. } => matrix.glue_semidefinite(other()),
            Rule::StackTriangular { below, .. } => matrix.stack_triangular(other(), &self.array(below)?),
            Rule::Join { at: [i, j], entries: [above, below], .. } => {
                matrix.join(other(), (i.get() - 1, j.get() - 1), &self.number(above)?, &self.number(below)?)
            }
            Rule::Transpose {} => Ok(matrix.transpose()),
        }
    }
}
