"""The models. Each is one folder behind `protocol.Model`, and `registry` lists them."""
