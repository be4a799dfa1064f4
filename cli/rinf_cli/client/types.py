"""The client's options and answers. `make reference` writes this file from the OpenAPI document."""

from datetime import date, datetime
from typing import Any, Literal, NotRequired, TypedDict
from uuid import UUID


class ChangeCounts(TypedDict, total=False):
    added: int
    changed: int
    withdrawn: int


class ChangeSummary(TypedDict, total=False):
    operational_points: ChangeCounts
    sections: ChangeCounts
    topology: ChangeCounts


class Counts(TypedDict, total=False):
    operational_points: int
    sections: int
    section_tracks: int
    point_tracks: int
    sidings: int
    platforms: int
    tunnels: int
    parameters: int
    linear_elements: int
    net_relations: int
    positioning_systems: int
    kilometre_posts: int
    switches: int
    level_crossings: int
    bridges: int
    free_standing_signals: int
    radio_block_centres: int
    special_areas: int
    other_elements: int


class FindingCounts(TypedDict, total=False):
    errors: int
    warnings: int


class MergeSummary(TypedDict):
    undone: int
    kept: int
    caught_up: int
    overtaken: int
    conflicts: int
    kept_updates: list[str]


class Succession(TypedDict):
    how: Literal["split", "joined", "renamed"]
    predecessor: list[str]
    successor: list[str]
    from_m: NotRequired[float]
    length_m: NotRequired[float]
    to_m: NotRequired[float]
    reversed: NotRequired[bool]
    altered: NotRequired[bool]
    effective_from: NotRequired[str | None]
    effective_until: NotRequired[str | None]


class SubmissionOptions(TypedDict, total=False):
    dry_run: bool
    strict: bool
    allow_withdrawals: bool
    keep_updates: bool | None
    keep: list[str]
    take_file: list[str]
    propose: bool
    publish_at: str | None


class UpdateTerms(TypedDict, total=False):
    effective_from: str | None
    effective_until: str | None
    base_version: int | None
    comment: str | None


class Person(TypedDict):
    id: str
    name: str | None
    organisation_name: str | None


class ReviewStep(TypedDict):
    action: Literal["approve", "return", "comment", "cancel", "release"]
    by: Person | None
    comment: str | None
    received_at: str
    took_effect: bool


class HeldUp(TypedDict):
    since: str
    transient: bool
    detail: str
    trace_id: str | None


class RouteImpact(TypedDict):
    status: Literal["counting", "counted", "failed"]
    touched: NotRequired[int | None]
    broken: NotRequired[int | None]
    worsened: NotRequired[int | None]
    moved: NotRequired[int | None]
    mended: NotRequired[int | None]


class SubmissionStatus(TypedDict):
    id: str
    dataset: str
    kind: Literal["dataset", "update", "layout"]
    layout: NotRequired[str | None]
    status: NotRequired[
        Literal[
            "received",
            "published",
            "unchanged",
            "checked",
            "rejected",
            "proposed",
            "scheduled",
            "returned",
            "cancelled",
        ]
    ]
    version: NotRequired[int | None]
    changes: NotRequired[ChangeSummary]
    counts: NotRequired[Counts | None]
    findings: NotRequired[FindingCounts]
    comment: NotRequired[str | None]
    reverts: NotRequired[str | None]
    overwrites: NotRequired[list[str]]
    standing_updates: NotRequired[MergeSummary | None]
    successions: NotRequired[list[Succession]]
    options: SubmissionOptions
    terms: NotRequired[UpdateTerms | None]
    checked_under: NotRequired[Literal["overwrite", "keep", "refuse"] | None]
    organisation: str
    submitted_by: NotRequired[Person | None]
    approved_by: NotRequired[Person | None]
    reviews: NotRequired[list[ReviewStep]]
    received_at: str
    decided_at: NotRequired[str | None]
    trace_id: str | None
    held_up: NotRequired[HeldUp | None]
    watched_routes: NotRequired[RouteImpact | None]


class Dataset(TypedDict):
    name: str
    version: int
    country: str | None
    counts: Counts
    published_at: str
    submission: str


class RoutePoint(TypedDict):
    id: str
    name: str | None
    latitude: float | None
    longitude: float | None


class RouteSection(TypedDict):
    dataset: str
    line: str
    start: str
    end: str


