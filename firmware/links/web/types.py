"""The settings of this link, as its fields parse them."""

from typing import TypedDict


class WebSettings(TypedDict):
    web: str
    web_port: int
    web_password: str | None
