use tower_nav::{Html, Scope};

fn main() {
    let _ = Scope::<Html>::new().around(async |nav, next| next.run(nav));
}
