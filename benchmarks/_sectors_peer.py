"""The peer of the two-sector benchmark: the model as a careful user of scipy's `solve_ivp` would write it.

It works on Python floats. The model's own plain solver is slower, so timing against that would flatter us.
"""

# ruff: noqa: ANN001, ANN003, ANN202

from math import exp, log, sqrt

import numpy as np
from scipy.integrate import solve_ivp


def consumption(p, workers, people):
    share, net, cost = workers / people, (workers - p.hospital_capacity) / people, p.transfer_cost
    if p.transfer_cost_form == "linear" or cost == 0:
        return net, net / (1 + cost)
    others = (sqrt(1 + 2 * cost * (1 + share) * net) - 1) / (cost * (1 + share))
    return others * (1 + cost * others), others


def life_flow(p):
    at_work, others = consumption(p, p.young_share, 1)
    return p.life_year_in_consumption - log(p.young_share * at_work + (1 - p.young_share) * others)


def solve(p, shutdown, days, rates=lambda day: (0.2, 0.09, 0.01), **options):
    """Rows of the result: five health states, virus deaths and discounted utility. Columns: the groups."""
    natural = (0, 0, 1 / (365 * p.old_life_years))
    admitted = (p.young_hospital_share, p.young_hospital_share, p.old_hospital_share)
    fatal = (p.young_hospital_fatality, p.young_hospital_fatality, p.old_hospital_fatality)
    alive_flow, sick_flow = life_flow(p), -p.sickness_cost * p.life_year_in_consumption
    a_days, f_days, e_days, symptoms = p.asymptomatic_days, p.symptomatic_days, p.hospital_days, p.symptomatic_share
    contact, cap = p.old_contact, p.max_overload_ratio

    def change(day, state):
        s, a, f, e, r, _, _ = state.reshape(7, 3).tolist()
        (work, home, hospital), open_ = rates(day), (1, 1 - shutdown(day), 0)
        working = [open_[g] * (s[g] + a[g] + r[g]) for g in range(3)]
        workers, patients = sum(working), sum(e)
        people = sum(s) + sum(a) + sum(f) + patients + sum(r)
        at_work = work * (a[0] + open_[1] * a[1]) / workers
        at_home = home * (a[0] + a[1] + f[0] + f[1] + contact * (a[2] + f[2])) / (people - patients)
        old = home * contact * (sum(a) + sum(f)) / (people - patients)
        risk = (at_work + at_home + hospital * patients, open_[1] * at_work + at_home, old)
        overload = p.overload_mortality * max(patients - p.hospital_capacity, 0)
        worker, other = map(log, consumption(p, workers, people))
        discount = exp(-p.discount_rate / 365 * day)
        out = [0.0] * 21
        for g in range(3):
            dying = fatal[g] / e_days + overload
            if cap:
                dying = min(dying, cap * fatal[g] / e_days, 1 / e_days)
            alive = s[g] + a[g] + f[g] + e[g] + r[g]
            recovering = (1 - symptoms) * a[g] / a_days + (1 - admitted[g]) * f[g] / f_days
            out[g::3] = (
                -(risk[g] + natural[g]) * s[g],
                risk[g] * s[g] - (1 / a_days + natural[g]) * a[g],
                symptoms * a[g] / a_days - (1 / f_days + natural[g]) * f[g],
                admitted[g] * f[g] / f_days - (1 / e_days + natural[g]) * e[g],
                recovering + (1 / e_days - dying) * e[g] - natural[g] * r[g],
                dying * e[g],
                discount * (working[g] * (worker - other) + alive * (other + alive_flow) + (f[g] + e[g]) * sick_flow),
            )
        return out

    infected, ill, patients = p.initial_infected_share, p.initial_symptomatic_share, p.initial_hospital_share
    cases = [infected * (1 - ill - patients), infected * ill, infected * patients]
    start = np.outer(
        [1 - infected - p.initial_recovered_share, *cases, p.initial_recovered_share, 0, 0], p.group_shares
    )
    return solve_ivp(change, (0, days), start.ravel(), **options).y[:, -1].reshape(7, 3)
