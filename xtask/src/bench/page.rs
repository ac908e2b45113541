//! A page of results: Markdown, with each table also as CSV and each plot as SVG.

use super::cells::{SECONDS, short};
use anyhow::Result;
use plotters::prelude::*;
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};

pub struct Page {
    folder: PathBuf,
    name: &'static str,
    text: String,
}

/// The axes hold the values as given; `is_log` says of each that those are decimal logarithms.
pub struct Axes<'a> {
    pub title: &'a str,
    pub labels: [&'a str; 2],
    pub is_log: [bool; 2],
}

pub type Series = (String, Vec<(f64, f64)>);

fn hardware() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| info.lines().find_map(|line| Some(line.strip_prefix(name)?.split_once(':')?.1.trim()));
    let speed = field("cpu MHz")
        .and_then(|speed| speed.parse::<f64>().ok())
        .map_or(String::new(), |speed| format!(" at {:.1} GHz", speed / 1000.0));
    format!(
        "{}{speed}, {} cores, {}",
        field("model name").unwrap_or(std::env::consts::ARCH),
        rayon::current_num_threads(),
        rigorous::instruction_set()
    )
}

/// Three significant digits.
pub fn figure(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.max(1e-4).log10().floor()).max(0.0) as usize)
}

/// The least and the largest value, or a dash if there is none.
fn range(values: &[f64]) -> String {
    let ends = [f64::min, f64::max].map(|pick| values.iter().copied().reduce(pick).map_or("-".into(), figure));
    if ends[0] == ends[1] { ends[0].clone() } else { ends.join(" to ") }
}

/// The middle one of some values, or the larger of the two in the middle.
pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[sorted.len() / 2]
}

/// The range, with the median in brackets if there are enough values for one.
pub fn range_and_median(values: &[f64]) -> String {
    match range(values) {
        ends if values.len() > 2 && ends.contains(" to ") => format!("{ends} ({})", figure(median(values))),
        ends => ends,
    }
}

pub fn seconds(result: &Value) -> f64 {
    result["seconds"].as_f64().unwrap_or(f64::NAN)
}

pub fn is_decided(result: &Value) -> bool {
    matches!(result["verdict"].as_str(), Some("yes" | "no"))
}

/// The time, or a mark for a time-out.
pub fn timing(result: &Value, limit: f64) -> String {
    if is_decided(result) { figure(seconds(result)) } else { format!("> {}", figure(limit)) }
}

impl Page {
    pub fn new(folder: &Path, name: &'static str, title: &str, command: &str) -> Self {
        let mut page = Self { folder: folder.into(), name, text: String::new() };
        page.say(&format!("# {title}"));
        page.say(&format!(
            "Written by `{command}` on {}. Times are wall-clock, and `>` marks a time-out. A worst case is shown where it is at least twice the median; the CSV files have the full ranges.",
            hardware()
        ));
        page
    }

    pub fn say(&mut self, paragraph: &str) {
        println!("{paragraph}\n");
        self.text += &format!("{paragraph}\n\n");
    }

    /// The page gets the columns that `header` names, in their short form.
    pub fn table(&mut self, name: &str, header: &[&str], rows: &[Vec<String>]) -> Result<()> {
        let names: Vec<&str> = header.iter().map(|name| name.trim_end_matches(SECONDS)).collect();
        let mut markdown = format!("| {} |\n|{}", names.join(" | "), "---|".repeat(header.len()));
        for row in rows {
            let cells: Vec<String> =
                row.iter().zip(header).map(|(cell, name)| short(cell, name.ends_with(SECONDS))).collect();
            markdown += &format!("\n| {} |", cells.join(" | "));
        }
        self.say(&markdown);
        self.csv(name, header, rows)
    }

    pub fn csv(&self, name: &str, header: &[&str], rows: &[Vec<String>]) -> Result<()> {
        let quoted = |cell: &str| {
            if cell.contains([',', '"']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell.into() }
        };
        let line = |cells: Vec<&str>| cells.into_iter().map(quoted).collect::<Vec<_>>().join(",") + "\n";
        let csv =
            rows.iter().fold(line(header.to_vec()), |csv, row| csv + &line(row.iter().map(String::as_str).collect()));
        Ok(fs::write(self.folder.join(format!("{name}.csv")), csv)?)
    }

    pub fn plot(&mut self, name: &str, axes: Axes<'_>, series: &[Series]) -> Result<()> {
        let range = |axis: usize| {
            let values = || series.iter().flat_map(|(_, points)| points).map(|&(x, y)| [x, y][axis]);
            let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
            let margin = 0.05 * (high - low).max(1.0);
            if axes.is_log[axis] { (low - margin).floor()..(high + margin).ceil() } else { 0.0..high + margin }
        };
        if series.iter().all(|(_, points)| points.is_empty()) {
            return Ok(());
        }
        let tick = |axis: usize, value: f64| match value {
            _ if !axes.is_log[axis] => format!("{value}"),
            _ if value.fract().abs() > 1e-9 => String::new(),
            -3.0..=3.0 => format!("{}", 10f64.powi(value as i32)),
            _ => format!("1e{value}"),
        };
        let path = self.folder.join(format!("{name}.svg"));
        let area = SVGBackend::new(&path, (720, 440)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(axes.title, ("sans-serif", 22))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(range(0), range(1))?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(axes.labels[0]).y_desc(axes.labels[1]).label_style(("sans-serif", 17)).max_light_lines(0);
        mesh.x_label_formatter(&|&x| tick(0, x)).y_label_formatter(&|&y| tick(1, y)).draw()?;
        let colours = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
        for ((label, points), colour) in series.iter().zip(colours.into_iter().cycle()) {
            let line = chart
                .draw_series(LineSeries::new(points.iter().copied(), colour.filled().stroke_width(2)).point_size(3))?;
            line.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2)));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::LowerRight)
            .background_style(WHITE)
            .border_style(BLACK)
            .label_font(("sans-serif", 17))
            .draw()?;
        area.present()?;
        self.say(&format!("![{}]({name}.svg)", axes.title));
        Ok(())
    }

    pub fn save(self) -> Result<()> {
        Ok(fs::write(self.folder.join(format!("{}.md", self.name)), self.text.trim_end().to_owned() + "\n")?)
    }
}
