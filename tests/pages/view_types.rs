use std::cell::Cell;

use tower::limit::ConcurrencyLimitLayer;
use tower_nav::{BoxError, Filter, IntoPage, Layout, Page, Route, Router, Slot, Views};

use crate::support::{page, status};

/// A view that is not text, and neither `Clone` nor `Sync`.
#[derive(Debug, PartialEq)]
enum Widget {
    Counter(Cell<u32>),
    Column(Vec<Widget>),
}

fn counter(count: u32) -> Widget {
    Widget::Counter(Cell::new(count))
}

impl IntoPage for Widget {
    type View = Self;

    fn into_page(self) -> Result<Page<Self>, BoxError> {
        Ok(Page::new(self))
    }
}

#[tokio::test]
async fn layouts_slots_views_and_error_pages_work_for_any_view_type() {
    let column = Layout::show(|frame, content| {
        let slots = ["side", "list"].map(|name| frame.slot(name));
        Widget::Column(slots.into_iter().flatten().chain([content]).collect())
    });
    let route = Route::show(|_| {
        Page::new(counter(3)).with_views("list", Views::new("only", || counter(2)))
    });
    let router = Router::builder()
        .layer(ConcurrencyLimitLayer::new(1))
        .filter(Filter::computed(|_| [Filter::new()]))
        .layout(column)
        .slot("side", Slot::show(|_| counter(1)))
        .route("/", route)
        .error_view(status(404), |_, _| counter(404))
        .build()
        .unwrap();

    assert_eq!(
        page(&router, "/").await.into_view(),
        Widget::Column([1, 2, 3].map(counter).into())
    );
    assert_eq!(
        page(&router, "/x").await.into_view(),
        Widget::Column([1, 404].map(counter).into())
    );
}
