import shutil

from playwright.sync_api import expect, sync_playwright

CLAIMS = {"descent": "confirmed", "restart-length": "corrected", "optimality": "refuted"}
# A claim, and a theorem that its link to Coq must lead to.
LINKED = {
    "optimality": "anchored_rate",
    "minty-lower-bound": "minty_lower_bound",
    "damped-rate": "damped_rate",
    "restart-optimality": "anchored_restart",
}


def follow_the_links(page, claim, saved):
    row = page.locator("#overview tr", has=page.locator(f'a[href="#{claim}"]'))
    row.get_by_text("statement", exact=True).click()
    expect(page.locator(f"#{claim} .formula").first).to_be_in_viewport()
    row.get_by_text("Coq", exact=True).click()
    expect(page.locator(f"#{claim}-coq + pre, #{claim}-coq + p + pre")).to_be_in_viewport()
    assert LINKED[claim] in page.locator(f"#{claim} pre b").all_inner_texts()
    with page.expect_download() as download:
        row.get_by_text("trace", exact=True).click()
    download.value.save_as(saved)


def test_the_report_works_offline_on_a_desktop_and_on_a_phone(cli, tmp_path):
    options = [f"--claim={claim}" for claim in CLAIMS | LINKED]
    assert cli("audit", *options, "--examples", 4, "--html", "a.html").status == 0
    chromium, address = shutil.which("chromium"), (tmp_path / "a.html").as_uri()
    assert chromium, "this test needs chromium on the PATH"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for width, height in ((1280, 800), (375, 667)):
            page, requests = browser.new_page(viewport={"width": width, "height": height}), []
            page.context.set_offline(True)
            page.on("request", lambda request, seen=requests: seen.append(request.url))
            page.goto(address)
            assert [url for url in requests if not url.startswith("data:")] == [address]
            assert page.evaluate("document.documentElement.scrollWidth") <= width
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.locator("#optimality .plots img").count() == 2
            expect(page.locator("#bounds img")).to_be_in_viewport()
            for claim, status in CLAIMS.items():
                assert page.locator(f"header .{status}").bounding_box()["y"] < height / 2
                assert page.locator(f"#{claim} h2 .badge").inner_text() == status
            page.locator("#descent summary", has_text="one step as printed").click()
            assert page.locator("#descent details[open] li").first.is_visible()
            for claim in LINKED:
                follow_the_links(page, claim, tmp_path / f"{claim}.json")
    for claim in LINKED:
        assert cli("check", f"{claim}.json").status == 0
