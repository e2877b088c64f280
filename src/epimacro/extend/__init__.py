"""What a model of your own may use. These names are public, like those of `epimacro` itself."""

from epimacro.checks import Check
from epimacro.data.place import Input, Place
from epimacro.epidemic.vaccine import Vaccine
from epimacro.extend.contract import Contract
from epimacro.models.protocol import Model, Preset
from epimacro.models.registry import register
from epimacro.models.uncertain import Uncertain
from epimacro.notes import Note
from epimacro.policy.instrument import Instrument
from epimacro.policy.schedule import Schedule, Step
from epimacro.results.bill import Cost
from epimacro.results.outcome import Fact, Measures, Outcome, Overview, Variable
from epimacro.settings.fields import BasePolicy, Date, Number, Settings, Whole
from epimacro.settings.money import Dollars, dollars
from epimacro.settings.search import Axis, BaseSearch, Family

__all__ = [
    "Axis",
    "BasePolicy",
    "BaseSearch",
    "Check",
    "Contract",
    "Cost",
    "Date",
    "Dollars",
    "Fact",
    "Family",
    "Input",
    "Instrument",
    "Measures",
    "Model",
    "Note",
    "Number",
    "Outcome",
    "Overview",
    "Place",
    "Preset",
    "Schedule",
    "Settings",
    "Step",
    "Uncertain",
    "Vaccine",
    "Variable",
    "Whole",
    "dollars",
    "register",
]
