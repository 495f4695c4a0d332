//! One contender at one case, in a document of its own.
#![expect(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]

use std::cell::Cell;
use std::rc::Rc;

use js_sys::{JSON, Promise};
use tower_nav::browser::{self, App};
use tower_nav::{Html, Layout, Route, Router};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Element, window};

use crate::{CASES, CONTENDERS, Case, Change, Contender};

#[wasm_bindgen]
extern "C" {
    fn morphdom(from: &Element, to: &JsValue);
    #[wasm_bindgen(js_namespace = Idiomorph)]
    fn morph(from: &Element, to: &JsValue, options: &JsValue);
}

fn frame(content: &str) -> String {
    format!("<header><a href=\"/\">Home</a></header><main>{content}</main>")
}

#[wasm_bindgen]
struct Bench {
    case: Case,
    contender: Contender,
    turn: Rc<Cell<u32>>,
    app: Option<App>,
}

#[wasm_bindgen]
impl Bench {
    #[wasm_bindgen(constructor)]
    pub fn new(case: usize, contender: usize) -> Result<Self, JsError> {
        let (case, contender, turn) =
            (CASES[case], CONTENDERS[contender], Rc::<Cell<_>>::default());
        let shared = turn.clone();
        let layout = Layout::show(|_, content: Html| Html::markup(frame(content.as_str())));
        let route = Route::show(move |_| Html::markup(case.markup(shared.get())));
        let router = Router::builder().layout(layout).route("/:page", route);
        find("body").set_inner_html(&frame(""));
        let is_ours = contender == Contender::TowerNav;
        let app = is_ours.then_some(router.build()?).map(browser::start);
        Ok(Self {
            case,
            contender,
            turn,
            app: app.transpose()?,
        })
    }

    /// Makes the next change, and gives the milliseconds that its script and layout took.
    pub async fn take_turn(&self) -> Result<f64, JsValue> {
        let turn = self.turn.get() + 1;
        self.turn.set(turn);
        let (main, content) = (find("main"), self.case.markup(turn));
        let markup = JsValue::from(match self.contender {
            Contender::Morphdom => format!("<main>{content}</main>"),
            _ => content.clone(),
        });
        let inside = JSON::parse(r#"{"morphStyle": "innerHTML"}"#)?;
        let clock = window().and_then(|it| it.performance()).unwrap_throw();

        let start = clock.now();
        match (self.app.as_ref().map(App::navigator), self.contender) {
            (Some(navigator), _) if self.case.change == Change::NewPage => {
                navigator.push(format!("/{turn}")).await;
            }
            (Some(navigator), _) => drop(navigator.refresh().await),
            (_, Contender::Morphdom) => morphdom(&main, &markup),
            (_, Contender::Idiomorph) => morph(&main, &markup, &inside),
            _ => drop(js_sys::Reflect::set(&main, &"innerHTML".into(), &markup)?),
        }
        main.client_height();
        let time = clock.now() - start;

        let shown = find("table").outer_html();
        painted().await?;
        match content.ends_with(&shown) {
            true => Ok(time),
            false => Err(JsError::new("the document has other markup").into()),
        }
    }
}

fn find(selector: &str) -> Element {
    let document = window().and_then(|it| it.document()).unwrap_throw();
    document
        .query_selector(selector)
        .unwrap_throw()
        .unwrap_throw()
}

/// So that one turn's painting does not take the processor from the next.
async fn painted() -> Result<(), JsValue> {
    for _ in 0..2 {
        let mut ask = |done, _| drop(window().unwrap_throw().request_animation_frame(&done));
        JsFuture::from(Promise::new(&mut ask)).await?;
    }
    let mut ask = |done, _| {
        let window = window().unwrap_throw();
        drop(window.set_timeout_with_callback_and_timeout_and_arguments_0(&done, 100));
    };
    JsFuture::from(Promise::new(&mut ask)).await.map(drop)
}
