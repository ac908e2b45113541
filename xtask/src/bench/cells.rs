//! The short form of a cell, which a page shows. The CSV files keep the full one.
//!
//! In a column of seconds, `0.000506 to 0.00132 (0.000568)` becomes `0.57 ms, worst 1.3 ms`.

/// A heading that ends so marks a column of seconds.
pub const SECONDS: &str = ", s";
/// The worst value is shown from this many times the median on.
const NOTABLE: f64 = 2.0;

pub fn short(cell: &str, is_time: bool) -> String {
    if let Some((values, remark)) = cell.split_once("; ") {
        return format!("{}; {remark}", short(values, is_time));
    }
    let shown = |value: f64| if is_time { duration(value) } else { two_digits(value) };
    if let Some((worst, median)) = worst_and_median(cell) {
        return match (worst.parse::<f64>(), median.parse::<f64>()) {
            (Ok(worst), Ok(median)) if worst < NOTABLE * median => shown(median),
            (Ok(worst), Ok(median)) => format!("{}, worst {}", shown(median), shown(worst)),
            _ if worst == median => short(median, is_time),
            _ => format!("{}, worst {}", short(median, is_time), short(worst, is_time)),
        };
    }
    let mut words: Vec<String> = Vec::new();
    for word in cell.split(' ') {
        let is_value = is_time && words.last().is_none_or(|last| ["to", "in", "/", ">"].contains(&last.as_str()));
        words.push(word.parse().ok().filter(|_| is_value).map_or(word.into(), duration));
    }
    words.join(" ")
}

/// The last two parts of `least to worst (median)`.
fn worst_and_median(cell: &str) -> Option<(&str, &str)> {
    cell.strip_suffix(')')?.split_once(" to ")?.1.split_once(" (")
}

fn two_digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.1e}").parse().expect("Rust reads the numbers that it prints");
    let decimals = if rounded > 0.0 { (1.0 - rounded.log10().floor()).max(0.0) } else { 0.0 };
    format!("{rounded:.*}", decimals as usize)
}

fn duration(seconds: f64) -> String {
    if seconds < 0.0995 { format!("{} ms", two_digits(seconds * 1000.0)) } else { format!("{} s", two_digits(seconds)) }
}

#[cfg(test)]
mod tests {
    use super::short;

    #[test]
    fn a_cell_shows_its_median_and_a_notable_worst_case() {
        for (cell, is_time, expected) in [
            ("0.000506 to 0.000732 (0.000568)", true, "0.57 ms"),
            ("0.0862 to 3.10 (0.132); 1 out of time", true, "0.13 s, worst 3.1 s; 1 out of time"),
            ("2.10 to > 10 (9.96)", true, "10 s, worst > 10 s"),
            ("order 12 in 44.0", true, "order 12 in 44 s"),
            ("45.2 to 131 (124)", false, "120"),
            ("20 to 40 indices", false, "20 to 40 indices"),
        ] {
            assert_eq!(short(cell, is_time), expected);
        }
    }
}
