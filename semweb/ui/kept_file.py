"""A field for a small file, which stays chosen when its form comes back with an error."""

import base64
import binascii
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile

_MOST_BYTES = 10**6


class KeptFileInput(forms.FileInput):
    """No page can fill in a file input, so the file goes back and forth in a hidden one."""

    template_name = "ui/forms/kept_file.html"

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        if isinstance(value, UploadedFile):
            value.seek(0)
            content = value.read() if (value.size or 0) <= _MOST_BYTES else b""
            context["kept"] = {"name": value.name, "content": base64.b64encode(content).decode()}
        return context

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        if name in files or not (kept := data.get(f"{name}-kept", "").strip("./\\")):
            return super().value_from_datadict(data, files, name)
        try:
            content = base64.b64decode(data.get(f"{name}-content", ""))
        except (binascii.Error, ValueError):
            content = b""
        return SimpleUploadedFile(kept, content)


class KeptFileField(forms.FileField):
    widget = KeptFileInput
    default_error_messages = {
        "empty": "This file is empty, or was too large to keep. Choose it again."
    }

    def bound_data(self, data: Any, initial: Any) -> Any:
        return data
