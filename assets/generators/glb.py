"""The binary container of glTF."""

import json
import struct
from collections.abc import Sequence
from pathlib import Path
from typing import Any

COMPONENT_TYPES = {"B": 5121, "H": 5123, "f": 5126}
TYPES = {1: "SCALAR", 3: "VEC3", 4: "VEC4", 16: "MAT4"}


class Glb:
    """A buffer that grows by one accessor at a time."""

    def __init__(self) -> None:
        self.data = bytearray()
        self.views: list[dict[str, Any]] = []
        self.accessors: list[dict[str, Any]] = []

    def accessor(self, code: str, rows: Sequence[Sequence[float]], **fields: Any) -> int:
        """`code` is the type of the numbers, as `struct` names it."""
        values = [value for row in rows for value in row]
        packed = struct.pack(f"<{len(values)}{code}", *values)
        self.views.append({"buffer": 0, "byteOffset": len(self.data), "byteLength": len(packed)})
        self.data.extend(packed + bytes(-len(packed) % 4))
        shape = {"componentType": COMPONENT_TYPES[code], "type": TYPES[len(rows[0])], "count": len(rows)}
        self.accessors.append({"bufferView": len(self.views) - 1, **shape, **fields})
        return len(self.accessors) - 1

    def floats(self, rows: Sequence[Sequence[float]]) -> int:
        """They are rounded, so that the last bits of a sine cannot change the file."""
        rounded = [[round(value * 8192) / 8192 for value in row] for row in rows]
        axes = list(zip(*rounded, strict=True))
        return self.accessor("f", rounded, min=[min(axis) for axis in axes], max=[max(axis) for axis in axes])

    def write(self, file: Path, document: dict[str, Any]) -> None:
        buffers = {"accessors": self.accessors, "bufferViews": self.views, "buffers": [{"byteLength": len(self.data)}]}
        text = json.dumps({"asset": {"version": "2.0"}, **document, **buffers}, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.data), b"BIN") + self.data
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