class LegParameter(TypedDict):
    number: str
    name: str
    values: list[str | None]
    in_words: str | None


class LegRestriction(TypedDict):
    id: str
    speed_kmh: int
    from_m: float
    to_m: float
    estimated: bool
    extent: str
    valid_until: str | None
    long_term: bool
    note: str
    times: NotRequired[str | None]


Leg = TypedDict(
    "Leg",
    {
        "from": RoutePoint,
        "to": RoutePoint,
        "section": RouteSection,
        "track": str,
        "length_km": float | None,
        "cumulative_km": float,
        "maximum_speed": float | None,
        "against_normal_direction": bool,
        "is_link": bool,
        "point_tracks": list[str],
        "parameters": list[LegParameter],
        "speed_restrictions": NotRequired[list[LegRestriction]],
        "covers": NotRequired[Literal["section", "part", "no_section"]],
    },
)


class Reversal(TypedDict):
    point: RoutePoint
    km: float
    after_leg: int | None
    track: NotRequired[str | None]
    dataset: NotRequired[str | None]
    element: NotRequired[str | None]
    offset_m: NotRequired[float | None]


class PathStretch(TypedDict):
    dataset: str
    element: str
    from_m: float
    to_m: float


class LegPath(TypedDict):
    tracks: list[str]
    stretches: list[PathStretch]
    geometry_range: list[int] | None


class PointPath(TypedDict):
    id: str
    tracks: list[str]
    stretches: list[PathStretch]
    geometry_range: list[int] | None
    basis: Literal["topology", "border", "assumed", "sections"]


class PathGeometry(TypedDict):
    type: NotRequired[Literal["LineString"]]
    coordinates: list[list[float]]


class TrackPath(TypedDict):
    length_m: float
    legs: list[LegPath]
    points: list[PointPath]
    geometry: PathGeometry | None


class Itinerary(TypedDict):
    length_km: float
    running_minutes: float
    legs: list[Leg]
    warnings: list[str]
    reversals: NotRequired[list[Reversal]]
    path: NotRequired[TrackPath | None]


Route = TypedDict(
    "Route",
    {
        "length_km": float,
        "running_minutes": float,
        "legs": list[Leg],
        "warnings": list[str],
        "reversals": NotRequired[list[Reversal]],
        "path": NotRequired[TrackPath | None],
        "from": RoutePoint,
        "to": RoutePoint,
        "via": list[RoutePoint],
        "stops": NotRequired[list[RoutePoint]],
        "on": str,
        "known_at": str | None,
        "direction": Literal["any", "normal"],
        "by": Literal["shortest", "fastest"],
        "dataset_versions": dict[str, int],
        "alternatives": list[Itinerary],
        "fingerprint": str,
    },
)


class Extent(TypedDict):
    where: Literal["sections", "points"]
    from_km: float
    to_km: float
    from_id: str
    from_name: str
    to_id: str
    to_name: str


class Instruction(TypedDict):
    row: int | None
    name: str
    text: str
    extents: list[Extent]


class OpenRow(TypedDict):
    row: int
    name: str
    missing: list[str]
    parameter_names: NotRequired[dict[str, str]]
    extents: list[Extent]


class OpenRows(TypedDict):
    vehicle: list[OpenRow]
    manager: list[OpenRow]
    manual: list[OpenRow]


class NextSteps(TypedDict):
    blocking: list[Instruction]
    conditions: list[Instruction]
    open: OpenRows
    remarks: list[str]


class StretchResult(TypedDict):
    where: Literal["sections", "points"]
    from_km: float
    to_km: float
    from_id: str
    from_name: str
    to_id: str
    to_name: str
    outcome: Literal["not_applicable", "compatible", "restricted", "unknown", "incompatible"]
    track_value: str
    vehicle_value: str
    reason: str
    conditions: NotRequired[list[str]]
    speed_limit_kmh: NotRequired[float | None]
    open_to: NotRequired[list[Literal["vehicle", "manager", "manual"]]]
    missing_fields: NotRequired[list[str]]
    missing_parameters: NotRequired[list[str]]
    manual_checks: NotRequired[list[str]]
    assessment: NotRequired[str | None]
    presumption: NotRequired[str | None]
    register_outcome: NotRequired[
        Literal["not_applicable", "compatible", "restricted", "unknown", "incompatible"] | None
    ]
    register_reason: NotRequired[str | None]
    assessments: NotRequired[list[str]]
    unapplied_assessments: NotRequired[list[str]]


