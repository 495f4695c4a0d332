use tower_nav::{Html, NavigationError, NavigationRequest, Route};

async fn title(nav: NavigationRequest) -> Result<String, NavigationError> {
    nav.param("title")
}

fn main() {
    let _ = Route::fetch(title).show(|_, title: String| Html::text(title));
}
