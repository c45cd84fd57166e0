"""SHAP and LIME behind one attribution type, and the means to test what they say."""
