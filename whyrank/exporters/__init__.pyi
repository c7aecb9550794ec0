from .export import export_records as export_records
from .export import target_of as target_of
