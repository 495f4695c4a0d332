use tower_nav::{Html, Scope, around};

fn main() {
    let _ = Scope::<Html>::new().layer(around(async |_, _| Ok(Html::text("Closed"))));
}
