use tower::ServiceBuilder;
use tower_nav::server::HttpService;
use tower_nav::{
    BeforeLayer, BoxError, Html, Inner, NavigationError, NavigationRequest, Page, Route, Router,
    StatusCode,
};

use super::{Filters, is_refused};
use crate::routes::Routes;

async fn filter(nav: NavigationRequest) -> Result<(), BoxError> {
    if is_refused(nav.location().path()) {
        return Err(NavigationError::new(StatusCode::FORBIDDEN).into());
    }
    Ok(())
}

async fn layer(nav: NavigationRequest, next: Inner<Page<Html>>) -> Result<Page<Html>, BoxError> {
    if is_refused(nav.location().path()) {
        return Err(NavigationError::new(StatusCode::FORBIDDEN).into());
    }
    next.run(nav).await
}

pub fn router(routes: &Routes, filters: Filters) -> Result<Router<Html>, BoxError> {
    let mut builder = Router::builder();
    for pattern in &routes.patterns {
        builder = builder.route(
            pattern,
            Route::show(|nav| Ok(Html::from(nav.param::<String>("p1")?))),
        );
    }
    let one = BeforeLayer::new(filter);
    let builder = match filters {
        Filters::Each(count) => (0..count).fold(builder, |builder, _| builder.before(filter)),
        Filters::Around => (0..5).fold(builder, |builder, _| builder.around(layer)),
        Filters::Composed => builder.layer(
            ServiceBuilder::new()
                .layer(one)
                .layer(one)
                .layer(one)
                .layer(one)
                .layer(one),
        ),
    };
    Ok(builder.build()?)
}

pub fn app(routes: &Routes, filters: Filters) -> Result<HttpService, BoxError> {
    // The peers have no document shell, and all must send the same body.
    Ok(HttpService::new(router(routes, filters)?)
        .document(|document| document.into_page().into_view()))
}
