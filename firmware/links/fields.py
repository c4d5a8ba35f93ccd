"""The kinds of field that the settings of links need, beside those of `calc.forms`."""

import binascii

from ...calc.forms.fields import Text
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


MOST_CERTIFICATE_BYTES = 16_384


class Word(Text):
    """Printable ASCII."""

    is_ascii = True

    def __init__(
        self,
        name: str,
        longest: int,
        default: str | None,
        when: "Sequence[str]",
        least: int = 1,
        banned: str = "",
    ) -> None:
        super().__init__(name, longest, default, when)
        self._least = least
        self._banned = banned

    def parse(self, text: str) -> str:
        if not self._least <= len(text) <= self.longest or min(text) < " " or max(text) > "~":
            raise Refusal("not_ascii", name=self.name, low=self._least, high=self.longest)
        if any(sign in text for sign in self._banned):
            raise Refusal("not_a_topic", name=self.name)
        return text


class Secret(Word):
    """A secret is never shown, logged or exported."""

    is_secret = True


class Certificate(Text):
    """An authority's certificate, as the Base64 of its DER. It is read from a file."""

    is_file = True

    def __init__(self, name: str, when: "Sequence[str]") -> None:
        super().__init__(name, 2 * MOST_CERTIFICATE_BYTES)
        self.when = when

    def of_file(self, data: bytes) -> str:
        """DER, or PEM with just one certificate."""
        parts = data.replace(b"\0", b"").split(b"CERTIFICATE-----")  # Notepad may save UTF-16
        text = b"".join(parts[1].split(b"-")[0].split()) if len(parts) == 3 else b""
        is_pem = text and max(text) < 127
        return self.parse((text if is_pem else binascii.b2a_base64(data).strip()).decode("utf-8"))

    def parse(self, text: str) -> str:
        try:
            data = binascii.a2b_base64(text.encode("utf-8"))
        except ValueError:
            data = b""
        is_whole = int.from_bytes(data[2:4], "big") == len(data) - 4
        if not (data[:2] == b"\x30\x82" and is_whole and data[4:5] == b"\x30"):
            raise Refusal("not_a_certificate")
        return text
