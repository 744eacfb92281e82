"""Writes the file of the key policy.file."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ._program import FileName


def save_policy(layers: Iterable[tuple[ArrayLike, ArrayLike | None]], path: FileName) -> None:
    """Saves a network that scores one row of an observation, in the safetensors format.

    Each layer is (weights, biases), and its weights have the shape (outputs, inputs). The biases may be None.
    ReLU stands between the layers. No value is rounded: float32 stays float32, and all else becomes float64.
    The program checks the shapes and the values when it reads the file.
    """
    header, data = {}, b""
    for place, (weights, biases) in enumerate(layers):
        for name, given in (("weight", weights), ("bias", biases)):
            if given is None:
                continue
            tensor = np.asarray(given)
            size = 4 if tensor.dtype == np.float32 else 8
            content = tensor.astype(f"<f{size}").tobytes()
            offsets = [len(data), len(data) + len(content)]
            header[f"{place}.{name}"] = {"dtype": f"F{8 * size}", "shape": tensor.shape, "data_offsets": offsets}
            data += content
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 8)  # so that the data is aligned
    Path(path).write_bytes(len(text).to_bytes(8, "little") + text + data)
