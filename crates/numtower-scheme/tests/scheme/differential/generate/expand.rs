//! Chooses rules of the grammar at random, and fills in their templates.

use super::grammar::{GRAMMAR, Rule};
use super::random::Random;

pub struct Expander<'a> {
    random: &'a mut Random,
    features: &'a [&'a str],
    /// Decides which sections and rules this program favours.
    taste: u64,
    globals: Vec<String>,
    locals: Vec<String>,
    variables_made: usize,
    hoisted: String,
}

/// The text of a whole program.
pub fn program(random: &mut Random, features: &[&str]) -> String {
    let mut expander = Expander {
        taste: random.word(),
        random,
        features,
        globals: Vec::new(),
        locals: Vec::new(),
        variables_made: 0,
        hoisted: String::new(),
    };
    let text = expander.text("Program", 1);
    expander.hoisted + &text
}

impl Expander<'_> {
    fn in_scope(&self, class: char) -> impl Iterator<Item = &String> {
        let all = self.globals.iter().chain(&self.locals);
        all.filter(move |name| name.starts_with(class))
    }

    /// A program that repeats a few shapes finds more than one that has a little of everything.
    fn weight(&self, rule: &Rule, index: usize, size: usize) -> usize {
        let favour = |key: usize| Random::new(self.taste ^ key as u64).pick(&[1, 1, 1, 3]);
        let room = if size > 2 && !rule.is_leaf { 4 } else { 1 };
        rule.weight * room * favour(rule.section) * favour(rule.section << 16 | index)
    }

    fn choose(&mut self, sort: &str, size: usize) -> &'static Rule {
        let applies = |(_, rule): &(usize, &Rule)| {
            let is_in_scope = |&class: &char| self.in_scope(class).next().is_some();
            rule.suits(self.features) && rule.classes.iter().all(is_in_scope)
        };
        let rules = GRAMMAR.get(sort).unwrap_or_else(|| panic!("no {sort}"));
        let mut rules: Vec<_> = rules.iter().enumerate().collect();
        if size == 0 && rules.iter().any(|it| it.1.is_leaf && applies(it)) {
            rules.retain(|(_, rule)| rule.is_leaf);
        }
        rules.retain(applies);
        let weights: Vec<_> = rules
            .iter()
            .map(|it| self.weight(it.1, it.0, size))
            .collect();
        assert!(!rules.is_empty(), "no {sort} for {:?}", self.features);
        let mut mark = self.random.below(weights.iter().sum());
        let passes = |&weight: &usize| mark.checked_sub(weight).map(|left| mark = left).is_none();
        rules[weights.iter().position(passes).unwrap()].1
    }

    fn text(&mut self, sort: &str, size: usize) -> String {
        let rule = self.choose(sort, size);
        let mut marks = Vec::new();
        let template = self.replace_marks(&rule.template, &mut marks);
        let first_used = marks.iter().find(|(mark, _)| mark.starts_with('@'));
        let older = first_used.and_then(|it| self.globals.iter().position(|name| *name == it.1));

        let mut shares = vec![0; template.matches('{').count()];
        // A rule that only names another sort adds nothing to the size.
        let own_size = usize::from(template.contains('('));
        for _ in (own_size..size).filter(|_| !rule.is_leaf) {
            let hole = self.random.below(shares.len());
            shares[hole] += 1;
        }
        let mut pieces = template.split('{');
        let mut text = pieces.next().unwrap().to_owned();
        for (piece, share) in pieces.zip(shares) {
            let (hole, after) = piece.split_once('}').unwrap();
            text += &match hole.strip_prefix('!') {
                Some(hole) => self.fill_apart(hole, share, older),
                None => self.fill(hole, share),
            };
            text += after;
        }

        let globals = marks.into_iter().filter(|(mark, _)| mark.starts_with('^'));
        self.globals.extend(globals.map(|(_, name)| name));
        while let Some((before, rest)) = text.split_once('[') {
            let (hoisted, after) = rest.split_once(']').unwrap();
            self.hoisted += hoisted;
            text = format!("{before}{after}");
        }
        text
    }

    /// Replaces all but holes, and records what each mark stands for.
    fn replace_marks<'t>(
        &mut self,
        template: &'t str,
        marks: &mut Vec<(&'t str, String)>,
    ) -> String {
        let (mut text, mut rest) = (String::new(), template);
        while let Some(start) = rest.find(['$', '^', '@', '%']) {
            let end = rest[start + 1..].find(|c: char| !c.is_alphanumeric() && c != '-');
            let end = end.map_or(rest.len(), |end| start + 1 + end);
            let mark = &rest[start..end];
            let known = marks.iter().position(|(other, _)| *other == mark);
            let index = known.unwrap_or_else(|| {
                marks.push((mark, self.meaning(mark)));
                marks.len() - 1
            });
            text.extend([&rest[..start], &marks[index].1]);
            rest = &rest[end..];
        }
        text + rest
    }

    fn meaning(&mut self, mark: &str) -> String {
        let name = mark[1..].trim_end_matches(char::is_numeric);
        match &mark[..1] {
            "%" => self.text(name, 0),
            "@" => {
                let class = name.chars().next().unwrap();
                let count = self.in_scope(class).count();
                // The larger of two favours the innermost.
                let index = self.random.below(count).max(self.random.below(count));
                self.in_scope(class).nth(index).unwrap().clone()
            }
            _ => {
                self.variables_made += 1;
                format!("{name}{}", self.variables_made)
            }
        }
    }

    fn fill(&mut self, hole: &str, share: usize) -> String {
        let mut words = hole.split_whitespace();
        let (head, outer) = (words.next().unwrap(), self.locals.len());
        let separator = if head.contains('+') { "" } else { " " };
        let (head, count) = head.split_once(['*', '+']).unwrap_or((head, "1"));
        let count: usize = count.parse().unwrap();
        self.locals.extend(words.map(str::to_owned));
        let one = |_| match head.split_once(':') {
            Some((sort, most)) => {
                let most: usize = most.parse().unwrap();
                let size = most - self.random.below(most.div_ceil(2));
                self.text(sort, size)
            }
            None => self.text(head, share / count),
        };
        let texts: Vec<_> = (0..count).map(one).collect();
        self.locals.truncate(outer);
        texts.join(separator)
    }

    /// Fills a hole that sees only the first `older` globals, so that no redefinition calls itself.
    fn fill_apart(&mut self, hole: &str, share: usize, older: Option<usize>) -> String {
        let locals = std::mem::take(&mut self.locals);
        let newer = self.globals.split_off(older.unwrap_or(self.globals.len()));
        let text = self.fill(hole, share);
        self.globals.extend(newer);
        self.locals = locals;
        text
    }
}
