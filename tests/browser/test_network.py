import csv

import pytest

from tests.network.reference import matpower_text, pypower_case


def bus_colours(page):
    return page.js("return arguments[0].data.at(-1).marker.color", page.one("#network-0 .js-plotly-plot"))


def test_the_diagram_follows_the_chosen_hour(page):
    page.sample("congested_line")
    page.click("#tab-network")
    assert bus_colours(page) == pytest.approx([16.98, 26.38, 30, 39.94, 10], abs=0.01)
    assert "Full or overloaded" in page.text(".legend")
    page.click_chart("#network-1", 2.5 / 24)
    assert page.text(".stepper b") == "02:00–03:00"
    assert bus_colours(page) == pytest.approx([10] * 5, abs=0.01)
    assert "Full or overloaded" not in page.text(".legend")
    page.click("#next-period")
    assert page.text(".stepper b") == "03:00–04:00"


def test_a_derived_formula_is_exported_and_adopted(page, downloads):
    page.sample("ieee_30_bus_day")
    page.choose("#network", "b")
    page.click("#tab-network")
    derived = page.figures()
    page.click("#export-formula")
    file = page.until(lambda: list(downloads.glob("losses*.csv")))[0]
    assert [row[0] for row in csv.reader(file.read_text("utf-8-sig").splitlines())][-3:] == ["G6", "B0", "B00"]
    page.click("#adopt-formula")
    assert not page.all("#adopt-formula") and page.figures() == derived
    page.click("#undo")
    assert page.all("#adopt-formula")


def test_a_large_matpower_case_shows_its_worst_lines(page, tmp_path):
    (tmp_path / "case300.m").write_text(matpower_text(pypower_case("case300")))
    page.upload(tmp_path / "case300.m")
    page.click("#tab-network")
    assert "The worst lines" in page.text("h3") and "One-line diagram" not in page.text("h3")
