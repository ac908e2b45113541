//! The reports of `solve`. The terminal gets short decimals and a summary, and the JSON the exact numbers.

use crate::decimal::{SHOWN_ENTRIES, at_most, short};
use crate::names::Names;
use crate::report::{Report, Status};
use fractions::lifting::map_long;
use fractions::number::{bit_length, decimal, height};
use fractions::{Integer, Rational, Signed, Wide};
use lcp::{Answer, Bounds, Decimal, Digits, Outcome, Solutions};
use serde_json::{Value, json};

/// The most solutions that the terminal shows.
const SHOWN_SOLUTIONS: usize = 10;
/// Exact numbers up to this many digits need no remark on their length.
const SHORT_DIGITS: usize = 9;

pub(super) const MAY_BE_ROUNDING: &str =
    "the data look rounded, and moving them within their rounding could change the ending or the leading digit";

/// Long numbers take a while to print, so each form is made only if it is asked for.
pub(super) struct Describer<'a> {
    pub(super) names: Names<'a>,
    pub(super) bounds: &'a Bounds,
    pub(super) has_json: bool,
    pub(super) has_text: bool,
}

/// That of the JSON, and the exit status.
pub(super) fn status(answer: &Answer) -> (&'static str, Status) {
    match answer {
        Answer::Exact(outcome @ Outcome::Solved { .. }) => (outcome.name(), Status::Yes),
        Answer::Exact(outcome @ Outcome::Infeasible { .. }) => (outcome.name(), Status::No),
        Answer::Exact(outcome) => (outcome.name(), Status::Undecided),
        _ => ("enclosed", Status::Yes),
    }
}

pub(super) fn solution(answer: &Answer) -> Option<Vec<Rational>> {
    match answer {
        Answer::Enclosed(digits) => Some(digits.u.iter().map(Decimal::value).collect()),
        Answer::Exact(Outcome::Solved { u, .. }) => Some(u.clone()),
        _ => None,
    }
}

