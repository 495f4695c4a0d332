//! Choosing what a served page hands off.

use http::StatusCode;

use super::NavigationRequest;
use super::author::Author;
use super::note::Note;
use crate::hand_off;
use crate::platform::log_failure;

/// The JSON to embed in this navigation's page: the public config, and the results that fit.
pub(super) fn write(nav: &NavigationRequest) -> Option<String> {
    let settings = &nav.matched()?.table.settings;
    let public = settings.config.iter().filter_map(|it| it.public.as_ref());
    let config: Vec<_> = public.map(|it| (it.key, it.json.as_str())).collect();
    let results = nav.journal().find_all(|_, note| match note {
        Note::HandOff { key, json } => Some((*key, json.clone())),
        _ => None,
    });

    let limit = settings.max_hand_off_size;
    let (mut data, mut room) = (Vec::new(), limit);
    for (key, json) in &results {
        if json.len() <= room {
            room -= json.len();
            data.push((*key, json.as_str()));
        } else {
            let why = format!(
                "`{key}` is left out of the hand-off, which would pass {limit} bytes; the browser \
                 will fetch it"
            );
            log_failure(
                StatusCode::INTERNAL_SERVER_ERROR,
                nav.location().path(),
                &why,
            );
        }
    }
    // It has a limit of its own, and a browser could not fetch it again.
    let form = nav.submission().hand_off();
    data.extend(form.as_ref().map(|(key, json)| (*key, json.as_str())));
    hand_off::write(nav.location(), &config, &data)
}

impl NavigationRequest {
    /// Keeps what this step's fetch has handed off out of the page.
    pub(crate) fn withhold_hand_off(&self) {
        let is_own = |by: &Author| by.is_same_work(self.author);
        self.journal()
            .forget(&|by, note| is_own(by) && matches!(note, Note::HandOff { .. }));
    }
}
