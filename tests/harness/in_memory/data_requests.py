"""Asks for a check's missing values and answers the sheet, with no server."""

import csv
import io
from uuid import UUID

from rinf_contracts.catalogue import ValueType, load_catalogue
from rinf_contracts.vehicles import Train
from rinf_query.api.datasets.templates.requested import RequestTemplate
from rinf_query.planning.checks.route_check import judge_journey
from rinf_query.planning.data_requests.answers import statuses
from rinf_query.planning.data_requests.missing import missing_values
from rinf_query.planning.data_requests.tracks import RouteTracks
from tests.harness.in_memory.routing import Railway
from tests.harness.in_memory.updates import Network, errors

_BY_TYPE = {
    ValueType.BOOLEAN: "yes",
    ValueType.LOAD_CAPABILITY: "D4 120",
    ValueType.GRADIENT_PROFILE: "3.8(0.5)",
    ValueType.RAISED_PANTOGRAPHS: "2 200 160",
    ValueType.VERTICAL_RADIUS: "600+900",
}
_BY_ID = {
    "CBP_MaxBrakeDist": 1000, "CPE_Level": "2", "CPE_MVersion": "2.0", "CPE_SystemCompatibility": "ESC-EU-0",
    "CPO_LegacyTrainProtection": "none", "CRG_RadioCompData": "RSC-EU-0", "CRG_RadioCompVoice": "RSC-EU-0",
    "CRS_Installed": "none", "ECS_MaxWireHeight": 6, "ECS_MinWireHeight": 5, "ECS_VoltFreq": "DC 3kV",
    "EPA_StripMaterial": "plain carbon", "EPA_TSIHeads": "1950 mm (Type 1)", "ERS_ContactForce": 120,
    "ILL_Gauging": "GC", "ILL_Gradient": 1.5, "ILR_MaxDeceleration": 2.5, "IPL_Height": "550",
    "ITP_NomGauge": "1435", "ERS_AutoDropRequired": "no", "ERS_PowerLimitOnBoard": "no",
    "CPE_IntegrityConfirmation": "no", "ITP_CantDeficiency": 100,
}  # fmt: skip


def plausible(row):
    """An invented answer of the right form."""
    catalogue = load_catalogue()
    parameter = catalogue[row["parameter"]]
    if known := next((_BY_ID[id] for id in parameter.xml_ids if id in _BY_ID), _BY_TYPE.get(parameter.type)):
        return known
    codes = catalogue.codes(parameter)
    return next(code.label for code in codes.codes if not code.retired) if codes else 330


def rows_of(sheet):
    return list(csv.DictReader(io.StringIO(sheet.decode("utf-8-sig"))))


def as_csv(rows):
    file = io.StringIO()
    writer = csv.DictWriter(file, list(rows[0]))
    writer.writeheader()
    writer.writerows(rows)
    return file.getvalue().encode()


def filled(sheet, answer=plausible):
    return as_csv(
        [row | _new_part(row) | {"value": answer(row) if row["parameter"] else ""} for row in rows_of(sheet)]
    )


def _new_part(row):
    if "new_part_manager" not in row["notes"]:
        return {}
    track = row["track"] or row["notes"].partition("tracks are: ")[2].rstrip(".").split(", ")[0] or "1"
    return {"new_part_manager": "99", "track": track} | (
        {"platform": "P1"} if "platform" in row["notes"] else {}
    )


class Asking:
    """One check on one dataset, with the values that it lacked at first."""

    def __init__(self, file, start, end, vehicle, *, rulings=(), **options):
        self.network = file if isinstance(file, Network) else Network(file)
        self._check = (start, end, options), Train.model_validate(vehicle), rulings
        self.asked = self.missing()

    def judge(self):
        railway, (journey, train, rulings) = Railway(), self._check
        railway.add("XT", self.network.elements)
        return judge_journey(railway._journey(*journey), train, rulings)

    def missing(self):
        self.judgement = self.judge()
        return missing_values(self.judgement)

    def sheet(self, format="csv"):
        template = RequestTemplate(UUID(int=1), 1, self.judgement.route.on, self._elements())
        return b"".join(template.write(self.asked, format))

    def send(self, sheet):
        draft = self.network.send(sheet)
        assert errors(draft) == {}
        return draft

    def statuses(self):
        missing, route = self.missing(), self.judgement.route
        return statuses(self.asked, self._elements(), route.on, missing, RouteTracks(route).elements)

    def _elements(self):
        return {each.element: self.network.parts(*each.element.identity) for each in self.asked}
