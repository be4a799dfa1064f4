"""Reads vector tiles with a library that is not ours."""

import math

import mapbox_vector_tile


def tile_at(z, latitude, longitude):
    north = math.asinh(math.tan(math.radians(latitude))) / math.tau
    return f"/tiles/{z}/{int((longitude / 360 + 0.5) * 2**z)}/{int((0.5 - north) * 2**z)}.mvt"


def decoded(tile):
    layers = mapbox_vector_tile.decode(tile, default_options={"y_coord_down": True})
    return {name: layer["features"] for name, layer in layers.items()}
