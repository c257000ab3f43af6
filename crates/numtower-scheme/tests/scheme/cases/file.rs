//! Reading a case file.

/// What the directives have said so far.
#[derive(Clone, Default)]
pub struct Settings {
    /// An `import` form, or nothing.
    pub imports: String,
    pub flags: Vec<String>,
    /// Each case needs an engine of its own.
    pub isolated: bool,
    /// The cases allocate too much to be run with a collection at each allocation.
    pub heavy: bool,
}

pub struct Case {
    /// The file and line.
    pub place: String,
    pub program: String,
    pub wanted: String,
}

/// Consecutive cases with the same settings.
pub struct Group {
    pub settings: Settings,
    pub cases: Vec<Case>,
}

impl Settings {
    fn obey(&mut self, directive: &str) -> Option<()> {
        let (name, rest) = directive.split_once(' ').unwrap_or((directive, ""));
        let switch = || match rest {
            "" | "on" => Some(true),
            "off" => Some(false),
            _ => None,
        };
        match name {
            "import" if rest.is_empty() => self.imports.clear(),
            "import" => self.imports = format!("(import {rest}) "),
            "flags" => self.flags = rest.split_whitespace().map(String::from).collect(),
            "isolate" => self.isolated = switch()?,
            "heavy" => self.heavy = switch()?,
            _ => return None,
        }
        Some(())
    }
}

pub fn parse(name: &str, text: &str) -> Vec<Group> {
    let mut groups = Vec::new();
    let (mut settings, mut cases) = (Settings::default(), Vec::new());
    let mut lines = text.lines().zip(1..);
    while let Some((mut line, number)) = lines.next() {
        let place = format!("{name}:{number}");
        if let Some(directive) = line.strip_prefix('@') {
            groups.push(Group {
                settings: settings.clone(),
                cases: std::mem::take(&mut cases),
            });
            let understood = settings.obey(directive.trim_end());
            understood.unwrap_or_else(|| panic!("{place}: unknown directive {line}"));
        } else if !line.trim().is_empty() && !line.starts_with(';') {
            let mut program = String::new();
            let (last_line, wanted) = loop {
                if let Some(parts) = split_at_arrow(line) {
                    break parts;
                }
                program = program + line + "\n";
                line = match lines.next() {
                    Some((next, _)) if !next.is_empty() && !next.starts_with('@') => next,
                    _ => panic!("{place}: the case has no ==>"),
                };
            };
            cases.push(Case {
                place,
                program: program + last_line,
                wanted: wanted.trim().to_owned(),
            });
        }
    }
    groups.push(Group { settings, cases });
    groups
}

fn split_at_arrow(line: &str) -> Option<(&str, &str)> {
    line.split_once(" ==> ")
        .or_else(|| Some((line.strip_suffix(" ==>")?, "")))
        .or_else(|| Some(("", line.strip_prefix("==> ")?)))
}
