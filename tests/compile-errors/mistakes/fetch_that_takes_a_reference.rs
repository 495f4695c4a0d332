use tower_nav::{BoxError, Html, NavigationRequest, Route};

async fn title(_: &NavigationRequest) -> Result<String, BoxError> {
    Ok(String::new())
}

fn main() {
    let _ = Route::fetch(title).show(|_, title| Html::text(title));
}
