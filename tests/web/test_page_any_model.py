"""The page with a model that has next to nothing."""

from toy import Toy, registered

from epimacro import extend


def test_a_model_with_no_instruments_groups_or_paper(visitor):
    with registered():
        visitor.open({"preset": "toy"})
        visitor.button("Add a policy").click()
        visitor.type("Level", "80")
        visitor.settle()
        assert visitor.deaths() == {"none": 10_000, "my-policy": 1_000}
        visitor.type("Cost of rules", "1.5")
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
        assert "no policies to search" in visitor.page.text_content("#search-form")
