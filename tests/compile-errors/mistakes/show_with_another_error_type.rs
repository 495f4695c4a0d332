use tower_nav::{Html, NavigationError, NavigationRequest, Route};

fn show(_: NavigationRequest) -> Result<Html, NavigationError> {
    Err(NavigationError::not_found())
}

fn main() {
    let _ = Route::show(show);
}