class RowResult(TypedDict):
    number: int
    id: str
    name: str
    rule: str
    parameters: list[str]
    outcome: Literal["not_applicable", "compatible", "restricted", "unknown", "incompatible"]
    register_outcome: Literal["not_applicable", "compatible", "restricted", "unknown", "incompatible"]
    assessment: str | None
    presumption: str | None
    open_to: list[Literal["vehicle", "manager", "manual"]]
    stretches: list[StretchResult]


class RouteCheck(TypedDict):
    verdict: Literal["not_applicable", "compatible", "restricted", "unknown", "incompatible"]
    next_steps: NextSteps
    counts: dict[str, int]
    rows: list[RowResult]
    route: Route
    runnable_route_found: bool | None
    fingerprint: str


class Area(TypedDict, total=False):
    bbox: list[float] | None
    type: Literal["Polygon"] | None
    coordinates: list[list[list[float]]] | None


class SectionName(TypedDict):
    line: NotRequired[str | None]
    start: str
    end: str


class Filter(TypedDict, total=False):
    datasets: list[str] | None
    countries: list[str] | None
    managers: list[str] | None
    lines: list[str] | None
    points: list[str] | None
    area: Area | None
    sections: list[SectionName] | None
    saved_routes: list[str] | None
    parameters: list[str] | None
    groups: list[str] | None
    elements: (
        list[
            Literal[
                "header",
                "operational_point",
                "section",
                "section_track",
                "section_tunnel",
                "point_track",
                "point_tunnel",
                "platform",
                "siding",
                "siding_tunnel",
                "point_rules",
                "section_signal",
                "point_signal",
                "connection",
                "subset",
                "linear_element",
                "net_relation",
                "positioning_system",
                "kilometre_post",
                "switch",
                "level_crossing",
                "bridge",
                "signal",
                "radio_block_centre",
                "special_area",
                "other_element",
            ]
        ]
        | None
    )
    kinds: list[Literal["added", "withdrawn", "values", "validity", "notation"]] | None


class WebhookStop(TypedDict):
    at: str
    reason: str
    waiting: int


class WebhookView(TypedDict):
    url: str
    auth_header_name: NotRequired[str | None]
    stopped: NotRequired[WebhookStop | None]
    secret: NotRequired[str | None]


class EmailView(TypedDict):
    address: str | None
    digest: bool
    digest_hour: int


class ChannelsView(TypedDict, total=False):
    webhook: WebhookView | None
    email: EmailView | None


class Subscription(TypedDict):
    id: str
    name: str | None
    topic: Literal["changes", "confirmations", "route_verdicts"]
    filter: Filter
    warnings: list[str]
    channels: ChannelsView
    paused: bool
    created_by: str
    created_at: str


class VersionBegins(TypedDict):
    dataset: str
    version: int
    type: NotRequired[Literal["begin"]]
    whole: bool
    published_at: str
    submission: str


class ElementPut(TypedDict):
    dataset: str
    version: int
    kind: str
    key: list[str]
    type: NotRequired[Literal["put"]]
    descriptions: list[dict[str, Any]]


class ElementWithdrawn(TypedDict):
    dataset: str
    version: int
    kind: str
    key: list[str]
    type: NotRequired[Literal["withdraw"]]


class VersionEnds(TypedDict):
    dataset: str
    version: int
    type: NotRequired[Literal["end"]]
    cursor: str


class SpanSurroundings(TypedDict):
    length_m: float
    other_tracks: list[str]
    beyond_start: list[str]
    beyond_end: list[str]
    start_position: NotRequired[list[float] | None]
    end_position: NotRequired[list[float] | None]


class RestrictedSpan(TypedDict):
    line: str
    start: str
    end: str
    tracks: list[str]
    direction: Literal["both", "forward", "backward"]
    from_m: float
    to_m: float
    estimated: bool
    managers: NotRequired[list[str]]
    surroundings: NotRequired[SpanSurroundings | None]


class LayoutSpan(TypedDict):
    track: str
    from_m: float
    to_m: float
    from_km: float
    to_km: float
    operational_point: str | None
    line: str | None


