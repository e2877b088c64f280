"""The planning model as `fit` needs it: quick solves, and a stand-in for those near them."""
