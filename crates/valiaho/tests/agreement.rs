//! Väliaho's test against the brute-force oracle.

use valiaho::{Budget, Property, Verdict};

#[test]
fn it_agrees_with_the_oracle() {
    for seed in 0..4000 {
        let m = oracle::sample(seed, 6);
        let truth = oracle::classes(&m);
        for &property in &Property::ALL[..3] {
            assert_eq!(
                valiaho::check(&m, property, &Budget::unlimited()).holds(),
                Some(truth.named(property.name())),
                "{property:?}\n{m}"
            );
        }
    }
}

#[test]
fn the_core_procedure_decides_when_its_condition_holds() {
    let mut refuted = 0;
    for m in (0..3000).map(|seed| oracle::sample(seed, 4)) {
        let mut proper = oracle::subsets(m.order()).filter(|set| set.len() + 1 == m.order());
        if proper.all(|set| oracle::classes(&m.principal(&set)).sufficient) {
            let holds = valiaho::check_given_submatrices(&m, Property::Sufficient, &Budget::unlimited()).holds();
            assert_eq!(holds, Some(oracle::classes(&m).sufficient), "{m}");
            refuted += u32::from(holds == Some(false));
        }
    }
    assert!(refuted > 100);
}

#[test]
fn it_stops_in_the_middle_of_a_level() {
    let budget = Budget::unlimited().with_check_limit(5000);
    assert_eq!(valiaho::check(&classes::csizmadia(70), Property::Sufficient, &budget), Verdict::Undecided);
}
