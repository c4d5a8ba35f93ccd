"""The settings of this link, and what it keeps of a broker."""

from typing import TypedDict


class MqttSettings(TypedDict):
    mqtt: str
    mqtt_server: str
    mqtt_user: str | None
    mqtt_password: str | None
    mqtt_tls: str
    mqtt_authority: str | None
    mqtt_id: str | None
    mqtt_group: str
    mqtt_period_s: int


class Delivered(TypedDict):
    """What one broker is known to have."""

    to: str
    sure: dict[str, int]
    blobs: list[str]
    tanks: list[int]
    births: int
