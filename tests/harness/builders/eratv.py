"""ERATV exports in few words."""

from rinf_query.api.journeys.vehicles.bodies import read_vehicle


def characteristic(number, *values, unit="", under=""):
    listed = "".join(f"<Value>{value}</Value><Unit>{unit}</Unit>" for value in values)
    inner = f"<Characteristic><Name>{under}</Name>{listed}</Characteristic>"
    return f"<Name>About {number}</Name><Code>{number}</Code><Configurations>{inner}</Configurations>"


def authorisation(title, *coded, status="Valid", area="", until="", texts=(), under="1435mm"):
    items = (
        f"<Code>3.0 Area Of Use:</Code><Value>{area}</Value>",
        f"<Name>Status</Name><Code>3.1.2.1</Code><Value>{status}</Value>",
        f"<Name>Until</Name><Code>3.1.2.2</Code><Value>{until}</Value>",
        characteristic("3.1.2.3", *coded, under=under),
        "<Name>Texts</Name><Code>3.1.2.4</Code>" + "".join(f"<Value>{text}</Value>" for text in texts),
    )
    inner = "".join(f"<Characteristic>{item}</Characteristic>" for item in items)
    return f'<Authorisation Title="{title}">{inner}</Authorisation>'


def export(*items):
    authorisations = "".join(item for item in items if item.startswith("<Authorisation"))
    others = "".join(item for item in items if not item.startswith("<Authorisation"))
    return f"<VehicleType>{authorisations}<Characteristic>{others}</Characteristic></VehicleType>"


def imported(*items):
    return read_vehicle(export(*items).encode())
