"""Reads vector tiles with a library that is not ours."""

import mapbox_vector_tile


def decoded(tile):
    layers = mapbox_vector_tile.decode(tile, default_options={"y_coord_down": True})
    return {name: layer["features"] for name, layer in layers.items()}
