use tower_nav::{Html, Route};

struct Order;

fn main() {
    let _ = Route::show(|_| Html::text("A form")).action(async |_, _: Order| Ok(()));
}
