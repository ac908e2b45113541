//! The column factors of X that leave the most room, for the bounds on the handicap and the margin.

use budget::{Budget, IfItFits, Stopped, work};
use doubles::DenseLu;
use fractions::{Matrix, Wide, nonzeros_of};
use rules::structure::Rule;
use vectors::{shortened, sum_of_sizes};

/// The most choices between the rows of X and of `MX`.
const POLICIES: usize = 6;
/// Longer entries of X mostly just lengthen the certificate.
const BITS: u32 = 30;

/// Hidden dominance with column factors that make each index gain about as much as any other, if there are any.
///
/// Let N hold the sizes beside the diagonal over the diagonal, and let `c_i` be one over the root of the product of the two
/// diagonal entries. The factors solve `u = c + max(N_X u, N_MX u)`, by Howard's iteration on which of the two is larger.
pub fn with_better_columns(rule: &Rule, matrix: &Matrix, budget: &Budget) -> Result<Option<Rule>, Stopped> {
    let (Rule::Hidden(side, x), order) = (rule, matrix.order()) else { return Ok(None) };
    let (image, units) = rigorous::product::in_units(nonzeros_of(&side.of(matrix)), x, budget)?;
    let own = |entries: &[f64], i: usize| entries[i * order + i];
    let shares = [&x[..], &image].map(|entries| {
        let share =
            |at: usize| if at.is_multiple_of(order + 1) { 0.0 } else { (entries[at] / own(entries, at / order)).abs() };
        Vec::from_iter((0..order * order).map(share))
    });
    let sources: Vec<Wide> = (0..order)
        .map(|i| Wide::ONE / (Wide::new(own(x, i), 0) * Wide::new(own(&image, i), units[i])).sqrt())
        .collect();
    let largest = sources.iter().copied().max_by(Wide::compare_sizes).expect("the matrix is not empty");
    let sources: Vec<f64> = sources.iter().map(|&source| (source / largest).to_f64().max(1e-200)).collect();
    let row = |choice: usize, i: usize| &shares[choice][i * order..][..order];
    let mut factors = vec![1.0; order];
    let mut choices = Vec::new();
    for _ in 0..POLICIES {
        work::spend(budget, work::of(order * order, 4))?;
        let is_second = |i: usize| vectors::dot(row(1, i), &factors) > vectors::dot(row(0, i), &factors);
        let next: Vec<usize> = (0..order).map(|i| usize::from(is_second(i))).collect();
        if next == choices {
            break;
        }
        choices = next;
        let mut system: Vec<f64> = (0..order).flat_map(|i| row(choices[i], i)).map(|share| -share).collect();
        system.iter_mut().step_by(order + 1).for_each(|entry| *entry = 1.0);
        let Some(solved) = DenseLu::new(&system, order, budget)?.solve(&sources) else { return Ok(None) };
        factors = solved;
    }
    let mean = sum_of_sizes(&factors) / order as f64;
    let scaled =
        x.chunks_exact(order).flat_map(|row| row.iter().zip(&factors).map(|(entry, factor)| entry * (factor / mean)));
    let scaled: Vec<f64> = scaled.collect();
    for bits in [BITS, f64::MANTISSA_DIGITS] {
        let rule = Rule::Hidden(*side, scaled.iter().map(|&entry| shortened(entry, bits)).collect());
        if rule.clearly_proves_p(matrix, budget).if_it_fits()? == Some(true) {
            return Ok(Some(rule));
        }
    }
    Ok(None)
}