class PointSpan(TypedDict):
    point: str
    tracks: list[str]
    sidings: list[str]
    other_tracks: NotRequired[list[str]]
    lines: NotRequired[list[str]]
    managers: NotRequired[list[str]]
    neighbours: NotRequired[list[str]]
    position: NotRequired[list[float] | None]


class SpeedRestriction(TypedDict):
    line: NotRequired[str | None]
    layout: NotRequired[str | None]
    point: NotRequired[str | None]
    tracks: NotRequired[list[str]]
    sidings: NotRequired[list[str]]
    from_km: NotRequired[float | None]
    to_km: NotRequired[float | None]
    from_point: NotRequired[str | None]
    to_point: NotRequired[str | None]
    from_at_m: NotRequired[float | None]
    to_at_m: NotRequired[float | None]
    direction: NotRequired[Literal["both", "forward", "backward"]]
    speed_kmh: int
    valid_from: NotRequired[str | None]
    valid_until: NotRequired[str | None]
    starts_at: NotRequired[str | None]
    ends_at: NotRequired[str | None]
    long_term: NotRequired[bool]
    note: NotRequired[str]
    dataset: str
    id: str
    revision: int
    changed_at: str
    lifted_at: NotRequired[str | None]
    length_m: float
    spans: list[RestrictedSpan]
    layout_spans: NotRequired[list[LayoutSpan]]
    point_spans: NotRequired[list[PointSpan]]


class RestrictionPut(TypedDict):
    type: NotRequired[Literal["restriction"]]
    dataset: str
    restriction: SpeedRestriction
    cursor: str


class RestrictionsDropped(TypedDict):
    type: NotRequired[Literal["drop_restrictions"]]
    dataset: str
    cursor: str


class FeedPage(TypedDict):
    items: list[
        VersionBegins | ElementPut | ElementWithdrawn | VersionEnds | RestrictionPut | RestrictionsDropped
    ]
    cursor: str
    more: bool


class FindingExample(TypedDict, total=False):
    element: str | None
    parameter: str | None
    value: str | None
    line: int | None
    detail: str | None


class FindingGroup(TypedDict):
    rule: str
    severity: Literal["error", "warning"]
    message: str
    count: int
    examples: list[FindingExample]
    harm: Literal["breaking", "wrong", "overdue", "harmless"]


class RailwayLocation(TypedDict):
    line: str | None
    kilometre: float | None


class PointHit(TypedDict):
    dataset: str
    valid_from: str | None
    valid_until: str | None
    id: str
    name: str | None
    type: str | None
    latitude: float | None
    longitude: float | None
    railway_locations: list[RailwayLocation]
    values: NotRequired[dict[str, list[float | str]]]
    primary_location_code: str | None
    managers: list[str]


class SectionHit(TypedDict):
    dataset: str
    valid_from: str | None
    valid_until: str | None
    line: str
    start: str
    end: str
    manager: str | None
    length_km: float | None
    nature: str | None
    track_ids: list[str]
    start_name: NotRequired[str | None]
    start_latitude: NotRequired[float | None]
    start_longitude: NotRequired[float | None]
    end_name: NotRequired[str | None]
    end_latitude: NotRequired[float | None]
    end_longitude: NotRequired[float | None]
    values: NotRequired[dict[str, list[float | str]]]


class ElementLink(TypedDict):
    kind: Literal[
        "header",
        "operational_point",
        "section",
        "section_track",
        "section_tunnel",
        "point_track",
        "point_tunnel",
        "platform",
        "siding",
        "siding_tunnel",
        "point_rules",
        "section_signal",
        "point_signal",
        "connection",
        "subset",
        "linear_element",
        "net_relation",
        "positioning_system",
        "kilometre_post",
        "switch",
        "level_crossing",
        "bridge",
        "signal",
        "radio_block_centre",
        "special_area",
        "other_element",
    ]
    id: str
    short_id: str


class StatementView(TypedDict):
    key: str
    name: str
    reading: Any
    in_words: str
    links: list[ElementLink]


