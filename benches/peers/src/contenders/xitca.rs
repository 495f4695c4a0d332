use std::hint::black_box;

use http::{StatusCode, Uri};
use xitca_web::body::BodyStream;
use xitca_web::error::Error;
use xitca_web::handler::handler_service;
use xitca_web::handler::html::Html;
use xitca_web::handler::params::Params;
use xitca_web::http::{Response, WebRequest, WebResponse};
use xitca_web::route::get;
use xitca_web::service::{Service, ServiceExt};
use xitca_web::test::collect_body;
use xitca_web::{App, WebContext};

use super::{Contender, Filters, First, is_refused, now};
use crate::routes::Routes;

async fn filter<S>(next: &S, context: WebContext<'_>) -> Result<WebResponse, Error>
where
    S: for<'r> Service<WebContext<'r>, Response = WebResponse, Error = Error>,
{
    if is_refused(context.req().uri().path()) {
        return Err(StatusCode::FORBIDDEN.into());
    }
    next.call(context).await
}

async fn handler(Params(First { p1 }): Params<First>) -> Html<String> {
    Html(p1)
}

/// Each filter changes the app's type, so they cannot be added in a loop.
macro_rules! five {
    ($app:expr) => {
        $app.enclosed_fn(filter)
            .enclosed_fn(filter)
            .enclosed_fn(filter)
            .enclosed_fn(filter)
            .enclosed_fn(filter)
    };
}

macro_rules! finish {
    ($app:expr) => {
        Box::new(Xitca(
            now($app.finish().call(())).expect("the routes are valid"),
        ))
    };
}

macro_rules! table {
    ($routes:expr, $handler:expr) => {{
        let first = App::new().at($routes.patterns[0], get($handler));
        $routes.patterns[1..]
            .iter()
            .fold(first, |app, pattern| app.at(pattern, get($handler)))
    }};
}

pub fn app(routes: &Routes, filters: Filters) -> Box<dyn Contender> {
    match filters {
        Filters::Each(0) => finish!(table!(routes, handler_service(handler))),
        // Its filters are always composed.
        Filters::Each(5) | Filters::Around | Filters::Composed => {
            finish!(five!(table!(routes, handler_service(handler))))
        }
        // Twenty in one chain take rustc many minutes. Routes are boxed anyway, so splitting the
        // chain there costs nothing at run time.
        Filters::Each(20) => finish!(five!(five!(table!(
            routes,
            five!(five!(handler_service(handler)))
        )))),
        Filters::Each(count) => panic!("there is no xitca-web app with {count} filters"),
    }
}

struct Xitca<S>(S);

impl<S, B> Contender for Xitca<S>
where
    S: Service<WebRequest, Response = Response<B>, Error = std::convert::Infallible>,
    B: BodyStream<Error: std::fmt::Debug>,
{
    fn serve(&mut self, uri: &Uri) {
        black_box(&now(self.0.call(super::get(uri))));
    }

    fn answer(&mut self, uri: &Uri) -> (u16, Vec<u8>) {
        let Ok(response) = now(self.0.call(super::get(uri)));
        (
            response.status().as_u16(),
            now(collect_body(response.into_body())).expect("the body is in memory"),
        )
    }
}
