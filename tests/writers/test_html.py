"""The page for reading and correcting, as a user works it in a real browser."""

import time
from pathlib import Path

import conllu
import pytest
from browser import CHROMIUM, DRIVER, FLAGS, needs_browser
from support import error, output, write

TEXT = "She didn't wait. The zorbs glimp it, too. Time flies."


def test_a_page_has_a_limit():
    write("long.txt", "Go home now. " * 51_000)
    assert "200,000 words" in error("tag", "long.txt", "--to=html", "-o", "page.html")
    assert not Path("page.html").exists()


@pytest.fixture(scope="module")
def driver():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in *FLAGS, "--window-size=1280,800":
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        yield driver


class Page:
    def __init__(self, driver, text, *options):
        output("tag", "--to=html", "-o", "page.html", *options, stdin=text)
        self.driver = driver
        settings = {"behavior": "allow", "downloadPath": str(Path.cwd())}
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", settings)
        driver.get(Path("page.html").resolve().as_uri())

    def __getitem__(self, selector):
        return self.driver.find_elements("css selector", selector)

    def word(self, text):
        return next(word for word in self[".word"] if word.text == text)

    def press(self, keys):
        self.driver.switch_to.active_element.send_keys(keys)

    def save(self):
        self["#save"][0].click()
        files = Path("corrected.conllu"), Path("dictionary.tsv")
        deadline = time.monotonic() + 20
        while not all(file.exists() and file.stat().st_size for file in files):
            assert time.monotonic() < deadline
            time.sleep(0.05)
        assert not self.driver.get_log("browser")
        return [file.read_text("utf-8") for file in files]


@pytest.mark.heavy
@needs_browser
def test_correct_save_retrain_and_tag_again(driver):
    assert "glimp/INTJ" not in output("tag", stdin=TEXT)
    page = Page(driver, TEXT)
    page.word("glimp").click()
    page.press("i=")
    page.press("glimpy\n")
    page[".check"][0].click()
    driver.refresh()
    assert "1 changed · 2 of 3" in page["#status"][0].text
    corpus, dictionary = page.save()
    assert dictionary == "word\ttag\tlemma\nglimp\tINTJ\tglimpy\n"
    first, second = conllu.parse(corpus)
    assert [first.metadata["text"], second.metadata["text"]] == [
        "She didn't wait.",
        "The zorbs glimp it, too.",
    ]
    assert first[1]["id"] == (2, "-", 3) and first[0]["xpos"] == "PRP" and not second[2]["xpos"]
    assert "glimp\tINTJ\tglimpy" in output(
        "tag", "--dictionary=dictionary.tsv", "--also=lemma", stdin=TEXT
    )

    output("train", "corrected.conllu", "--update", "en", "-o", "mine.hmmtag")
    assert "glimp\tINTJ\tglimpy" in output("tag", "-m", "mine.hmmtag", "--also=lemma", stdin=TEXT)


@pytest.mark.heavy
@needs_browser
def test_picking_ranking_and_undoing(driver):
    page = Page(driver, TEXT + " Go.")
    page["#legend [value=PRON]"][0].click()
    faded = [word.value_of_css_property("opacity") != "1" for word in page[".word"][:2]]
    assert faded == [False, True]
    before = [word.text for word in page[".word"]]
    page["#rank"][0].click()
    sureness = [float(one.get_attribute("data-sure")) for one in page[".sentence"]]
    assert sureness == sorted(sureness) and sureness[0] < sureness[-1]
    page["#rank"][0].click()
    assert [word.text for word in page[".word"]] == before

    page.word("Go").click()
    page.press("x")
    assert page[".changed"] == [page.word("Go")]
    page["#undo"][0].click()
    assert not page[".changed"] and page.word("Go").get_attribute("data-tag") == "VERB"


@pytest.mark.heavy
@needs_browser
def test_text_stays_text(driver):
    words = ['"><img/src=x/onerror=alert(1)>', "</script><b>", "$title", "=1+1", "&amp;"]
    output("train", "-", stdin='a\t"><b>T\n\nb\t</style>\n\n' * 10)
    page = Page(driver, " ".join(words), "--format=tokens")
    assert [word.text for word in page[".word"]] == words and not page["img, main b"]
    for word in page[".word"]:
        word.click()
        page.press("2")
    _, dictionary = page.save()
    assert "\n'=1+1\t" in dictionary and "default-src 'none'" in driver.page_source
