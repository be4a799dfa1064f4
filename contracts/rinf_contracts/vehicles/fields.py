"""The types of a vehicle's fields. A coded value is given by code or label, and kept as its label."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from rinf_contracts.catalogue import load_catalogue

_MAX_QUOTED_LENGTH = 60
_MAX_LISTED_CHOICES = 15


def label_of(text: str, *code_lists: str) -> str | None:
    """Return the label for a code, label or alias, from the first of the code lists that has it."""
    lists = [load_catalogue().code_lists[name] for name in code_lists]
    for codes in lists:
        if code := codes.find(text) or codes.find(text.strip().removesuffix("mm")):
            return code.label
    # 'T1' stands for 'T1 (-25 to +40)', as long as it can mean nothing else.
    start = f"{text.strip().casefold()} ("
    longer = {
        code.label for codes in lists for code in codes.codes if code.label.casefold().startswith(start)
    }
    return longer.pop() if len(longer) == 1 else None


def _suggest(text: str, choices: Iterable[str]) -> str:
    known = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(text.casefold(), known, n=3):
        return "Did you mean " + " or ".join(f"'{known[match]}'" for match in close) + "?"
    more = ", ..." if len(known) > _MAX_LISTED_CHOICES else "."
    return "Choose from " + ", ".join(list(known.values())[:_MAX_LISTED_CHOICES]) + more


@dataclass(frozen=True)
class _CodeReader:
    code_lists: tuple[str, ...]
    """A form offers their labels as the field's choices."""

    def __call__(self, given: object) -> str:
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise ValueError("Give a code or a label, as a text or a number.")
        text, code_lists = str(given)[:200], self.code_lists
        if label := label_of(text, *code_lists) or label_of(text.removesuffix(".0"), *code_lists):
            return label
        labels = (code.label for name in code_lists for code in load_catalogue().code_lists[name].codes)
        quoted = text[:_MAX_QUOTED_LENGTH]
        raise ValueError(f"{quoted!r} is not in the list {code_lists[0]}. {_suggest(quoted, labels)}")


def _code_validator(*code_lists: str) -> BeforeValidator:
    return BeforeValidator(_CodeReader(code_lists), json_schema_input_type=str | float)


def _printable(text: str) -> str:
    if not text.isprintable():
        raise ValueError("Remove the control characters from this text.")
    return text.strip()


class Described(BaseModel):
    """A model that rejects unknown fields, since a misspelt one would silently turn a check into 'unknown'."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _only_known_fields(cls, given: Any) -> Any:
        for key in given if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                name = str(key)[:_MAX_QUOTED_LENGTH]
                raise ValueError(f"There is no field {name!r}. {_suggest(name, cls.model_fields)}")
        return given


_Item = TypeVar("_Item")
Several = Annotated[tuple[_Item, ...], Field(max_length=200)]
Text = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_printable)]
Positive = Annotated[float, Field(gt=0, le=1_000_000)]
Amount = Annotated[float, Field(ge=0, le=1_000_000)]

TrackGauge = Annotated[str, _code_validator("nominal-track-gauges")]
Gauge = Annotated[str, _code_validator("gaugings")]
LineCategory = Annotated[str, _code_validator("load-capability-line-categories")]
RailInclination = Annotated[str, _code_validator("rail-inclinations")]
TemperatureRange = Annotated[str, _code_validator("temperature-ranges")]
FireCategory = Annotated[str, _code_validator("rolling-stock-fire")]
PlatformHeight = Annotated[str, _code_validator("platform-heights")]
Supply = Annotated[str, _code_validator("energy-supply-systems")]
ContactLine = Annotated[str, _code_validator("contact-line-systems")]
PantographHead = Annotated[str, _code_validator("compliant-pantograph-heads", "other-pantograph-heads")]
StripMaterial = Annotated[str, _code_validator("contact-strip-materials")]
Detection = Annotated[str, _code_validator("train-detection")]
EtcsLevel = Annotated[str, _code_validator("etcs-levels")]
EtcsVersion = Annotated[str, _code_validator("etcs-m-versions")]
EtcsCompatibility = Annotated[str, _code_validator("etcs-system-compatibilities")]
VoiceCompatibility = Annotated[str, _code_validator("radio-system-compatibilities-voice")]
DataCompatibility = Annotated[str, _code_validator("radio-system-compatibilities-data")]
RadioNetwork = Annotated[str, _code_validator("gsmr-networks")]
ClassBProtection = Annotated[str, _code_validator("train-protection-legacy-systems")]
ClassBRadio = Annotated[str, _code_validator("legacy-radio-systems")]
