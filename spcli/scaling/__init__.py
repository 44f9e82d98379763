"""Past one process. It imports nothing, so that a new worker can set its threads first.

1. `dispatch` hands out a batch's tasks, parents first, and yields the results in a serial run's
   order.
2. The workers are the processes of `pool` or those of a Dask `cluster`. Each calls `worker.work`.
3. `sweep` makes a task of each variant of a config, and `mirror` copies data from S3.
"""
