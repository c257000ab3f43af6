//! How characters, symbols and the insides of strings are written so that they read back.

use numtower::Grammar;
use unicode_general_category::{GeneralCategory as Category, get_general_category};

use crate::read::{CHARACTER_NAMES, is_plain_symbol};

const ONLY_IN_R6RS: [&str; 5] = ["nul", "linefeed", "vtab", "page", "esc"];
const ONLY_IN_R7RS: [&str; 2] = ["null", "escape"];

fn is_visible(c: char) -> bool {
    c.is_ascii_graphic()
        || !(c.is_whitespace()
            || matches!(
                get_general_category(c),
                Category::Control | Category::Format | Category::PrivateUse | Category::Unassigned
            ))
}

fn hex_escape(out: &mut String, c: char) {
    *out += &format!("\\x{:x};", u32::from(c));
}

pub fn character(out: &mut String, c: char, grammar: Grammar) {
    let foreign = if grammar == Grammar::R6rs {
        &ONLY_IN_R7RS[..]
    } else {
        &ONLY_IN_R6RS[..]
    };
    out.push_str("#\\");
    match CHARACTER_NAMES
        .iter()
        .find(|(name, named)| *named == c && !foreign.contains(name))
    {
        Some((name, _)) => out.push_str(name),
        None if is_visible(c) => out.push(c),
        None => *out += &format!("x{:x}", u32::from(c)),
    }
}

/// One character between two of `quote`.
pub fn quoted(out: &mut String, c: char, quote: char) {
    match c {
        '\n' => out.push_str("\\n"),
        '\t' => out.push_str("\\t"),
        '\r' => out.push_str("\\r"),
        '\x07' => out.push_str("\\a"),
        '\x08' => out.push_str("\\b"),
        _ if c == quote || c == '\\' => out.extend(['\\', c]),
        _ if c == ' ' || is_visible(c) => out.push(c),
        _ => hex_escape(out, c),
    }
}

pub fn symbol(out: &mut String, name: &str, grammar: Grammar) {
    if grammar == Grammar::R6rs && !name.is_empty() {
        escaped_symbol(out, name);
    } else if is_plain_symbol(name) {
        out.push_str(name);
    } else {
        out.push('|');
        name.chars().for_each(|c| quoted(out, c, '|'));
        out.push('|');
    }
}

/// R6RS has no bars: it escapes each character that cannot stand where it is.
fn escaped_symbol(out: &mut String, name: &str) {
    let is_peculiar = matches!(name, "+" | "-" | "...") || name.starts_with("->");
    for (place, c) in name.chars().enumerate() {
        let is_initial = c.is_ascii_alphabetic()
            || "!$%&*/:<=>?^_~".contains(c)
            || (!c.is_ascii() && is_visible(c) && is_plain_symbol(c.encode_utf8(&mut [0; 4])));
        let is_subsequent = c.is_ascii_digit() || "+-.@".contains(c);
        if is_initial || (is_subsequent && (place > 0 || is_peculiar)) {
            out.push(c);
        } else {
            hex_escape(out, c);
        }
    }
}
