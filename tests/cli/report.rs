//! `report.html`, in a real browser.

use serde_json::{Value, json};

use crate::support::{Scratch, finish};

/// Opens the report in a frame, as the report itself allows no script, and writes down what it sees.
const INSPECTOR: &str = r#"<iframe src="build/report.html" width="1000" height="800" onload="
    const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    document.body.textContent = '@@' + JSON.stringify({
        text: page.body.innerText,
        headings: all('h2').map(heading => heading.id),
        pictures: all('svg').filter(svg => svg.getBBox().width > 100 && svg.clientHeight > 100).length,
        outside: all('script, img, link, iframe, [src], [href]').length,
        overflows: page.documentElement.scrollWidth > page.documentElement.clientWidth,
    }) + '@@'"></iframe>"#;

fn as_a_browser_sees_it(scratch: &Scratch) -> Value {
    scratch.write("inspector.html", INSPECTOR);
    let mut browser = scratch.command(std::env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args([
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
    ]);
    browser.args([
        "--disable-sync",
        "--no-first-run",
        "--user-data-dir=profile",
        "--allow-file-access-from-files",
    ]);
    // Chromium refuses to start as root with its sandbox.
    if scratch.tool("id", "-u").stdout.trim() == "0" {
        browser.arg("--no-sandbox");
    }
    let page = format!("file://{}", scratch.path("inspector.html").display());
    let dump = finish(browser.args(["--dump-dom", &page])).exits(0).stdout;
    let findings = dump.split("@@").nth(1).unwrap();
    serde_json::from_str(&findings.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&"))
        .unwrap()
}

#[test]
fn the_report_stands_alone_shows_everything_and_keeps_users_text_as_text() {
    let scratch = Scratch::new();
    let odd_name = "<img src=x onerror=alert(1)>";
    scratch.write(
        "net.dot",
        format!("graph {{ {{a b c d}} -- {{a b c d}}; \"{odd_name}\" -- {{a b c}} }}"),
    );
    let report = scratch.run("gen --topology net.dot --json").exits(0).json();
    let seen = as_a_browser_sees_it(&scratch);
    assert_eq!(
        seen["headings"],
        json!(["guarantee", "evidence", "network", "recovery", "area", "provenance"])
    );
    assert_eq!(
        (&seen["pictures"], &seen["outside"], &seen["overflows"]),
        (&json!(4), &json!(0), &json!(false))
    );
    let hash = scratch.tool("sha256sum", "build/byzcount.v").stdout[..64].to_owned();
    for text in [
        odd_name,
        &format!("within {} rounds", report["bound"]),
        &hash,
        "not tried",
        "simulated",
        "proved",
    ] {
        assert!(seen["text"].as_str().unwrap().contains(text), "no {text:?} in {}", seen["text"]);
    }
}
