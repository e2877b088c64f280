"""The page with what the papers' presets do not use: a trigger, and a model that has next to nothing."""

from toy import Toy, registered
from web.driving import deaths_in

import epimacro
from epimacro import extend


def test_a_trigger_can_be_added_and_removed(visitor):
    policy = {"shutdown": {"share": 0.6, "months": 12, "fade_months": 1}}
    visitor.open({"preset": "sectors", "policies": {"mine": policy}})
    visitor.page.get_by_text("More settings").first.click()
    visitor.button("Add Trigger").click()
    visitor.settle()
    trigger = {"signal": "infected_pct", "on": 1, "off": 0.2}
    for shutdown in ({"share": 0.6, "months": 12, "trigger": trigger}, {"share": 0.6, "months": 12}):
        expected = epimacro.run({"preset": "sectors", "policies": {"mine": {"shutdown": shutdown}}})
        assert visitor.deaths() == deaths_in(expected.to_dict())
        if "trigger" in shutdown:
            visitor.button("Remove Trigger").click()
            visitor.settle()


def test_a_model_with_no_instruments_groups_or_paper(visitor):
    with registered():
        visitor.open({"preset": "toy"})
        visitor.button("Add a policy").click()
        visitor.type("Level", "80")
        visitor.settle()
        assert visitor.deaths() == {"none": 10_000, "my-policy": 1_000}
        visitor.type("Cost", "1.5")
        visitor.settle()
        visitor.button("Find the best policy").click()
        visitor.button("Peak 2").click()
        visitor.settle()
        assert list(visitor.deaths()) == ["none", "my-policy", "peak-2"]


def test_a_model_with_no_search_says_so(visitor):
    class Bare(Toy):
        search = extend.BaseSearch

    with registered(Bare):
        visitor.open({"preset": "toy", "parameters": {"has_welfare": False}})
        assert visitor.button("Find the best policy").is_disabled()
        assert "no policies to search" in visitor.page.inner_text("#search")
