//! Everything about AArch64: the glue between generated code and Rust, and what the processor needs.
//! `x86_64/` says what each stub is for.
//!
//! Generated code keeps its engine in `x21` and its frames chained through `x29`. A procedure gets its
//! closure in `x2`, the count of arguments in `x3` and the first four in `x4` to `x7`, and returns in
//! `x2`. Whatever is called pushes the frame pointer and the link register first, so a frame has the
//! same shape as on x86-64. Nothing here or in generated code touches `x18`, which Apple reserves.
//!
//! `hint #38` is `bti jc`, which a processor that checks indirect branches wants at their targets.
//! Apple's assembler takes a semicolon to start a comment, so each instruction has a line.

use std::arch::{asm, naked_asm};
use std::ops::Range;

use super::frames::{ARGUMENTS, COUNT, HOST_STACK, SAVED_FRAMES, SavedFrame, Transfer};

pub const PROCESSOR: &str = "aarch64";
/// Return addresses are looked up, compared and replaced, so they must not be signed.
pub const CRANELIFT_SETTINGS: &[(&str, &str)] = &[("sign_return_address", "false")];
pub const REGISTER_ARGUMENTS: usize = 4;
pub const INTEGER_REGISTERS: usize = 6;
pub const FLOAT_REGISTERS: usize = 8;

/// `x19`, `x20`, `x22` to `x28`, and padding. Generated code keeps no double in a register across a call.
pub type CalleeSaved = [usize; 10];

