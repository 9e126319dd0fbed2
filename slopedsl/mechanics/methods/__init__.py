"""The methods of slices, a file a method."""

from slopedsl.mechanics.methods.bishop import BISHOP
from slopedsl.mechanics.methods.force_only import CORPS_1, CORPS_2, LOWE_KARAFIATH
from slopedsl.mechanics.methods.janbu import JANBU, JANBU_CORRECTED
from slopedsl.mechanics.methods.morgenstern_price import MORGENSTERN_PRICE
from slopedsl.mechanics.methods.ordinary import ORDINARY
from slopedsl.mechanics.methods.spencer import SPENCER
from slopedsl.mechanics.methods.transfer import TRANSFER_EXPLICIT, TRANSFER_IMPLICIT
from slopedsl.mechanics.methods.uplift_van import UPLIFT_VAN

METHODS = {
    method.name: method
    for method in (
        ORDINARY,
        BISHOP,
        JANBU,
        JANBU_CORRECTED,
        SPENCER,
        MORGENSTERN_PRICE,
        CORPS_1,
        CORPS_2,
        LOWE_KARAFIATH,
        UPLIFT_VAN,
        TRANSFER_EXPLICIT,
        TRANSFER_IMPLICIT,
    )
}
