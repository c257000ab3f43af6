//! The command line.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, ValueHint};
use clap_complete::Shell;
use numtower::{DEFAULT_MAX_BITS, Model, NATIVE_FIXNUM_WIDTH};
use numtower_scheme::{Builder, Engine};

const USAGE: &str = "numtower [OPTIONS] [FILE [ARG]...]
       numtower [OPTIONS] -e <EXPR>
       numtower [OPTIONS] --explain <FILE>";

const EPILOGUE: &str = "\
With no FILE, numtower starts a REPL on a terminal and otherwise reads the program from standard
input. It exits with 1 after an error that the program does not handle, and 2 after bad usage.";

/// Runs numerical Scheme programs as machine code
#[derive(Parser)]
#[command(name = "numtower", version, override_usage = USAGE, after_help = EPILOGUE)]
pub struct Arguments {
    /// The program to run (- for standard input), then its arguments
    #[arg(value_name = "FILE", group = "job", trailing_var_arg = true, value_hint = ValueHint::FilePath)]
    program: Vec<OsString>,

    /// Print the values of an expression
    #[arg(
        short,
        long,
        value_name = "EXPR",
        group = "job",
        allow_hyphen_values = true
    )]
    pub eval: Option<String>,

    /// Show what the compiler infers about a program, without running it
    #[arg(long, value_name = "FILE", group = "job")]
    pub explain: Option<PathBuf>,

    /// Look for libraries in DIR too (may be repeated)
    #[arg(short = 'L', long, value_name = "DIR", value_parser = directory, value_hint = ValueHint::DirPath)]
    library_path: Vec<PathBuf>,

    /// Print a completion script for bash, elvish, fish, powershell or zsh
    #[arg(long, value_name = "SHELL", hide_possible_values = true, group = "job")]
    pub completions: Option<Shell>,

    /// The model of generic arithmetic: r5rs, exact, unmixed or exact-only
    #[arg(long, value_name = "MODEL", default_value_t, value_parser = model(), hide_possible_values = true, help_heading = "Arithmetic")]
    generic: Model,

    /// Bits in a fixnum, from 8 to 62 [default: 62]
    #[arg(long, value_name = "N", value_parser = whole_number(8, NATIVE_FIXNUM_WIDTH), help_heading = "Arithmetic")]
    fixnum_width: Option<u32>,

    /// Leave the arguments of fx and fl operations unchecked
    #[arg(long = "unsafe", help_heading = "Arithmetic")]
    unchecked: bool,

    /// Interpret everything, with no inlining or flow analysis
    #[arg(long, help_heading = "Arithmetic")]
    no_optimize: bool,

    /// Bits in the largest integer, from 64 to 4294967296 [default: 4294967296]
    #[arg(long, value_name = "N", value_parser = whole_number(64, DEFAULT_MAX_BITS), help_heading = "Limits")]
    max_bits: Option<u64>,

    /// Size of the heap, bignums included, such as 256M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_heap: Option<usize>,

    /// Size of the stack [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_stack: Option<usize>,

    /// Threads for huge products [default: one for each core]
    #[arg(long, value_name = "N", value_parser = whole_number(1_usize, 1024), help_heading = "Limits")]
    pub threads: Option<usize>,

    #[arg(long, hide = true)]
    stress_collector: bool,

    #[arg(long, hide = true)]
    optimize_eagerly: bool,
}

impl Arguments {
    pub fn file(&self) -> Option<&Path> {
        self.program.first().map(Path::new)
    }

    /// An engine as the flags describe it, with the user's own access to files and the process.
    pub fn builder(&self) -> Builder {
        let words = self.program.iter().map(|word| word.to_string_lossy());
        let nameless = self.program.is_empty().then(|| "numtower".into());
        let mut builder = Engine::builder()
            .allow_files(true)
            .allow_process(true)
            .command_line(nameless.into_iter().chain(words))
            .generic(self.generic)
            .fixnum_width(self.fixnum_width.unwrap_or(NATIVE_FIXNUM_WIDTH))
            .optimize(!self.no_optimize)
            .optimize_eagerly(self.optimize_eagerly)
            .stress_collector(self.stress_collector);
        for directory in &self.library_path {
            builder = builder.library_path(directory);
        }
        if let Some(bits) = self.max_bits {
            builder = builder.max_bits(bits);
        }
        if let Some(bytes) = self.max_heap {
            builder = builder.max_heap(bytes);
        }
        if let Some(bytes) = self.max_stack {
            builder = builder.max_stack(bytes);
        }
        if self.unchecked {
            // SAFETY: by giving the flag, the user vouches for the program.
            builder = unsafe { builder.unchecked() };
        }
        builder
    }
}

fn model() -> impl TypedValueParser<Value = Model> {
    PossibleValuesParser::new(["r5rs", "exact", "unmixed", "exact-only"])
        .try_map(|name| name.parse::<Model>())
}

fn directory(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| path.is_dir())
        .ok_or("there is no such directory")
}

fn whole_number<T>(least: T, most: T) -> impl TypedValueParser<Value = T>
where
    T: FromStr + PartialOrd + Display + Copy + Send + Sync + 'static,
{
    move |text: &str| {
        let number = text.parse().ok().filter(|n| (least..=most).contains(n));
        number.ok_or_else(|| format!("expected a whole number from {least} to {most}"))
    }
}

/// Reads a count of bytes, such as `1048576`, `256M`, `1.5G` or `512MiB`.
fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "expected a size such as 256M or 2G";
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let shift = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 10,
        "m" | "mb" | "mib" => 20,
        "g" | "gb" | "gib" => 30,
        "t" | "tb" | "tib" => 40,
        _ => return Err(EXPECTED),
    };
    let bytes = digits.parse::<f64>().map_err(|_| EXPECTED)? * 2_f64.powi(shift);
    if (2_f64.powi(20)..=2_f64.powi(44)).contains(&bytes) {
        Ok(bytes as usize)
    } else {
        Err("expected a size from 1M to 16T; without K, M, G or T it is in bytes")
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(size("1048576"), Ok(1 << 20));
        assert_eq!(size("2048k"), Ok(2 << 20));
        assert_eq!(size("256M"), Ok(256 << 20));
        assert_eq!(size("512MiB"), Ok(512 << 20));
        assert_eq!(size("1.5G"), Ok(3 << 29));
    }

    #[test]
    fn nonsense_is_not_a_size() {
        for text in ["", "M", "256", "-1G", "1X", "1,5G", "nan", "inf", "1e30G"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
