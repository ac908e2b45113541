//! AMPL's `.nl` format in its text form (D. Gay, "Writing .nl Files").

use super::number;
use crate::program::{Program, Quadratic};
use std::collections::BTreeMap;

pub(super) fn write(program: &Program) -> Vec<(&'static str, String)> {
    let Program { variables, objective, constraints } = program;
    let rows: Vec<_> = constraints.iter().map(|constraint| sparsity(&constraint.body)).collect();
    let gradient = sparsity(objective);
    // The format counts leading variables: up to the last one that is in a product.
    let reach = |body: &Quadratic| body.products.keys().map(|&(_, j)| j + 1).max().unwrap_or(0);
    let (in_constraints, in_objective) =
        (constraints.iter().map(|constraint| reach(&constraint.body)).max().unwrap_or(0), reach(objective));
    let in_both =
        if objective.products.keys().any(|&(i, _)| i < in_constraints) { in_constraints.min(in_objective) } else { 0 };
    let equations = constraints.iter().filter(|constraint| constraint.is_equation).count();
    let nonlinear = constraints.iter().filter(|constraint| !constraint.body.products.is_empty()).count();
    let longest_name = variables.iter().map(|variable| variable.name.len()).max().unwrap_or(0);

    let mut text = format!(
        "g3 1 1 0\n {} {} 1 0 {equations}\n {nonlinear} {}\n 0 0\n",
        variables.len(),
        constraints.len(),
        in_objective.min(1)
    );
    text += &format!(" {in_constraints} {in_objective} {in_both}\n 0 0 0 1\n 0 0 0 0 0\n");
    text += &format!(
        " {} {}\n 0 {longest_name}\n 0 0 0 0 0\n",
        rows.iter().map(BTreeMap::len).sum::<usize>(),
        gradient.len()
    );
    text.extend(
        constraints.iter().enumerate().map(|(at, constraint)| format!("C{at}\n{}", expression(&constraint.body))),
    );
    text += &format!("O0 0\n{}r\n", expression(objective));
    text.extend(
        constraints
            .iter()
            .map(|constraint| format!("{} {}\n", if constraint.is_equation { 4 } else { 1 }, number(constraint.bound))),
    );
    text += "b\n";
    text.extend(variables.iter().map(|variable| format!("0 {} {}\n", number(variable.low), number(variable.high))));
    text += &format!("k{}\n", variables.len() - 1);
    let mut total = 0;
    for variable in 0..variables.len() - 1 {
        total += rows.iter().filter(|row| row.contains_key(&variable)).count();
        text += &format!("{total}\n");
    }
    let labelled = rows.iter().enumerate().map(|(at, row)| (format!("J{at}"), row)).chain([("G0".into(), &gradient)]);
    for (label, row) in labelled.filter(|(_, row)| !row.is_empty()) {
        text += &format!("{label} {}\n", row.len());
        text.extend(row.iter().map(|(variable, factor)| format!("{variable} {}\n", number(*factor))));
    }
    vec![("nl", text), ("col", variables.iter().map(|variable| format!("{}\n", variable.name)).collect())]
}

/// Every variable that appears, with its linear coefficient.
fn sparsity(body: &Quadratic) -> BTreeMap<usize, f64> {
    body.products.keys().flat_map(|&(i, j)| [(i, 0.0), (j, 0.0)]).chain(body.linear.clone()).collect()
}

/// The products, in prefix notation: o0 adds two terms, o54 a list of them, and o2 multiplies.
fn expression(body: &Quadratic) -> String {
    let head = match body.products.len() {
        0 => "n0\n".into(),
        1 => String::new(),
        2 => "o0\n".into(),
        count => format!("o54\n{count}\n"),
    };
    body.products
        .iter()
        .fold(head, |text, ((i, j), factor)| text + &format!("o2\nn{}\no2\nv{i}\nv{j}\n", number(*factor)))
}
