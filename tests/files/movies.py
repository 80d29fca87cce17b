"""Reads movies back."""

import av
import numpy as np
from PIL import Image

from tolgui.model.model import default_model

PAPER, COLORBLIND = map(default_model().palette, ("paper", "colorblind"))


def decode(path):
    """The frames as RGB arrays. A GIF is read by Pillow, which did not write it."""
    if path.suffix == ".png":
        return [_still(name) for name in sorted(path.parent.glob(f"{path.stem}-*.png"))]
    if path.suffix == ".gif":
        with Image.open(path) as image:
            return [image.seek(n) or np.array(image.convert("RGB")) for n in range(image.n_frames)]
    with av.open(str(path.resolve())) as container:
        return [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]


def _still(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB"))


def nearest_codes(frame, palette=PAPER):
    """The strategy whose colour is nearest to each pixel, and how far that colour is."""
    distances = np.linalg.norm(frame[:, :, None].astype(float) - palette.rgb, axis=3)
    return distances.argmin(axis=2), distances.min(axis=2)
