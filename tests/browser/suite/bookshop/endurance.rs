use serde_json::{Value, json};

use super::Shop;

/// Follows a link to each path, and waits for the spinner to come and go.
const TOUR: &str = "window.tour = async paths => {
    const link = document.createElement('a');
    for (link.href of paths) {
        await new Promise(done => {
            const observer = new MutationObserver(() => spinner.hidden && done(observer.disconnect()));
            observer.observe(spinner, { attributes: true });
            document.body.append(link);
            link.click();
            link.remove();
        });
        if (location.href != link.href || document.querySelector('.mishap')) throw Error(link.href);
    }
}";

/// The size of the WebAssembly memory, the listeners, and the DOM nodes that are alive.
fn measure(shop: &Shop) -> [Value; 3] {
    shop.has("#reviews li");
    shop.call("HeapProfiler.collectGarbage", json!({}));
    // A second `init` gives the exports of the running module.
    let memory = "import('/assets/bookshop.js').then(it => it.default()).then(it => it.memory.buffer.byteLength)";
    let listeners = "[window, document, ...document.querySelectorAll('*')]
        .flatMap(it => Object.values(getEventListeners(it)).flat()).length";
    let listeners = json!({ "expression": listeners, "includeCommandLineAPI": true });
    [
        shop.eval(memory),
        shop.call("Runtime.evaluate", listeners)["result"]["value"].clone(),
        shop.call("Memory.getDOMCounters", json!({}))["nodes"].clone(),
    ]
}

#[test]
fn five_thousand_navigations_leave_memory_and_listeners_flat() {
    let shop = Shop::open_as("admin", "/account");
    // Recording requests and painting would only add to the time.
    shop.call("Network.disable", json!({}));
    let sliver = json!({ "width": 1000, "height": 10, "deviceScaleFactor": 1, "mobile": false });
    shop.call("Emulation.setDeviceMetricsOverride", sliver);
    shop.eval(TOUR);
    // Five a round. Every search is new, so that the cache has to make room.
    let tour = |rounds: std::ops::Range<u32>| {
        for round in rounds {
            let id = round % 60 + 1;
            let paths = json!([
                "/",
                format!("/books?q=austen&round={round:04}"),
                "/account",
                format!("/admin/books/{id}/edit"),
                format!("/books/{id}"),
            ]);
            shop.eval(&format!("tour({paths})"));
        }
        measure(&shop)
    };
    let [memory, listeners, _] = tour(0..200);
    let [memory_after, listeners_after, nodes] = tour(200..1200);
    assert_eq!((memory_after, listeners_after), (memory, listeners));
    assert!(nodes.as_u64().unwrap() < 2000, "{nodes} nodes are alive");
}
