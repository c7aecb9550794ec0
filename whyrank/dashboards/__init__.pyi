from . import browser as browser
from . import cards as cards
from . import examples as examples
from . import grafana as grafana
from . import neodash as neodash