class PartName(TypedDict):
    kind: Literal[
        "header",
        "operational_point",
        "section",
        "section_track",
        "section_tunnel",
        "point_track",
        "point_tunnel",
        "platform",
        "siding",
        "siding_tunnel",
        "point_rules",
        "section_signal",
        "point_signal",
        "connection",
        "subset",
        "linear_element",
        "net_relation",
        "positioning_system",
        "kilometre_post",
        "switch",
        "level_crossing",
        "bridge",
        "signal",
        "radio_block_centre",
        "special_area",
        "other_element",
    ]
    id: str


class Days(TypedDict):
    valid_from: str | None
    valid_until: str | None


class StatedValue(TypedDict):
    applicability: str
    value: str | None
    set: str | None
    attributes: dict[str, str]
    in_words: str | None


class DifferenceView(TypedDict):
    kind: Literal["added", "withdrawn", "values", "validity", "notation"]
    path: list[PartName]
    days: Days
    parameter: str | None
    name: str | None
    before: list[StatedValue]
    after: list[StatedValue]
    changed_before: NotRequired[list[int]]
    changed_after: NotRequired[list[int]]
    valid_before: list[Days]
    valid_after: list[Days]
    in_words: str


class ParameterView(TypedDict):
    id: str
    number: str | None
    name: str | None
    group: str | None
    unit: str | None
    applicability: str | None
    value: str | None
    set: str | None
    subset: str | None
    attributes: dict[str, str]
    reading: Any
    in_words: str | None
    documents: str | None


class PartView(TypedDict):
    fields: NotRequired[list[StatementView]]
    references: NotRequired[list[StatementView]]
    properties: NotRequired[list[StatementView]]
    kind: Literal[
        "header",
        "operational_point",
        "section",
        "section_track",
        "section_tunnel",
        "point_track",
        "point_tunnel",
        "platform",
        "siding",
        "siding_tunnel",
        "point_rules",
        "section_signal",
        "point_signal",
        "connection",
        "subset",
        "linear_element",
        "net_relation",
        "positioning_system",
        "kilometre_post",
        "switch",
        "level_crossing",
        "bridge",
        "signal",
        "radio_block_centre",
        "special_area",
        "other_element",
    ]
    id: str | None
    valid_from: str | None
    valid_until: str | None
    parameters: list[ParameterView]
    missing: list[str]
    parts: list["PartView"]


class PointDetail(TypedDict):
    dataset: str
    valid_from: str | None
    valid_until: str | None
    id: str
    name: str | None
    type: str | None
    latitude: float | None
    longitude: float | None
    railway_locations: list[RailwayLocation]
    fields: NotRequired[list[StatementView]]
    references: NotRequired[list[StatementView]]
    properties: NotRequired[list[StatementView]]
    since_version: int
    announced_days: list[str]
    announced: NotRequired[list[DifferenceView]]
    parameters: list[ParameterView]
    missing: list[str]
    parts: list[PartView]


class SectionDetail(TypedDict):
    dataset: str
    valid_from: str | None
    valid_until: str | None
    line: str
    start: str
    end: str
    manager: str | None
    length_km: float | None
    nature: str | None
    track_ids: list[str]
    fields: NotRequired[list[StatementView]]
    references: NotRequired[list[StatementView]]
    properties: NotRequired[list[StatementView]]
    since_version: int
    announced_days: list[str]
    announced: NotRequired[list[DifferenceView]]
    parameters: list[ParameterView]
    missing: list[str]
    parts: list[PartView]


class RouteHit(TypedDict):
    saved_route: str
    name: str
    previous_verdict: str
    verdict: str
    day: str


class InboxAlert(TypedDict):
    id: str
    kind: Literal[
        "change",
        "takes_effect",
        "confirmation",
        "lapse_warning",
        "route_verdict",
        "speed_restriction",
        "layout",
        "assessment_lapsed",
        "data_request",
        "data_provided",
        "update_undone",
        "test",
    ]
    subscription: NotRequired[str | None]
    dataset: NotRequired[str | None]
    version: NotRequired[int | None]
    submission: NotRequired[str | None]
    status: NotRequired[str | None]
    saved_route: NotRequired[str | None]
    routes: NotRequired[list[RouteHit]]
    route_counts: NotRequired[dict[str, int]]
    assessment: NotRequired[str | None]
    data_request: NotRequired[str | None]
    speed_restriction: NotRequired[str | None]
    layout: NotRequired[str | None]
    layout_version: NotRequired[int | None]
    verdict: NotRequired[str | None]
    day: NotRequired[str | None]
    created_at: str
    summary: str
    changes: NotRequired[ChangeSummary]
    lines: NotRequired[list[str]]
    link: NotRequired[str | None]
    trace_id: NotRequired[str | None]
    acknowledged_at: str | None


