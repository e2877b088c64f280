"""Whom a payment reaches is the weakest assumption where many work for themselves, so both answers are given."""

from epimacro.models.alternative import Alternative
from epimacro.models.lifecycle.settings.economics import MANY_SELF_EMPLOYED, Economics
from epimacro.models.lifecycle.settings.policy import Payments

_TIED_TO_WORK = ("subsidy", "sick_pay", "furlough")


def employees_alone(parameters: Economics, policy: Payments) -> Alternative | None:
    """The policy with every payment that is tied to work limited to employees. A transfer still reaches everyone."""
    limited = {
        name: payment.model_copy(update={"reaches": "employees"})
        for name in _TIED_TO_WORK
        if (payment := getattr(policy, name)) and payment.reaches == "everyone"
    }
    if not limited or parameters.self_employed_share <= MANY_SELF_EMPLOYED:
        return None
    condition = f"{parameters.self_employed_share:.0%} of workers are self-employed. If payments reach only employees"
    return Alternative("employees", condition, policy.model_copy(update=limited))
