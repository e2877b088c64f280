"""The report of `epimacro run`."""

from typing import Any

from epimacro.exhibits import Document, Section
from epimacro.models.registry import model_for
from epimacro.results.run import Solved
from epimacro.studies import tables as common
from epimacro.studies.answer import answer
from epimacro.studies.run.sensitivity_report import sensitivity_sections, sensitivity_sentences
from epimacro.studies.run.solve import RunRecord
from epimacro.studies.switch_exhibits import with_switches
from epimacro.studies.variant_wording import variant_sentences


def run_document(record: RunRecord, solved: Solved[Any, Any]) -> Document:
    scenario, policies = solved.scenario, record.summary["policies"]
    model = model_for(scenario.preset)
    descriptions = common.descriptions_table(scenario)
    accounts = common.accounts(record, scenario, policies)
    # A variant is no choice of policy, so it has a sentence of its own.
    usual = record.summary.copy()
    usual["policies"] = {name: entry for name, entry in policies.items() if name not in scenario.variants}
    return Document(
        title="Who lives and who pays",
        subtitle=common.subtitle(scenario),
        answer=[
            *answer(usual),
            *common.accounts(record, scenario, usual["policies"]).sentences(),
            *variant_sentences(scenario, record.summary),
            *sensitivity_sentences(record.summary),
            *model.findings(solved),
        ],
        headline=common.policy_table(policies, model, record.summary["output_days"]),
        notes=record.summary["notes"],
        sections=[
            Section(descriptions.title, [descriptions]),
            *sensitivity_sections(record.summary, scenario),
            *accounts.sections(),
            *with_switches(model.sections(solved), solved, scenario.policies, policies),
            Section("Results by group", [common.groups_table(policies)]),
            common.assumptions_section(record, scenario),
            common.checks_section(record, policies),
        ],
    )
