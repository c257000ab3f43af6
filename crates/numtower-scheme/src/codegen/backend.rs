//! Runs Cranelift, and puts what it makes where it can run.

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::DebugTag;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, Context, ir};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use rustc_hash::FxHashMap;

use super::emitter::{Emitter, Safepoint};
use crate::heap::{Arena, Fault, FrameMap, Lambda, Ref};
use crate::machine::{CodeState, Vm};
use crate::optimize::{Clause, Resumption};
use crate::platform::{self, CodeSpace};

/// What the two tiers keep in an engine.
#[derive(Default)]
pub struct Backend {
    /// Made when first needed.
    target: Option<OwnedTargetIsa>,
    /// Kept between compilations for the sake of its allocations.
    workspace: Option<Box<(Context, FunctionBuilderContext)>>,
    space: CodeSpace,
    /// How many steps have been interpreted, and how many compiled for a second time or more.
    pub steps: u64,
    pub recompiled_steps: u64,
    /// The frames that a fall-back has yet to make, outermost last.
    pub frames_to_rebuild: Vec<Ref<Resumption>>,
    /// For each primitive and count of arguments.
    pub stand_ins: FxHashMap<(Ref<Lambda>, usize), StandIn>,
}

/// How often a primitive has been called as a value, and any clause that now makes those calls.
#[derive(Default)]
pub struct StandIn {
    pub calls: u32,
    pub clause: Option<Ref<Clause>>,
}

crate::machine::state_of!(CodeState, Backend);

fn target() -> Result<OwnedTargetIsa, Fault> {
    if let Some(feature) = platform::missing_feature() {
        return Err(Fault::restriction(format!(
            "this processor lacks {feature}, which the compiler needs"
        )));
    }
    let mut flags = settings::builder();
    for (name, value) in [
        ("opt_level", "speed"),
        (
            "enable_verifier",
            if cfg!(debug_assertions) {
                "true"
            } else {
                "false"
            },
        ),
        ("enable_pinned_reg", "true"),
        ("preserve_frame_pointers", "true"),
        ("unwind_info", "false"),
    ] {
        flags.set(name, value).map_err(Fault::internal)?;
    }
    let mut processor = cranelift_native::builder().map_err(Fault::internal)?;
    for (name, value) in platform::CRANELIFT_SETTINGS {
        processor.set(name, value).map_err(Fault::internal)?;
    }
    processor
        .finish(settings::Flags::new(flags))
        .map_err(Fault::internal)
}

/// Compiles what `emit` builds, if it builds anything, and returns its address. `arena` keeps it.
pub fn compile(
    vm: &mut Vm,
    arena: Arena,
    signature: ir::Signature,
    emit: impl FnOnce(Emitter) -> Result<Option<Emitter>, Fault>,
) -> Result<Option<usize>, Fault> {
    let isa = match &vm.backend.target {
        Some(isa) => isa.clone(),
        None => vm.backend.target.insert(target()?).clone(),
    };
    let fresh = || Box::new((Context::new(), FunctionBuilderContext::new()));
    let mut workspace = vm.backend.workspace.take().unwrap_or_else(fresh);
    let (context, scratch) = &mut *workspace;
    context.func.signature = signature;
    let emitter = Emitter::new(vm, arena, FunctionBuilder::new(&mut context.func, scratch));
    let Some(Emitter {
        mut builder,
        safepoints,
        ..
    }) = emit(emitter)?
    else {
        return Ok(None);
    };
    builder.seal_all_blocks();
    builder.finalize(isa.frontend_config());
    let code = context
        .compile(&*isa, &mut ControlPlane::default())
        .map_err(|error| Fault::internal(format!("{:?}", error.inner)))?;
    // Every address is known when the code is built, and nothing here could link it.
    if let Some(relocation) = code.buffer.relocs().first() {
        return Err(Fault::internal(format!("the code needs {relocation:?}")));
    }
    let maps = frame_maps(code, &safepoints)?;
    let address = vm.backend.install(code.code_buffer(), arena)?;
    let maps = maps
        .into_iter()
        .map(|(offset, map)| (address + offset, arena.add(map)));
    arena.add(vm.register_frames(maps.collect()));
    context.clear();
    vm.backend.workspace = Some(workspace);
    Ok(Some(address))
}

/// For each safepoint that is in the code, the offset that its call returns to and the map of its slots.
fn frame_maps(
    code: &CompiledCode,
    safepoints: &[Safepoint],
) -> Result<Vec<(usize, FrameMap)>, Fault> {
    let map = |tags: &[DebugTag]| {
        let ([DebugTag::User(number)], Some(layout)) = (tags, code.buffer.frame_layout()) else {
            return Err(Fault::internal("a safepoint was lost"));
        };
        let offset = |&slot: &ir::StackSlot| {
            layout.stackslots[slot].offset as i32 - layout.frame_to_fp_offset as i32
        };
        let Safepoint { slots, calls } = &safepoints[*number as usize];
        Ok(FrameMap {
            offsets: slots.iter().map(offset).collect(),
            calls: calls[..].into(),
        })
    };
    code.buffer
        .debug_tags()
        .map(|call| Ok((call.offset as usize, map(call.tags)?)))
        .collect()
}

impl Backend {
    /// Places `bytes` where they can run for as long as `arena` lasts, and returns their address.
    pub(super) fn install(&mut self, bytes: &[u8], arena: Arena) -> Result<usize, Fault> {
        let refusal = || Fault::restriction("the system would not provide memory for machine code");
        let code = self.space.install(bytes).ok_or_else(refusal)?;
        arena.charge(code.range.len());
        Ok(arena.add(code).range.start)
    }
}
