//! The `numtower` command.

use std::process::ExitCode;

#[cfg(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
mod command;

#[cfg(not(all(
    unix,
    target_pointer_width = "64",
    any(target_arch = "x86_64", target_arch = "aarch64")
)))]
mod command {
    pub fn main() -> super::ExitCode {
        let advice = if cfg!(windows) {
            "run it under WSL"
        } else {
            "here, only the numtower crate can be used"
        };
        eprintln!(
            "numtower: the compiler needs 64-bit Linux or macOS, on x86-64 or AArch64; {advice}"
        );
        super::ExitCode::FAILURE
    }
}

fn main() -> ExitCode {
    command::main()
}
