"""A GeoDataFrame knows which of its columns holds its geometry, whatever that is called."""

import sys
from collections.abc import Mapping
from typing import Any


def _geo_frame(value: Any) -> Any:
    """Nothing for another value, or a frame without an active geometry."""
    geopandas = sys.modules.get("geopandas")
    if geopandas is not None and isinstance(value, geopandas.GeoSeries):
        return geopandas.GeoDataFrame(geometry=value.rename("geometry"))
    is_frame = geopandas is not None and isinstance(value, geopandas.GeoDataFrame)
    return value if is_frame and hasattr(value, "geometry") else None


def with_geometry(layer: Mapping[str, Any]) -> dict[str, Any]:
    """A layer's options, in which shapes or points that name no columns are those of the active geometry."""
    ready, link = dict(layer), layer.get("link") or {}
    given = layer.get("shapes")
    shapes = given if isinstance(given, Mapping) else {"path": given}
    if (frame := _geo_frame(shapes.get("path"))) is not None and "x" not in shapes and "x" not in link:
        ready["shapes"] = {"geometry": str(frame.geometry.name), **shapes, "path": frame}
    frame = _geo_frame(layer.get("points"))
    if frame is not None and "x" not in link and frame.geom_type.dropna().eq("Point").all():
        x, y = (f"{frame.geometry.name}_{axis}" for axis in "xy")
        ready["points"] = frame.assign(**{x: frame.geometry.x, y: frame.geometry.y})
        ready["link"] = {"x": x, "y": y, **link}
    return ready
