//! How running code reaches the floors that come later, without knowing how they work.

use std::any::Any;

use super::{Global, Vm};
use crate::heap::{CallSite, Fault, FrameMap, Keeper, Ref, Value};

/// What the compiler does for running code.
pub struct Services {
    /// The entry of every procedure that has no code of its own to go to, and of every bad call.
    pub dispatch: usize,
    /// Where optimised code goes to carry on in the interpreter.
    pub exit: usize,
    /// What stands in for code that is not compiled yet.
    pub compile: usize,
    /// The return address of every interpreted frame, and the map and the calls of the one at a
    /// frame pointer.
    pub interpreted_return: usize,
    pub interpreted_frame: fn(usize) -> Ref<FrameMap>,
    pub interpreted_calls: fn(usize) -> Vec<CallSite>,
    /// The value of a built-in, which is loaded if need be.
    pub system_value: fn(&mut Vm, &str) -> Result<Value, Fault>,
    /// Why a variable has no value, and what might help.
    pub unbound_message: fn(&Vm, Ref<Global>) -> String,
}

/// What the expander keeps in an engine.
pub struct FrontState(pub Box<dyn Keeper>);

/// What the code generator keeps in an engine.
pub struct CodeState(pub Box<dyn Any>);

/// Says which type is in one of those two, and lets it be used as that.
macro_rules! state_of {
    ($holder:ty, $state:ty) => {
        impl std::ops::Deref for $holder {
            type Target = $state;
            fn deref(&self) -> &$state {
                let state: &dyn std::any::Any = &*self.0;
                state.downcast_ref().expect("the engine was built with it")
            }
        }

        impl std::ops::DerefMut for $holder {
            fn deref_mut(&mut self) -> &mut $state {
                let state: &mut dyn std::any::Any = &mut *self.0;
                state.downcast_mut().expect("the engine was built with it")
            }
        }
    };
}
pub(crate) use state_of;
