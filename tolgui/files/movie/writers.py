"""Streams frames to disk. Nothing here holds more than a few frames.

What a kill loses: the last second of an MP4, WebM or GIF, and nothing of a PNG sequence.
"""

import contextlib
import itertools
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from PIL import Image

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_path
from tolgui.files.movie.names import frame_path

_BT709 = {"colorspace": "bt709", "color_primaries": "bt709", "color_trc": "bt709"}
_BT709 |= {"color_range": "tv"}
# suffix: container, its options, codec, its options. No codec looks ahead, so each frame reaches
# the container as it is written.
_RECIPES = {
    ".mp4": (
        "mp4",
        {"movflags": "frag_keyframe+empty_moov+default_base_moof", "frag_duration": "1000000"},
        "libx264",
        {"crf": "18", "preset": "veryfast", "tune": "zerolatency", **_BT709},
    ),
    ".webm": (
        "webm",
        {"cluster_time_limit": "1000"},
        "libvpx-vp9",
        {"crf": "20", "b": "0", "deadline": "realtime", "cpu-used": "7", "lag-in-frames": "0"}
        | _BT709,
    ),
    ".gif": ("gif", {"loop": "0"}, "gif", {}),
}
_KEYFRAME_SECONDS = 2


class PngWriter:
    def __init__(self, path: Path, colors: Bytes) -> None:
        self._path, self._colors = path, colors
        self._count = 0
        # The frames of a longer movie of the same name would pass for the end of this one.
        names = (frame_path(path, number) for number in itertools.count())
        for stale in itertools.takewhile(Path.is_file, names):
            stale.unlink()

    def write(self, frame: Bytes) -> None:
        image = Image.fromarray(frame)
        image.putpalette(self._colors.tobytes())
        with atomic_path(frame_path(self._path, self._count)) as scratch:
            image.save(scratch, "PNG", compress_level=3)
        self._count += 1

    def close(self) -> None:
        """Every frame is on disk already."""


class StreamWriter:
    def __init__(self, path: Path, colors: Bytes, size: tuple[int, int], fps: int) -> None:
        kind, options, codec, codec_options = _RECIPES[path.suffix.lower()]
        self._kind = kind
        self._path = path.resolve()  # FFmpeg would take "a:b.mp4" for a protocol
        self._container = av.open(str(self._path), "w", kind, options | {"flush_packets": "1"})
        stream = self._container.add_stream(codec, fps, dict(codec_options))
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = size
        stream.pix_fmt = "pal8" if kind == "gif" else "yuv420p"
        stream.codec_context.gop_size = _KEYFRAME_SECONDS * fps
        self._stream, self._tick = stream, Fraction(1, fps)
        self._table = _argb(colors) if kind == "gif" else _yuv(colors)
        self._count = 0

    def write(self, frame: Bytes) -> None:
        picture = self._picture(frame)
        picture.pts, picture.time_base = self._count, self._tick
        self._mux(picture)
        self._count += 1

    def _mux(self, picture: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(picture):
            packet.duration = 1  # or the last frame would have no length
            self._container.mux(packet)

    def _picture(self, frame: Bytes) -> av.VideoFrame:
        if self._kind == "gif":
            return av.VideoFrame.from_ndarray((frame, self._table), "pal8")  # type: ignore[arg-type]
        blocks = frame[::2, ::2].tobytes()
        sources = zip((frame.tobytes(), blocks, blocks), self._table, strict=True)
        planes = b"".join(indices.translate(table.tobytes()) for indices, table in sources)
        stacked = np.frombuffer(planes, np.uint8).reshape(-1, frame.shape[1])
        return av.VideoFrame.from_ndarray(stacked, "yuv420p")

    def close(self) -> None:
        with self._container:
            self._mux(None)
        if self._kind == "mp4":
            # Without room for the copy, the fragmented file stays. It plays too.
            with contextlib.suppress(InputError):
                _defragment(self._path)


def _argb(colors: Bytes) -> Bytes:
    table = np.full((256, 4), 255, np.uint8)
    table[: len(colors), 1:] = colors
    table[-1, 0] = 0  # a transparent entry lets the encoder store only what changed
    return table


def _yuv(colors: Bytes) -> Bytes:
    """Shape (3, 256): BT.709 in the limited range, which players assume of H.264."""
    red, green, blue = colors.T / 255
    luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    planes = 16 + 219 * luma, 128 + 224 * (blue - luma) / 1.8556, 128 + 224 * (red - luma) / 1.5748
    table = np.zeros((3, 256), np.uint8)
    table[:, : len(colors)] = np.round(planes)
    return table


def _defragment(path: Path) -> None:
    """Copy the frames into an ordinary MP4, index first: slide software dislikes fragments."""
    with (
        atomic_path(path) as scratch,
        av.open(str(path)) as source,
        av.open(str(scratch), "w", "mp4", {"movflags": "faststart"}) as target,
    ):
        stream = target.add_stream_from_template(source.streams.video[0])
        for packet in source.demux():
            if packet.dts is not None:
                packet.stream = stream
                target.mux(packet)
