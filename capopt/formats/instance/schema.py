"""All the keys of an instance file: the common ones and each rule's own, and their JSON Schema."""

from functools import cache
from typing import Any

from pydantic import create_model

from capopt.formats.instance import spec
from capopt.formats.instance.spec import INSTANCE_FORMAT, InstanceSpec
from capopt.railway.rulebook import from_each_rule

_NULL = {"type": "null"}
_LABELS = ("title", "description", "default")


@cache
def whole_spec() -> type[InstanceSpec]:
    def joined(kind: str, **fields: Any) -> Any:
        common = getattr(spec, f"{kind}Spec")
        bases = (*from_each_rule("keys", f"{kind}Keys")[::-1], common)
        return create_model(common.__name__, __base__=bases, __doc__=common.__doc__, **fields)

    lists = {
        name: (list[joined(kind)], InstanceSpec.model_fields[name])  # type: ignore[misc]
        for name, kind in (("sections", "Section"), ("trains", "Train"), ("projects", "Project"))
    }
    whole: type[InstanceSpec] = joined("Instance", **lists)
    return whole


def json_schema() -> dict[str, Any]:
    """The JSON Schema of an instance file. It checks each key by itself, as an editor needs."""
    schema = whole_spec().model_json_schema()
    for mapping in (schema, *schema["$defs"].values()):
        for name, entry in mapping.get("properties", {}).items():
            # The reader takes a key with no value as if it were absent.
            if name not in mapping.get("required", ()) and _NULL not in entry.get("anyOf", ()):
                kind = {word: entry.pop(word) for word in list(entry) if word not in _LABELS}
                entry["anyOf"] = [*kind.get("anyOf", [kind]), _NULL]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": f"capopt instance, format {INSTANCE_FORMAT}",
    }
