//! The parts of the pipeline that only some apps need.
//!
//! The builder methods that need a part put it in their level, and the pipeline reaches it through
//! the plan alone. So it is in a browser's download only if the app calls one of those methods.

use std::sync::Arc;

use super::level::{LayoutCode, Level, SlotCode};
use super::{action, layouts, open_state, recover, run_level, slot_task};
use crate::page::LiveCode;
use crate::platform::MaybeSend;
use crate::step::erase;

impl<V: MaybeSend + 'static> Level<V> {
    /// For a level with state.
    pub(crate) fn with_state(&mut self) -> &mut Self {
        self.last_filter = Some(erase::before(open_state::open_state::<V>));
        self
    }

    /// For a route with actions.
    pub(crate) fn with_actions(&mut self) -> &mut Self {
        self.last_filter = Some(erase::before(async |nav| match nav.mode().runs_action {
            true => Box::pin(action::submit::<V>(nav)).await,
            false => Ok(()),
        }));
        self
    }

    /// For a level with a layout or slots.
    pub(crate) fn with_layouts(&mut self) -> &mut Self {
        self.layouts = Some(Arc::new(LayoutCode {
            run_level: Arc::new(|nav| Box::pin(run_level::run_level(nav))),
            fold: layouts::fold,
            live_code: LiveCode::for_layouts,
        }));
        self
    }

    /// For a level with slots, which may be deferred.
    pub(crate) fn with_slots(&mut self) -> &mut Self {
        self.slot_code = Some(Arc::new(SlotCode {
            render: |slot, nav| Box::pin(slot_task::render(slot.clone(), nav)),
            fill: layouts::fill_slots,
            live_code: LiveCode::new,
        }));
        self.with_layouts()
    }

    /// For a level with error handlers or error views.
    pub(crate) fn with_recovery(&mut self) -> &mut Self {
        self.recover = Some(|nav, error, parts| Box::pin(recover::with_page(nav, error, parts)));
        self
    }
}
