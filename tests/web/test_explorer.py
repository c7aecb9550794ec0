import re
from pathlib import Path

from playwright.sync_api import expect

expect.set_options(timeout=30_000)


def names(page):
    expect(page.locator("[aria-busy]")).to_have_count(0)
    return page.get_by_label("Results").locator("strong").all_inner_texts()


def test_search_why_feedback_and_between_by_keyboard(page, url, db):
    page.goto(url)
    expect(page.get_by_label("Keywords")).to_be_focused()
    page.keyboard.type("olap\n")
    expect(page.locator(".result")).to_have_count(10)
    before = names(page)
    assert before[0] == "Data Cube"

    page.get_by_role("link", name="Why?").first.press("Enter")
    expect(page.get_by_role("heading", name="Why Data Cube?")).to_be_focused()
    expect(page.get_by_text("cited by papers that match olap", exact=True)).to_be_visible()
    expect(page.locator("figure img")).not_to_have_js_property("naturalWidth", 0)

    page.get_by_label("R. Agrawal is relevant").press("Space")
    page.get_by_role("button", name="Refine").press("Enter")
    expect(page.get_by_text("Other queries hardly change.")).to_be_visible()
    assert names(page)[0] == "R. Agrawal"
    page.get_by_label("Data Cube is relevant").press("Space")
    page.get_by_role("button", name="Refine").press("Enter")
    expect(page.get_by_text("Your marks shape this ranking: 2 relevant")).to_be_visible()
    after = names(page)
    assert after[:2] == ["R. Agrawal", "Data Cube"]
    page.reload()
    assert names(page) == after
    assert db.rates_history() == []
    page.get_by_role("button", name="Save to profile").press("Enter")
    expect(page.locator("#profile")).to_have_value("mine")
    assert names(page) == after

    page.get_by_role("link", name="Connect").press("Enter")
    for typed, shown in (("icde", "ICDE ×"), ("agra", "R. Agrawal ×")):
        page.get_by_role("combobox", name="Add a node").press_sequentially(typed)
        expect(page.locator("[role=option]").first).to_contain_text(shown[:-2])
        page.keyboard.press("Enter")
        expect(page.get_by_role("button", name=shown)).to_be_visible()
    expect(page.get_by_label("Representatives")).to_contain_text("Modeling Multidimensional")
    expect(page.get_by_text("connect them with probability")).to_be_visible()
    expect(page.locator("figure img")).to_have_count(2)
    link = page.get_by_role("link", name="Open in Neo4j Browser").first
    expect(link).to_have_attribute("href", re.compile(r"/browser/.*cmd=edit&arg=MATCH"))


def test_names_stay_text_and_a_narrow_window_does_not_scroll_sideways(page, url):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto(f"{url}/#q=olap&node=P7")
    expect(page.locator("figure img")).to_be_visible()
    assert "<script>document.title='run'</script> olap" in names(page)
    assert page.title() == "olap · whyrank"
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").first.click()
    assert ",'=cmd() olap," in Path(download.value.path()).read_text(encoding="utf-8")


def test_opening_can_count_as_a_mark(page, url):
    page.goto(f"{url}/#q=olap")
    page.get_by_label("Opening a result marks it").check()
    page.get_by_role("link", name="Why?").first.click()
    expect(page.get_by_label("Data Cube is relevant")).to_have_attribute("aria-pressed", "true")


def test_errors_tokens_and_the_api_page_offline(page, serve):
    url = serve("full-token-0123456789")
    page.goto(f"{url}/#q=oalp")
    page.get_by_label("Token").fill("full-token-0123456789")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Did you mean olap?")
    page.goto(f"{url}/docs")
    expect(page.get_by_text("/api/graphs/{name}/search")).to_be_visible()


def test_a_list_shows_how_it_was_read_and_is_explained_by_part(page, url):
    page.goto(f"{url}/#q=R. Agrawal, olap&node=P6")
    expect(page.get_by_label("How the query was read")).to_contain_text("R. Agrawal (Author A5)")
    expect(page.get_by_text("R. Agrawal: written by R. Agrawal")).to_be_visible()
