import shutil

from playwright.sync_api import sync_playwright

CLAIMS = {"descent": "confirmed", "restart-length": "corrected", "optimality": "refuted"}


def test_the_report_works_offline_on_a_desktop_and_on_a_phone(cli, tmp_path):
    options = [f"--claim={claim}" for claim in CLAIMS]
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
            assert page.locator(".plots img").count() == 2
            for claim, status in CLAIMS.items():
                assert page.locator(f"header .{status}").bounding_box()["y"] < height / 2
                assert page.locator(f"#{claim} h2 .badge").inner_text() == status
            page.locator("#descent summary", has_text="one step as printed").click()
            assert page.locator("#descent details[open] li").first.is_visible()
