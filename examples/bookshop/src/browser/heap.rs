//! Lets the endurance test see the heap. An app of your own needs none of this.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use std::alloc::System;

use cap::Cap;
use wasm_bindgen::prelude::*;

#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

/// The bytes that are allocated now.
#[wasm_bindgen]
pub fn heap_in_use() -> usize {
    ALLOCATOR.allocated()
}
