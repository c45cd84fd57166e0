"""Which types a model file may hold and still be loaded without `--trust-model`.

MLflow takes this list from the model itself, which would let a model vouch for its own code.
"""

from importlib import import_module

_OWN_PACKAGES = ("mrm.models.", "mrm.lifetime.")
_ALLOWED = frozenset(
    {
        "collections.OrderedDict",
        "lightgbm.basic.Booster",
        "lightgbm.sklearn.LGBMClassifier",
        "lightgbm.sklearn.LGBMRegressor",
        "numpy.dtype",
        "scipy.interpolate._bsplines.BSpline",
        "sklearn.compose._column_transformer.make_column_selector",
        "sklearn.ensemble._hist_gradient_boosting.predictor.TreePredictor",
        "sklearn.neural_network._stochastic_optimizers.AdamOptimizer",
        "sklearn.neural_network._stochastic_optimizers.SGDOptimizer",
        "sklearn.tree._tree.Tree",
        "xgboost.core.Booster",
        "xgboost.sklearn.XGBClassifier",
        "xgboost.sklearn.XGBRegressor",
    }
)


def is_allowed(type_name: str) -> bool:
    if type_name in _ALLOWED:
        return True
    module, _, name = type_name.rpartition(".")
    if not module.startswith(_OWN_PACKAGES):
        return False
    try:
        found = getattr(import_module(module), name, None)
    except ImportError:
        return False
    # A name that one of our modules merely imports is not ours.
    return isinstance(found, type) and found.__module__ == module
