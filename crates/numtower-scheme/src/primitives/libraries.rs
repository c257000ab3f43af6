//! The built-in libraries, and sets of them.

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Libraries(u128);

macro_rules! libraries {
    ($($constant:ident = $name:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "named after the constants")]
        enum Bit { $($constant,)* }

        impl Libraries {
            $(pub const $constant: Libraries = Libraries(1 << Bit::$constant as u32);)*
            /// Each library with its name, as written between the parentheses.
            pub const ALL: &[(Libraries, &str)] = &[$((Libraries::$constant, $name),)*];
        }
    };
}

libraries! {
    NUMTOWER = "numtower",
    FIXNUMS = "numtower fixnums",
    FLONUMS = "numtower flonums",
    EXACT = "numtower exact",
    INEXACT = "numtower inexact",
    NUMBER_THEORY = "numtower number-theory",
    GENERIC_R5RS = "numtower generic r5rs",
    GENERIC_EXACT = "numtower generic exact",
    GENERIC_UNMIXED = "numtower generic unmixed",
    GENERIC_EXACT_ONLY = "numtower generic exact-only",
    RNRS_BASE = "rnrs base",
    RNRS_FIXNUMS = "rnrs arithmetic fixnums",
    RNRS_FLONUMS = "rnrs arithmetic flonums",
    RNRS_BITWISE = "rnrs arithmetic bitwise",
    RNRS_R5RS = "rnrs r5rs",
    RNRS_CONTROL = "rnrs control",
    RNRS_LISTS = "rnrs lists",
    RNRS_SORTING = "rnrs sorting",
    RNRS_BYTEVECTORS = "rnrs bytevectors",
    RNRS_HASHTABLES = "rnrs hashtables",
    RNRS_RECORDS_SYNTACTIC = "rnrs records syntactic",
    RNRS_RECORDS_PROCEDURAL = "rnrs records procedural",
    RNRS_RECORDS_INSPECTION = "rnrs records inspection",
    RNRS_EXCEPTIONS = "rnrs exceptions",
    RNRS_CONDITIONS = "rnrs conditions",
    RNRS_IO_SIMPLE = "rnrs io simple",
    RNRS_IO_PORTS = "rnrs io ports",
    RNRS_FILES = "rnrs files",
    RNRS_PROGRAMS = "rnrs programs",
    RNRS_EVAL = "rnrs eval",
    RNRS_MUTABLE_PAIRS = "rnrs mutable-pairs",
    RNRS_MUTABLE_STRINGS = "rnrs mutable-strings",
    RNRS_UNICODE = "rnrs unicode",
    RNRS_ENUMS = "rnrs enums",
    RNRS_SYNTAX_CASE = "rnrs syntax-case",
    SCHEME_BASE = "scheme base",
    SCHEME_CASE_LAMBDA = "scheme case-lambda",
    SCHEME_CHAR = "scheme char",
    SCHEME_COMPLEX = "scheme complex",
    SCHEME_CXR = "scheme cxr",
    SCHEME_EVAL = "scheme eval",
    SCHEME_FILE = "scheme file",
    SCHEME_INEXACT = "scheme inexact",
    SCHEME_LAZY = "scheme lazy",
    SCHEME_LOAD = "scheme load",
    SCHEME_PROCESS_CONTEXT = "scheme process-context",
    SCHEME_READ = "scheme read",
    SCHEME_REPL = "scheme repl",
    SCHEME_TIME = "scheme time",
    SCHEME_WRITE = "scheme write",
    SCHEME_R5RS = "scheme r5rs",
    SRFI_0 = "srfi 0",
    SRFI_1 = "srfi 1",
    SRFI_2 = "srfi 2",
    SRFI_4 = "srfi 4",
    SRFI_6 = "srfi 6",
    SRFI_8 = "srfi 8",
    SRFI_9 = "srfi 9",
    SRFI_11 = "srfi 11",
    SRFI_16 = "srfi 16",
    SRFI_23 = "srfi 23",
    SRFI_26 = "srfi 26",
    SRFI_27 = "srfi 27",
    SRFI_28 = "srfi 28",
    SRFI_39 = "srfi 39",
    SRFI_41 = "srfi 41",
    SRFI_42 = "srfi 42",
    SRFI_48 = "srfi 48",
    SRFI_60 = "srfi 60",
    SRFI_64 = "srfi 64",
    SRFI_69 = "srfi 69",
    SRFI_125 = "srfi 125",
    SRFI_128 = "srfi 128",
    SRFI_132 = "srfi 132",
    SRFI_133 = "srfi 133",
    SRFI_141 = "srfi 141",
    SRFI_143 = "srfi 143",
    SRFI_144 = "srfi 144",
    SRFI_151 = "srfi 151",
    SRFI_158 = "srfi 158",
}

impl Libraries {
    /// For what only the prelude uses.
    pub const NONE: Libraries = Libraries(0);

    pub const fn and(self, other: Libraries) -> Libraries {
        Libraries(self.0 | other.0)
    }

    pub const fn meets(self, other: Libraries) -> bool {
        self.0 & other.0 != 0
    }
}
