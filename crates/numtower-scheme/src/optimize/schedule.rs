//! The order in which a `letrec`'s entries are made.

use super::scopes::{Entries, Scopes, key};
use crate::expand::ast::{Expr, Local};

/// One step in making a `letrec`'s entries, which are given by index.
pub enum Stage {
    /// Closures that may refer to each other.
    Procedures(Vec<usize>),
    Evaluate(usize),
}

impl Scopes {
    /// Puts off making each procedure until something needs it, by when the variables that it uses
    /// usually have their values.
    pub fn schedule(&mut self, entries: &Entries, references: &[Vec<usize>], is_loop: &[bool]) {
        let mut made = is_loop.to_vec();
        let mut stages = Vec::new();
        for index in (0..entries.len()).filter(|&index| !is_procedure(&entries[index])) {
            let (mut pending, mut needed) = (references[index].clone(), Vec::new());
            while let Some(used) = pending.pop() {
                if made[used] {
                } else if is_procedure(&entries[used]) {
                    made[used] = true;
                    needed.push(used);
                    pending.extend(&references[used]);
                } else {
                    self.early.extend(entries[used].0.as_ref().map(key));
                }
            }
            stages.extend([Stage::Procedures(needed), Stage::Evaluate(index)]);
            made[index] = true;
        }
        stages.push(Stage::Procedures(
            (0..entries.len()).filter(|&index| !made[index]).collect(),
        ));
        if !entries.is_empty() {
            self.stages.insert(entries.as_ptr(), stages);
        }
    }
}

pub fn is_procedure(entry: &(Option<Local>, Expr)) -> bool {
    matches!(entry, (Some(local), Expr::Lambda(_)) if !local.assigned.get())
}
