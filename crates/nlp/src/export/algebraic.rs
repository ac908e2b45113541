//! BARON's `.bar` and the `.lp` format, which both spell out sums of monomials.

use super::number;
use crate::program::{Program, Quadratic};

/// Readers of `.lp` limit the length of a line.
const TERMS_A_LINE: usize = 5;

/// A signed sum with no leading plus, which SCIP refuses inside brackets.
fn sum(terms: impl Iterator<Item = (f64, String)>, times: &str) -> String {
    let mut text = String::new();
    for (count, (factor, monomial)) in terms.enumerate() {
        let gap = if count % TERMS_A_LINE == 0 { "\n   " } else { " " };
        match (count, factor < 0.0) {
            (0, false) => {}
            (0, true) => text += "- ",
            (_, is_negative) => text += &format!("{gap}{} ", if is_negative { '-' } else { '+' }),
        }
        text += &format!("{}{times}{monomial}", number(factor.abs()));
    }
    text
}

fn linear_terms<'a>(program: &'a Program, body: &'a Quadratic) -> impl Iterator<Item = (f64, String)> + 'a {
    let placeholder = (body.linear.is_empty() && body.products.is_empty()).then_some((&0, &0.0));
    body.linear.iter().chain(placeholder).map(|(&i, &factor)| (factor, program.variables[i].name.clone()))
}

fn product_terms<'a>(
    program: &'a Program,
    body: &'a Quadratic,
    scale: f64,
) -> impl Iterator<Item = (f64, String)> + 'a {
    let name = |i: usize| &program.variables[i].name;
    body.products.iter().map(move |(&(i, j), factor)| {
        (scale * factor, if i == j { format!("{}^2", name(i)) } else { format!("{} * {}", name(i), name(j)) })
    })
}

pub(super) fn write_lp(program: &Program) -> String {
    let expression = |body: &Quadratic, scale: f64, suffix: &str| {
        let bracket = format!("[ {} ]{suffix}", sum(product_terms(program, body, scale), " "));
        match sum(linear_terms(program, body), " ") {
            linear if body.products.is_empty() => linear,
            linear if linear.is_empty() => bracket,
            linear => format!("{linear}\n   + {bracket}"),
        }
    };
    let mut text = format!("Minimize\n obj: {}\nSubject To\n", expression(&program.objective, 2.0, " / 2"));
    for (constraint, count) in program.constraints.iter().zip(1..) {
        let relation = if constraint.is_equation { "=" } else { "<=" };
        text +=
            &format!(" c{count}: {} {relation} {}\n", expression(&constraint.body, 1.0, ""), number(constraint.bound));
    }
    text += "Bounds\n";
    text.extend(
        program
            .variables
            .iter()
            .map(|variable| format!(" {} <= {} <= {}\n", number(variable.low), variable.name, number(variable.high))),
    );
    text + "End\n"
}

pub(super) fn write_bar(program: &Program) -> String {
    let expression = |body| sum(product_terms(program, body, 1.0).chain(linear_terms(program, body)), " * ");
    let names: Vec<&str> = program.variables.iter().map(|variable| variable.name.as_str()).collect();
    let mut text = format!("OPTIONS {{\n EpsA: 1e-4;\n}}\n\nVARIABLES {};\n", names.join(",\n "));
    for (section, is_upper) in [("LOWER_BOUNDS", false), ("UPPER_BOUNDS", true)] {
        let bounds = program.variables.iter().map(|variable| {
            format!(" {}: {};\n", variable.name, number(if is_upper { variable.high } else { variable.low }))
        });
        text += &format!("\n{section} {{\n{}}}\n", bounds.collect::<String>());
    }
    let labels: Vec<String> = (1..=program.constraints.len()).map(|count| format!("c{count}")).collect();
    text += &format!("\nEQUATIONS {};\n\n", labels.join(",\n "));
    for (constraint, label) in program.constraints.iter().zip(labels) {
        text += &format!(
            "{label}: {} {} {};\n",
            expression(&constraint.body),
            if constraint.is_equation { "==" } else { "<=" },
            number(constraint.bound)
        );
    }
    text + &format!("\nOBJ: minimize {};\n", expression(&program.objective))
}
