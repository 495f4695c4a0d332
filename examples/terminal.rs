//! The navigator in a terminal, where a view is ratatui's `Text`: `cargo run --example terminal`.

use ratatui::Terminal;
use ratatui::backend::Backend;
use ratatui::crossterm::event::{self, KeyCode};
use ratatui::style::Stylize;
use ratatui::text::{Line, Text};
use ratatui::widgets::{Block, Paragraph};
use tower_nav::navigator::{Change, Screen};
use tower_nav::{
    BoxError, BuildError, Layout, Location, NavigationError, Navigator, Page, Route, Router,
    StatusCode,
};

type View = Text<'static>;

const PLANETS: [(&str, u32); 3] = [("Mercury", 88), ("Venus", 225), ("Earth", 365)];

fn planets() -> Result<Router<View>, BuildError> {
    let list = Route::show(|_| {
        let lines = (1..)
            .zip(PLANETS)
            .map(|(key, (name, _))| format!("{key}  {name}"));
        Page::new(Text::from_iter(lines)).with_title("Planets")
    });
    let planet = Route::fetch(async |nav| {
        let index = nav.param::<usize>("number")?.wrapping_sub(1);
        Ok(*PLANETS.get(index).ok_or_else(NavigationError::not_found)?)
    })
    .show(|_, (name, days)| {
        Page::new(Text::from(format!("A year is {days} days."))).with_title(name)
    });
    let keys = Layout::show(|_, mut content: View| {
        content.extend([
            Line::default(),
            Line::from("1-9 open  ←→ history  q quit").dim(),
        ]);
        Page::new(content)
    });

    Router::builder()
        .layout(keys)
        .route("/", list)
        .route("/planets/:number", planet)
        .error_view(StatusCode::NOT_FOUND, |_, _| {
            Page::new(Text::from("No such planet."))
        })
        .build()
}

struct Window<B: Backend>(Terminal<B>);

impl<B: Backend> Window<B> {
    fn draw(&mut self, page: &Page<View>, location: &Location) -> Result<(), B::Error> {
        let border = Block::bordered()
            .title(page.title().unwrap_or_default())
            .title_bottom(location.as_str());
        let body = Paragraph::new(page.view().clone()).block(border);
        self.0
            .draw(|frame| frame.render_widget(body, frame.area()))
            .map(drop)
    }
}

impl<B: Backend + Send + 'static> Screen<View> for Window<B> {
    fn show(&mut self, page: &Page<View>, location: &Location, _: Change) {
        if let Err(error) = self.draw(page, location) {
            eprintln!("cannot draw: {error}");
        }
    }
}

/// False once it is time to quit.
async fn press(navigator: &Navigator<View>, key: KeyCode) -> bool {
    match key {
        KeyCode::Char('q') | KeyCode::Esc => return false,
        KeyCode::Char(digit @ '1'..='9') => navigator.push(format!("/planets/{digit}")).await,
        KeyCode::Left => navigator.back().await,
        KeyCode::Right => navigator.forward().await,
        _ => return true,
    };
    true
}

#[tokio::main]
async fn main() -> Result<(), BoxError> {
    let (navigator, driver) = Navigator::builder(planets()?)
        .screen(Window(ratatui::try_init()?))
        .build();
    let driver = tokio::spawn(driver);
    while let Ok(event) = event::read() {
        if let Some(key) = event.as_key_press_event()
            && !press(&navigator, key.code).await
        {
            break;
        }
    }
    navigator.stop();
    driver.await?;
    Ok(ratatui::try_restore()?)
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use ratatui::backend::TestBackend;

    use super::*;

    #[tokio::test]
    async fn keys_navigate_and_each_page_is_drawn_inside_its_layout() {
        struct Shared(Arc<Mutex<Window<TestBackend>>>);
        impl Screen<View> for Shared {
            fn show(&mut self, page: &Page<View>, location: &Location, change: Change) {
                self.0.lock().unwrap().show(page, location, change);
            }
        }

        let window = Arc::new(Mutex::new(Window(
            Terminal::new(TestBackend::new(30, 5)).unwrap(),
        )));
        let (navigator, driver) = Navigator::builder(planets().unwrap())
            .screen(Shared(window.clone()))
            .build();
        tokio::spawn(driver);
        let drawn = || {
            window
                .lock()
                .unwrap()
                .0
                .backend()
                .to_string()
                .replace('"', "")
        };

        press(&navigator, KeyCode::Char('2')).await;
        press(&navigator, KeyCode::Char('9')).await;
        assert!(drawn().contains("No such planet."), "{}", drawn());

        press(&navigator, KeyCode::Left).await;
        assert_eq!(
            drawn().lines().collect::<Vec<_>>(),
            [
                "┌Venus───────────────────────┐",
                "│A year is 225 days.         │",
                "│                            │",
                "│1-9 open  ←→ history  q quit│",
                "└/planets/2──────────────────┘",
            ]
        );
    }
}
