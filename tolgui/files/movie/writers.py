"""Streams frames to disk. Nothing here holds more than a few frames.

What a kill loses: the last second of an MP4, WebM or GIF, and nothing of a PNG sequence.
"""

import contextlib
import os
import shutil
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from PIL import Image, PngImagePlugin

from tolgui.base.arrays import Bytes
from tolgui.base.errors import InputError
from tolgui.files.atomic import atomic_file, atomic_path, create_like, put_in_place
from tolgui.files.movie import level
from tolgui.files.movie.names import frame_path, frames_from
from tolgui.files.provenance import SOFTWARE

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
_GIF_BLOCK = 255  # bytes


class PngWriter:
    """Each frame is a file, and says what made it."""

    def __init__(self, path: Path) -> None:
        self._path, self._count = path, 0

    def write(self, frame: Bytes, colors: Bytes, provenance: str) -> None:
        image, notes = Image.fromarray(frame), PngImagePlugin.PngInfo()
        image.putpalette(colors.tobytes())
        notes.add_text("Software", SOFTWARE)
        notes.add_text("Description", provenance, zip=True)
        with atomic_file(frame_path(self._path, self._count)) as file:
            image.save(file, "PNG", compress_level=3, pnginfo=notes)
        self._count += 1

    def close(self) -> None:
        """Every frame is on disk already."""

    def replace(self, old: Path) -> None:
        for number in range(self._count):
            put_in_place(frame_path(self._path, number), frame_path(old, number))
        # The frames of a longer movie would pass for the end of this one.
        for stale in frames_from(old, self._count):
            stale.unlink()


class StreamWriter:
    def __init__(self, path: Path, old: Path, size: tuple[int, int], fps: int) -> None:
        """`old` is the file that it is to replace, if that exists."""
        kind, options, codec, codec_options = _RECIPES[path.suffix.lower()]
        self._kind = kind
        self._path = path.resolve()  # FFmpeg would take "a:b.mp4" for a protocol
        create_like(self._path, old)
        self._container = av.open(str(self._path), "w", kind, options | {"flush_packets": "1"})
        limits = level.rate_limit(size, fps) if kind == "mp4" else {}
        stream = self._container.add_stream(codec, fps, codec_options | limits)
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height = size
        stream.pix_fmt = "pal8" if kind == "gif" else "yuv420p"
        stream.codec_context.gop_size = _KEYFRAME_SECONDS * fps
        self._stream, self._tick = stream, Fraction(1, fps)
        self._count, self._provenance = 0, ""

    def write(self, frame: Bytes, colors: Bytes, provenance: str) -> None:
        """The finished file has the provenance of its last frame; a killed video, of its first."""
        self._provenance = provenance
        if not self._count:
            self._container.metadata["comment"] = provenance
        picture = self._picture(frame, colors)
        picture.pts, picture.time_base = self._count, self._tick
        self._mux(picture)
        self._count += 1

    def _mux(self, picture: av.VideoFrame | None) -> None:
        for packet in self._stream.encode(picture):
            packet.duration = 1  # or the last frame would have no length
            self._container.mux(packet)

    def _picture(self, frame: Bytes, colors: Bytes) -> av.VideoFrame:
        if self._kind == "gif":
            return av.VideoFrame.from_ndarray((frame, _argb(colors)), "pal8")  # type: ignore[arg-type]
        blocks = frame[::2, ::2].tobytes()
        sources = zip((frame.tobytes(), blocks, blocks), _yuv(colors), strict=True)
        planes = b"".join(indices.translate(table.tobytes()) for indices, table in sources)
        stacked = np.frombuffer(planes, np.uint8).reshape(-1, frame.shape[1])
        return av.VideoFrame.from_ndarray(stacked, "yuv420p")

    def close(self) -> None:
        with self._container:
            self._mux(None)
        # Without room for a copy, the file stays as it was streamed. It plays too.
        with contextlib.suppress(InputError):
            if self._kind == "gif":
                _add_comment(self._path, self._provenance)
            else:
                _repack(self._path, self._kind, self._provenance)

    def replace(self, old: Path) -> None:
        put_in_place(self._path, old)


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


def _repack(path: Path, kind: str, comment: str) -> None:
    """Copy the frames into an ordinary file, index first: slide software dislikes fragments."""
    options = {"movflags": "faststart"} if kind == "mp4" else {}
    with (
        atomic_path(path) as scratch,
        av.open(str(path)) as source,
        av.open(str(scratch), "w", kind, options) as target,
    ):
        target.metadata["comment"] = comment
        stream = target.add_stream_from_template(source.streams.video[0])
        for packet in source.demux():
            if packet.dts is not None:
                packet.stream = stream
                target.mux(packet)


def _add_comment(path: Path, comment: str) -> None:
    """FFmpeg writes none in a GIF. It goes before the first frame, where readers look for it."""
    with atomic_file(path) as target, path.open("rb") as source:
        flags = source.read(13)[10]  # of the screen descriptor
        source.seek(3 * 2 ** (1 + (flags & 7)) if flags & 0x80 else 0, os.SEEK_CUR)  # the colours
        start = source.tell()
        start += 19 if source.read(14) == b"!\xff\x0bNETSCAPE2.0" else 0  # the loop must be first
        source.seek(0)
        target.write(source.read(start) + b"!\xfe")
        for offset in range(0, len(comment), _GIF_BLOCK):
            block = comment[offset : offset + _GIF_BLOCK].encode("ascii")
            target.write(bytes([len(block)]) + block)
        target.write(b"\0")
        shutil.copyfileobj(source, target)
