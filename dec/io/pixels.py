"""Image files as one plane of numbers."""

from pathlib import Path

import numpy as np

from dec.algebra.arithmetic import Array
from dec.errors import InputError


def read_pixels(path: Path) -> Array:
    """A 2-D array, top row first. Each color of a color image becomes one number."""
    try:
        if path.suffix.lower() in (".tif", ".tiff"):
            import tifffile

            pixels = tifffile.imread(path)
        else:
            from PIL import Image

            with Image.open(path) as image:
                pixels = np.asarray(image)
    except Exception as error:  # decoders raise all sorts on damaged files
        raise InputError(f"not a readable image: {error}") from error
    if pixels.ndim == 3 and pixels.shape[2] <= 4:
        pixels = _merge_channels(pixels)
    if pixels.ndim != 2:
        raise InputError(f"the image has shape {pixels.shape}, and is no single plane")
    if not np.isfinite(pixels).all():
        row, column = np.argwhere(~np.isfinite(pixels))[0]
        raise InputError(f"the pixel in row {row}, column {column} is NaN or infinite")
    return pixels.astype(np.uint8) if pixels.dtype == bool else pixels


def _merge_channels(pixels: Array) -> Array:
    if pixels.shape[2] in (2, 4):
        colors, alpha = pixels[..., :-1], pixels[..., -1]
        if (colors == colors[0, 0]).all():
            return alpha
        pixels = colors * (alpha > 0)[..., None]
    varying = [plane for plane in np.moveaxis(pixels, 2, 0) if (plane != plane[0, 0]).any()]
    if all(np.array_equal(plane, varying[0]) for plane in varying[1:]):
        return varying[0] if varying else pixels[..., 0]
    base = 256 if pixels.dtype.itemsize == 1 else 65536
    scaled = np.rint(pixels * 255) if pixels.dtype.kind == "f" and pixels.max() <= 1 else pixels
    return scaled.astype(np.int64) @ base ** np.arange(pixels.shape[2])[::-1]
