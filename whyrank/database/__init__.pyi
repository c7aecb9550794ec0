from .connect import local_failure as local_failure