class SubmitOptions(TypedDict, total=False):
    dry_run: bool
    strict: bool
    allow_withdrawals: bool
    propose: bool
    keep_updates: bool | None
    keep: list[str]
    take_file: list[str]
    publish_at: datetime | str | None
    base_version: int | None
    checked_under: Literal["overwrite", "keep", "refuse"] | None
    comment: str | None
    idempotency_key: str | None


class UpdateOptions(TypedDict, total=False):
    effective_from: date | str | None
    effective_until: date | str | None
    base_version: int | None
    comment: str | None
    dry_run: bool
    strict: bool
    allow_withdrawals: bool
    propose: bool
    idempotency_key: str | None


class FindingOptions(TypedDict, total=False):
    limit: int
    rule: str | None
    severity: Literal["error", "warning"] | None
    harm: list[Literal["breaking", "wrong", "overdue", "harmless"]]


class SearchOptions(TypedDict, total=False):
    limit: int
    known_at: datetime | str | None
    on: date | str | None
    q: str | None
    dataset: list[str]
    country: list[str]
    manager: list[str]
    line: str | None
    km_from: float | None
    km_to: float | None
    point: str | None
    bbox: str | None
    polygon: str | None
    where: list[str]
    sort: str | None
    facet: list[str]
    column: list[str]


class ElementOptions(TypedDict, total=False):
    known_at: datetime | str | None
    on: date | str | None
    dataset: str | None


class ExportOptions(TypedDict, total=False):
    known_at: datetime | str | None
    on: date | str | None
    format: Literal["xml", "json", "turtle", "ntriples", "ttl", "nt"]
    vocabulary: Literal["3.0", "3.1"] | None
    version: int | None


class FeedOptions(TypedDict, total=False):
    start: Literal["copy", "now", "earliest"]
    dataset: list[str]
    topology: bool
    restrictions: bool
    limit: int


class RouteOptions(TypedDict, total=False):
    known_at: datetime | str | None
    on: date | str | None
    via: list[str]
    stops: list[str]
    avoid: list[str]
    direction: Literal["any", "normal"]
    datasets: list[str]
    by: Literal["shortest", "fastest"]
    allow_reversal: bool
    alternatives: int
    parameters: list[str]
    departs_at: datetime | str | None
    arrives_at: datetime | str | None


class CheckOptions(TypedDict, total=False):
    known_at: datetime | str | None
    on: date | str | None
    via: list[str]
    stops: list[str]
    avoid: list[str]
    direction: Literal["any", "normal"]
    datasets: list[str]
    by: Literal["shortest", "fastest"]
    allow_reversal: bool
    alternatives: int
    parameters: list[str]
    departs_at: datetime | str | None
    arrives_at: datetime | str | None
    avoid_incompatible: bool


class AuthHeader(TypedDict):
    name: str
    value: str


class Webhook(TypedDict):
    url: str
    auth_header: NotRequired[AuthHeader | None]


class Email(TypedDict, total=False):
    address: str | None
    digest: bool
    digest_hour: int


class Channels(TypedDict, total=False):
    webhook: Webhook | None
    email: Email | None


class SubscriptionOptions(TypedDict, total=False):
    name: str | None
    topic: Literal["changes", "confirmations", "route_verdicts"]
    filter: Filter
    channels: Channels | None
    paused: bool


class SubscriptionChanges(TypedDict, total=False):
    name: str | None
    filter: Filter | None
    channels: Channels | None
    paused: bool | None


class AlertOptions(TypedDict, total=False):
    limit: int
    unacknowledged: bool
    subscription: UUID | str | None
    dataset: str | None
    kind: list[
        Literal[
            "change",
            "takes_effect",
            "confirmation",
            "lapse_warning",
            "route_verdict",
            "speed_restriction",
            "layout",
            "assessment_lapsed",
            "data_request",
            "data_provided",
            "update_undone",
            "test",
        ]
    ]
    verdict: list[Literal["unchecked", "compatible", "restricted", "unknown", "incompatible", "no_route"]]
