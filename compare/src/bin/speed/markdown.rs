//! Tables, and the figures in them.

use std::fmt::{self, Display};

pub struct Table(String);

impl Table {
    pub fn new(title: &str, corner: &str, columns: impl IntoIterator<Item = impl Display>) -> Self {
        let columns: Vec<_> = columns.into_iter().collect();
        let mut table = Self(format!("### {title}\n\n"));
        table.row(corner, &columns);
        table.row("---", columns.iter().map(|_| "---:"));
        table
    }

    pub fn row(&mut self, label: impl Display, cells: impl IntoIterator<Item = impl Display>) {
        let cells: String = cells.into_iter().map(|cell| format!(" {cell} |")).collect();
        self.0 += &format!("| {label} |{cells}\n");
    }
}

impl Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn duration(seconds: Option<f64>) -> String {
    let Some(seconds) = seconds else {
        return ratio(None);
    };
    let mut units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")].into_iter();
    let (size, unit) = units
        .find(|&(size, _)| seconds >= size)
        .unwrap_or((1e-9, "ns"));
    let value = seconds / size;
    format!("{value:.*} {unit}", usize::from(value < 100.0))
}

pub fn ratio(value: impl Into<Option<f64>>) -> String {
    match value.into() {
        None => "–".into(),
        Some(value) if value < 10.0 => format!("{value:.2}"),
        Some(value) => format!("{value:.0}"),
    }
}
