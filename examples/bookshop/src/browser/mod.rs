//! The browser half: it takes over the served page, with the same route table.

use tower_nav::browser::App;
use wasm_bindgen::prelude::*;
use web_sys::HtmlElement;

use crate::{routes, stack};

mod console;
pub(crate) mod edit_form;
mod heap;
mod remote;

pub(crate) use remote::Remote;

#[wasm_bindgen(start)]
fn start() -> Result<(), JsError> {
    console::show_traces();
    let router = routes::router(&Remote, stack::analytics(&Remote))?;
    App::builder(router)
        .navigator(|navigator| {
            navigator
                .on_start(|_| show_spinner(true))
                .on_complete(|_| show_spinner(false))
        })
        .start()?;
    edit_form::let_saving_pass();
    Ok(())
}

fn show_spinner(is_pending: bool) {
    if let Some(spinner) = element::<HtmlElement>("spinner") {
        spinner.set_hidden(!is_pending);
    }
}

fn element<T: JsCast>(id: &str) -> Option<T> {
    gloo_utils::document()
        .get_element_by_id(id)?
        .dyn_into()
        .ok()
}
