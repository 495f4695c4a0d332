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
    // It has a limit of its own, and a browser could not fetch it again.
    let form = nav.submission().hand_off();
    let (limit, mut left_out) = (settings.max_hand_off_size, Vec::new());

    if config.is_empty() && form.is_none() && nav.journal().is_empty() {
        return None;
    }
    let journal = nav.journal().lock();
    let (mut data, mut room) = (Vec::new(), limit);
    for (_, note) in &journal.notes {
        match note {
            Note::HandOff { key, json } if json.len() > room => left_out.push(*key),
            Note::HandOff { key, json } => {
                room -= json.len();
                data.push((*key, json.as_str()));
            }
            _ => {}
        }
    }
    data.extend(form.as_ref().map(|(key, json)| (*key, json.as_str())));
    let written = hand_off::write(nav.location(), &config, &data);
    drop(journal);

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
    written
}

impl NavigationRequest {
    /// Keeps what this step's fetch has handed off out of the page.
    pub(crate) fn withhold_hand_off(&self) {
        let is_own = |by: &Author| by.is_same_work(self.author);
        self.journal()
            .forget(&|by, note| is_own(by) && matches!(note, Note::HandOff { .. }));
    }
}
