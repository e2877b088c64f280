"""A policy's costs in money, as a model states them. `epimacro.treasury` puts them in the country's own."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Cost:
    """One line of the bill for an epidemic and a policy, against no epidemic. Its two amounts are added.

    Args:
        name: The line's key, such as "learning". It becomes `bill_learning` in the policy's details.
        title: Its heading in tables and charts.
        valued: A sentence that states the value put on it. "{price}" in it stands for `price`.
        dollars: The cost to the whole population, in the model's dollars.
        gdp_pct: The cost as a percent of a year of the country's real GDP.
        price: The value of one unit, such as a life, in the model's dollars.
    """

    name: str
    title: str
    valued: str
    dollars: float = 0.0
    gdp_pct: float = 0.0
    price: float = 0.0
