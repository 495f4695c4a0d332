//! The key in a form, and what makes two submissions the same.

use sha2::{Digest, Sha256};
use tower_nav::http::header::{CACHE_CONTROL, EXPIRES, SET_COOKIE};
use tower_nav::{BoxError, Html, NavigationRequest, ResponseHead};

use crate::platform::{document_cookies, set_document_cookie};

/// The core leaves a name with this start out of a parsed form.
const FIELD: &str = "_tower_nav_key";

/// Tells apart the visitors who are not signed in. Its value is a version, a dot and a random number.
const COOKIE: &str = "tower_nav_browser";

/// A hidden input with a new key, for a form that a [`DedupeLayer`](super::DedupeLayer) is to run once.
///
/// The page is then private, and is made anew for each visit. So do not put a cache around the show that
/// calls this: with the same key, a second order that is just like the first would be taken for a repeat.
///
/// It gives the browser a cookie with a random number, until that is closed.
///
/// # Errors
///
/// If the system has no random numbers.
pub fn field(nav: &NavigationRequest) -> Result<Html, BoxError> {
    let cookie = || Ok::<_, BoxError>(format!("{COOKIE}=1.{}; Path=/; SameSite=Lax", random()?));
    if nav.http().is_some() {
        let cookie = match nav.cookie(COOKIE) {
            Some(_) => None,
            None => Some(cookie()?.parse()?),
        };
        nav.make_private();
        nav.on_response(move |response| {
            let mut set = response.headers().get_all(SET_COOKIE).iter();
            if let Some(cookie) = &cookie
                && !set.any(|it| it.as_bytes().starts_with(COOKIE.as_bytes()))
            {
                response
                    .headers_mut()
                    .append(SET_COOKIE, Clone::clone(cookie));
            }
            forbid_reuse(response);
        });
    } else if document_cookies().is_some_and(|it| !it.contains(COOKIE)) {
        set_document_cookie(&cookie()?);
    }
    let key = random()?;
    Ok(Html::markup(format!(
        r#"<input type="hidden" name="{FIELD}" value="{key}">"#
    )))
}

/// Back may still restore the page, and is then right to send the same key.
fn forbid_reuse(response: &mut ResponseHead<'_>) {
    let headers = response.headers();
    let mut rules = headers
        .get_all(CACHE_CONTROL)
        .iter()
        .filter_map(|it| it.to_str().ok());
    if headers.contains_key(EXPIRES) || rules.any(|it| it.to_ascii_lowercase().contains("max-age"))
    {
        response.forbid_storing();
    }
}

fn random() -> Result<String, BoxError> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| format!("no random numbers: {error}"))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

pub(super) fn has_key(nav: &NavigationRequest) -> bool {
    nav.http().is_some()
        && nav
            .submission()
            .value(FIELD)
            .is_some_and(|it| !it.is_empty())
}

/// A hash of who has sent what, and where. There is none if nothing tells this visitor from another.
pub(super) fn id(nav: &NavigationRequest, visitor: Option<&str>) -> Option<[u8; 32]> {
    let (kind, sender) = match visitor {
        Some(visitor) => ("visitor", visitor),
        None => ("browser", nav.cookie(COOKIE)?),
    };
    let (form, mut hash) = (nav.submission(), Sha256::new());
    // With its length, so that no two forms run together into the same bytes.
    let mut add = |part: &[u8]| {
        hash.update((part.len() as u64).to_le_bytes());
        hash.update(part);
    };
    let fields = form
        .all_values()
        .flat_map(|(name, value)| ["field", name, value]);
    let texts = [kind, sender, nav.address().as_str()]
        .into_iter()
        .chain(fields);
    texts.for_each(|text| add(text.as_bytes()));
    for (name, file) in form.all_files() {
        ["file", name, file.name()]
            .into_iter()
            .for_each(|text| add(text.as_bytes()));
        add(file.bytes());
    }
    Some(hash.finalize().into())
}
