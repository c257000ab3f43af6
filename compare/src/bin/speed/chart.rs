//! An SVG chart: a panel for each operation, with time over GMP's against size on log scales.

use crate::libraries::names;
use crate::sweep::Sweep;

const COLUMNS: usize = 4;
const PANEL: (f64, f64) = (240.0, 190.0);
/// The corner and the size of the plot within its panel.
const CORNER: (f64, f64) = (42.0, 26.0);
const PLOT: (f64, f64) = (180.0, 135.0);
const HEADER: f64 = 56.0;
/// One for each library, distinct to colour-blind readers too.
const COLOURS: [&str; 5] = ["#000000", "#d55e00", "#0072b2", "#009e73", "#cc79a7"];

/// What the panels show: powers of two for the ratios, and of ten for the sizes.
#[derive(Clone, Copy)]
struct Axes {
    ratios: (i32, i32),
    decades: u32,
}

impl Axes {
    fn around(sweeps: &[Sweep]) -> Self {
        let mut axes = Self {
            ratios: (-1, 1),
            decades: 1,
        };
        for library in 1..names().len() {
            for (len, ratio) in sweeps.iter().flat_map(|sweep| sweep.ratios(library)) {
                let (order, (low, high)) = (ratio.unwrap_or(1.0).log2(), axes.ratios);
                axes.ratios = (
                    low.min(order.floor() as i32),
                    high.max(order.ceil().min(4.0) as i32),
                );
                axes.decades = axes.decades.max((len as f64).log10().ceil() as u32);
            }
        }
        axes
    }

    fn x(self, limbs: usize) -> f64 {
        PLOT.0 * (limbs as f64).log10() / f64::from(self.decades)
    }

    fn y(self, ratio: f64) -> f64 {
        let (low, high) = self.ratios;
        PLOT.1 * (f64::from(high) - ratio.log2()) / f64::from(high - low)
    }
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {attributes}>{content}</text>\n")
}

fn line(points: impl IntoIterator<Item = (f64, f64)>, colour: &str, width: f64) -> String {
    let points: String = points
        .into_iter()
        .map(|(x, y)| format!("{x:.1},{y:.1} "))
        .collect();
    format!(
        "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{width}\"/>\n"
    )
}

fn panel(sweep: &Sweep, axes: Axes) -> String {
    let (x, y) = (|limbs| axes.x(limbs), |ratio| axes.y(ratio));
    let mut svg = text(0.0, -8.0, "font-weight=\"bold\"", sweep.name);
    for ratio in (axes.ratios.0..=axes.ratios.1).map(|order| 2f64.powi(order)) {
        let colour = if ratio == 1.0 { COLOURS[0] } else { "#e2e2e2" };
        svg += &line([(0.0, y(ratio)), (PLOT.0, y(ratio))], colour, 1.0);
        svg += &text(
            -5.0,
            y(ratio) + 4.0,
            "text-anchor=\"end\"",
            &ratio.to_string(),
        );
    }
    let labels = ["1", "10", "100", "1k", "10k", "100k", "1M", "10M"];
    for (decade, label) in (0..=axes.decades).zip(labels) {
        svg += &text(
            x(10usize.pow(decade)),
            PLOT.1 + 14.0,
            "text-anchor=\"middle\"",
            label,
        );
    }
    svg += "<g clip-path=\"url(#plot)\">\n";
    for library in (1..names().len()).rev() {
        let points = sweep
            .ratios(library)
            .filter_map(|(len, ratio)| Some((x(len), y(ratio?))));
        svg += &line(
            points,
            COLOURS[library],
            if library == 1 { 2.5 } else { 1.2 },
        );
    }
    svg + "</g>\n"
}

pub fn svg(sweeps: &[Sweep]) -> String {
    let width = PANEL.0 * COLUMNS as f64;
    let height = HEADER + PANEL.1 * sweeps.len().div_ceil(COLUMNS) as f64;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"12\">\n\
         <clipPath id=\"plot\"><rect width=\"{}\" height=\"{}\"/></clipPath>\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
        PLOT.0, PLOT.1
    );
    let title = "Time over GMP's, by the number of 64-bit limbs (lower is faster)";
    svg += &text(CORNER.0, 22.0, "font-size=\"16\"", title);
    for (library, name) in names().into_iter().enumerate() {
        let left = CORNER.0 + 120.0 * library as f64;
        svg += &line([(left, 40.0), (left + 24.0, 40.0)], COLOURS[library], 2.5);
        svg += &text(left + 30.0, 44.0, "", name);
    }
    for (index, sweep) in sweeps.iter().enumerate() {
        let left = CORNER.0 + PANEL.0 * (index % COLUMNS) as f64;
        let top = CORNER.1 + HEADER + PANEL.1 * (index / COLUMNS) as f64;
        svg += &format!(
            "<g transform=\"translate({left} {top})\">\n{}</g>\n",
            panel(sweep, Axes::around(sweeps))
        );
    }
    svg + "</svg>\n"
}
