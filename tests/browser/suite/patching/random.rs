//! Random pairs of documents, with a visitor and other scripts at work in between.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::fixture::{App, in_browsers};

/// Runs the rounds, and gives the first in which something is wrong.
///
/// Each field is filled with a word that names it. What a script adds is an `<ins>`, and what it
/// wraps or rewrites is in a `<font>`. Those aside, the page must be what the parser makes.
const RUN: &str = r#"async rounds => {
    const all = (selector, root = document.body) => [...root.querySelectorAll(selector)];
    const label = it => `${it.name}.${it.type == 'text' || it.type == 'textarea' ? '' : it.value}`;
    const meddle = ([kind, pick]) => {
        const elements = all(':not(#tower-nav-announcer, ins, font, option, svg *, tbody, tr, td)');
        const element = elements[pick % elements.length], font = document.createElement('font');
        if (!element) return;
        const text = [...element.childNodes].find(it => it instanceof Text);
        if (kind == 0) element.after(document.createElement('ins'));
        if (kind == 1) { element.before(font); font.append(element) }
        if (kind == 2 && text && !element.matches('textarea')) { text.replaceWith(font); font.append(text.data) }
        if (kind == 3) element.classList.add('foreign');
    };
    const fill = pick => {
        const fields = all('input:not([type=hidden]), textarea'), field = fields[pick % fields.length];
        if (!field) return;
        if (field.type == 'checkbox' || field.type == 'radio') field.checked = true;
        else field.value = 'typed ' + label(field);
        entered.add(label(field));
    };
    const tidy = body => {
        all('#tower-nav-announcer, ins', body).forEach(it => it.remove());
        all('font', body).forEach(it => it.replaceWith(...it.childNodes));
        for (const it of all('*', body)) {
            it.removeAttribute('tabindex');
            it.classList.remove('foreign');
            if (!it.classList.length) it.removeAttribute('class');
        }
        const comments = document.createNodeIterator(body, NodeFilter.SHOW_COMMENT);
        for (let it; it = comments.nextNode();) it.remove();
        body.normalize();
        return body;
    };
    const around = (live, parsed) => {
        const start = Math.max(0, [...live].findIndex((it, index) => it != parsed[index]) - 200);
        return { live: live.substr(start, 500), parsed: parsed.substr(start, 500) };
    };
    const entered = window.entered ??= new Set();
    for (const [index, { markup, url, meddling, filling }] of rounds.entries()) {
        probe.markup = markup;
        await (url ? app.push(url) : app.refresh());
        const [parsed, live] = [0, 1].map(() => document.createElement('body'));
        parsed.innerHTML = markup.layout.replace('{content}', markup.content).replace('{slot}', markup.slot);
        live.append(...document.body.cloneNode(true).childNodes);
        const templates = body => all('template', body).map(it => it.innerHTML).join();
        if (!tidy(parsed).isEqualNode(tidy(live)) || templates(parsed) != templates(live))
            return { index, ...around(live.innerHTML, parsed.innerHTML) };
        for (const it of all('input, textarea')) {
            const isForeign = it.checked ? !it.defaultChecked && !entered.has(label(it))
                : it.value != it.defaultValue && it.value != 'typed ' + label(it);
            if (isForeign) return { index, field: it.outerHTML, value: it.value };
        }
        // Only what is still on the page may be found there next time.
        entered.clear();
        all(':checked').forEach(it => it.defaultChecked || entered.add(label(it)));
        meddling.forEach(meddle);
        filling.forEach(fill);
    }
}"#;

/// Makes each page from the same seed as the last, but for a few of its choices.
struct Author {
    shared: u64,
    own: Rng,
}

impl Author {
    fn nodes(&mut self, seed: u64, depth: u8) -> String {
        let mut random = Rng::with_seed(seed ^ self.shared);
        let mut seeds = Vec::from_iter((0..random.u8(1..=4)).map(|_| random.u64(..)));
        match self.own.u8(..16) {
            0 => self.own.shuffle(&mut seeds),
            1 => seeds.insert(0, self.own.u64(..)),
            2 => drop(seeds.remove(0)),
            _ => {}
        }
        seeds
            .into_iter()
            .map(|seed| self.node(seed, depth))
            .collect()
    }

    fn node(&mut self, seed: u64, depth: u8) -> String {
        let mut random = Rng::with_seed(seed);
        let mut pick = |choices: &[&'static str]| {
            let usual = random.usize(..choices.len());
            choices[if self.own.u8(..12) == 0 {
                self.own.usize(..choices.len())
            } else {
                usual
            }]
        };
        let attribute = pick(&[
            "",
            "",
            "",
            "id=a",
            "id=b",
            "id=c",
            "id=d",
            "class=x",
            "class='x y' title",
        ]);
        let (name, word) = (pick(&["m", "n"]), pick(&["one", "two", "three"]));
        let on = pick(&["", "", "checked"]);
        let leaves = [
            "text", "line", "area", "checkbox", "radio", "select", "svg", "template",
        ];
        let kind = pick(if depth == 0 {
            &leaves
        } else {
            &["text", "line", "div", "div", "span", "form", "table"]
        });
        let mut inner = || self.nodes(seed, depth - 1);
        match kind {
            "text" => word.into(),
            "line" => format!("<input {attribute} name={name} value={word}>"),
            "area" => format!("<textarea {attribute} name={name}>{word}</textarea>"),
            "checkbox" | "radio" => {
                format!("<input {attribute} type={kind} name={name} value={word} {on}>")
            }
            "select" => {
                format!("<select {attribute} name={name}><option>{word}<option>four</select>")
            }
            "svg" => {
                format!("<svg {attribute}><use xlink:href=#{word} /><text>{word}</text></svg>")
            }
            "template" => format!("<template {attribute}><tr><td>{word}</template>"),
            "table" => format!(
                "<table {attribute}><tr><td>{word}<tr><td>{}</table>",
                inner()
            ),
            tag => format!("<{tag} {attribute}>{}</{tag}>", inner()),
        }
    }
}

fn round(author: &mut Author) -> Value {
    if author.own.u8(..8) == 0 {
        author.shared = author.own.u64(..);
    }
    let [before, beside, content, slot] = [1, 2, 3, 4].map(|seed| author.nodes(seed, 2));
    let layout = format!("{before}<div>{beside}{{slot}}</div>{{content}}");
    let random = &mut author.own;
    let url = random
        .bool()
        .then(|| format!("/free/{}?{}", random.u8(..2), random.u8(..2)));
    json!({
        "markup": { "layout": layout, "content": content, "slot": slot },
        "url": url,
        "meddling": Vec::from_iter((0..random.u8(..3)).map(|_| [random.u16(..4), random.u16(..)])),
        "filling": [random.u16(..), random.u16(..)],
    })
}

in_browsers! {
    fn any_page_patches_into_any_other_and_no_input_strays(browser) {
        let app = App::open_in(browser);
        let seed = std::env::var("SEED").map_or(7, |seed| seed.parse().unwrap());
        let mut author = Author { shared: 0, own: Rng::with_seed(seed) };
        app.eval(&format!("window.run = {RUN}; app.push('/free/0')"));
        for _ in 0..6 {
            let rounds = Vec::from_iter((0..50).map(|_| round(&mut author)));
            let fault = app.eval(&format!("run({})", json!(rounds)));
            assert!(fault.is_null(), "with SEED={seed}: {fault:#}");
        }
    }
}
