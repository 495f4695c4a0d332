//! An allocator that is a smaller download than the default, and whose heap the endurance test can see.
//! An app of your own needs neither.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use cap::Cap;
use talc::wasm::{WasmDynamicTalc, new_wasm_dynamic_allocator};
use wasm_bindgen::prelude::*;

#[global_allocator]
static ALLOCATOR: Cap<WasmDynamicTalc> = Cap::new(new_wasm_dynamic_allocator(), usize::MAX);

/// The bytes that are allocated now.
#[wasm_bindgen]
pub fn heap_in_use() -> usize {
    ALLOCATOR.allocated()
}