macro_rules! load_arguments {
    () => {
        "ldr x9, [x21, #{arguments}]
         ldr x3, [x21, #{count}]
         ldp x4, x5, [x9]
         ldp x6, x7, [x9, #16]"
    };
}

macro_rules! open_frame {
    () => {
        "hint #38
         stp x29, x30, [sp, #-16]!
         mov x29, sp"
    };
}

macro_rules! close_frame {
    () => {
        "mov sp, x29
         ldp x29, x30, [sp], #16"
    };
}

/// Does `stp` or `ldp` on each pair of registers, at its offset from `base`.
macro_rules! pairs {
    ($instruction:literal $base:literal: $($first:ident $second:ident $offset:literal,)+) => {
        concat!($($instruction, " ", stringify!($first), ", ", stringify!($second), ", [", $base, ", #", $offset, "]\n"),+)
    };
}

macro_rules! callee_saved {
    ($instruction:literal $base:literal) => {
        $crate::platform::pairs!($instruction $base: x19 x20 0, x22 x23 16, x24 x25 32, x26 x27 48, x28 xzr 64,)
    };
}

/// All that Rust may change and generated code may use. Rust keeps only half of `q8` to `q15`.
macro_rules! caller_saved {
    ($instruction:literal) => {
        $crate::platform::pairs!($instruction "sp":
            x0 x1 0, x2 x3 16, x4 x5 32, x6 x7 48, x8 x9 64, x10 x11 80, x12 x13 96, x14 x15 112,
            q0 q1 128, q2 q3 160, q4 q5 192, q6 q7 224, q8 q9 256, q10 q11 288, q12 q13 320, q14 q15 352,
            q16 q17 384, q18 q19 416, q20 q21 448, q22 q23 480, q24 q25 512, q26 q27 544, q28 q29 576, q30 q31 608,
        )
    };
}

macro_rules! argument_registers {
    ($instruction:literal) => {
        $crate::platform::pairs!($instruction "sp": x2 x3 0, x4 x5 16, x6 x7 32, d0 d1 48, d2 d3 64, d4 d5 80, d6 d7 96,)
    };
}

macro_rules! transfer_stub {
    ($(#[$doc:meta])* procedure $name:ident => $decide:path) => {
        $crate::platform::transfer_stub! {
            $(#[$doc])* $name => $decide,
            "ldr x9, [x21, #{arguments}]
             str x3, [x21, #{count}]
             stp x4, x5, [x9]
             stp x6, x7, [x9, #16]"
        }
    };
    ($(#[$doc:meta])* service $name:ident => $decide:path) => {
        $crate::platform::transfer_stub! { $(#[$doc])* $name => $decide, "" }
    };
    ($(#[$doc:meta])* $name:ident => $decide:path, $prologue:literal) => {
        $(#[$doc])*
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                $crate::platform::open_frame!(),
                "sub sp, sp, #80",
                $crate::platform::callee_saved!("stp" "sp"),
                $prologue,
                "mov x0, x21", "mov x1, x2", "mov x2, sp", "bl {decide}", "mov x2, x1",
                $crate::platform::load_arguments!(),
                $crate::platform::close_frame!(),
                "br x0",
                arguments = const $crate::platform::ARGUMENTS,
                count = const $crate::platform::COUNT,
                decide = sym $decide,
            )
        }
    };
}

macro_rules! preserving_stub {
    ($name:ident => $service:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                $crate::platform::open_frame!(),
                "sub sp, sp, #640",
                $crate::platform::caller_saved!("stp"),
                "mov x3, x29", "mov x2, x1", "mov x1, x0", "mov x0, x21", "bl {service}",
                "cbnz x1, 2f", "str x0, [x21, #{result}]",
                $crate::platform::caller_saved!("ldp"),
                $crate::platform::close_frame!(),
                "ret",
                "2:", "mov x2, x0",
                $crate::platform::close_frame!(),
                "br x1",
                service = sym $service,
                result = const $crate::platform::RESULT,
            )
        }
    };
}

macro_rules! gathering_stub {
    ($name:ident => $service:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                $crate::platform::open_frame!(),
                "stp x1, x2, [sp, #-32]!", "stp x3, x4, [sp, #16]",
                "mov x1, x0", "mov x0, x21", "mov x2, sp", "bl {service}",
                $crate::platform::close_frame!(),
                "cbnz x1, 2f", "ret",
                "2:", "mov x2, x0", "br x1",
                service = sym $service,
            )
        }
    };
}

macro_rules! thunk_stub {
    ($name:ident => $decide:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                $crate::platform::open_frame!(),
                "sub sp, sp, #112",
                $crate::platform::argument_registers!("stp"),
                "mov x0, x21", "mov x1, x17", "mov x2, sp", "bl {decide}",
                $crate::platform::argument_registers!("ldp"),
                "cmp x1, #0", "csel x2, x1, x2, ne",
                $crate::platform::close_frame!(),
                "br x0",
                decide = sym $decide,
            )
        }
    };
}

macro_rules! interpreter_stubs {
    ($name:ident => $begin:path, $resume:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                $crate::platform::open_frame!(),
                "ldr x9, [x2]", "sub sp, sp, x9",
                "mov x0, x21", "mov x1, x2", "mov x2, x29", "bl {begin}", "b {transfer}",
                begin = sym $begin,
                transfer = sym make_transfer,
            )
        }

        #[unsafe(naked)]
        unsafe extern "C" fn make_transfer() {
            std::arch::naked_asm!(
                "mov x2, x1",
                $crate::platform::load_arguments!(),
                "ldur x9, [x29, #-8]", "cbz x9, 2f", "b {call}",
                "2:",
                $crate::platform::close_frame!(),
                "br x0",
                arguments = const $crate::platform::ARGUMENTS,
                count = const $crate::platform::COUNT,
                call = sym make_call,
            )
        }

        #[unsafe(naked)]
        unsafe extern "C" fn make_call() {
            std::arch::naked_asm!(
                "blr x0", "mov x0, x21", "mov x1, x2", "mov x2, x29", "bl {resume}", "b {transfer}",
                resume = sym $resume,
                transfer = sym make_transfer,
            )
        }

        /// The return address of every interpreted frame.
        pub fn return_address() -> usize {
            const CALL_LENGTH: usize = 4;
            $crate::platform::address(make_call) + CALL_LENGTH
        }
    };
}

/// Both entries hand every call to the engine's `dispatch`.
macro_rules! continuation_stubs {
    (
        $($(#[$doc:meta])* $name:ident),+;
        dispatch = $dispatch:expr,
        $($unneeded:ident = $constant:expr,)*
    ) => {
        $(const _: u64 = $constant as u64;)*
        $(
            $(#[$doc])*
            #[unsafe(naked)]
            pub unsafe extern "C" fn $name() {
                std::arch::naked_asm!(
                    "hint #38", "ldr x16, [x21, #{dispatch}]", "br x16",
                    dispatch = const $dispatch,
                )
            }
        )+
    };
}

pub(crate) use {
    argument_registers, callee_saved, caller_saved, close_frame, continuation_stubs,
    gathering_stub, interpreter_stubs, load_arguments, open_frame, pairs, preserving_stub,
    thunk_stub, transfer_stub,
};

#[unsafe(naked)]
pub unsafe extern "C" fn return_word() {
    naked_asm!("hint #38", "ret")
}

#[unsafe(naked)]
pub unsafe extern "C" fn abandoned() {
    naked_asm!("udf #0")
}

#[unsafe(naked)]
pub unsafe extern "C" fn underflow() {
    naked_asm!(
        "3:", "ldr x9, [x21, #{frames}]", "ands x9, x9, #-16", "b.ne 4f", "b {leave}",
        "4:", "ldr x10, [x9, #{parent}]", "str x10, [x21, #{frames}]",
        "ldr x11, [x9, #{start}]", "ldr w12, [x9, #{length}]", "sub x12, x12, #{fields}",
        "add sp, x11, #8", "adr x13, 3b", "str x13, [x11, x12, lsl #3]",
        "sub x12, x12, #1", "add x29, x11, x12, lsl #3", "add x9, x9, #{words}",
        // The first word is the address to return to, which needs no place on the stack.
        "2:", "ldr x10, [x9, x12, lsl #3]", "str x10, [x11, x12, lsl #3]", "subs x12, x12, #1", "b.ne 2b",
        "ldr x30, [x9]", "ret",
        frames = const SAVED_FRAMES,
        leave = sym leave,
        parent = const std::mem::offset_of!(SavedFrame, parent),
        start = const std::mem::offset_of!(SavedFrame, start),
        length = const std::mem::offset_of!(SavedFrame, length),
        words = const size_of::<SavedFrame>(),
        fields = const SavedFrame::FIELDS,
    )
}

#[unsafe(naked)]
pub unsafe extern "C" fn resume() {
    naked_asm!(
        "hint #38", callee_saved!("ldp" "x2"), "mov x2, x4", "b {underflow}",
        underflow = sym underflow,
    )
}

macro_rules! host_registers {
    ($instruction:literal) => {
        pairs!($instruction "sp":
            x29 x30 0, x19 x20 16, x21 x22 32, x23 x24 48, x25 x26 64, x27 x28 80,
            d8 d9 96, d10 d11 112, d12 d13 128, d14 d15 144,
        )
    };
}

#[cfg(target_vendor = "apple")]
macro_rules! return_to_underflow {
    () => {
        "adrp x30, {underflow}@PAGE
         add x30, x30, {underflow}@PAGEOFF"
    };
}

#[cfg(not(target_vendor = "apple"))]
macro_rules! return_to_underflow {
    () => {
        "adrp x30, {underflow}
         add x30, x30, :lo12:{underflow}"
    };
}

#[unsafe(naked)]
pub unsafe extern "C" fn enter(engine: *mut (), transfer: Transfer, top: usize) -> u64 {
    naked_asm!(
        "hint #38", "sub sp, sp, #176", host_registers!("stp"),
        "mov x21, x0", "ldr x9, [x21, #{host}]", "str x9, [sp, #160]", "mov x9, sp", "str x9, [x21, #{host}]",
        "cbz x3, 2f", "mov sp, x3",
        "2:", "mov x29, xzr", return_to_underflow!(), load_arguments!(), "br x1",
        host = const HOST_STACK,
        arguments = const ARGUMENTS,
        count = const COUNT,
        underflow = sym underflow,
    )
}

#[unsafe(naked)]
pub unsafe extern "C" fn leave() {
    naked_asm!(
        "hint #38", "ldr x9, [x21, #{host}]", "mov sp, x9", "ldr x9, [sp, #160]", "str x9, [x21, #{host}]",
        "mov x0, x2", host_registers!("ldp"), "add sp, sp, #176", "ret",
        host = const HOST_STACK,
    )
}

#[unsafe(naked)]
pub unsafe extern "C" fn call_on_stack(data: *mut (), work: extern "C" fn(*mut ()), top: usize) {
    naked_asm!(open_frame!(), "mov sp, x2", "blr x1", close_frame!(), "ret")
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let address: usize;
    // SAFETY: this only copies a register.
    unsafe { asm!("mov {}, sp", out(reg) address, options(nomem, nostack, preserves_flags)) };
    address
}

pub fn missing_feature() -> Option<&'static str> {
    None
}

pub fn thunk(stub: usize, word: usize) -> Vec<u8> {
    const LOAD_X17_FROM_WORD: u32 = 0x5800_0091;
    const LOAD_X16_FROM_STUB: u32 = 0x5800_00b0;
    const BRANCH_TO_X16: u32 = 0xd61f_0200;
    let code = [LOAD_X17_FROM_WORD, LOAD_X16_FROM_STUB, BRANCH_TO_X16, 0].map(u32::to_le_bytes);
    [
        code.as_flattened(),
        &word.to_le_bytes(),
        &stub.to_le_bytes(),
    ]
    .concat()
}

/// Makes the code that has just been written in `range` what the processor will fetch.
///
/// # Safety
/// The range must be mapped and readable.
#[cfg(not(target_vendor = "apple"))]
pub(super) unsafe fn publish_code(range: Range<usize>) {
    // The cores of one machine may differ in the size of their lines, so this is the least there can be.
    const LINE: usize = 16;
    let lines = || (range.start / LINE * LINE..range.end).step_by(LINE);
    // SAFETY: these only clean and invalidate caches, at addresses that can be read.
    unsafe {
        lines()
            .for_each(|line| asm!("dc cvau, {}", in(reg) line, options(nostack, preserves_flags)));
        asm!("dsb ish", options(nostack, preserves_flags));
        lines()
            .for_each(|line| asm!("ic ivau, {}", in(reg) line, options(nostack, preserves_flags)));
        asm!("dsb ish", "isb", options(nostack, preserves_flags));
    }
}

/// The same, as Apple asks that it be done.
#[cfg(target_vendor = "apple")]
pub(super) unsafe fn publish_code(range: Range<usize>) {
    unsafe extern "C" {
        fn sys_icache_invalidate(start: *mut libc::c_void, length: usize);
    }
    // SAFETY: the range is mapped.
    unsafe { sys_icache_invalidate(range.start as *mut _, range.len()) }
}
