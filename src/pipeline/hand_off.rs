//! Choosing what a served page hands off.

use http::StatusCode;

use crate::hand_off;
use crate::page::Page;
use crate::platform::log_failure;
use crate::request::{Kind, NavigationRequest};

/// On a server, gives the page the JSON to embed: the public config, and the results that fit.
pub(super) fn attach<V>(nav: &NavigationRequest, page: &mut Page<V>) {
    let Some(table) = nav.table().filter(|_| nav.http().is_some()) else {
        return;
    };
    let public = table
        .settings
        .config
        .iter()
        .filter_map(|it| it.public.as_ref());
    let config: Vec<_> = public.map(|it| (it.key, it.json.as_str())).collect();
    // It has a limit of its own, and a browser could not fetch it again.
    let form = nav.submission().hand_off();
    if config.is_empty() && form.is_none() && !nav.has_notes(Kind::HandOff) {
        return;
    }
    let (limit, mut left_out) = (table.settings.max_hand_off_size, Vec::new());

    let written = nav.with_hand_offs(|results| {
        let (mut data, mut room) = (results, limit);
        data.retain(|(key, json)| {
            let fits = json.len() <= room;
            match fits {
                true => room -= json.len(),
                false => left_out.push(*key),
            }
            fits
        });
        data.extend(form.as_ref().map(|(key, json)| (*key, json.as_str())));
        hand_off::write(nav.location(), &config, &data)
    });
    for key in left_out {
        let why = format!(
            "`{key}` is left out of the hand-off, which would pass {limit} bytes; the browser will \
             fetch it"
        );
        log_failure(
            StatusCode::INTERNAL_SERVER_ERROR,
            nav.location().path(),
            &why,
        );
    }
    if written.is_some() {
        page.extras_mut().hand_off = written;
    }
}
