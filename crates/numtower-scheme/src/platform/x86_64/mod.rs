//! Everything about x86-64: the glue between generated code and Rust, and what the processor needs.
//!
//! Generated code keeps its engine in `r15` and its frames chained through `rbp`. A procedure gets
//! its closure in `rdi`, the count of arguments in `rsi`, the first four in `rdx`, `rcx`, `r8` and
//! `r9`, and the others in the engine's argument buffer. Nothing is ever passed on the stack, so a
//! caller's frame cannot change until the callee returns, which continuations rely on.
//!
//! These are the registers of Cranelift's tail-calling convention, which it does not promise to
//! keep. That is why its version is pinned.

mod continuations;

use std::arch::naked_asm;

pub(crate) use self::continuations::continuation_stubs;

use super::frames::{ARGUMENTS, COUNT, HOST_STACK, SAVED_FRAMES, SavedFrame, Transfer};

pub const PROCESSOR: &str = "x86-64";
/// What Cranelift must be told, whatever it finds the processor to have.
pub const CRANELIFT_SETTINGS: &[(&str, &str)] = &[];
/// How many arguments a procedure or a primitive gets in registers.
pub const REGISTER_ARGUMENTS: usize = 4;
/// How many of each the convention passes in registers.
pub const INTEGER_REGISTERS: usize = 6;
pub const FLOAT_REGISTERS: usize = 8;

/// The registers that a callee must preserve: `r14`, `r13`, `r12` and `rbx`.
pub type CalleeSaved = [usize; 4];

macro_rules! load_arguments {
    () => {
        "mov r10, [r15 + {arguments}]; mov rsi, [r15 + {count}]
         mov rdx, [r10]; mov rcx, [r10 + 8]; mov r8, [r10 + 16]; mov r9, [r10 + 24]"
    };
}

macro_rules! for_each_xmm {
    ($instruction:literal) => {
        concat!(
            ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15\n",
            $instruction,
            "\n.endr"
        )
    };
}

/// Defines code that asks `extern "C" fn(engine, word, &mut CallerFrame) -> Transfer` where to go.
/// A `procedure` first puts its arguments in the buffer, and its word is the closure. A `service`
/// is given just the word.
macro_rules! transfer_stub {
    ($(#[$doc:meta])* procedure $name:ident => $decide:path) => {
        $crate::platform::transfer_stub! {
            $(#[$doc])* $name => $decide,
            "mov rax, [r15 + {arguments}]; mov [r15 + {count}], rsi
             mov [rax], rdx; mov [rax + 8], rcx; mov [rax + 16], r8; mov [rax + 24], r9"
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
                "push rbp; mov rbp, rsp; push rbx; push r12; push r13; push r14",
                $prologue,
                "mov rsi, rdi; mov rdi, r15; mov rdx, rsp; call {decide}",
                "mov rdi, rdx",
                $crate::platform::load_arguments!(),
                "leave; jmp rax",
                arguments = const $crate::platform::ARGUMENTS,
                count = const $crate::platform::COUNT,
                decide = sym $decide,
            )
        }
    };
}

/// Defines a call of `extern "C" fn(engine, word, word, &Link) -> Answer` that changes no register,
/// so that the hot code around it spills nothing. Its result is left in the engine.
macro_rules! preserving_stub {
    ($name:ident => $service:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                "push rbp; mov rbp, rsp; push rax; push rcx; push rdx; push rsi; push rdi",
                "push r8; push r9; push r10; push r11; sub rsp, 264",
                $crate::platform::for_each_xmm!(r"movups [rsp + 16 * \n], xmm\n"),
                "mov rcx, rbp; mov rdx, rsi; mov rsi, rdi; mov rdi, r15; call {service}",
                "test rdx, rdx; jnz 2f; mov [r15 + {result}], rax",
                $crate::platform::for_each_xmm!(r"movups xmm\n, [rsp + 16 * \n]"),
                "add rsp, 264; pop r11; pop r10; pop r9; pop r8",
                "pop rdi; pop rsi; pop rdx; pop rcx; pop rax; pop rbp; ret",
                "2: mov rdi, rax; leave; jmp rdx",
                service = sym $service,
                result = const $crate::platform::RESULT,
            )
        }
    };
}

