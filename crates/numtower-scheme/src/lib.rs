//! A Scheme for numerical programs, compiled to machine code.
