"""The network's settings, as they are typed and stored."""

from typing import TypedDict


class NetworkTexts(TypedDict, total=False):
    wifi_name: str
    ip_mode: str
    ip_address: str
    ip_mask: str
    ip_gateway: str
    ip_dns: str
    time_server: str
