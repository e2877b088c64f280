def test_a_saved_report_s_tooltip_names_the_policy(tab, october, tmp_path):
    tab.goto((october.save(tmp_path) / "report.html").as_uri())
    chart = tab.locator(".chart svg").first
    chart.hover(force=True)
    chart.hover(force=True, position={"x": 200, "y": 150})
    text = tab.inner_text("#vg-tooltip-element.visible")
    assert any(name in text for name in tab.locator(".brief tbody tr > :first-child").all_inner_texts())
    assert "undefined" not in text
