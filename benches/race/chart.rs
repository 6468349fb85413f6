//! Draws speed-up against k, with a panel for each element type.

use std::{error::Error, path::Path};

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::call::{PEERS, UNSTABLE};
use crate::outcome::Outcome;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const SERIES: [(&str, RGBColor); 6] = [
    ("hopsort", RGBColor(213, 94, 0)),
    (UNSTABLE, RGBColor(0, 114, 178)),
    (PEERS[0], RGBColor(0, 158, 115)),
    (PEERS[1], RGBColor(204, 121, 167)),
    (PEERS[2], RGBColor(86, 180, 233)),
    (PEERS[3], RGBColor(230, 159, 0)),
];
const INK: RGBColor = RGBColor(40, 44, 52);
const FONT: &str = "sans-serif";

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub fn draw(results: &[Outcome], path: &Path) -> Result<(), Box<dyn Error>> {
    let charted = results.iter().filter(|outcome| outcome.case.chart_k.is_some());
    let calls = charted.clone().map(|outcome| &outcome.call).unique();
    let panels: Vec<Vec<&Outcome>> = calls
        .map(|call| charted.clone().filter(|outcome| outcome.call == *call).collect())
        .collect();
    if panels.is_empty() {
        return Err("the filter leaves no case for the chart".into());
    }
    let root = SVGBackend::new(path, (900, 680)).into_drawing_area();
    // A background of its own makes the chart readable on light and dark pages alike.
    root.fill(&WHITE)?;
    let (header, body) = root.split_vertically(70);
    let title = "Speed as a multiple of the standard stable sort, on a million elements";
    header.draw_text(title, &(FONT, 22).into_font().color(&INK), (24, 14))?;
    for (x, (name, colour)) in (24..).step_by(146).zip(SERIES) {
        header.draw(&PathElement::new([(x, 54), (x + 26, 54)], colour.stroke_width(4)))?;
        header.draw_text(name, &(FONT, 17).into_font().color(&INK), (x + 34, 47))?;
    }
    for (area, outcomes) in body.split_evenly((panels.len().div_ceil(2), 2)).iter().zip(panels) {
        panel(area, &outcomes)?;
    }
    Ok(root.present()?)
}

fn panel(area: &Area<'_>, outcomes: &[&Outcome]) -> Result<(), Box<dyn Error>> {
    let ks = (1.7..1.2e6).log_scale().with_key_points(vec![10.0, 100.0, 1e3, 1e4, 1e5, 1e6]);
    let ratios = (0.1..70.0)
        .log_scale()
        .with_key_points(vec![0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0]);
    let mut chart = ChartBuilder::on(area)
        .caption(&outcomes[0].call, (FONT, 18).into_font().color(&INK))
        .margin(10)
        .margin_right(24)
        .x_label_area_size(42)
        .y_label_area_size(56)
        .build_cartesian_2d(ks, ratios)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(INK.mix(0.1))
        .label_style((FONT, 15).into_font().color(&INK))
        .x_desc("keys to draw from (k)")
        .x_label_formatter(&|&k| {
            if k < 1e3 {
                k.to_string()
            } else if k < 1e6 {
                format!("{}k", k / 1e3)
            } else {
                "1M".into()
            }
        })
        .y_label_formatter(&|ratio| format!("{ratio}×"))
        .draw()?;
    chart.draw_series(LineSeries::new([(1.7, 1.0), (1.2e6, 1.0)], INK.stroke_width(1)))?;
    for (name, colour) in SERIES.into_iter().rev() {
        let ours = name == SERIES[0].0;
        let points = outcomes.iter().filter_map(|outcome| {
            let slower_by = if ours { 1.0 } else { outcome.ratio(&[name])? };
            Some((outcome.case.chart_k? as f64, outcome.speed_up() / slower_by))
        });
        chart
            .draw_series(LineSeries::new(points, colour.stroke_width(if ours { 4 } else { 2 })))?;
    }
    Ok(())
}
