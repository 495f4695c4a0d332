use std::sync::{Arc, Mutex};

use tower_nav::navigator::{Channel, Subscription};

use crate::rig::{Log, NONE};

fn listen(channel: &Channel<u32>, name: &'static str, log: &Log) -> Subscription {
    let log = log.clone();
    channel.subscribe(move |n| log.push(format!("{name}{n}")))
}

#[test]
fn only_a_replaying_channel_gives_a_new_subscriber_the_last_message() {
    for (channel, expected) in [
        (Channel::new(), &["a3"][..]),
        (Channel::replaying(), &["a2", "a3"]),
    ] {
        let log = Log::default();
        channel.send(1);
        channel.send(2);
        let _subscription = listen(&channel, "a", &log);
        channel.send(3);
        assert_eq!(log.take(), expected);
    }
}

#[test]
fn dropping_a_subscription_ends_it_unless_it_is_detached() {
    let (channel, log) = (Channel::new(), Log::default());
    drop(listen(&channel, "a", &log));
    listen(&channel, "b", &log).detach();
    channel.send(1);
    assert_eq!(log.take(), ["b1"]);
}

#[test]
fn a_message_sent_by_a_subscriber_reaches_all_after_the_one_before_it() {
    let (channel, log) = (Channel::new(), Log::default());
    let again = channel.clone();
    let _echo = channel.subscribe(move |&n| {
        if n == 1 {
            again.send(2);
        }
    });
    let _subscription = listen(&channel, "a", &log);
    channel.send(1);
    assert_eq!(log.take(), ["a1", "a2"]);
}

#[test]
fn a_subscription_dropped_during_a_delivery_gets_no_more() {
    let (channel, log) = (Channel::new(), Log::default());
    let second: Arc<Mutex<Option<Subscription>>> = Arc::default();
    let doomed = second.clone();
    let _first = channel.subscribe(move |_| drop(doomed.lock().unwrap().take()));
    *second.lock().unwrap() = Some(listen(&channel, "a", &log));
    channel.send(1);
    assert_eq!(log.take(), NONE);
}