/// Defines `(word, a, b, c, d) -> word`, which calls
/// `extern "C" fn(engine, word, &[word; REGISTER_ARGUMENTS]) -> Answer`.
macro_rules! gathering_stub {
    ($name:ident => $service:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                "push rbp; mov rbp, rsp; push r8; push rcx; push rdx; push rsi",
                "mov rsi, rdi; mov rdi, r15; mov rdx, rsp; call {service}",
                "leave; test rdx, rdx; jnz 2f; ret",
                "2: mov rdi, rax; jmp rdx",
                service = sym $service,
            )
        }
    };
}

/// Defines where a [`thunk`] leads. It asks
/// `extern "C" fn(engine, word, &ArgumentRegisters) -> Transfer` where to go, and passes on the
/// registers that it was called with, but for the first if the transfer has a word of its own.
macro_rules! thunk_stub {
    ($name:ident => $decide:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                "push rbp; mov rbp, rsp; sub rsp, 64",
                ".irp n, 0,1,2,3,4,5,6,7", r"movsd [rsp + 8 * \n], xmm\n", ".endr",
                "push r9; push r8; push rcx; push rdx; push rsi; push rdi",
                "mov rdx, rsp; mov rsi, r11; mov rdi, r15; call {decide}",
                "pop rdi; test rdx, rdx; cmovnz rdi, rdx; pop rsi; pop rdx; pop rcx; pop r8; pop r9",
                ".irp n, 0,1,2,3,4,5,6,7", r"movsd xmm\n, [rsp + 8 * \n]", ".endr",
                "leave; jmp rax",
                decide = sym $decide,
            )
        }
    };
}

/// Defines the frame of an interpreter, which makes its calls for it so that no Rust frame is ever
/// among the program's. `$name` is given the address of the frame's size. It calls `$begin` with
/// that and, each time that a call returns, `$resume` with the result. Both are
/// `extern "C" fn(engine, word, frame pointer) -> Transfer`. The transfer is a tail call if the
/// word just below the frame pointer is zero.
macro_rules! interpreter_stubs {
    ($name:ident => $begin:path, $resume:path) => {
        #[unsafe(naked)]
        pub unsafe extern "C" fn $name() {
            std::arch::naked_asm!(
                "push rbp; mov rbp, rsp; sub rsp, [rdi]",
                "mov rsi, rdi; mov rdi, r15; mov rdx, rbp; call {begin}; jmp {transfer}",
                begin = sym $begin, transfer = sym make_transfer,
            )
        }

        #[unsafe(naked)]
        unsafe extern "C" fn make_transfer() {
            std::arch::naked_asm!(
                "mov rdi, rdx",
                $crate::platform::load_arguments!(),
                "cmp qword ptr [rbp - 8], 0; jne {call}; leave; jmp rax",
                arguments = const $crate::platform::ARGUMENTS,
                count = const $crate::platform::COUNT,
                call = sym make_call,
            )
        }

        #[unsafe(naked)]
        unsafe extern "C" fn make_call() {
            std::arch::naked_asm!(
                "call rax; mov rsi, rax; mov rdi, r15; mov rdx, rbp; call {resume}; jmp {transfer}",
                resume = sym $resume, transfer = sym make_transfer,
            )
        }

        /// The return address of every interpreted frame.
        pub fn return_address() -> usize {
            const CALL_LENGTH: usize = 2;
            $crate::platform::address(make_call) + CALL_LENGTH
        }
    };
}

pub(crate) use {
    for_each_xmm, gathering_stub, interpreter_stubs, load_arguments, preserving_stub, thunk_stub,
    transfer_stub,
};

/// The destination of a transfer that returns its word.
#[unsafe(naked)]
pub unsafe extern "C" fn return_word() {
    naked_asm!("mov rax, rdi; ret")
}

/// Stands in for the return address of a frame that will never be returned to.
#[unsafe(naked)]
pub unsafe extern "C" fn abandoned() {
    naked_asm!("ud2")
}

