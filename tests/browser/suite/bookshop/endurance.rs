use serde_json::json;

use super::Shop;

/// Follows a link to each path, and waits for the pending mark to come and go.
const TOUR: &str = "window.tour = async paths => {
    const link = document.createElement('a');
    for (link.href of paths) {
        await new Promise(done => {
            const html = document.documentElement;
            const observer = new MutationObserver(() => 'pending' in html.dataset || done(observer.disconnect()));
            observer.observe(html, { attributes: true });
            document.body.append(link);
            link.click();
            link.remove();
        });
        if (location.href != link.href || document.querySelector('.mishap')) throw Error(link.href);
    }
}";

const WASM_PAGE: u64 = 64 * 1024;

/// The heap in use and the size of the WebAssembly memory, in bytes; the listeners; and the DOM nodes
/// that are alive.
fn measure(shop: &Shop) -> [u64; 4] {
    shop.has("#reviews li");
    shop.call("HeapProfiler.collectGarbage", json!({}));
    // A second `init` gives the exports of the running module.
    let exports =
        "import(document.scripts[0].src.replace('start', 'bookshop')).then(it => it.default())";
    let listeners = "[window, document, ...document.querySelectorAll('*')]
        .flatMap(it => Object.values(getEventListeners(it)).flat()).length";
    let listeners = json!({ "expression": listeners, "includeCommandLineAPI": true });
    [
        shop.eval(&format!("{exports}.then(it => it.heap_in_use())")),
        shop.eval(&format!(
            "{exports}.then(it => it.memory.buffer.byteLength)"
        )),
        shop.call("Runtime.evaluate", listeners)["result"]["value"].clone(),
        shop.call("Memory.getDOMCounters", json!({}))["nodes"].clone(),
    ]
    .map(|number| number.as_u64().unwrap())
}

#[test]
fn many_navigations_leave_memory_and_listeners_flat() {
    let shop = Shop::open_as("admin", "/account");
    // Recording requests and painting would only add to the time.
    shop.call("Network.disable", json!({}));
    let sliver = json!({ "width": 1000, "height": 10, "deviceScaleFactor": 1, "mobile": false });
    shop.call("Emulation.setDeviceMetricsOverride", sliver);
    shop.eval(TOUR);
    // Five a round. Every search is new.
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
    let (first, rounds) = std::env::var_os("FULL_SIZE").map_or((60, 100), |_| (200, 1000));
    // The first fill all that is bounded, such as the drafts of 100 pages.
    let [heap, memory, listeners, _] = tour(0..first);
    let [_, memory_after, listeners_after, nodes] = tour(first..first + rounds);

    // The wait is for analytics to send the events that it holds.
    let what = format!("the heap to be less than 5 kB over {heap}");
    shop.wait(&what, || measure(&shop)[0] < heap + 5000);
    // Memory never shrinks, and its peak depends on what is in flight when a batch is sent.
    assert!(
        memory_after <= memory + WASM_PAGE,
        "{memory} grew to {memory_after}"
    );
    assert_eq!(listeners_after, listeners);
    assert!(nodes < 2000, "{nodes} nodes are alive");
}