impl Describer<'_> {
    pub(super) fn answer(&self, result: &lcp::Report<Answer>) -> Report {
        let (name, status) = status(&result.outcome);
        let mut report = begin(status, name, result);
        match &result.outcome {
            Answer::Enclosed(digits) => self.enclosure(&mut report, digits),
            Answer::Exact(Outcome::Solved { u, v, .. }) => {
                self.vector(&mut report, "u", u);
                self.vector(&mut report, "v", v);
                if self.has_text {
                    report.lines.push(self.summary(u));
                    report.lines.extend(remark_on_length(u));
                }
            }
            Answer::Exact(Outcome::Infeasible { y, .. }) => {
                report.lines[0] = self.why_infeasible().into();
                self.vector(&mut report, "y", y);
                report.lines.extend(remark_on_length(y));
            }
            Answer::Exact(Outcome::NotSufficient(witness)) => {
                report.lines[0] = "the matrix is not sufficient, and the problem stays open".into();
                report.witness(witness, self.names);
            }
            _ => {}
        }
        if result.is_unsolvable && status == Status::Undecided {
            report.field("unsolvable", true);
            report.lines[0] = "no solution, although the problem is feasible; the matrix is not sufficient".into();
        }
        report.field("unique", result.is_unique);
        report.field("may_be_rounding", result.may_be_rounding);
        report.lines.extend(result.is_unique.map(|is_unique| {
            String::from(if is_unique { "it is the only solution" } else { "there are other solutions" })
        }));
        self.finish(report, result)
    }

    fn why_infeasible(&self) -> &'static str {
        match self.bounds.is_standard() {
            true => "infeasible, as y ≥ 0 has M'y ≤ 0 and q'y < 0",
            false => "infeasible, as a solution would have y'v ≥ 0, but y'(Mu + q) < 0 within the bounds",
        }
    }

    fn finish<T>(&self, mut report: Report, result: &lcp::Report<T>) -> Report {
        let lcp::Report { pivots, float_pivots, iterations, largest_kappa, .. } = result;
        if let Some(near) = &result.approximate {
            report.field("approximate", json!({"u": self.exact(&near.u), "residual": near.residual.to_string()}));
            let (residual, u) = (at_most(&near.residual), self.names.preview(&near.u));
            report.lines.push(format!("the best point, with a residual of at most {residual}: u = {u}"));
        }
        report.lines.push(format!("pivots: {float_pivots} in floating point, {pivots} exact"));
        if *iterations > 0 {
            report.field("largest_kappa", *largest_kappa);
            report
                .lines
                .push(format!("interior-point iterations: {iterations}, with κ_M(Δu) up to about {largest_kappa:.3e}"));
        }
        report
    }

    fn enclosure(&self, report: &mut Report, digits: &Digits) {
        if self.has_json {
            let texts = |values: &[Decimal], text: fn(&Decimal) -> String| {
                map_long(values, 100, |_, value| Ok(Value::String(text(value)))).expect("it does not stop")
            };
            report.field("u", texts(&digits.u, Decimal::to_string));
            report.field("v", texts(&digits.v, Decimal::to_string));
            report.field("radius", digits.radius().to_string());
            report.field("radii", texts(&digits.u, |u| u.radius().to_string()));
        }
        if self.has_text {
            let values =
                |decimals: &[Decimal]| map_long(decimals, 500, |_, entry| Ok(entry.value())).expect("it does not stop");
            let (u, v) = (values(&digits.u), values(&digits.v[..digits.v.len().min(SHOWN_ENTRIES + 1)]));
            report.lines[0] = format!("a solution lies within {} of u", short(&digits.radius().value()));
            report.lines.extend([format!("u = {}", self.names.preview(&u)), format!("v = {}", self.names.preview(&v))]);
            report.lines.extend([
                self.summary(&u),
                "--json and -o give all the digits, and --json a radius for each entry".into(),
            ]);
        }
    }

    pub(super) fn list(&self, result: &lcp::Report<Solutions>) -> Report {
        let Solutions { basic, nonbasic, is_complete, is_isolated, y, count_factors, .. } = &result.outcome;
        let listed = basic.len() + nonbasic.len();
        let counted = format!("{listed} solution{}", if listed == 1 { "" } else { "s" });
        let power = |&(count, blocks): &(usize, usize)| {
            if blocks == 1 { count.to_string() } else { format!("{count}^{blocks}") }
        };
        let product = count_factors.as_ref().map(|factors| Vec::from_iter(factors.iter().map(power)).join(" · "));
        let has_continuum = *is_isolated == Some(false);
        let (status, headline) = match (is_complete, listed, product) {
            (false, _, Some(product)) => {
                let what = if has_continuum { "vertices among infinitely many solutions" } else { "solutions" };
                (
                    Status::Undecided,
                    format!("exactly {product} {what}, from independent blocks; the list holds only {listed}"),
                )
            }
            (false, ..) => (Status::Undecided, format!("{counted} so far, and the list may be incomplete")),
            (true, 0, _) if y.is_some() => (Status::No, self.why_infeasible().into()),
            (true, 0, _) => (Status::No, "no solution, although the problem is feasible".into()),
            _ if has_continuum => (Status::Yes, format!("infinitely many solutions, with {counted} at the vertices")),
            _ => (Status::Yes, format!("exactly {counted}")),
        };
        let mut report = begin(status, result.outcome.name(), result);
        report.lines[0] = headline;
        for (name, list) in [("solutions", basic), ("nonbasic", nonbasic)] {
            report.field(name, Vec::from_iter(list.iter().map(|u| self.exact(u))));
        }
        report.field("complete", *is_complete);
        report.field("isolated", *is_isolated);
        report.field("unique", result.outcome.is_unique());
        let total = |factors: &Vec<(usize, usize)>| {
            factors.iter().map(|&(count, blocks)| Integer::from(count).pow(blocks)).product()
        };
        report.field("count", count_factors.as_ref().map(total).as_ref().map(Integer::to_string));
        report.field("count_factors", json!(count_factors));
        let marked =
            basic.iter().map(|u| (u, "")).chain(nonbasic.iter().map(|u| (u, ", which no complementary basis gives")));
        report
            .lines
            .extend(marked.take(SHOWN_SOLUTIONS).map(|(u, mark)| format!("u = {}{mark}", self.names.preview(u))));
        if listed > SHOWN_SOLUTIONS {
            report.lines.push(format!("and {} more, which --json and -o give", listed - SHOWN_SOLUTIONS));
        }
        if let Some(y) = y {
            self.vector(&mut report, "y", y);
        }
        self.finish(report, result)
    }

    fn exact(&self, values: &[Rational]) -> Value {
        let values = if self.has_json { values } else { &[] };
        let words = values.iter().map(height).max().unwrap_or(0) / 64 + 10;
        map_long(values, words * words, |_, value| Ok(value.to_string())).expect("it does not stop").into()
    }

    fn vector(&self, report: &mut Report, name: &str, values: &[Rational]) {
        report.field(name, self.exact(values));
        if self.has_text {
            report.lines.push(format!("{name} = {}", self.names.preview(values)));
        }
    }

    fn summary(&self, u: &[Rational]) -> String {
        let count_at = |bound: fn(&Bounds, usize) -> Option<&Rational>| {
            (0..u.len()).filter(|&i| bound(self.bounds, i) == Some(&u[i])).count()
        };
        if !self.bounds.is_standard() {
            let (lower, upper) = (count_at(Bounds::lower), count_at(Bounds::upper));
            return format!("of {} entries, {lower} are at their lower bound and {upper} at their upper one", u.len());
        }
        let sizes = (0..u.len()).filter(|&i| u[i].sgn() > 0).map(|i| (Wide::from(&u[i]).ln(), i));
        let largest = sizes.reduce(|a, b| if b.0 > a.0 { b } else { a }).map_or(String::new(), |(_, i)| {
            let entry = if self.names.0.is_some() { format!("u[{}]", self.names.of(i)) } else { format!("u{}", i + 1) };
            format!(", and the largest is {entry} = {}", short(&u[i]))
        });
        format!("u is positive in {} of {} entries{largest}", u.len() - count_at(Bounds::lower), u.len())
    }
}

/// A report with the fields that every ending has. Its headline is its status.
fn begin<T>(status: Status, name: &str, result: &lcp::Report<T>) -> Report {
    let lcp::Report { method, pivots, float_pivots, iterations, .. } = result;
    let fields = json!({"status": name, "method": method.name(), "pivots": pivots, "float_pivots": float_pivots, "iterations": iterations});
    Report::new(status, name, fields)
}

/// Says that the decimals shown are not the whole answer, unless they are.
fn remark_on_length(values: &[Rational]) -> Option<String> {
    let bits = values
        .iter()
        .map(|value| bit_length(value.numerator()).max(bit_length(value.denominator().as_ibig())))
        .max()?;
    let digits = (bits as f64 * std::f64::consts::LOG10_2).ceil() as usize;
    let is_shown = |value: &Rational| decimal(value).is_some_and(|text| text.len() <= SHORT_DIGITS);
    match () {
        () if digits > SHORT_DIGITS => {
            Some(format!("--json gives the exact numbers, with up to about {digits} digits"))
        }
        () if values.len() > SHOWN_ENTRIES || !values.iter().all(is_shown) => {
            Some("--json gives the exact numbers".into())
        }
        () => None,
    }
}
