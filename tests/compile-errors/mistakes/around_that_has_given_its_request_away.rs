use tower_nav::{Html, Scope, around};

fn main() {
    let _ = Scope::<Html>::new().layer(around(async |nav, next| {
        let page = next.run(nav).await;
        nav.make_private();
        page
    }));
}
