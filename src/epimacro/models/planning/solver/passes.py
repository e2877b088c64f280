"""The planning model's disease, joined to the life-cycle households."""

from dataclasses import replace
from math import ceil, log
from typing import Self

import numpy as np

from epimacro.epidemic.transmission import transmission_path
from epimacro.epidemic.vaccine import protection_chances
from epimacro.models.lifecycle.solver.budget import IMMUNE, INFECTED, SUSCEPTIBLE, Budget
from epimacro.models.lifecycle.solver.coarse import CoarseGrid
from epimacro.models.lifecycle.solver.country import cap_for_loss
from epimacro.models.lifecycle.solver.households import VALUE
from epimacro.models.lifecycle.solver.sweeper import Sweeper, steady_values
from epimacro.models.lifecycle.solver.take_up import CONSUMPTION, HOURS
from epimacro.models.lifecycle.solver.timeline import timeline_of
from epimacro.models.lifecycle.solver.transition import Transition
from epimacro.models.planning import equations
from epimacro.models.planning.settings.parameters import GROUPS, UNDER_25, Parameters
from epimacro.models.planning.settings.policy import Policy
from epimacro.models.planning.solver.backward import backward_pass
from epimacro.models.planning.solver.disease import PREVALENCE, Course, Disease
from epimacro.models.planning.solver.forward import forward_pass
from epimacro.models.planning.solver.measures import InForce, by_period, days_of, in_force
from epimacro.models.planning.solver.society import Society, mean_activity
from epimacro.numerics.arrays import Floats, aligned_zeros
from epimacro.policy.schedule import DAYS_A_MONTH


class PlanningSweeper(Sweeper):
    path_names = ("the share infected", "the consumption of the infected", "the outside work of the infected")

    def __init__(self, society: Society, policy: Policy, periods: int) -> None:
        parameters, steady, kinds = society.parameters, society.steady, len(society.group)
        self.society, self.exit_rate = society, society.exit_chance
        self.in_force = measures = in_force(policy, parameters, periods)
        cap = np.repeat(cap_for_loss(steady, measures.lost_output)[:, None], kinds, axis=1)
        super().__init__(steady, timeline_of(policy, steady, periods, cap))

        minding = parameters.care_per_child, parameters.children_per_worker
        efficiency = np.maximum(equations.parents_efficiency(measures.schools_closed, *minding), 0.01)
        self.budget = self.budget._replace(
            wage=self.budget.wage * efficiency[:, None, None],
            consumption_weight=equations.consumption_weight(measures.shops_closed, parameters.risk_aversion),
            flow_utility=steady.life_flow - np.array([0, sickness_flow(society), 0]),
        )
        self.disease = _disease(society, measures, policy.sick_pay.aware_share if policy.sick_pay else 1.0)
        self.course = _blank_course(society, periods)
        infected = society.first_infected
        self.initial_mass = steady.mass[:, None, :] * np.stack([1 - infected, infected, 0 * infected], axis=1)
        self._foreseen = np.zeros((len(GROUPS), 3)), np.zeros(periods), np.zeros((periods, len(GROUPS)))
        self._caution = society.caution

    def _allocate(self) -> None:
        super()._allocate()
        self._unused = aligned_zeros(*self.choices.shape[-2:], dtype=np.float32)

    def on(self, coarse: CoarseGrid) -> Self:
        twin = super().on(coarse)
        twin._caution = self._caution._replace(weights=self._caution.weights @ coarse.gather)
        return twin

    def blank_epidemic(self) -> Floats:
        return np.zeros((self.periods, len(GROUPS), 3))

    def infected(self, epidemic: Floats) -> Floats:
        return epidemic[:, :, PREVALENCE] @ self.society.shares

    def backward(self, budget: Budget, periods: range, epidemic: Floats) -> None:
        given = budget, self.disease, self._caution, periods.start, periods.stop, epidemic
        exposure, patients, fatality = self._foreseen
        filled = self.expected, self._unused, self.values, self.susceptible_future, self.choices
        backward_pass(*given, self.curvature, self.scratch, exposure, patients, fatality, *filled)

    def forward(self, budget: Budget, periods: range, mass: Floats, epidemic: Floats, totals: Floats) -> None:
        given = budget, self.disease, self._caution, self.course, periods.start, periods.stop
        scratch = self.curvature, self.scratch, self.lottery, self.work, self.moved
        forward_pass(*given, *scratch, self.susceptible_future, self.choices, mass, epidemic, totals)


Solution = Transition[PlanningSweeper]


def sickness_flow(society: Society) -> float:
    """The utility lost in a period of infection. An illness costs the same however many periods it is taken to last."""
    parameters = society.parameters
    stretch = parameters.infection_days * society.exit_chance / parameters.period
    return parameters.sickness_cost * society.steady.mean_flow * stretch


