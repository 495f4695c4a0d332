use std::rc::Rc;

use tower_nav::{Html, Route};

fn main() {
    let fetch = Route::fetch(async |_| {
        let title = Rc::new("Emma");
        std::future::ready(()).await;
        Ok(*title)
    });
    let _ = fetch.show(|_, title| Html::text(title));
}