/// The return address of the oldest frame on the stack. It puts the latest [`SavedFrame`] back where
/// it came from and returns to that or, if there is none, returns from [`enter`].
#[unsafe(naked)]
pub unsafe extern "C" fn underflow() {
    naked_asm!(
        "3: mov r11, [r15 + {frames}]; and r11, -16; jz {leave}",
        "mov rdx, [r11 + {parent}]; mov r10, [r11 + {words}]; mov rsp, [r11 + {start}]",
    "mov ecx, [r11 + {length}]; sub ecx, {fields}; mov [r15 + {frames}], rdx",
        "lea rdx, [rip + 3b]; mov [rsp + 8 * rcx], rdx; lea rbp, [rsp + 8 * rcx - 8]",
        "2: movups xmm15, [r11 + 8 * rcx + {words} - 16]; movups [rsp + 8 * rcx - 16], xmm15; sub ecx, 2; jnz 2b",
    "add rsp, 8; jmp r10",
        frames = const SAVED_FRAMES, leave = sym leave,
        parent = const std::mem::offset_of!(SavedFrame, parent),
        start = const std::mem::offset_of!(SavedFrame, start),
        length = const std::mem::offset_of!(SavedFrame, length),
        words = const size_of::<SavedFrame>(), fields = const SavedFrame::FIELDS,
    )
}

/// The destination of a transfer that returns its one argument to the saved frames. Its word is the
/// address of their [`CalleeSaved`] registers.
#[unsafe(naked)]
pub unsafe extern "C" fn resume() {
    naked_asm!(
        "mov r14, [rdi]; mov r13, [rdi + 8]; mov r12, [rdi + 16]; mov rbx, [rdi + 24]",
        "mov rax, rdx; jmp {underflow}",
        underflow = sym underflow,
    )
}

/// Makes `transfer` with the stack pointer at `top` or, if that is zero, where it is.
#[unsafe(naked)]
pub unsafe extern "C" fn enter(engine: *mut (), transfer: Transfer, top: usize) -> u64 {
    naked_asm!(
        "push rbp; push rbx; push r12; push r13; push r14; push r15",
        "mov r15, rdi; push [r15 + {host}]; mov [r15 + {host}], rsp",
        "test rcx, rcx; cmovnz rsp, rcx; xor ebp, ebp",
        "lea rax, [rip + {underflow}]; push rax; mov rax, rsi; mov rdi, rdx",
        load_arguments!(),
        "jmp rax",
        host = const HOST_STACK, arguments = const ARGUMENTS, count = const COUNT,
        underflow = sym underflow,
    )
}

/// Returns from the latest [`enter`], from any depth.
#[unsafe(naked)]
pub unsafe extern "C" fn leave() {
    naked_asm!(
        "mov rsp, [r15 + {host}]; pop [r15 + {host}]",
        "pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp; ret",
        host = const HOST_STACK,
    )
}

/// Calls `work(data)` with the stack pointer at `top`.
#[unsafe(naked)]
pub unsafe extern "C" fn call_on_stack(data: *mut (), work: extern "C" fn(*mut ()), top: usize) {
    naked_asm!("push rbp; mov rbp, rsp; mov rsp, rdx; call rsi; leave; ret")
}

#[inline(always)]
pub fn stack_pointer() -> usize {
    let address: usize;
    // SAFETY: this only copies a register.
    unsafe {
        std::arch::asm!("mov {}, rsp", out(reg) address, options(nomem, nostack, preserves_flags))
    };
    address
}

/// What generated code needs and this processor does not have.
pub fn missing_feature() -> Option<&'static str> {
    (!std::arch::is_x86_feature_detected!("sse4.1")).then_some("SSE4.1")
}

/// Code that hands `word` to a `stub` made by `thunk_stub!`, and changes no argument register.
pub fn thunk(stub: usize, word: usize) -> Vec<u8> {
    const LOAD_R11: [u8; 2] = [0x49, 0xbb];
    const JUMP_TO_NEXT_WORD: [u8; 6] = [0xff, 0x25, 0, 0, 0, 0];
    [
        &LOAD_R11[..],
        &word.to_le_bytes(),
        &JUMP_TO_NEXT_WORD,
        &stub.to_le_bytes(),
    ]
    .concat()
}

/// Makes the code that has just been written in `range` what the processor will fetch, as here it is.
pub(super) unsafe fn publish_code(_range: std::ops::Range<usize>) {}
