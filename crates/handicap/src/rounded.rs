//! The cheap search for weights that close a face in doubles.

use rigorous::lanes::Square;
use rigorous::signs;
use rules::rounded::Rounded;
use std::cell::RefCell;
use weights::refine::{Guess, Limits, Refiner};

thread_local! {
    static REFINER: RefCell<(Refiner, Square<f64>)> = RefCell::default();
}

/// Weights in the middle of their ranges.
pub(crate) fn first_guess(face: &Rounded, theta: f64) -> Guess {
    Guess { weights: face.units.iter().map(|unit| unit * theta.sqrt()).collect(), deficit: 0.3 }
}

/// Improves `guess`, and tells whether its weights are proved to close the face.
pub(crate) fn is_closed(face: &Rounded, guess: &mut Guess, theta: f64, is_fresh: bool) -> bool {
    let limits = Limits { least: &face.units, ratio: theta };
    let is_definite = REFINER.with_borrow_mut(|(refiner, proof)| {
        refiner.refine(&face.block.middle, guess, is_fresh, Some(limits))
            && face.block.is_definite(&guess.weights, proof)
    });
    is_definite && signs::is_spread_within(&guess.weights, &face.units, theta)
}

#[cfg(test)]
mod tests {
    use super::*;
    use fractions::Random;
    use fractions::number::{power_of_two, ratio, to_f64};
    use fractions::{Budget, Rational, Wide};
    use rules::faces::Face;
    use rules::tree::Child;

    /// Bisection drives θ to the edge at which doubles only just close each face, where a wrong bound would show.
    #[test]
    fn weights_that_close_a_face_in_doubles_close_it_exactly() {
        let (budget, mut replayed) = (&Budget::unlimited(), [0; 2]);
        for seed in 0..500 {
            let (random, order) = (&mut Random::new(seed), 3 + seed as usize % 7);
            let mut factor =
                |_| ratio(random.between(1, 40), random.between(1, 40)) * power_of_two(random.between(-9, 9));
            let factors: Vec<Rational> = (0..order).map(&mut factor).collect();
            let exact_above =
                Face::root(&oracle::shifted(seed, order, 4 * order as i64).scale_rows(&factors), budget).unwrap();
            let mut face = Rounded::new(&exact_above);
            while let Some(rounded) = face.filter(|face| face.block.order > 1) {
                let size = rounded.block.order;
                let exact = rounded.exact(&Child::restrict((0..size).collect()), |_| true, budget).unwrap();
                let (mut low, mut high) = (Rational::ONE, power_of_two(40));
                for _ in 0..24 {
                    let theta = (Wide::from(&low) * Wide::from(&high)).sqrt().round(40)
                        * ratio(3_000_000_001u64, 3_000_000_000u64);
                    let mut guess = first_guess(&rounded, to_f64(&theta));
                    if !is_closed(&rounded, &mut guess, to_f64(&theta), true) {
                        low = theta;
                        continue;
                    }
                    let weights: Vec<Rational> =
                        (0..size).map(|at| rounded.exact_weight(at, guess.weights[at])).collect();
                    assert_eq!(exact.is_closed_by(&weights, &theta, budget), Ok(true), "seed {seed}, order {size}");
                    replayed[usize::from(!exact.pivoted.is_empty())] += 1;
                    high = theta;
                }
                let at = random.below(size);
                face = rounded
                    .descend(&Child { pivot: vec![at; random.below(2)], keep: (0..at).chain(at + 1..size).collect() });
            }
        }
        assert!(replayed.iter().all(|&count| count > 3000), "{replayed:?}");
    }

    /// The exact search in every order of the indices, since any one order may miss a failing submatrix.
    fn is_ruled_out_exactly(face: &Face, theta: &Rational) -> bool {
        let order = face.members.len();
        let rotated = |by: usize| face.restrict(&(0..order).map(|i| (i + by) % order).collect::<Vec<_>>());
        let searches = (0..order).map(|by| rotated(by).search_signs(theta, &Budget::unlimited()).unwrap());
        searches.filter(Result::is_ok).count() > 0
    }

    #[test]
    fn doubles_rule_out_only_what_exact_arithmetic_does() {
        let mut outcomes = [0; 2];
        for seed in 0..1500 {
            let face = Face::root(&oracle::shifted(seed, 2 + seed as usize % 4, 6), &Budget::unlimited()).unwrap();
            let Some(rounded) = Rounded::new(&face) else { continue };
            let theta = ratio(9 + seed as i64 % 23, 8);
            let patterns = rounded.rule_out_signs(to_f64(&theta));
            let is_ruled_out = patterns.is_ok();
            if let Ok(patterns) = patterns {
                assert!(signs::confirm(&rounded.block, &rounded.units, to_f64(&theta), &patterns));
                assert_eq!(face.check_signs(&patterns, &theta, &Budget::unlimited()), Ok(()), "seed {seed}");
            }
            assert!(!is_ruled_out || is_ruled_out_exactly(&face, &theta), "seed {seed}");
            outcomes[usize::from(is_ruled_out)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 30), "{outcomes:?}");
    }
}
