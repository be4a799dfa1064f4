"""The kinds of vehicle whose design settles a value that is not given. A given value always counts."""

from rinf_contracts.vehicles import Vehicle

_FREIGHT_SPEED_KMH = 120


def is_trailing_stock(vehicle: Vehicle) -> bool:
    """Return whether it is a wagon or a coach: hauled, and neither a driving trailer nor a dead locomotive."""
    driven = vehicle.etcs_levels or vehicle.class_b_protection or vehicle.gsmr
    return bool(vehicle.hauled and not (driven or vehicle.own_power or vehicle.energy_supply_systems))


def carries_nobody(vehicle: Vehicle) -> bool:
    """Return whether it takes no passengers. Where that is not said, a load table or load units show it."""
    if vehicle.carries_passengers is not None:
        return not vehicle.carries_passengers
    return bool(
        vehicle.hauled and (vehicle.load_table or vehicle.load_units) and not vehicle.platform_heights
    )


def is_freight_wagon(vehicle: Vehicle) -> bool:
    """Return whether it is a wagon. A faster vehicle may be a van, which is built like a coach."""
    is_slow = (vehicle.max_speed_kmh or 0) <= _FREIGHT_SPEED_KMH
    return is_slow and carries_nobody(vehicle) and is_trailing_stock(vehicle)
