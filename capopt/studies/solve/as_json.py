from capopt.formats.results.result_json import result_fields as fields

__all__ = ["fields"]
