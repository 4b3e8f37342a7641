// Only the long fixtures that time nothing are marked Parallelizable.
[assembly: LevelOfParallelism(2)]
