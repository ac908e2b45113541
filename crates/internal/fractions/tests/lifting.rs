//! Sparse exact systems, checked by multiplying back.

use fractions::lifting::System;
use fractions::lu::Row;
use fractions::{Budget, Integer, Matrix, Random};

fn check(rows: &[Row<Integer>], width: usize, right: &[Integer]) -> usize {
    let budget = &Budget::unlimited();
    let system = System::new(rows, width, budget).unwrap();
    let x = system.solve(right, budget).unwrap();
    for &i in system.rows() {
        let image: Integer = rows[i].iter().map(|(j, entry)| entry * &x.numerators[*j as usize]).sum();
        assert_eq!(image, &right[i] * &x.denominator);
    }
    assert!(
        x.denominator > Integer::ZERO && (0..width).all(|j| x.numerators[j].is_zero() || system.columns().contains(&j))
    );
    system.rows().len()
}

#[test]
fn systems_of_any_shape_density_and_length_are_solved() {
    for seed in 0..400 {
        let random = &mut Random::new(seed);
        let (height, width, percent) = (1 + random.below(70), 1 + random.below(70), [3, 6, 15, 100][random.below(4)]);
        let longest = [1, 1, 60, 130, 400][random.below(5)];
        let number = |random: &mut Random, bits: usize| {
            (Integer::from(random.sign()) << random.below(bits)) + random.between(-1, 1)
        };
        let mut row = || {
            let columns: Vec<u32> = (0..width as u32).filter(|_| random.chance(percent)).collect();
            columns.into_iter().map(|j| (j, number(random, longest))).collect()
        };
        let rows: Vec<Row<Integer>> = (0..height).map(|_| row()).collect();
        let right: Vec<Integer> = (0..height).map(|_| number(random, [1, 3000][seed as usize % 2])).collect();
        check(&rows, width, &right);
    }
}

#[test]
fn the_regular_submatrix_is_a_largest_one() {
    for seed in 0..1500 {
        let random = &mut Random::new(seed);
        let m = Matrix::from_fn(5, |_, _| if random.chance(30) { random.sign() } else { 0 });
        let row = |i: usize| {
            (0..5).map(|j| (j as u32, m[(i, j)].numerator().clone())).filter(|entry| !entry.1.is_zero()).collect()
        };
        let rank = check(&(0..5).map(row).collect::<Vec<_>>(), 5, &vec![Integer::ONE; 5]);
        let larger = || oracle::subsets(5).filter(|set| set.len() == rank + 1);
        let minor = |rows: &[usize], columns: &[usize]| {
            oracle::determinant(&Matrix::from_fn(rank + 1, |i, j| m[(rows[i], columns[j])].clone()))
        };
        assert!(larger().all(|rows| larger().all(|columns| minor(&rows, &columns).is_zero())));
    }
}

#[test]
fn a_row_too_long_for_the_usual_prime_gets_a_smaller_one() {
    let (order, large) = (70_000u32, Integer::from((1i64 << 55) - 3));
    let mut rows: Vec<Row<Integer>> = (0..order).map(|i| vec![(i, Integer::ONE)]).collect();
    rows[0] = (0..order).map(|j| (j, large.clone())).collect();
    let budget = &Budget::unlimited();
    let x = System::regular(&rows, budget).unwrap().solve(&vec![large.clone(); order as usize], budget).unwrap();
    assert_eq!(x.numerators[0], (1 - large * (order - 1)) * x.denominator);
}