def final_values(society: Society) -> Floats:
    """Once a run stops nobody is infected anew, but with no cure those who are ill must still see it through."""
    values = steady_values(society.steady)
    if not society.parameters.vaccine_cures:
        values[:, INFECTED] *= 1 - society.steady.types.fatality[:, None, None]
        values[:, INFECTED, VALUE] -= sickness_flow(society) / society.exit_chance
    return values


def with_the_sick_measured(society: Society) -> Society:
    """Find how active the infected are with no fear or policy, so that r0 holds exactly although they earn less."""
    periods = min(ceil(log(1e-3) / log(max(1 - society.exit_chance, 0.1))), 50)
    sweeper = PlanningSweeper(society, Policy(), periods)
    sweeper.values[:] = final_values(society)
    sweeper.backward(sweeper.budget, range(periods), sweeper.blank_epidemic())
    activity = sweeper.choices[0, :, INFECTED][:, [CONSUMPTION, HOURS]].astype(float).transpose(0, 2, 1)
    weights = society.steady.mass * society.relative_risk
    return replace(society, usual_when_sick=mean_activity(society.steady, weights, activity))


def imports_of(parameters: Parameters, periods: int) -> tuple[Floats, Floats]:
    """By period, the hazard from abroad: the steady one, and that of first infections which arrive after the start."""
    since, seed = np.arange(periods) - parameters.arrival_period, parameters.initial_infected_share
    steady = parameters.imports_per_million / 1e6 * parameters.period / 7 * bool(seed)
    closed_days = (parameters.imports_from - parameters.start_date).days if parameters.imports_from else 0
    is_open = parameters.period * np.arange(periods) >= closed_days
    return steady * (since >= 0) * is_open, seed * (since == -1.0)


def _disease(society: Society, measures: InForce, aware_share: float) -> Disease:
    parameters, periods, period = society.parameters, len(measures.restrictions), society.parameters.period
    days, vaccine, steps = days_of(parameters, periods), parameters.vaccine, parameters.transmission_schedule or ()
    multipliers = [step.multiplier for step in steps]
    factors = parameters.seasons, parameters.unexplained
    changes = transmission_path(parameters.start_date, days, vaccine, steps, multipliers, *factors)
    left = equations.contact_factor(measures.restrictions, parameters.contact_cut, measures.mask_cut)
    cure_period = society.steady.parameters.cure_period(periods)
    imports = np.add(*imports_of(parameters, periods))

    protected: Floats = np.zeros((periods, len(GROUPS)))
    if not parameters.vaccine_cures:
        months = (period * np.arange(1, periods + 1) - vaccine.day) / DAYS_A_MONTH
        protected = parameters.vaccine_rollout.protected_shares(months, dict(zip(GROUPS, society.shares, strict=True)))

    need, stay = np.array([age.hospitalisation for age in parameters.ages]), parameters.hospital_days
    admitted = equations.admissions(np.diag(society.exit_chance * society.shares), need, parameters.admitted_share)
    return Disease(
        group=society.group,
        sizes=society.shares / parameters.adult_share,
        contacts=np.array(society.contacts),
        factor=by_period(parameters, changes) * left,
        schools=equations.school_factor(measures.schools_closed, parameters.school_effect),
        imports=imports * (np.arange(periods) < cure_period),
        usual=society.usual,
        usual_when_sick=society.usual_when_sick,
        exit_chance=society.exit_chance,
        fatality=np.array([age.fatality for age in parameters.ages]),
        admissions=equations.patients(0 * admitted, admitted, stay, period),
        staying=float(equations.patients(np.ones(1), np.zeros(1), stay, period)[0]),
        spare_beds=parameters.spare_beds * parameters.beds_per_1000 / 1000,
        overload=float(parameters.overload),
        protection=protection_chances(protected),
        waning=float(society.steady.parameters.waning_chance),
        cure_period=cure_period,
        aware_share=float(aware_share),
    )


def _blank_course(society: Society, periods: int) -> Course:
    young, kinds = np.zeros((periods + 1, UNDER_25, 3)), len(society.group)
    young[0, :, INFECTED] = society.first_prevalence[:UNDER_25]
    young[0, :, SUSCEPTIBLE], young[0, :, IMMUNE] = 1 - young[0, :, INFECTED], 0
    return Course(
        young=young,
        young_infections=np.zeros((periods, UNDER_25)),
        activity=np.zeros((periods, 2)),
        patients=np.zeros(periods),
        fatality=np.zeros((periods, len(GROUPS))),
        exposure=np.zeros((periods, len(GROUPS), 3)),
        loss=np.zeros((periods, kinds)),
        carelessness=np.zeros((periods, kinds)),
        chosen_home=np.zeros((periods, kinds)),
        caution_cost=np.zeros((periods, kinds)),
    )
