"""Solving many policies: on local cores or a Dask cluster, saving each as it comes."""
