"""The page for reading and correcting, as a user works it in a real browser."""

import shutil
import subprocess
from pathlib import Path

import conllu
import pytest
from browser import CHROMIUM, DRIVER, FLAGS, contents, firefox, needs_browser, needs_firefox
from support import ROOT, error, output, run, write

TEXT = "She didn't wait. The zorbs glimp it, too. Time flies."
GOLD = (
    "\ufeff# newdoc id = d\n\n# text =  Feed  the dog\n"
    "1\tFeed\t_\tVERB\tVB\t_\t0\troot\t0:root\tGloss=a b\n1.1\tx\t_\t_\t_\t_\t_\t_\t1:dep\t_\n"
    "2\tthe\tthe\tVERB\tDT\tA=b\t3\tdet\t_\t_\n3\tdog\tdog\tNOUN\t_\t_\t1\tobj\t_\t_\n\n\n"
    "# a remark\n1\tcafe\u0301s\t_\tNOUN\t_\t_\t_\t_\t_\t_\n"
).replace("\n", "\r\n")
# WebDriver's codes for keys.
CONTROL, ESCAPE, HOME, RIGHT, DELETE = "\ue009\ue00c\ue011\ue014\ue017"


def in_browser(test):
    return pytest.mark.heavy(needs_browser(test))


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
        return next(word for word in self[".word"] if word.get_attribute("textContent") == text)

    def press(self, *keys):
        for one in keys:
            self.driver.switch_to.active_element.send_keys(one)

    def text(self, selector):
        return self[selector][0].text

    def save(self, button="#save", name="corrected.conllu"):
        Path(name).unlink(missing_ok=True)
        self[button][0].click()
        assert not self.driver.get_log("browser")
        return contents(name)


@pytest.mark.heavy
@pytest.mark.skipif(not shutil.which("node"), reason="Node is not installed")
def test_the_edits_alone():
    tests = ROOT / "tests" / "writers" / "edits.test.mjs"
    done = subprocess.run(["node", "--test", tests], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@in_browser
def test_correct_save_and_tag_again(driver):
    page = Page(driver, TEXT)
    page.word("glimp").click()
    page.press("i=", "glimpy")
    driver.refresh()  # while the lemma is still being typed
    page.word("glimp").click()
    page["#everywhere"][0].click()
    page.word("zorbs").click()
    page.press("-", HOME + RIGHT * 3 + " \n")
    page.word("Time").click()
    page.press("&")
    page[".check"][0].click()
    assert "3 changed · 2 of 2" in page.text("#status")
    first, second = conllu.parse(page.save())
    assert contents("dictionary.tsv") == "word\ttag\tlemma\nglimp\tINTJ\tglimpy\n"
    assert second.metadata["text"] == "The zorbs glimp it, too. Time flies."
    assert first[1]["id"] == (2, "-", 3) and first[0]["xpos"] == "PRP" and not second[3]["xpos"]

    again = "Hello there. " + TEXT
    tagged = output("tag", "--corrections=corrected.conllu", stdin=again).splitlines()
    assert len(tagged) == 3 and " bs/" in tagged[2] and "glimp/INTJ" in tagged[2]
    page = Page(driver, again, "--corrections=corrected.conllu")
    assert "2 of 3" in page.text("#status")


@in_browser
def test_a_gold_file_comes_back_byte_for_byte(driver):
    page = Page(driver, GOLD, "--keep-tags")
    assert page.save("#save-all", "everything.conllu") == GOLD
    assert [word.text for word in page[".doubt"]] == ["the"]
    page.word("the").click()
    page.press("+")
    assert "tree" in page.text("#message")
    page.press("1")
    assert page.save("#save-all", "everything.conllu") == GOLD.replace("the\tVERB", "the\tDET")
    assert "--keep-tags" in run("tag", "--to=html", stdin=GOLD).stderr


@in_browser
def test_finding_correcting_all_and_undoing(driver):
    page = Page(driver, "We saw it. They saw us. Go.")
    page.press("/", "saw VERB\n", ESCAPE)
    assert page.text("#hits") == "1 of 2 hits"
    page.press("=", "x")
    page["#likely button"][0].click()
    page.press(CONTROL + "z")
    page.press("n")
    assert page.word("saw").get_attribute("data-lemma") == "saw"
    page["#correct-all"][0].click()
    assert "2 changed · 2 of 3" in page.text("#status")
    page.press(CONTROL + "z", CONTROL + "z")
    assert "0 changed · 0 of 3" in page.text("#status")
    page.press(CONTROL + "y", DELETE)
    assert "1 changed · 0 of 3" in page.text("#status")

    before = [word.text for word in page[".word"]]
    page["#rank"][0].click()
    page.press("x")
    assert page[".word"][0].text == "We" and "1 changed" in page.text("#status")
    page["#rank"][0].click()
    assert [word.text for word in page[".word"]] == before
    page["#legend [value=PRON]"][0].click()
    assert [word.value_of_css_property("opacity") for word in page[".word"][2:4]] == ["1", "0.25"]


@in_browser
def test_two_tabs_add_up_and_failing_storage_is_reported(driver):
    page, first = Page(driver, "Two tabs work here."), driver.current_window_handle
    driver.switch_to.new_window("tab")
    driver.get(Path("page.html").resolve().as_uri())
    page.word("tabs").click()
    page.press("x")
    driver.close()
    driver.switch_to.window(first)
    page.word("here").click()
    page.press("x")
    driver.refresh()
    assert "2 changed" in page.text("#status") and not page["#warning"][0].is_displayed()
    driver.execute_script("Storage.prototype.setItem = () => { throw new Error('full'); }")
    page.word("work").click()
    page.press("x")
    assert page["#warning"][0].is_displayed() and page.save().count("\tX\t") == 3


@in_browser
def test_german_in_its_own_tags_on_a_phone(driver):
    page = Page(driver, "Er ging zum Bahnhof. " * 30, "-m", "de", "--tags=xpos")
    assert page.text(".written") == "zum"
    assert "finite main verb" in page["#legend"][0].get_attribute("textContent")
    size = {"width": 390, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    page[".word"][39].click()
    word, editor = (
        driver.execute_script("return arguments[0].getBoundingClientRect()", page[name][0])
        for name in (".selected", "#editor")
    )
    driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
    assert word["bottom"] < editor["top"]
    page.press(RIGHT)
    page["#tag [value=NE]"][0].click()
    assert "\tBahnhof\tPROPN\tNE\t" in page.save()


@in_browser
def test_text_stays_text(driver):
    words = ['"><img/src=x/onerror=alert(1)>', "</script><b>", "$title", "=1+1", "&amp;"]
    output("train", "-", stdin='a\t"><b>T\n\nb\t</style>\n\n' * 10)
    page = Page(driver, " ".join(words), "--format=tokens")
    assert [word.text for word in page[".word"]] == words and not page["img, main b"]
    page.word("=1+1").click()
    page.press("2")
    page["#everywhere"][0].click()
    page.save()
    assert "\n'=1+1\t" in contents("dictionary.tsv") and "default-src 'none'" in driver.page_source


@pytest.mark.heavy
@needs_firefox
def test_firefox_keeps_and_saves_the_work():
    output("tag", "--to=html", "-o", "page.html", stdin=TEXT)
    with firefox() as send:

        def click(selector):
            (element,) = send("FindElement", using="css selector", value=selector).values()
            send("ElementClick", id=element)

        send("Navigate", url=Path("page.html").resolve().as_uri())
        click(".word")
        click("#tag [value=X]")
        send("Refresh")
        click("#save")
        assert "1\tShe\tshe\tX\t" in contents("corrected.conllu")
