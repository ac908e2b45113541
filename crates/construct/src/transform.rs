//! The rules that take one matrix. Their numbers are those of section 3 of the paper.
//!
//! `docs/constructing.md` proves what each does to the handicap.

use crate::{Handicap, Result, Sufficient, bounds, require};
use fractions::{Budget, Rational, Signed, SparseMatrix};

impl Sufficient {
    /// The matrix whose index k is a copy of index `sources[k]`.
    fn gather(self, sources: &[usize]) -> Self {
        let mut copies = vec![Vec::new(); self.order()];
        sources.iter().enumerate().for_each(|(at, &source)| copies[source].push(at));
        let mut entries = SparseMatrix::zero(sources.len());
        for (i, &source) in sources.iter().enumerate() {
            self.entries
                .row(source)
                .for_each(|(j, value)| copies[j].iter().for_each(|&j| entries.set(i, j, value.clone())));
        }
        let weights = self.weights.map(|weights| sources.iter().map(|&source| weights[source].clone()).collect());
        Self { entries, weights, ..self }
    }

    fn forget_lower_bound(mut self) -> Self {
        self.handicap.lower = Rational::ZERO;
        self
    }

    /// Rule 1: the principal submatrix on `indices`.
    pub fn submatrix(self, indices: &[usize]) -> Result<Self> {
        require!(!indices.is_empty(), "rule 1 (submatrix): no index is given");
        self.check_indices("rule 1 (submatrix)", indices)?;
        Ok(if indices.len() == self.order() { self } else { self.forget_lower_bound() }.gather(indices))
    }

    /// Rule 2: index k becomes what index `permutation[k]` was.
    pub fn permute(self, permutation: &[usize]) -> Result<Self> {
        self.check_length("rule 2 (permute)", "the permutation", permutation)?;
        self.check_indices("rule 2 (permute)", permutation)?;
        Ok(self.gather(permutation))
    }

    /// Rule 3: the principal pivot transform on `indices`, whose block must not be singular.
    pub fn pivot(mut self, indices: &[usize]) -> Result<Self> {
        self.check_indices("rule 3 (pivot)", indices)?;
        require!(
            self.entries.pivot(indices, &Budget::unlimited())?,
            "rule 3 (pivot): the block on these indices is singular"
        );
        Ok(self)
    }

    /// Rule 5: row i is multiplied by `rows[i]` and column i by `columns[i]`, of the same sign.
    pub fn scale(mut self, rows: &[Rational], columns: &[Rational]) -> Result<Self> {
        self.check_length("rule 5 (scale)", "rows", rows)?;
        self.check_length("rule 5 (scale)", "columns", columns)?;
        let mut entries = SparseMatrix::zero(self.order());
        for i in 0..self.order() {
            require!(
                rows[i].sgn() * columns[i].sgn() > 0,
                "rule 5 (scale): the two factors of index {} must have a positive product",
                i + 1
            );
            self.entries.row(i).for_each(|(j, value)| entries.set(i, j, &rows[i] * value * &columns[j]));
        }
        let ratios: Vec<Rational> = columns.iter().zip(rows).map(|(column, row)| column / row).collect();
        self.weights.iter_mut().flatten().zip(&ratios).for_each(|(weight, ratio)| *weight *= ratio);
        let spread = bounds::spread(&ratios);
        Ok(Self { entries, handicap: self.handicap.raised(&spread).lowered(&spread), ..self })
    }

    /// Rule 7: `[M I; -I D]` for the diagonal D, which must not be negative.
    pub fn blow_up(mut self, diagonal: &[Rational]) -> Result<Self> {
        self.check_diagonal("rule 7 (blow up)", diagonal)?;
        for (i, value) in diagonal.iter().enumerate() {
            let added = self.attach(i, &Rational::ONE, &Rational::NEG_ONE);
            self.entries.set(added, added, value.clone());
        }
        Ok(self)
    }

    /// Rule 8: `M + D` for the diagonal D, which must not be negative.
    pub fn shift(mut self, diagonal: &[Rational]) -> Result<Self> {
        self.check_diagonal("rule 8 (shift)", diagonal)?;
        diagonal.iter().enumerate().for_each(|(i, value)| self.entries.set(i, i, self.entries.get(i, i) + value));
        Ok(self.forget_lower_bound())
    }

    /// Rule 9: `[M M; M M]`.
    pub fn double(self) -> Self {
        let sources: Vec<usize> = (0..self.order()).chain(0..self.order()).collect();
        self.gather(&sources)
    }

    /// Rule 10: appends a copy of row and column `index`.
    pub fn duplicate_index(self, index: usize) -> Result<Self> {
        self.check_indices("rule 10 (duplicate)", &[index])?;
        let sources: Vec<usize> = (0..self.order()).chain([index]).collect();
        Ok(self.gather(&sources))
    }

    /// Rule 11: negates the entries between `indices` and the other indices.
    pub fn reverse_signs(self, indices: &[usize]) -> Result<Self> {
        self.check_indices("rule 11 (reverse signs)", indices)?;
        let mut signs = vec![Rational::ONE; self.order()];
        indices.iter().for_each(|&i| signs[i] = Rational::NEG_ONE);
        self.scale(&signs, &signs)
    }

    /// Rule 12, corrected: `[M, e_j p'; q e_j', 0]` for j = `index`, where each `p_i q_i < 0`.
    ///
    /// The paper prints full blocks `pe'` and `eq'`, which need not give a sufficient matrix.
    pub fn border(mut self, index: usize, p: &[Rational], q: &[Rational]) -> Result<Self> {
        self.check_indices("rule 12 (border)", &[index])?;
        require!(p.len() == q.len(), "rule 12 (border): p and q must be equally long");
        let mut ratios = vec![Rational::ONE];
        for (at, (p, q)) in p.iter().zip(q).enumerate() {
            require!(p.sgn() * q.sgn() < 0, "rule 12 (border): entry {} of p and q must have opposite signs", at + 1);
            self.attach(index, p, q);
            ratios.push(p / q);
        }
        Ok(Self { handicap: Handicap::raised(self.handicap, &bounds::spread(&ratios)), ..self })
    }

    /// The transpose, which has the same handicap.
    pub fn transpose(mut self) -> Self {
        let mut entries = SparseMatrix::zero(self.order());
        self.entries.entries().for_each(|(i, j, value)| entries.set(j, i, value.clone()));
        self.weights.iter_mut().flatten().for_each(|weight| *weight = Rational::ONE / &*weight);
        Self { entries, ..self }
    }

    /// Appends an index that is linked only with `index`, and returns it.
    fn attach(&mut self, index: usize, above: &Rational, beside: &Rational) -> usize {
        let added = self.order();
        self.entries.grow(1);
        self.entries.set(index, added, above.clone());
        self.entries.set(added, index, beside.clone());
        if let Some(weights) = &mut self.weights {
            weights.push(-(&weights[index] * above / beside));
        }
        added
    }

    fn check_diagonal(&self, rule: &str, diagonal: &[Rational]) -> Result<()> {
        self.check_length(rule, "the diagonal", diagonal)?;
        let negative = diagonal.iter().position(|value| value.sgn() < 0);
        require!(negative.is_none(), "{rule}: entry {} of the diagonal is negative", negative.unwrap_or(0) + 1);
        Ok(())
    }
}
