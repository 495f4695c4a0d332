//! A book's reviews: a deferred slot, and the form that adds one.

use maud::{Markup, html};
use tower_nav::{BoxError, Html, NavigationRequest, Slot};
use tower_nav_middleware::dedupe;

use super::field::Field;
use crate::Api;
use crate::model::Review;
use crate::paths::{BookPath, Login};

/// A browser shows the book without waiting for these. The server waits, and sends a whole page.
pub(super) fn slot(api: &Api) -> Slot<Html> {
    let api = api.clone();
    Slot::fetch(async move |nav| api.reviews(nav.path_as::<BookPath>()?.id).await)
        .layer(Api::layers("reviews"))
        .hand_off("reviews")
        .show(|_, reviews| html! { ul { @for review in &reviews { (card(review)) } } })
        .deferred(|_| html! { p.faint { "Loading the reviews…" } })
        .on_error(|_, _| html! { p.faint { "The reviews cannot be shown just now." } })
}

fn card(review: &Review) -> Markup {
    html! {
        li.card {
            span.stars role="img" aria-label={ (review.stars) " stars of 5" } { (stars(review.stars)) }
            blockquote { (review.text) }
            small.faint { (review.author.as_deref().unwrap_or("Sample review")) }
        }
    }
}

fn stars(count: u8) -> Markup {
    html! { @for star in 1..=5 { @if star <= count { "★" } @else { "☆" } } }
}

pub(super) fn form(nav: &NavigationRequest, is_signed_in: bool) -> Result<Markup, BoxError> {
    let url = nav.href(nav.path_as::<BookPath>()?)?;
    if !is_signed_in {
        let login = nav.href(Login {
            next: Some(url.to_string()),
        })?;
        return Ok(html! { section { a href=(login) { "Sign in to write a review" } } });
    }
    let form = nav.submission();
    let (rating, text) = (Field::new(form, "stars", "5"), Field::new(form, "text", ""));
    Ok(html! {
        section {
            form #review-form .card action=(url) method="post" {
                h2 { "Your review" }
                input type="hidden" name="_action" value="review";
                (dedupe::field(nav)?)
                (rating.labelled("Stars", html! {
                    select #stars name="stars" aria-invalid=[rating.invalid] aria-describedby=[&rating.message_id] {
                        @for count in (1..=5).rev() {
                            option value=(count) selected[rating.value == count.to_string()] { (stars(count)) }
                        }
                    }
                }))
                (text.labelled("What did you think?", html! {
                    textarea #text name="text" rows="4" maxlength=(Review::MAX_TEXT) required
                        aria-invalid=[text.invalid] aria-describedby=[&text.message_id] {
                        // A parser drops the first line break in a textarea, so it must not be the visitor's.
                        "\n" (text.value)
                    }
                }))
                button type="submit" { "Post the review" }
            }
        }
    })
}
