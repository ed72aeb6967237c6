"""From an empty folder to a downloaded workbook, in a real browser and in French."""

import tomllib

import openpyxl
import pytest
from pytest import approx
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import Keys
from selenium.webdriver.support.expected_conditions import staleness_of
from selenium.webdriver.support.ui import Select, WebDriverWait

from landledger import open_project
from tests.app_driver import running
from tests.browser import chromium
from tests.language.leftovers import has_english

# The second period opens with 5,600 ha of forest, though the first closed with 5,500.
MATRIX = """start_year,year,climate,from_class,forest,cropland
2010,2015,tropical_moist,forest,5500,500
2010,2015,tropical_moist,cropland,0,4000
2015,2020,tropical_moist,forest,5200,400
2015,2020,tropical_moist,cropland,0,4500
"""
SALES = "Exercice comptable;Article vendu;Poids livré\n2015;urée;1500\n2020;urée;3000\n"


class Compiler:
    def __init__(self, browser):
        self.browser = browser
        self.wait = WebDriverWait(browser, 180, ignored_exceptions=[WebDriverException])

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def press(self, selector):
        """With the keyboard. Then she waits for the next page, and for any work to end."""
        element = self.find(selector)
        element.send_keys(Keys.ENTER)
        self.wait.until(staleness_of(element))
        self.wait.until(lambda _: self.find("h1") and not self.browser.find_elements("css selector", "progress"))

    def pick(self, selector, words):
        Select(self.find(selector)).select_by_visible_text(words)

    def upload(self, path, text):
        path.write_text(text, encoding="utf-8")
        self.find("#upload [name=files]").send_keys(str(path))
        self.press("#upload button")

    def reads(self, selector="main"):
        text = self.find(selector).text
        assert not has_english(text), text
        return text


@pytest.mark.slow
def test_a_compiler_works_alone_in_french(tmp_path):
    folder, downloads = tmp_path / "projet", tmp_path / "downloads"
    with running(folder) as app, chromium() as browser:
        browser.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)})
        she = Compiler(browser)
        browser.get(app.address)
        she.press("button[value=fr]")
        assert she.reads("h1") == "Commencer un inventaire"
        she.pick("[name=country]", "Côte d’Ivoire")
        she.find("[name=download]").send_keys(Keys.SPACE)
        she.press("button.main")

        she.upload(tmp_path / "matrice.csv", MATRIX)
        assert "100 ha apparaissent" in she.reads("#problems .message")
        cell = she.find("[name=cell-4-4]")
        assert cell.get_attribute("value") == "5200"
        cell.clear()
        cell.send_keys("5100")
        she.press("[name=cell-4-4]")
        assert "Tous les contrôles bloquants sont réussis" in she.reads()

        she.upload(tmp_path / "ventes.csv", SALES)
        assert "inputs/ventes.csv" in she.reads("#problems")
        she.press("#problems a.button")
        she.pick("[name=table]", "Ventes d'engrais")
        she.press("#table button")
        for number, column in enumerate(("Année *", "Produit *", "Quantité *")):
            she.pick(f"[name=column-{number}]", column)
        she.find("[name=constant-unit]").send_keys("t")
        she.press("#columns button")
        assert "Tous les contrôles bloquants sont réussis" in she.reads()

        she.press("nav a[href=review]")
        assert "3.H Application d'urée 2,20" in she.reads()
        she.press("#publish button")
        assert "La version 1 est publiée" in she.reads()
        she.press("nav a[href=figures]")
        she.press("a[href$='year=2020&category=3.H']")
        assert "inputs/ventes.csv ligne 3" in she.reads()

        she.press("nav a[href=downloads]")
        she.find("#crt button").send_keys(Keys.ENTER)
        (workbook,) = she.wait.until(lambda _: list(downloads.glob("*.xlsx")))
        assert browser.get_log("browser") == []

    urea = next(row for row in openpyxl.load_workbook(workbook)["Table3.G-J"].values if "Urea" in str(row[1]))
    assert approx(3000 * 0.2 * 44 / 12 / 1000) in [cell for cell in urea if isinstance(cell, float)]
    assert open_project(folder).sql("SELECT sum(area_ha) FROM analysis.deforestation WHERE year > 2015").item() == 400
    settings = tomllib.loads((folder / "inventory.toml").read_text("utf-8"))
    assert (settings["inventory"]["language"], settings["sources"]["download"]) == ("fr", False)
