//! The usual cases of capturing and entering a continuation, which need no Rust on x86-64.

/// Defines the entries of `call/cc` and of continuations. Each hands the call on, with nothing
/// changed, to the engine's `dispatch` unless it has one argument and no overflow needs attention.
/// A capture also needs room, and running out of that is when it meets a collection or an
/// interrupt. A throw looks for those, and for winding, each time. The constants up to `visit`
/// are offsets into the engine.
macro_rules! continuation_stubs {
    (
        $(#[$capture_doc:meta])* $capture:ident, $(#[$throw_doc:meta])* $throw:ident;
        dispatch = $dispatch:expr, cursor = $cursor:expr, limit = $limit:expr, tripwire = $tripwire:expr,
        stack_limit = $stack_limit:expr, usual_stack_limit = $usual_stack_limit:expr,
        interrupt = $interrupt:expr, lambda = $lambda:expr, winders = $winders:expr,
        dynamic = $dynamic:expr, visit = $visit:expr,
        procedure_tag = $procedure_tag:expr, frame_tag = $frame_tag:expr,
        frame_header = $frame_header:expr, header = $header:expr, visit_shift = $visit_shift:expr,
    ) => {
        const _: () = {
            use std::mem::offset_of;
            use $crate::platform::{Continuation, SavedFrame};
            assert!(offset_of!(SavedFrame, parent) == 8 && offset_of!(SavedFrame, start) == 16);
            assert!(size_of::<SavedFrame>() == 24 && size_of::<Continuation>() == 80);
            assert!(offset_of!(Continuation, frames) == 16 && offset_of!(Continuation, winders) == 24);
            assert!(offset_of!(Continuation, dynamic) == 32 && offset_of!(Continuation, visit) == 40);
        };

        $(#[$capture_doc])*
        #[unsafe(naked)]
        pub unsafe extern "C" fn $capture() {
            std::arch::naked_asm!(
                "cmp rsi, 1; jne 6f; lea eax, [rdx - {procedure_tag}]; test al, 15; jnz 6f",
                "mov rax, [r15 + {stack_limit}]; cmp rax, [r15 + {usual_stack_limit}]; jne 6f",
                // r8 is the continuation and rdi the free space after it. Each frame, which lies from
                // r10 up to r11, is copied there, and the copy is stored at r9.
                "movq xmm0, rdi; mov r8, [r15 + {cursor}]; lea rdi, [r8 + 80]; lea r9, [r8 + 16]",
                "mov r10, rsp; mov r11, rbp; lea rsi, [rip + {underflow}]; cmp [r10], rsi; je 4f",
                "2: lea rcx, [r11 + 8]; sub rcx, r10; lea rax, [rdi + rcx + 32]; cmp rax, [r15 + {limit}]; ja 5f",
                "lea rax, [rdi + {frame_tag}]; mov [r9], rax; lea r9, [rdi + 8]; mov [rdi + 16], r10",
                "lea rax, [rcx + 16]; shl rax, 29; or rax, {frame_header}; mov [rdi], rax; lea rdi, [rdi + rcx + 32]",
                "3: movq xmm1, [r10 + rcx - 16]; movhps xmm1, [r10 + rcx - 8]; movups [r9 + rcx], xmm1",
                "sub rcx, 16; jnz 3b",
                "lea r10, [r11 + 8]; mov r11, [r11]; cmp [r10], rsi; jne 2b",
                "4: cmp rdi, [r15 + {limit}]; ja 5f",
                "mov rax, [r15 + {frames}]; mov rcx, [r15 + {lambda}]; mov r10, [r15 + {winders}]; mov r11, [r15 + {dynamic}]",
                "mov [r15 + {cursor}], rdi; mov rdi, [r15 + {visit}]; mov [rsp], rsi; mov rsi, [rdx + 8 - {procedure_tag}]",
                "mov [r9], rax; mov rax, [r8 + 16]; mov [r15 + {frames}], rax",
                "movabs rax, {header}; mov [r8], rax; mov [r8 + 8], rcx; mov [r8 + 24], r10; mov [r8 + 32], r11",
                "shl rdi, {visit_shift}; mov [r8 + 40], rdi",
                "mov [r8 + 48], r14; mov [r8 + 56], r13; mov [r8 + 64], r12; mov [r8 + 72], rbx",
                "mov rax, [rsi]; mov rdi, rdx; mov esi, 1; lea rdx, [r8 + {procedure_tag}]; jmp rax",
                "5: movq rdi, xmm0; mov esi, 1",
                "6: jmp [r15 + {dispatch}]",
                frames = const $crate::platform::SAVED_FRAMES,
                underflow = sym $crate::platform::underflow,
                cursor = const $cursor, limit = const $limit,
                stack_limit = const $stack_limit, usual_stack_limit = const $usual_stack_limit,
                lambda = const $lambda, winders = const $winders, dynamic = const $dynamic,
                visit = const $visit, dispatch = const $dispatch,
                procedure_tag = const $procedure_tag, frame_tag = const $frame_tag,
                frame_header = const $frame_header, header = const $header, visit_shift = const $visit_shift,
            )
        }

        $(#[$throw_doc])*
        #[unsafe(naked)]
        pub unsafe extern "C" fn $throw() {
            std::arch::naked_asm!(
                "cmp rsi, 1; jne 2f; cmp qword ptr [r15 + {tripwire}], 0; js 2f",
                "mov rax, [r15 + {interrupt}]; cmp byte ptr [rax], 0; jne 2f",
                "mov rax, [r15 + {stack_limit}]; cmp rax, [r15 + {usual_stack_limit}]; jne 2f",
                "mov rax, [r15 + {visit}]; shl rax, {visit_shift}; cmp rax, [rdi + 40 - {tag}]; jne 2f",
                "mov rax, [r15 + {winders}]; cmp rax, [rdi + 24 - {tag}]; jne 2f",
                "mov r14, [rdi + 48 - {tag}]; mov r13, [rdi + 56 - {tag}]",
                "mov r12, [rdi + 64 - {tag}]; mov rbx, [rdi + 72 - {tag}]",
                "mov rax, [rdi + 16 - {tag}]; mov rcx, [rdi + 32 - {tag}]",
                "mov [r15 + {frames}], rax; mov [r15 + {dynamic}], rcx; mov rax, rdx; jmp {underflow}",
                "2: jmp [r15 + {dispatch}]",
                frames = const $crate::platform::SAVED_FRAMES,
                underflow = sym $crate::platform::underflow,
                tripwire = const $tripwire, interrupt = const $interrupt,
                stack_limit = const $stack_limit, usual_stack_limit = const $usual_stack_limit,
                winders = const $winders, dynamic = const $dynamic, visit = const $visit,
                dispatch = const $dispatch, tag = const $procedure_tag, visit_shift = const $visit_shift,
            )
        }
    };
}
pub(crate) use continuation_stubs;
