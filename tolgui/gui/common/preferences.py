"""What the window remembers between starts."""

from PySide6.QtCore import QByteArray, QSettings

from tolgui.base.folders import config_folder


def _store() -> QSettings:
    return QSettings(str(config_folder() / "tolgui.ini"), QSettings.Format.IniFormat)


def remember(key: str, value: str | QByteArray) -> None:
    _store().setValue(key, value)


def recall(key: str, default: str = "") -> str:
    value = _store().value(key)
    return value if isinstance(value, str) else default


def recall_bytes(key: str) -> QByteArray:
    value = _store().value(key)
    return value if isinstance(value, QByteArray) else QByteArray()
